#pragma once

#include "raillab/evaluation/results.h"

#include <map>

namespace raillab {

/// Makes the text of a run's tables, and of its log of messages, from the journal.
class RunTables {
public:
    /// By the names of their files.
    using Texts = std::map<std::string, std::string>;

    static constexpr const char* speedsName = "speeds.csv";
    static constexpr const char* messagesName = "messages.log";
    static constexpr const char* occupancyName = "occupancy.csv";
    static constexpr const char* trainsName = "trains.csv";

    /// `results` must have recorded each entry before this does.
    explicit RunTables(const Results& results);

    void record(const JournalEntry& entry);
    /// A vehicle that still stands in a circuit leaves it, for the table, when the run ends.
    void endStays();

    /// What the files that grow during the run have gained since this was last asked.
    [[nodiscard]] Texts takeNewRows();
    /// Those that are written at the end.
    [[nodiscard]] Texts finalTables() const;

private:
    using Stay = std::pair<CircuitId, VehicleId>;

    void addStay(Stay stay, LabTime enter, LabTime leave);

    const Results& m_results;
    const Scenario& m_scenario;
    std::string m_speeds = "time_s,train,speed_kmh,distance_m\n";
    std::string m_messages;
    std::string m_occupancy = "circuit,vehicle,enter_s,leave_s\n";
    std::map<Stay, LabTime> m_entered; ///< And not yet left.
};

} // namespace raillab
