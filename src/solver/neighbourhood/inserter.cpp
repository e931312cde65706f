#include "neighbourhood/inserter.h"

#include <algorithm>
#include <cmath>

namespace raillab::solver {

double Inserter::Pushes::charge(Index train, double cost)
{
    const auto* known = std::ranges::find(trains, train);
    if (known == trains.end()) {
        trains = {train, trains[0], trains[1]};
        costs = {cost, costs[0], costs[1]};
        return cost;
    }
    double& charged = costs[static_cast<std::size_t>(known - trains.begin())];
    return std::max(cost, charged) - std::exchange(charged, std::max(cost, charged));
}

bool Inserter::insert(Index train, const Manner& manner)
{
    for (const Label& label : m_labels) {
        m_seen[label.node] = nothing;
    }
    m_labels.clear();
    m_followers.clear();
    m_open.clear();
    m_manner = manner;

    const Index entry = m_graph.entryOf(train);
    if (const auto path = m_board.pathOf(train); path.empty()) {
        expand({}, nothing, entry, m_graph[entry].soonest);
    } else {
        Label standing{.node = path.back(), .start = m_board.timeAt(path.back()), .after = m_board.keyAt(path.back())};
        m_board.cut(standing.node);
        findGap(standing);
        listFollowers(standing);
        open(standing);
    }
    while (!m_open.empty()) {
        std::pop_heap(m_open.begin(), m_open.end());
        const Index index = m_open.back().label;
        m_open.pop_back();
        Label label = m_labels[index];
        const Graph::Node& node = m_graph[label.node];
        if (node.isExit()) {
            adopt(index);
            return true;
        }
        label.cost += static_cast<double>(node.operation->costAt(label.start));
        for (const std::size_t successor : node.operation->successors) {
            const Index next = entry + static_cast<Index>(successor);
            expand(label, index, next, std::max(label.start + node.duration, m_graph[next].operation->earliest));
        }
    }
    return false;
}

/// Opens a label for each gap of the node that can be reached from the label before.
void Inserter::expand(const Label& from, Index parent, Index node, Time ready)
{
    const Operation& operation = *m_graph[node].operation;
    const Key tooEarly = keyOf(std::max<Time>(ready - m_manner.longestPush, 0)) - 2;
    for (Key after = std::max(from.after, std::min(tooEarly, from.before - 2)); after < from.before;) {
        Label label = from;
        label.node = node;
        label.parent = parent;
        label.after = after;
        label.start = operation.startAfter(ready, timeOf(findGap(label)));
        if (label.after >= from.before || label.start > std::min(from.lastEnd, operation.latest)) {
            return;
        }
        chargeFollowers(label, label.start);
        label.cost +=
            m_manner.whim * whimFor(node) + (m_manner.trespass > 0 && trespasses(node) ? m_manner.trespass : 0);
        if (label.cost + m_graph[node].costAhead(label.start) > m_manner.mostCost) {
            return;
        }
        after = label.before;
        listFollowers(label);
        open(label);
    }
}

Key Inserter::findGap(Label& label)
{
    const Graph::Node& node = m_graph[label.node];
    m_slots.clear();
    for (const Index use : node.uses()) {
        m_slots.push_back(m_board.slotAfter(m_graph.use(use).resource, label.after));
    }
    for (Key tried = -lastKey; std::exchange(tried, label.after) != label.after;) {
        label.before = lastKey;
        for (const Index use : node.uses()) {
            const auto lane = m_board.lane(m_graph.use(use).resource);
            const auto nodeAt = [&](std::size_t slot) { return m_graph.use(lane[slot]).node; };
            std::size_t& slot = m_slots[use - node.firstUse];
            while (slot < lane.size() && m_board.keyAt(nodeAt(slot)) <= label.after) {
                ++slot;
            }
            if (slot > 0 && m_graph[nodeAt(slot - 1)].train != node.train) {
                label.after = std::max(label.after, m_board.endOf(nodeAt(slot - 1)));
            }
            label.before = std::min(label.before, slot < lane.size() ? m_board.keyAt(nodeAt(slot)) : lastKey);
        }
    }
    Key vacant = 0;
    for (const Index use : node.uses()) {
        vacant = std::max(vacant, m_board.vacancy(m_graph.use(use).resource, m_slots[use - node.firstUse], node.train));
    }
    m_board.work += 4 + 4 * std::ssize(m_slots);
    return vacant;
}

bool Inserter::trespasses(Index node) const
{
    return std::ranges::any_of(m_graph[node].uses(), [&](Index use) {
        const std::size_t slot = m_slots[use - m_graph[node].firstUse];
        const Index ahead = slot > 0 ? m_graph.use(m_board.lane(m_graph.use(use).resource)[slot - 1]).node : nothing;
        return ahead != nothing && m_graph[ahead].train != m_graph[node].train &&
               m_board.pathOf(m_graph[ahead].train).back() == ahead;
    });
}

void Inserter::chargeFollowers(Label& label, Time end) const
{
    for (Index index = label.firstFollower; index < label.endFollower; ++index) {
        if (const double cost = m_followers[index].lateness.at(end); cost > 0) {
            label.cost += m_manner.pushWeight * label.pushes.charge(m_followers[index].train, cost);
        }
    }
}

void Inserter::listFollowers(Label& label)
{
    const Graph::Node& node = m_graph[label.node];
    label.firstFollower = static_cast<Index>(m_followers.size());
    label.lastEnd = never;
    for (const Index use : node.uses()) {
        const auto lane = m_board.lane(m_graph.use(use).resource);
        if (const std::size_t slot = m_slots[use - node.firstUse]; slot < lane.size()) {
            const Index other = m_graph.use(lane[slot]).node;
            const Time release = m_graph.use(use).release;
            const Time latest =
                std::min(m_board.timeAt(other) + m_manner.longestPush, m_graph[other].operation->latest);
            label.lastEnd = std::min(label.lastEnd, latest - release);
            if (m_manner.longestPush > 0) {
                m_followers.push_back({m_graph[other].train, m_board.latenessOf(other).before(release)});
            }
        }
    }
    label.endFollower = static_cast<Index>(m_followers.size());
}

/// Unless the train could not leave in time, or has a way into this gap that is as early and as cheap.
void Inserter::open(Label label)
{
    constexpr double slightest = 1e-3;
    const Graph::Node& node = m_graph[label.node];
    if (node.isExit() ? label.before < lastKey : label.start + node.duration > label.lastEnd) {
        return;
    }
    chargeFollowers(label, label.start + node.duration);
    for (Index index = m_seen[label.node]; index != nothing; index = m_labels[index].rival) {
        const Label& rival = m_labels[index];
        if (rival.before == label.before && rival.start <= label.start && rival.cost <= label.cost) {
            return;
        }
    }
    const double estimate =
        label.cost + node.costAhead(label.start) +
        (node.isExit() ? static_cast<double>(node.operation->costAt(label.start)) - node.costAhead(label.start) : 0);
    if (estimate > m_manner.mostCost) {
        return;
    }
    const auto index = static_cast<Index>(m_labels.size());
    label.rival = std::exchange(m_seen[label.node], index);
    m_labels.push_back(label);
    m_open.push_back(
        {std::floor(estimate / slightest), label.node + static_cast<Index>(4 * whimFor(label.node)), index});
    std::push_heap(m_open.begin(), m_open.end());
    m_board.work += 6;
}

double Inserter::whimFor(Index node) const
{
    const std::uint64_t hash = (node + m_manner.salt) * 0x9E3779B97F4A7C15U;
    return static_cast<double>((hash ^ (hash << 21U)) >> 48U) * 0x1p-16;
}

void Inserter::adopt(Index label)
{
    m_path.clear();
    for (; label != nothing; label = m_labels[label].parent) {
        m_path.push_back({m_labels[label].node, m_labels[label].after});
    }
    std::ranges::reverse(m_path);
    m_board.append(m_path);
    m_board.settle();
}

} // namespace raillab::solver
