#pragma once

#include "raillab/model/settings.h"
#include "raillab/traffic/working_plan.h"

namespace raillab {

/// When trains are to leave and arrive: the working plan's times, with the minimum dwell and the delays applied.
/// Only this class reads the delays.
class Schedule {
public:
    Schedule(const Timetable& planned, const WorkingPlan& plan, const Delays& delays, const ControlSettings& settings)
        : m_planned(planned), m_plan(plan), m_delays(delays), m_settings(settings)
    {
    }

    enum class Knowledge : std::uint8_t { Everything, NoPrimaryDelays };

    /// When the vehicle may set off for a waypoint from the stop before it. `arrival` is when it came to that stop,
    /// unless it has stood there from the start.
    [[nodiscard]] LabTime departure(VehicleId vehicle, std::size_t trip, std::size_t waypoint,
                                    std::optional<LabTime> arrival, Knowledge knowledge = Knowledge::Everything) const;

    /// When the run is to reach the call.
    [[nodiscard]] LabTime arrival(RunId run, std::size_t call) const;

    /// How fast the vehicle may pass a waypoint if it is not to be early at the next. It cannot be there before
    /// `earliest`.
    [[nodiscard]] Speed passingLimit(const Vehicle& vehicle, RunId run, std::size_t waypoint, LabTime earliest) const;

    /// Whether a primary delay holds the train there, even if its stop has been dropped.
    [[nodiscard]] bool isHeldUpAt(RunId run, std::size_t call) const
    {
        return m_settings.delaysOutlastStops && primaryDelay(run, call) > Duration();
    }

    /// Shortly before the first vehicle is to move. It leaves the delays out, so as to tell a dispatcher nothing.
    [[nodiscard]] LabTime clockStart() const;

private:
    [[nodiscard]] Duration primaryDelay(RunId run, std::size_t call) const;
    [[nodiscard]] LabTime departureFromCall(RunId run, std::size_t call, std::optional<LabTime> arrival,
                                            Knowledge knowledge) const;
    [[nodiscard]] LabTime departureFromElsewhere(VehicleId vehicle, std::size_t trip, std::size_t waypoint) const;

    const Timetable& m_planned;
    const WorkingPlan& m_plan;
    const Delays& m_delays;
    ControlSettings m_settings;
};

} // namespace raillab
