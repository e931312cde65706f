#pragma once

#include "raillab/control/timetable/live_timetable.h"

namespace raillab {

struct EntryPrediction {
    RunId run;
    LabTime time;     ///< At its first call.
    ElementId signal; ///< The first main signal in the dispatching area.
};

/// Says ahead of time when trains will come from the fiddle yard, allowing for their delay at entry and for a vehicle
/// that is late back.
class EntryPredictor : public QObject {
    Q_OBJECT

public:
    /// A run is announced `notice` before its planned entry, and again whenever the prediction moves.
    EntryPredictor(const Network& network, const WorkingPlan& plan, const Schedule& schedule,
                   const LiveTimetable& timetable, const UncertaintyDraws& draws, Scheduler& scheduler,
                   Duration notice);

    void update(VehicleId vehicle);
    /// For the vehicles that are held up, and so give no other occasion.
    void updateAll();
    /// After runs have been changed.
    void findEntries();
    /// What is added to the true time now. Nothing if the run has not been announced.
    [[nodiscard]] std::optional<Duration> errorOf(RunId run) const;

signals:
    void entryPredicted(const raillab::EntryPrediction& prediction);

private:
    std::size_t endOfDueEntries(VehicleId vehicle);
    [[nodiscard]] Duration errorAt(RunId run, LabTime entry) const;
    void announce(const Trip& trip, RunId run, LabTime time);

    const Network& m_network;
    const WorkingPlan& m_plan;
    const Schedule& m_schedule;
    const LiveTimetable& m_timetable;
    const UncertaintyDraws& m_draws;
    Scheduler& m_scheduler;
    Duration m_notice;
    Table<RunId, std::optional<EntryPrediction>> m_announced;
    Table<VehicleId, std::unique_ptr<Timer>> m_timers;
    Table<VehicleId, std::vector<std::size_t>> m_entries; ///< Its trips that come from the yard.
};

} // namespace raillab
