#include "raillab/desk/graph/corridor_chooser.h"

#include "raillab/desk/widgets/widgets.h"

namespace raillab {

CorridorChooser::CorridorChooser(const Workplace& place)
    : m_place(place), m_ways(chooser("corridor", say("The line or train along which the graph runs"), 26)),
      m_from(chooser("corridorFrom", say("The station at the left"), 12)),
      m_via(chooser("corridorVia", say("A station on the way"), 12)),
      m_to(chooser("corridorTo", say("The station at the right"), 12)), m_stations(new QWidget)
{
    const Infrastructure& infrastructure = place.infrastructure();
    const Timetable& timetable = place.scenario().timetable;
    const std::vector<RunId> lines = linesOf(timetable);
    for (const RunId id : lines) {
        const auto& calls = timetable.runs[id].calls;
        const auto name = [&](std::size_t call) { return shortNameOf(infrastructure[calls[call].station]); };
        m_ways->addItem(calls.size() == 1
                            ? say("%1, as %2", name(0), timetable.runs[id].number)
                            : say("%1 – %2, as %3", name(0), name(calls.size() - 1), timetable.runs[id].number),
                        dataOf(id));
    }
    m_betweenStations = m_ways->count();
    m_ways->addItem(say("Between two stations"));
    m_ways->insertSeparator(m_ways->count());
    addRuns(*m_ways, timetable);
    fitListToEntries(*m_ways);

    m_via->addItem(say("the shortest way"));
    for (QComboBox* box : {m_from, m_via, m_to}) {
        addStations(*box, infrastructure);
    }
    m_via->setCurrentIndex(0);
    if (!lines.empty()) {
        m_from->setCurrentIndex(m_from->findData(dataOf(timetable.runs[lines.front()].calls.front().station)));
        m_to->setCurrentIndex(m_to->findData(dataOf(timetable.runs[lines.front()].calls.back().station)));
    }
    m_stations->setLayout(row({m_from, label(say("towards")), m_to, label(say("via")), m_via}));
    setLayout(row({m_ways, m_stations}));
    for (QComboBox* box : {m_ways, m_from, m_via, m_to}) {
        connect(box, &QComboBox::currentIndexChanged, this, &CorridorChooser::showChoice);
        box->setMinimumWidth(70); // A narrow panel must not push its neighbours aside.
    }
    showChoice();
}

void CorridorChooser::showChoice()
{
    m_stations->setVisible(!run());
    emit changed();
}

void CorridorChooser::choose(RunId run)
{
    m_ways->setCurrentIndex(m_ways->findData(dataOf(run)));
}

void CorridorChooser::choose(StationId from, std::optional<StationId> via, StationId to)
{
    m_from->setCurrentIndex(m_from->findData(dataOf(from)));
    m_via->setCurrentIndex(via ? m_via->findData(dataOf(*via)) : 0);
    m_to->setCurrentIndex(m_to->findData(dataOf(to)));
    m_ways->setCurrentIndex(m_betweenStations);
}

std::optional<RunId> CorridorChooser::run() const
{
    return m_ways->currentData().isValid() ? std::optional(chosen<RunId>(*m_ways)) : std::nullopt;
}

std::optional<Corridor> CorridorChooser::corridor() const
{
    const WorkingPlan& plan = m_place.dispatcher().preview().picture.planOfAllRuns();
    if (run()) {
        return Corridor(m_place.infrastructure(), plan, *run());
    }
    std::vector<StationId> stations;
    for (const QComboBox* box : {m_from, m_via, m_to}) {
        if (box->currentData().isValid()) {
            stations.push_back(chosen<StationId>(*box));
        }
    }
    return Corridor::through(m_place.infrastructure(), plan, stations);
}

} // namespace raillab
