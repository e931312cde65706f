#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/chart.h"
#include "raillab/desk/widgets/widgets.h"
#include "raillab/diagram/corridor.h"

#include <QMouseEvent>

namespace raillab {
namespace {

/// A row for each track of a station, with time running to the right. A bar is a blocking time, and the line under it
/// the planned stay.
class OccupationChart : public TimeChart {
public:
    explicit OccupationChart(Workplace& place)
        : TimeChart("occupationChart", say("Track occupation"), 60min), m_place(place)
    {
        setCredit(place.infrastructure(), CreditShown::InExports);
    }

    void setStation(StationId station)
    {
        m_station = station;
        m_tracks = m_place.infrastructure().tracksOf(station);
        m_axis = axisOfTracks(m_place.infrastructure(), station);
        update();
    }

private:
    [[nodiscard]] QRectF plot() const { return QRectF(rect()).adjusted(64, 20, 0, 0); }
    [[nodiscard]] double rowHeight() const
    {
        return std::min(plot().height() / static_cast<double>(std::max<std::size_t>(m_tracks.size(), 1)), 64.0);
    }
    [[nodiscard]] double xOf(Seconds time) const
    {
        return std::round(plot().left() + (time - begin()) / span() * plot().width());
    }
    [[nodiscard]] double yOf(double row) const { return std::round(plot().top() + row * rowHeight()); }

    /// The route by which a train leaves may hold its track once more. That is one bar.
    [[nodiscard]] std::vector<BlockingArea> blocks() const
    {
        std::vector<BlockingArea> joined;
        for (const BlockingArea& block : blockingAreasOf(m_place.dispatcher().preview(), m_axis, begin(), end())) {
            BlockingArea* last = joined.empty() || block.isConflict ? nullptr : &joined.back();
            if (last != nullptr && last->from == block.from && last->party == block.party && last->end >= block.begin) {
                last->end = std::max(last->end, block.end);
            } else {
                joined.push_back(block);
            }
        }
        return joined;
    }

    [[nodiscard]] QRectF barOf(const BlockingArea& block) const
    {
        return {QPointF(xOf(block.begin), yOf(block.from.metres() + 0.14)),
                QPointF(xOf(block.end) + 1, yOf(block.from.metres() + 0.72))};
    }

    void draw(QPainter& painter, const Theme& theme) override
    {
        painter.setPen(theme.faint);
        for (const Seconds time : ticks(plot().width() / 70)) {
            painter.fillRect(QRectF(xOf(time), plot().top(), 1, plot().height()), withAlpha(theme.border, 130));
            if (xOf(time) < width() - 16) {
                drawTextAt(painter, {xOf(time), 10}, tickText(time));
            }
        }
        painter.setPen(theme.text);
        for (double row = 0; const std::string& track : m_tracks) {
            drawTextAt(painter, {8, yOf(row + 0.5)}, say("Track %1", track), Qt::AlignLeft);
            painter.fillRect(QRectF(0, yOf(++row), width(), 1), theme.border);
        }
        painter.setClipRect(plot());
        drawPlanned(painter, theme);
        const std::vector<BlockingArea> all = blocks();
        for (const BlockingArea& block : all) {
            const bool isSelected = block.party.run && block.party.run == m_place.selectedRun();
            const QColor colour = theme.colourOf(m_place.network().fleet[block.party.vehicle].trainClass);
            block.isConflict ? drawConflict(painter, theme, barOf(block))
                             : painter.fillRect(barOf(block), withAlpha(colour, isSelected ? 150 : 80));
        }
        painter.fillRect(QRectF(xOf(now()), plot().top(), 1, plot().height()), theme.amber);
        drawNumbers(painter, theme, all);
    }

    void drawPlanned(QPainter& painter, const Theme& theme) const
    {
        for (const Run& run : m_place.scenario().timetable.runs) {
            for (const Call& call : run.calls) {
                const auto track = std::ranges::find(m_tracks, call.route.track);
                if (call.station == m_station && track != m_tracks.end()) {
                    const double from = xOf(toSeconds(call.firstTime()));
                    painter.fillRect(QRectF(from - 1, yOf(static_cast<double>(track - m_tracks.begin()) + 0.8),
                                            xOf(toSeconds(call.lastTime())) - from + 3, 3),
                                     theme.colourOf(m_place.network().fleet[run.vehicle].trainClass));
                }
            }
        }
    }

    void drawNumbers(QPainter& painter, const Theme& theme, std::vector<BlockingArea> all) const
    {
        std::ranges::sort(all, {}, &BlockingArea::begin);
        setFontSize(painter, 10, true);
        painter.setPen(theme.text);
        std::map<Length, double> taken; // By row.
        for (const BlockingArea& block : all) {
            const QRectF bar = barOf(block);
            const double left = std::max(bar.left() + 3, taken[block.from] + 6);
            if (!block.isConflict && left < bar.right()) {
                const QString number = text(nameOf(m_place.scenario(), block.party));
                taken[block.from] = drawTextAt(painter, {left, bar.center().y()}, number, Qt::AlignLeft).right();
            }
        }
    }

    void mousePressEvent(QMouseEvent* event) override
    {
        for (const BlockingArea& block : blocks()) {
            if (block.party.run && barOf(block).contains(event->position())) {
                m_place.select(*block.party.run);
            }
        }
    }

    Workplace& m_place;
    StationId m_station;
    std::vector<std::string> m_tracks;
    CircuitAxis m_axis;
};

class OccupationPanel : public Panel {
public:
    explicit OccupationPanel(Workplace& place) : m_place(place), m_chart(new OccupationChart(place))
    {
        QComboBox* stations = chooser("occupationStation", say("Station"), 17);
        connect(stations, &QComboBox::currentIndexChanged, this,
                [this, stations] { m_chart->setStation(chosen<StationId>(*stations)); });
        addStations(*stations, place.infrastructure());
        QLabel* hint = elasticLabel("faint");
        hint->setText(say("Bars are blocking times, and the lines below them the planned stays."));
        setLayout(column({row({stations, hint, button("occupationNow", say("Now"), [this] { m_chart->showNow(); }),
                               m_chart->exportButton()}),
                          m_chart}));
        setFocusProxy(stations);
    }

    void refresh() override { m_chart->setNow(m_place.state().now); }

private:
    Workplace& m_place;
    OccupationChart* m_chart;
};

} // namespace

Panel* makeOccupationPanel(Workplace& place)
{
    return new OccupationPanel(place);
}

} // namespace raillab
