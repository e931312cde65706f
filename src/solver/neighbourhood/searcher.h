#pragma once

#include "neighbourhood/inserter.h"
#include "raillab/core/random.h"

#include <functional>
#include <optional>

namespace raillab::solver {

/// One thread's large neighbourhood search. A move takes a few trains that meet off the board, wholly or from some time
/// on, and fits them in again in another order. Simulated annealing decides whether it stands.
class Searcher {
public:
    Searcher(const Graph& graph, std::uint64_t seed);

    /// A move that costs `temperature` more stands in about one case of three. With a `judge`, it must also agree.
    void move(double temperature, const std::function<bool()>& judge = {});

    [[nodiscard]] Board& board() { return m_board; }
    [[nodiscard]] std::int64_t moves() const { return m_moves; }

private:
    struct Removal {
        Index train;
        Time from;
    };

    void chooseRemovals();
    [[nodiscard]] Index chooseTrain();
    /// An operation of the train, by preference one for which it waits.
    [[nodiscard]] Index chooseNode(Index train);
    /// An operation of another train that uses one of its resources shortly before or after.
    [[nodiscard]] Index chooseNeighbour(Index node);
    void remove(Removal removal);
    /// `allowed` is what the whole plan may cost once the first of the trains left and the others are back.
    [[nodiscard]] Manner chooseManner(std::span<const Removal> left, double allowed);
    [[nodiscard]] double costAhead(Index train) const;

    const Graph& m_graph;
    Random m_random;
    Board m_board;
    Inserter m_inserter;
    std::vector<Removal> m_removals;
    double m_hold;
    double m_costOfHold;
    std::int64_t m_moves = 0;
};

} // namespace raillab::solver
