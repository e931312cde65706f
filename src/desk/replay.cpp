#include "raillab/desk/replay.h"

#include "raillab/desk/widgets/chart.h"
#include "raillab/desk/widgets/theme.h"
#include "raillab/desk/widgets/widgets.h"
#include "raillab/evaluation/figure.h"

#include <QAbstractSlider>
#include <QMouseEvent>
#include <QPainter>
#include <QToolTip>

namespace raillab {
namespace {

/// Its value is seconds from the start. Conflicts are triangles above the line, and measures bars below it.
class TimelineSlider : public QAbstractSlider {
public:
    explicit TimelineSlider(const Timeline& timeline) : m_timeline(timeline)
    {
        setObjectName("timeline");
        setAccessibleName(say("Timeline"));
        setOrientation(Qt::Horizontal);
        setRange(0, static_cast<int>(std::chrono::ceil<std::chrono::seconds>(timeline.end - timeline.start).count()));
        setSingleStep(60);
        setPageStep(600);
        setTracking(false);
        setFocusPolicy(Qt::StrongFocus);
        setFixedHeight(46);
        setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    }

    [[nodiscard]] LabTime time() const { return m_timeline.start + 1s * sliderPosition(); }

private:
    static constexpr double margin = 22;
    static constexpr double lineY = 18;

    [[nodiscard]] double xOf(LabTime time) const
    {
        return margin + (width() - 2 * margin) * toSeconds(time - m_timeline.start).seconds() / std::max(maximum(), 1);
    }

    void paintEvent(QPaintEvent* /*event*/) override
    {
        const Theme theme = Theme::of(palette());
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.fillRect(QRectF(margin, lineY - 2, width() - 2 * margin, 4), theme.border);
        painter.fillRect(QRectF(margin, lineY - 2, xOf(time()) - margin, 4), theme.track);
        painter.setPen(theme.faint);
        setFontSize(painter, 10);
        for (const auto& [at, label] :
             Axis::clock(secondsSinceMidnight(m_timeline.start), secondsSinceMidnight(m_timeline.end)).ticks) {
            drawTextAt(painter, {xOf(toLabTime(seconds(at))), 39}, text(label));
        }
        for (const ConflictEpisode& conflict : m_timeline.conflicts) {
            const double x = xOf(conflict.begin);
            painter.setPen(conflict.isResolved ? theme.amber : theme.red);
            painter.setBrush(conflict.isResolved ? QBrush() : QBrush(theme.red));
            painter.drawConvexPolygon(QPolygonF({{x - 4.5, 4}, {x + 4.5, 4}, {x, lineY - 4}}));
        }
        for (const LabTime at : m_timeline.interventions | std::views::keys) {
            painter.fillRect(QRectF(xOf(at) - 1, lineY + 4, 2, 9), theme.accent);
        }
        painter.setPen(QPen(hasFocus() ? theme.accent : theme.canvas, 2));
        painter.setBrush(theme.text);
        painter.drawEllipse(QPointF(xOf(time()), lineY), 7, 7);
    }

    void mousePressEvent(QMouseEvent* event) override
    {
        setSliderDown(true);
        mouseMoveEvent(event);
    }

    void mouseMoveEvent(QMouseEvent* event) override
    {
        setSliderPosition(qRound((event->position().x() - margin) / (width() - 2 * margin) * maximum()));
    }

    void mouseReleaseEvent(QMouseEvent* /*event*/) override { setSliderDown(false); }

    bool event(QEvent* event) override
    {
        if (event->type() != QEvent::ToolTip) {
            return QAbstractSlider::event(event);
        }
        const auto& help = static_cast<const QHelpEvent&>(*event);
        const auto isNear = [&](LabTime at) { return std::abs(xOf(at) - help.x()) < 5; };
        QStringList lines;
        for (const ConflictEpisode& each : m_timeline.conflicts) {
            if (isNear(each.begin)) {
                lines << clockText(each.begin) + ' ' + say("%1 and %2 at %3", each.first, each.second, each.place);
            }
        }
        for (const auto& [at, line] : m_timeline.interventions) {
            if (isNear(at)) {
                lines << clockText(at) + ' ' + (line.empty() ? say("A command") : text(line));
            }
        }
        QToolTip::showText(help.globalPos(), plainTip(lines.mid(0, 12).join('\n')).replace('\n', "<br>"), this);
        return true;
    }

    const Timeline& m_timeline;
};

class ReplayBar : public Panel {
public:
    ReplayBar(Workplace& place, const Timeline& timeline, const ReplayActions& actions)
        : m_place(place), m_timeline(timeline), m_slider(new TimelineSlider(timeline)), m_state(label())
    {
        m_state->setMinimumWidth(130);
        m_state->setContentsMargins(6, 0, 0, 0);
        connect(m_slider, &QAbstractSlider::sliderMoved, this, &ReplayBar::refresh);
        connect(m_slider, &QAbstractSlider::valueChanged, this, [this, actions] {
            const LabTime time = m_slider->time();
            time < m_place.state().now ? actions.goBackTo(time) : void(m_place.request(request::RunTo{time}));
        });
        setLayout(row({m_state, m_slider, button("takeOver", say("Take over from here"), [this, actions] {
                           actions.takeOverAt(m_place.state().now);
                       })}));
    }

    void refresh() override
    {
        if (!m_slider->isSliderDown()) {
            const QSignalBlocker quiet(m_slider);
            m_slider->setValue(
                static_cast<int>((m_place.state().clock.goal.value_or(m_place.state().now) - m_timeline.start) / 1s));
        }
        m_state->setText(m_slider->isSliderDown()                      ? say("Go to %1", clockText(m_slider->time()))
                         : m_place.console().storedRun()->check.damage ? say("The replay differs from the journal")
                                                                       : say("Replay"));
    }

private:
    Workplace& m_place;
    const Timeline& m_timeline;
    TimelineSlider* m_slider;
    QLabel* m_state;
};

} // namespace

Timeline Timeline::of(const StoredRun& run)
{
    constexpr int looks = 120;
    Timeline timeline{run.recording.folder(), run.recording.origin().start, run.recording.end()};
    timeline.conflicts = conflictsIn(run.scenario(), run.open.plan, run.entries,
                                     std::max<Duration>((timeline.end - timeline.start) / looks, 30s));
    for (const JournalEntry& entry : run.entries | std::views::filter(isIntervention)) {
        const auto* line = std::get_if<event::Line>(&entry.event);
        timeline.interventions.emplace_back(entry.time, line != nullptr ? line->text : "");
    }
    return timeline;
}

Panel* makeReplayBar(Workplace& place, const Timeline& timeline, const ReplayActions& actions)
{
    return new ReplayBar(place, timeline, actions);
}

} // namespace raillab
