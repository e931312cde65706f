#pragma once

#include "raillab/evaluation/results.h"
#include "raillab/state/odometer_log.h"
#include "raillab/state/stored_run.h"

namespace raillab {

/// Goes forward through a stored run, and has the state and the results as they were at each time.
class Playback {
public:
    /// The results already include the entry. The end of an alarm has the alarm's words, as it had in the lab.
    using Listener = std::function<void(const JournalEntry&)>;

    /// The run must outlive it.
    explicit Playback(const StoredRun& run);

    /// Of the next entry of the journal.
    [[nodiscard]] std::optional<LabTime> nextTime() const;
    void advanceTo(LabTime time, const Listener& listener = {});

    [[nodiscard]] const LabState& state() const { return m_state; }
    [[nodiscard]] LabState& state() { return m_state; }
    [[nodiscard]] const Results& results() const { return m_results; }
    /// A line for each vehicle that has work left, saying what it waits for.
    [[nodiscard]] std::vector<std::string> unfinishedWork() const;

private:
    void applyChangesUpTo(LabTime time);
    void take(JournalEntry& entry);
    void takeAlarm(event::Alarmed& alarmed, LabTime time);

    const StoredRun& m_run;
    OdometerLog m_odometers;
    LabState m_state;
    Results m_results;
    Table<VehicleId, std::size_t> m_tripsBegun;
    std::size_t m_nextEntry = 0;
    std::size_t m_nextChange = 0;
};

/// A line on a train that has work left. One that is lost may well be past its signal.
[[nodiscard]] std::string describeUnfinished(const std::string& train, const std::string& signal, bool isLost,
                                             const std::string& reason);

} // namespace raillab
