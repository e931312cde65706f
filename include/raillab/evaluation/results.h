#pragma once

#include "raillab/dynamics/energy.h"
#include "raillab/evaluation/journal.h"

namespace raillab {

struct RunResult {
    std::vector<CallResult> calls;
    int unplannedStops = 0;
    EnergyBalance energy; ///< Including the ways from and to the fiddle yard.
    std::vector<std::size_t> cancelledCalls;
};

/// A call that no planned run has.
struct AddedCall {
    std::string train;
    VehicleId vehicle;
    StationId station;
    CallResult result;
};

/// The results of a lab so far, built from its journal alone.
class Results {
public:
    explicit Results(const Scenario& scenario);

    void record(const JournalEntry& entry);

    [[nodiscard]] const Scenario& scenario() const { return m_scenario; }
    [[nodiscard]] const RunResult& operator[](RunId run) const { return m_runs[run]; }
    [[nodiscard]] const std::vector<AddedCall>& addedCalls() const { return m_addedCalls; }
    /// Whether no train can move any more, though there is work left.
    [[nodiscard]] bool hasStalled() const { return m_hasStalled; }
    /// Whether no further call will be made.
    [[nodiscard]] bool isOver() const { return m_hasStalled || m_isFinished; }
    /// Safety violations and emergency stops.
    [[nodiscard]] const std::vector<JournalEntry>& incidents() const { return m_incidents; }
    [[nodiscard]] int messagesRejected() const { return m_messagesRejected; }
    [[nodiscard]] int alarms() const { return m_alarms; }
    /// Of a built-in dispatcher.
    [[nodiscard]] const std::vector<JournalEntry>& decisions() const { return m_decisions; }
    [[nodiscard]] const std::vector<double>& gaps() const { return m_gaps; }
    /// Timing points, escalations and retimed calls.
    [[nodiscard]] const std::vector<JournalEntry>& atoEvents() const { return m_atoEvents; }
    /// Of the latest entry.
    [[nodiscard]] LabTime time() const { return m_time; }

    /// With an instructor's changes.
    [[nodiscard]] const Delays& delays() const { return m_delays; }
    /// At entry and at its stops.
    [[nodiscard]] Duration primaryDelay(RunId run) const;
    /// What the run brings with it and meets at its stops, and no dispatcher can prevent (Liebhold's §9.1.2).
    [[nodiscard]] Duration startingDelay(RunId run) const;
    /// The lateness at the last call, never below zero. Nothing until the run has got there.
    [[nodiscard]] std::optional<Duration> finalDelay(RunId run) const;

    /// The run that the vehicle works or has last worked, unless it has since moved empty.
    [[nodiscard]] std::optional<RunId> runOf(VehicleId vehicle) const { return m_trips[vehicle].run; }
    /// From the start of the vehicle's trip to its latest change of level.
    [[nodiscard]] Length distanceRun(VehicleId vehicle) const { return m_trips[vehicle].distance; }

private:
    struct TripSoFar {
        std::optional<RunId> run;
        std::optional<event::LevelChanged> lastChange;
        Length distance;
    };

    void countEnergy(const event::LevelChanged& change);
    void change(const event::RunChanged& changed);
    void add(LabTime time, const event::ExtraCall& call);
    void leave(LabTime time, const event::CallLeft& left);

    const Scenario& m_scenario;
    Delays m_delays;
    Table<RunId, RunResult> m_runs;
    Table<RunId, std::optional<RunId>> m_predecessors;
    Table<VehicleId, TripSoFar> m_trips;
    std::vector<JournalEntry> m_incidents;
    std::vector<JournalEntry> m_decisions;
    std::vector<JournalEntry> m_atoEvents;
    std::vector<double> m_gaps;
    int m_messagesRejected = 0;
    int m_alarms = 0;
    LabTime m_time;
    std::vector<AddedCall> m_addedCalls;
    bool m_hasStalled = false;
    bool m_isFinished = false;
};

} // namespace raillab
