#pragma once

#include "inserter.h"
#include "raillab/core/random.h"

#include <functional>
#include <optional>

namespace raillab::solver {

/// One thread's large neighbourhood search. A move takes a few trains that meet off the board, wholly or from some time
/// on, and fits them in again in another order. Simulated annealing decides whether it stands.
class Searcher {
public:
    Searcher(const Graph& graph, std::uint64_t seed);

    /// One try at a first plan. The train that did not fit goes earlier in the next. Returns that train, if any.
    std::optional<Index> construct();
    void adopt(const Solution& solution);
    /// A move that costs `temperature` more stands in about one case of three. With a `judge`, it must also agree.
    void move(double temperature, const std::function<bool()>& judge = {});

    [[nodiscard]] const Board& board() const { return m_board; }

private:
    struct Removal {
        Index train;
        Time from;
    };

    void clear();
    void chooseRemovals();
    [[nodiscard]] Index chooseTrain();
    /// An operation of the train, by preference one for which it waits.
    [[nodiscard]] Index chooseNode(Index train);
    /// An operation of another train that uses one of its resources shortly before or after.
    [[nodiscard]] Index chooseNeighbour(Index node);
    void remove(Removal removal);
    [[nodiscard]] Manner chooseManner();
    [[nodiscard]] double costAhead(Index train) const;

    const Graph& m_graph;
    Random m_random;
    Board m_board;
    Inserter m_inserter;
    std::vector<Index> m_order; ///< Of construction.
    std::vector<Removal> m_removals;
    Time m_scale; ///< How long a train typically keeps a resource.
};

} // namespace raillab::solver
