#pragma once

#include "raillab/evaluation/recording.h"

#include <map>
#include <span>

namespace raillab {

/// Compares what control does, when it is given a run's inputs again, with what the journal says it did.
class JournalComparison {
public:
    struct Departure {
        int line; ///< The first of the journal that has not been repeated.
        LabTime time;
    };

    /// `expected` are the recording's first entries, as far as it is to be repeated.
    JournalComparison(const Scenario& scenario, std::shared_ptr<const Recording> recording,
                      std::span<const JournalEntry> expected);

    void see(const JournalEntry& entry);
    /// What has not come by now is missing, and what comes later does not count.
    void end();

    [[nodiscard]] std::optional<Departure> departure() const { return m_departure; }
    /// Whether each vehicle has had the recorded routes and passed the recorded signals, at whatever times.
    [[nodiscard]] bool hasSameMoves() const;

private:
    /// By vehicle and kind of event: the signals, in order.
    using Moves = std::map<std::pair<VehicleId, std::size_t>, std::vector<ElementId>>;

    static void addMove(Moves& moves, const Event& event);
    void departHere();

    const Scenario& m_scenario;
    std::shared_ptr<const Recording> m_recording;
    std::vector<LabTime> m_expectedTimes;
    Moves m_expectedMoves;
    Moves m_moves;
    std::size_t m_repeated = 0;
    std::optional<Departure> m_departure;
    bool m_hasEnded = false;
};

} // namespace raillab
