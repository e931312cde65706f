#pragma once

#include "neighbourhood/graph.h"

#include <queue>

namespace raillab::solver {

/// A time with a count below it, which rises along every chain of starts in the same second. Whatever must come first
/// therefore has the lower key. Keys are even, so that new starts can be put in between.
using Key = std::int64_t;
inline constexpr int keyShift = 22;
inline constexpr Key lastKey = never << keyShift;

[[nodiscard]] inline Time timeOf(Key key)
{
    return key >> keyShift;
}
[[nodiscard]] inline Key keyOf(Time time)
{
    return time * (Key{1} << keyShift);
}
[[nodiscard]] inline Key keyAfter(Key key, Time time)
{
    return time > 0 ? keyOf(timeOf(key) + time) : key + 2;
}

/// An operation that is to start right after all that have this key or a lower one.
struct Placing {
    Index node;
    Key after;
};

/// The operations of a plan with their keys, in no order. It is much quicker to make than a solution.
using Snapshot = std::vector<std::pair<Key, Index>>;

/// A plan in the making: the trains' paths, or their beginnings, and the order on each resource. The times are the
/// longest paths through those orders, and only the ones that a change reaches are worked out anew.
class Board {
public:
    explicit Board(const Graph& graph);

    /// Replaces all that is on it.
    void load(Snapshot plan);
    [[nodiscard]] Snapshot snapshot() const;
    [[nodiscard]] Solution solution() const;

    /// Adds to the train's path. The keys must rise, and fall where the resources are vacant.
    void append(std::span<const Placing> path);
    /// Takes off this operation and those after it. The train then leaves its last one as soon as it can.
    void cut(Index first);
    /// Works out the times after append(). Those that cut() allows to be earlier wait for compress().
    void settle();
    void compress();

    void commit() { m_log.clear(); }
    /// Goes back to the last commit().
    void rollBack();

    [[nodiscard]] Cost cost() const { return m_cost; }
    /// Whether nothing starts later than it may.
    [[nodiscard]] bool isInTime() const { return m_overdue == 0; }
    [[nodiscard]] std::span<const Index> pathOf(Index train) const { return m_paths[train]; }
    [[nodiscard]] Key keyAt(Index node) const { return m_keys[node]; }
    [[nodiscard]] Time timeAt(Index node) const { return timeOf(m_keys[node]); }
    [[nodiscard]] Key endOf(Index node) const;
    /// The uses of a resource, in their order.
    [[nodiscard]] std::span<const Index> lane(Index resource) const { return m_lanes[resource]; }
    [[nodiscard]] std::size_t slotOf(Index use) const { return m_slots[use]; }
    /// The slot of the first use that starts after the key.
    [[nodiscard]] std::size_t slotAfter(Index resource, Key key) const;
    /// When the uses before the slot let the train have the resource.
    [[nodiscard]] Key vacancy(Index resource, std::size_t slot, Index train) const;
    /// When the train could start the operation if no other were in its way.
    [[nodiscard]] Key readiness(Index node) const;
    /// What it would cost its own train if the operation started later.
    [[nodiscard]] Hinge latenessOf(Index node);

    /// Counts the elementary steps of all who work on it, as a measure of time that is the same on every machine.
    std::int64_t work = 0;
    static constexpr std::int64_t workPerEffort = 60'000;

private:
    struct Change {
        enum class Kind : std::uint8_t { Added, Removed, Timed };

        Kind kind;
        Index node;
        Key key; ///< Before it.
    };

    void add(Index node, Key key);
    void removeLast(Index train);
    void setKey(Index node, Key key);
    void count(Index node, int sign);
    void wake(Index node);
    template <typename Action>
    void forEachFollower(Index node, Action action) const;

    const Graph& m_graph;
    std::vector<std::vector<Index>> m_paths;
    std::vector<std::vector<Index>> m_lanes;
    std::vector<Index> m_slots;
    std::vector<Key> m_keys;
    std::vector<Index> m_previous;
    std::vector<Index> m_next;
    std::vector<std::uint8_t> m_isPlaced;
    Cost m_cost = 0;
    int m_overdue = 0;

    std::vector<Hinge> m_lateness;
    std::vector<std::uint8_t> m_hasLateness; ///< By train.

    std::priority_queue<std::pair<Key, Index>, std::vector<std::pair<Key, Index>>, std::greater<>> m_awake;
    std::vector<std::uint8_t> m_isAwake;
    std::vector<Index> m_relieved; ///< What followed an operation that has been cut.
    std::vector<Change> m_log;
};

} // namespace raillab::solver
