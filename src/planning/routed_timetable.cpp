#include "raillab/planning/routed_timetable.h"

namespace raillab {

std::unique_ptr<RoutedTimetable> RoutedTimetable::of(const Scenario& scenario, Timetable timetable,
                                                     Diagnostics& diagnostics)
{
    auto plan = WorkingPlan::create(*scenario.network, timetable, diagnostics);
    if (!plan) {
        return nullptr;
    }
    Scenario own{.name = scenario.name,
                 .settings = scenario.settings,
                 .network = scenario.network,
                 .timetable = std::move(timetable)};
    own.settings.control.start.reset();
    own.delays = noDelays(own.timetable);
    std::unique_ptr<RoutedTimetable> prospect(new RoutedTimetable(std::move(own), plan->unguarded()));
    prospect->redraw();
    return prospect;
}

void RoutedTimetable::setTimes(RunId run, std::size_t call, std::optional<LabTime> arrival,
                               std::optional<LabTime> departure)
{
    m_scenario.timetable.runs[run].calls[call].arrival = arrival;
    m_scenario.timetable.runs[run].calls[call].departure = departure;
    m_plan.setTimes(run, call, arrival, departure);
}

void RoutedTimetable::redraw()
{
    m_forecast = forecastOf(TrafficState(m_scenario, m_plan));
}

Seconds RoutedTimetable::soonestTo(RunId run, std::size_t call) const
{
    const Run& own = timetable().runs[run];
    const std::size_t trip = m_plan.tripOf(run);
    return own.calls[call].arrival ? m_plan.courseOf(own.vehicle, trip)
                                         .waypoints[waypointOf(m_plan.itineraries()[own.vehicle].trips[trip], call)]
                                         .soonest
                                   : Seconds();
}

void timePasses(RoutedTimetable& prospect, RunId run, std::size_t from, std::size_t to)
{
    const std::vector<Call>& calls = prospect.timetable().runs[run].calls;
    const Seconds start = prospect.soonestTo(run, from);
    const Seconds fastest = std::max(prospect.soonestTo(run, to) - start, seconds(1));
    for (std::size_t call = from + 1; call < to; ++call) {
        const Seconds way = toSeconds(calls[to].firstTime() - calls[from].lastTime()) *
                            ((prospect.soonestTo(run, call) - start) / fastest);
        const LabTime time = calls[from].lastTime() + std::chrono::round<std::chrono::seconds>(toDuration(way));
        prospect.setTimes(run, call, time, time);
    }
}

} // namespace raillab
