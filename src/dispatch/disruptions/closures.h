#pragma once

#include "raillab/core/phrase.h"
#include "raillab/dispatch/traffic_state.h"

namespace raillab {

/// The track that is closed now, and how far each run can get for it.
class Closures {
public:
    /// Where a run can go no further by any way, and until when.
    struct Impasse {
        std::size_t call = SIZE_MAX; ///< The first of the planned run that it cannot reach, if there is one.
        LabTime opens;
        CircuitId circuit;
    };

    void update(const TrafficState& traffic);

    [[nodiscard]] bool empty() const { return m_closures.empty(); }
    [[nodiscard]] LabTime lastEnd() const
    {
        return m_closures.empty() ? LabTime::min() : m_closures.back().until.value();
    }
    /// What a trip must keep clear of at that time. It is valid until the next call.
    [[nodiscard]] Commitment avoidedAt(LabTime time, std::span<const Step> claimed = {});
    /// The one of them that the route meets and that lasts longest.
    [[nodiscard]] const Restriction* metBy(const Route& route) const;

    /// Of a planned run that starts at this call.
    [[nodiscard]] Impasse impasseOf(const TrafficState& traffic, RunId run, std::size_t first);
    /// Of a run that is under way, and has made or is to make these calls of the planned one.
    [[nodiscard]] Impasse impasseAhead(const TrafficState& traffic, RunId run, std::size_t first);

    /// As in `circuit NMB C8 is closed until 08:10:00`.
    [[nodiscard]] static Phrase describe(const TrafficState& traffic, CircuitId circuit);

private:
    /// For each closure in the order of their ends: the first call out of reach while it and the later ones last.
    using Reach = std::vector<std::size_t>;

    [[nodiscard]] Reach reachOf(const TrafficState& traffic, RunId run, std::size_t first, const Trip* present);
    [[nodiscard]] Impasse impasseIn(const Reach& reach, const TrafficState& traffic, RunId run) const;

    std::vector<Restriction> m_closures; ///< In the order of their ends, which are guessed if need be.
    std::map<std::pair<RunId, std::size_t>, Reach> m_reaches;
    std::set<std::pair<CircuitId, LabTime>> m_announced; ///< With an end, by their beginning.
    std::vector<CircuitId> m_circuits;
    std::vector<ElementId> m_elements;
};

} // namespace raillab
