#pragma once

#include "raillab/dispatch/forecast.h"

namespace raillab {

/// A timetable on the microscopic level: its routes, and its forecast if no train is late or waits.
class RoutedTimetable {
public:
    /// The scenario with that timetable in place of its own. Null if a run finds no way, or the runs would deadlock.
    [[nodiscard]] static std::unique_ptr<RoutedTimetable> of(const Scenario& scenario, Timetable timetable,
                                                             Diagnostics& diagnostics);

    /// For a call that keeps whether it stops. redraw() must follow.
    void setTimes(RunId run, std::size_t call, std::optional<LabTime> arrival, std::optional<LabTime> departure);
    void redraw();

    [[nodiscard]] const Scenario& scenario() const { return m_scenario; }
    [[nodiscard]] const Timetable& timetable() const { return m_scenario.timetable; }
    [[nodiscard]] const WorkingPlan& plan() const { return m_plan; }
    [[nodiscard]] const Forecast& forecast() const { return m_forecast; }

    /// From the start of the run's trip to the call, stopping where it stops but without dwelling.
    [[nodiscard]] Seconds soonestTo(RunId run, std::size_t call) const;

private:
    RoutedTimetable(Scenario scenario, WorkingPlan plan) : m_scenario(std::move(scenario)), m_plan(std::move(plan)) {}

    Scenario m_scenario;
    WorkingPlan m_plan;
    Forecast m_forecast;
};

/// From leaving its first call to reaching its last.
[[nodiscard]] inline Seconds journeyTimeOf(const Run& run)
{
    return toSeconds(std::max(run.calls.back().firstTime() - run.calls.front().lastTime(), Duration()));
}

/// Shares the time from one call to a later one among the passes between them, as the fastest run does.
void timePasses(RoutedTimetable& prospect, RunId run, std::size_t from, std::size_t to);

} // namespace raillab
