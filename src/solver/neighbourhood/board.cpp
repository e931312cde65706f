#include "neighbourhood/board.h"

#include <algorithm>

namespace raillab::solver {

Board::Board(const Graph& graph)
    : m_graph(graph), m_paths(graph.trains()), m_lanes(graph.resources()), m_slots(graph.uses()), m_keys(graph.nodes()),
      m_previous(graph.nodes()), m_next(graph.nodes()), m_isPlaced(graph.nodes()), m_lateness(graph.nodes()),
      m_hasLateness(graph.trains()), m_isAwake(graph.nodes())
{
}

void Board::load(Snapshot plan)
{
    for (std::vector<Index>& lane : m_lanes) {
        lane.clear();
    }
    for (std::vector<Index>& path : m_paths) {
        path.clear();
    }
    std::ranges::fill(m_isPlaced, 0);
    m_cost = 0;
    m_overdue = 0;
    std::ranges::sort(plan);
    for (Key order = -1; const Index node : plan | std::views::values) {
        add(node, order += 2);
        wake(node);
    }
    settle();
    commit();
}

Snapshot Board::snapshot() const
{
    Snapshot plan;
    for (const Index node : m_paths | std::views::join) {
        plan.emplace_back(m_keys[node], node);
    }
    return plan;
}

Solution Board::solution() const
{
    Snapshot order = snapshot();
    std::ranges::sort(order);
    Solution solution{.cost = m_cost};
    for (const auto& [key, node] : order) {
        const Index train = m_graph[node].train;
        solution.starts.push_back({timeOf(key), train, node - m_graph.entryOf(train)});
    }
    return solution;
}

/// The operations that come next on the resources of this one, of other trains.
template <typename Action>
void Board::forEachFollower(Index node, Action action) const
{
    for (const Index use : m_graph[node].uses()) {
        const std::vector<Index>& lane = m_lanes[m_graph.use(use).resource];
        for (std::size_t slot = m_slots[use] + 1; slot < lane.size(); ++slot) {
            if (const Index other = m_graph.use(lane[slot]).node; m_graph[other].train != m_graph[node].train) {
                action(other);
                break;
            }
        }
    }
}

void Board::append(std::span<const Placing> path)
{
    for (const auto [node, after] : path) {
        add(node, after | 1);
        m_log.push_back({Change::Kind::Added, node, 0});
        wake(node);
    }
}

void Board::cut(Index first)
{
    const Index train = m_graph[first].train;
    const auto relieve = [this](Index follower) { m_relieved.push_back(follower); };
    if (m_previous[first] != nothing) {
        forEachFollower(m_previous[first], relieve);
    }
    while (m_isPlaced[first] != 0) {
        const Index node = m_paths[train].back();
        forEachFollower(node, relieve);
        m_log.push_back({Change::Kind::Removed, node, m_keys[node]});
        removeLast(train);
    }
}

/// The keys from before are an order in which each start comes after all that it depends on, so once each is enough.
void Board::settle()
{
    const auto wakeUp = [this](Index follower) { wake(follower); };
    while (!m_awake.empty()) {
        const Index node = m_awake.top().second;
        m_awake.pop();
        m_isAwake[node] = 0;
        const Key ready = readiness(node);
        Key vacant = ready;
        for (const Index use : m_graph[node].uses()) {
            vacant = std::max(vacant, vacancy(m_graph.use(use).resource, m_slots[use], m_graph[node].train));
        }
        work += 3 + std::ssize(m_graph[node].uses());
        const Key key = std::max(vacant, keyOf(m_graph[node].operation->startAfter(timeOf(ready), timeOf(vacant))));
        if (key == m_keys[node]) {
            continue;
        }
        m_log.push_back({Change::Kind::Timed, node, m_keys[node]});
        setKey(node, key);
        m_next[node] != nothing ? wake(m_next[node]) : forEachFollower(node, wakeUp);
        if (m_previous[node] != nothing) {
            forEachFollower(m_previous[node], wakeUp);
        }
    }
}

void Board::compress()
{
    for (const Index node : m_relieved) {
        if (m_isPlaced[node] != 0) {
            wake(node);
        }
    }
    m_relieved.clear();
    settle();
}

void Board::rollBack()
{
    for (const auto& [kind, node, key] : m_log | std::views::reverse) {
        if (kind == Change::Kind::Timed) {
            setKey(node, key);
        } else if (kind == Change::Kind::Added) {
            removeLast(m_graph[node].train);
        } else {
            add(node, key);
        }
    }
    m_log.clear();
    m_relieved.clear();
}

Key Board::endOf(Index node) const
{
    return m_next[node] != nothing  ? m_keys[m_next[node]]
           : m_graph[node].isExit() ? lastKey
                                    : keyAfter(m_keys[node], m_graph[node].duration);
}

std::size_t Board::slotAfter(Index resource, Key key) const
{
    const std::vector<Index>& lane = m_lanes[resource];
    const auto keyOfUse = [this](Index use) { return m_keys[m_graph.use(use).node]; };
    return static_cast<std::size_t>(std::ranges::upper_bound(lane, key, {}, keyOfUse) - lane.begin());
}

Key Board::vacancy(Index resource, std::size_t slot, Index train) const
{
    const std::vector<Index>& lane = m_lanes[resource];
    const auto trainOf = [&](std::size_t index) { return m_graph[m_graph.use(lane[index]).node].train; };
    const Index last = slot > 0 ? trainOf(slot - 1) : train;
    Key vacant = 0;
    // An earlier operation of the last train may have the longer release.
    for (; last != train && slot > 0 && trainOf(slot - 1) == last; --slot) {
        const Graph::NodeUse& use = m_graph.use(lane[slot - 1]);
        vacant = std::max(vacant, keyAfter(endOf(use.node), use.release));
    }
    return vacant;
}

Key Board::readiness(Index node) const
{
    const Index previous = m_previous[node];
    const Key earliest = keyOf(m_graph[node].operation->earliest);
    return previous == nothing ? earliest : std::max(earliest, keyAfter(m_keys[previous], m_graph[previous].duration));
}

Hinge Board::latenessOf(Index node)
{
    // A step in the cost counts as spread over so many seconds.
    constexpr double stepWidth = 60;
    if (const Index train = m_graph[node].train; std::exchange(m_hasLateness[train], 1) == 0) {
        Hinge hinge;
        for (const Index each : m_paths[train] | std::views::reverse) {
            hinge = m_next[each] != nothing ? hinge.before(m_graph[each].duration) : Hinge();
            for (const DelayCost& cost : m_graph[each].operation->costs) {
                const double step = timeAt(each) < cost.threshold ? static_cast<double>(cost.increment) / stepWidth : 0;
                hinge.add(static_cast<double>(cost.rate) + step, std::max(cost.threshold, timeAt(each)));
            }
            m_lateness[each] = hinge;
        }
        work += std::ssize(m_paths[train]) / 2;
    }
    return m_lateness[node];
}

void Board::add(Index node, Key key)
{
    std::vector<Index>& path = m_paths[m_graph[node].train];
    m_previous[node] = path.empty() ? nothing : path.back();
    m_next[node] = nothing;
    if (!path.empty()) {
        m_next[path.back()] = node;
    }
    path.push_back(node);
    m_keys[node] = key;
    m_isPlaced[node] = 1;
    count(node, +1);
    for (const Index use : m_graph[node].uses()) {
        std::vector<Index>& lane = m_lanes[m_graph.use(use).resource];
        std::size_t slot = slotAfter(m_graph.use(use).resource, key);
        lane.insert(lane.begin() + static_cast<std::ptrdiff_t>(slot), use);
        for (work += 4; slot < lane.size(); ++slot) {
            m_slots[lane[slot]] = static_cast<Index>(slot);
        }
    }
}

void Board::removeLast(Index train)
{
    const Index node = m_paths[train].back();
    m_paths[train].pop_back();
    if (m_previous[node] != nothing) {
        m_next[m_previous[node]] = nothing;
    }
    m_isPlaced[node] = 0;
    count(node, -1);
    for (const Index use : m_graph[node].uses()) {
        std::vector<Index>& lane = m_lanes[m_graph.use(use).resource];
        lane.erase(lane.begin() + m_slots[use]);
        work += 2;
        for (Index slot = m_slots[use]; slot < lane.size(); ++slot) {
            m_slots[lane[slot]] = slot;
        }
    }
}

void Board::setKey(Index node, Key key)
{
    count(node, -1);
    m_keys[node] = key;
    count(node, +1);
}

void Board::count(Index node, int sign)
{
    const Operation& operation = *m_graph[node].operation;
    m_cost += sign * operation.costAt(timeAt(node));
    m_overdue += timeAt(node) > operation.latest ? sign : 0;
    m_hasLateness[m_graph[node].train] = 0;
}

void Board::wake(Index node)
{
    if (std::exchange(m_isAwake[node], 1) == 0) {
        m_awake.emplace(m_keys[node], node);
    }
}

} // namespace raillab::solver
