#pragma once

#include "raillab/solver/problem.h"

#include <span>
#include <utility>

namespace raillab::solver {

/// Numbers the operations of all trains in a row, and their uses likewise.
using Index = std::uint32_t;
inline constexpr Index nothing = ~Index{0};

/// A cost that rises evenly from a time on. It stands for a sum of such costs, which it never exceeds.
struct Hinge {
    double rate = 0;
    double due = 0;

    [[nodiscard]] double at(Time time) const { return rate * std::max(static_cast<double>(time) - due, 0.0); }
    [[nodiscard]] Hinge before(Time duration) const { return {rate, due - static_cast<double>(duration)}; }

    void add(double moreRate, Time threshold)
    {
        rate += moreRate;
        due += moreRate > 0 ? (static_cast<double>(threshold) - due) * moreRate / rate : 0;
    }
};

/// A problem laid out flat for searching, less the resources that decide nothing.
class Graph {
public:
    struct Node {
        const Operation* operation;
        Index train;
        Index firstUse;
        Index endUse;
        Time duration;
        Time soonest = never; ///< With the train alone.
        /// What this and the later operations cost at least: the one in any case, the other by when this starts.
        Cost unavoidable = 0;
        Hinge lateness;

        [[nodiscard]] auto uses() const { return std::views::iota(firstUse, endUse); }
        [[nodiscard]] bool isExit() const { return operation->successors.empty(); }
        [[nodiscard]] double costAhead(Time start) const
        {
            return static_cast<double>(unavoidable) + lateness.at(start);
        }
    };

    struct NodeUse {
        Index node;
        Index resource;
        Time release;
    };

    /// The problem must outlive it.
    explicit Graph(const Problem& problem);

    [[nodiscard]] const Node& operator[](Index node) const { return m_nodes[node]; }
    [[nodiscard]] const NodeUse& use(Index use) const { return m_uses[use]; }
    [[nodiscard]] Index entryOf(std::size_t train) const { return m_entries[train]; }
    /// One past the train's last node.
    [[nodiscard]] Index endOf(std::size_t train) const { return train + 1 < trains() ? entryOf(train + 1) : nodes(); }
    [[nodiscard]] Index nodes() const { return static_cast<Index>(m_nodes.size()); }
    [[nodiscard]] Index uses() const { return static_cast<Index>(m_uses.size()); }
    [[nodiscard]] Index trains() const { return static_cast<Index>(m_entries.size()); }
    [[nodiscard]] Index resources() const { return m_resources; }
    /// Whether the train begins on resources, and cannot wait outside until they are free.
    [[nodiscard]] bool standsAtStart(Index train) const;
    /// How long an operation keeps a resource on average, and at least a second. It is the scale of the search.
    [[nodiscard]] Time typicalHold() const;
    /// What it costs to make an average train so much later.
    [[nodiscard]] double costOfHold() const;
    /// The sum of what each train costs at least.
    [[nodiscard]] Cost bound() const;

private:
    void estimate(Index entry, Index end);

    std::vector<Node> m_nodes;
    std::vector<NodeUse> m_uses;
    std::vector<Index> m_entries;
    Index m_resources;
};

} // namespace raillab::solver
