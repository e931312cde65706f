#include "raillab/planning/timetable_router.h"

#include "raillab/model/outside.h"
#include "raillab/planning/timetable_edits.h"

namespace raillab {

TimetableRouter::TimetableRouter(const Scenario& scenario, std::shared_ptr<const Network> withoutOutside)
    : m_name(scenario.name), m_settings(scenario.settings), m_withoutOutside(std::move(withoutOutside))
{
}

bool TimetableRouter::hasYard() const
{
    const Infrastructure& infrastructure = network().infrastructure;
    return needsOutside(infrastructure.layout()) ||
           std::ranges::any_of(infrastructure.stations(), &Station::fiddleYard);
}

Scenario TimetableRouter::scenarioFor(const Timetable& timetable) const
{
    if (timetable.runs.empty() || !needsOutside(network().infrastructure.layout())) {
        return {.name = m_name, .settings = m_settings, .network = m_withoutOutside};
    }
    std::set<std::pair<VehicleId, StationId>> ends;
    for (const Run& run : timetable.runs) {
        ends.insert({{run.vehicle, run.calls.front().station}, {run.vehicle, run.calls.back().station}});
    }
    if (ends != m_lastEnds) {
        Fleet fleet = network().fleet;
        auto whole =
            std::make_shared<Network>(withOutside(network().infrastructure, timetable, fleet), network().rules);
        whole->fleet = std::move(fleet);
        m_lastNetwork = std::move(whole);
        m_lastEnds = std::move(ends);
    }
    return {.name = m_name, .settings = m_settings, .network = m_lastNetwork};
}

std::unique_ptr<RoutedTimetable> TimetableRouter::route(Timetable timetable, Diagnostics& diagnostics) const
{
    const Scenario scenario = scenarioFor(timetable);
    return RoutedTimetable::of(scenario, std::move(timetable), diagnostics);
}

Result<std::unique_ptr<RoutedTimetable>> TimetableRouter::route(std::span<const Run> runs) const
{
    Diagnostics diagnostics;
    if (auto routed = route(withRuns({}, runs), diagnostics)) {
        return routed;
    }
    return Refusal{diagnostics.all().front().cause};
}

} // namespace raillab
