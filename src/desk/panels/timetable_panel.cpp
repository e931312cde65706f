#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/desk/widgets/widgets.h"

#include <QCheckBox>

namespace raillab {
namespace {

constexpr std::size_t mostRuns = 1U << 24U;

/// The calls at one station, in the order in which they are expected.
class TimetablePanel : public Panel {
public:
    explicit TimetablePanel(Workplace& place)
        : m_place(place), m_stations(chooser("timetableStation", say("Station"), 17)),
          m_past(new QCheckBox(say("Past calls too"))),
          m_table(new TextTable("stationTable",
                                {say("Train"), say("Event"), say("Planned"), say("Dispatched"), say("Expected"),
                                 say("Delay"), say("Track"), say("From"), say("To")},
                                say("No train is yet to call here.")))
    {
        addStations(*m_stations, place.infrastructure());
        connect(m_stations, &QComboBox::currentIndexChanged, this, &TimetablePanel::refresh);
        connect(m_past, &QCheckBox::toggled, this, &TimetablePanel::refresh);
        m_table->onPicked = [this](std::size_t key) { m_place.select(RunId(key % mostRuns)); };
        setLayout(column({row({m_stations, m_past, stretch}), m_table}));
        setFocusProxy(m_stations);
    }

    void refresh() override
    {
        std::multimap<LabTime, TextTable::Row> rows;
        const Timetable& planned = m_place.dispatcher().outlook().picture.planned();
        for (const RunId run : planned.runs.ids()) {
            for (std::size_t call = 0; call < planned.runs[run].calls.size(); ++call) {
                if (planned.runs[run].calls[call].station == chosen<StationId>(*m_stations)) {
                    addCall(rows, run, call);
                }
            }
        }
        const auto sorted = rows | std::views::values;
        m_table->setRows({sorted.begin(), sorted.end()});
    }

private:
    [[nodiscard]] static QString kindOf(const Call& call)
    {
        return !call.arrival     ? say("starts")
               : !call.departure ? say("ends")
               : call.stops()    ? say("stops")
                                 : say("passes");
    }

    void addCall(std::multimap<LabTime, TextTable::Row>& rows, RunId id, std::size_t index) const
    {
        const Run& run = m_place.dispatcher().outlook().picture.planned().runs[id];
        const Call& planned = run.calls[index];
        const Call& current = m_place.dispatcher().outlook().picture.plan().timetable().runs[id].calls[index];
        const CallResult actual =
            current.plannedIndex ? m_place.results()[id].calls[*current.plannedIndex] : CallResult();
        const CallResult& forecast = m_place.dispatcher().outlook().forecast.runs[id].calls[index];
        const bool isPast =
            run.isCancelled || !current.plannedIndex
                ? std::max(forecast.arrival, forecast.departure).value_or(planned.lastTime()) < m_place.state().now
                : (planned.departure ? actual.departure : actual.arrival).has_value();
        if (isPast && !m_past->isChecked()) {
            return;
        }
        const auto arrival = actual.arrival ? actual.arrival : forecast.arrival;
        const auto departure = actual.departure ? actual.departure : forecast.departure;
        const auto times = [](std::optional<LabTime> first, std::optional<LabTime> last) {
            return first && last && first != last ? clockText(first) + " – " + clockText(last)
                                                  : clockText(first ? first : last);
        };
        const auto place = [&](const Call& call) { return shortNameOf(m_place.infrastructure()[call.station]); };
        const auto last = planned.departure ? departure : arrival;
        const bool isChanged = current.arrival != planned.arrival || current.departure != planned.departure;
        const bool isMoved = !run.isCancelled && !planned.route.track.empty() && forecast.track != planned.route.track;
        using enum TextTable::Tone;
        rows.insert(
            {arrival.value_or(departure.value_or(run.isCancelled ? planned.firstTime() : LabTime::max())),
             {{text(run.number), run.isCancelled ? say("cancelled") : kindOf(current),
               times(planned.arrival, planned.departure), isChanged ? times(current.arrival, current.departure) : "",
               times(arrival, departure), delayText(last ? std::optional(*last - planned.lastTime()) : std::nullopt),
               isMoved ? say("%1, not %2", forecast.track, planned.route.track) : text(forecast.track),
               place(run.calls.front()), place(run.calls.back())},
              isPast                 ? Faint
              : isChanged || isMoved ? Accent
                                     : Plain,
              index * mostRuns + id.index()}});
    }

    Workplace& m_place;
    QComboBox* m_stations;
    QCheckBox* m_past;
    TextTable* m_table;
};

} // namespace

Panel* makeTimetablePanel(Workplace& place)
{
    return new TimetablePanel(place);
}

} // namespace raillab
