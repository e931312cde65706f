#pragma once

#include "raillab/control/timetable/live_timetable.h"

namespace raillab {

/// Takes a dispatcher's changes of times, routes and runs. Each is checked whole before anything changes.
class MeasureDesk {
public:
    MeasureDesk(const Network& network, const Timetable& planned, const WorkingPlan& plan, LiveTimetable& timetable,
                const TrainControl& trains, const Scheduler& scheduler)
        : m_network(network), m_planned(planned), m_plan(plan), m_timetable(timetable), m_trains(trains),
          m_scheduler(scheduler)
    {
    }

    /// See Run::callAt().
    [[nodiscard]] std::optional<std::size_t> callAt(RunId run, StationId station) const;
    /// Equal times mean that the train passes. Where the run starts or ends, only one of them counts.
    Result<> changeTime(RunId run, std::size_t call, LabTime arrival, LabTime departure);
    [[nodiscard]] Result<> checkTime(RunId run, std::size_t call, LabTime arrival, LabTime departure) const;
    /// Refuses a change that no other changes could make possible.
    [[nodiscard]] Result<> checkRoute(const RouteChange& change) const;
    /// Makes all the changes or none.
    Result<> changeRoutes(std::span<const RouteChange> changes);
    /// Takes all the measures or none.
    Result<> changeRuns(std::span<const RunMeasure> measures);
    /// Empty moves that are planned from now on keep clear of it.
    void setClosed(CircuitId circuit, bool isClosed)
    {
        isClosed ? void(m_closed.insert(circuit)) : void(m_closed.erase(circuit));
    }

private:
    [[nodiscard]] Result<> checkRun(RunId id, const Run& changed) const;
    [[nodiscard]] Result<> checkTimes(RunId run, std::size_t call, const Call& changed) const;
    [[nodiscard]] Result<> checkStop(RunId run, std::size_t call, bool stops) const;

    const Network& m_network;
    const Timetable& m_planned;
    const WorkingPlan& m_plan;
    LiveTimetable& m_timetable;
    const TrainControl& m_trains;
    const Scheduler& m_scheduler;
    std::set<CircuitId> m_closed;
};

} // namespace raillab
