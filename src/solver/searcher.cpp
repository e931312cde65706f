#include "searcher.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace raillab::solver {

namespace {

/// When the train first needs a resource.
Time firstNeed(const Graph& graph, Index train)
{
    Index node = graph.entryOf(train);
    while (graph[node].uses().empty() && !graph[node].isExit()) {
        ++node;
    }
    return graph[node].soonest;
}

Time typicalHold(const Graph& graph)
{
    Time sum = 0;
    for (Index use = 0; use < graph.uses(); ++use) {
        sum += graph[graph.use(use).node].duration + graph.use(use).release;
    }
    return sum / std::max<Time>(graph.uses(), 1) + 1;
}

} // namespace

Searcher::Searcher(const Graph& graph, std::uint64_t seed)
    : m_graph(graph), m_random(seed), m_board(graph), m_inserter(graph, m_board), m_order(graph.trains()),
      m_scale(typicalHold(graph))
{
    std::iota(m_order.begin(), m_order.end(), 0);
    std::ranges::stable_sort(m_order, {}, [&](Index train) { return firstNeed(graph, train); });
}

void Searcher::clear()
{
    for (Index train = 0; train < m_graph.trains(); ++train) {
        if (!m_board.pathOf(train).empty()) {
            m_board.cut(m_graph.entryOf(train));
        }
    }
    m_board.compress();
    m_board.commit();
}

std::optional<Index> Searcher::construct()
{
    clear();
    for (const Index train : m_order) {
        if (m_graph.standsAtStart(train)) {
            m_board.append(std::array{Placing{m_graph.entryOf(train), lastKey}});
            m_board.settle();
        }
    }
    for (auto train = m_order.begin(); train != m_order.end(); ++train) {
        m_board.commit();
        const auto fits = [&](Time longestPush) {
            const Manner manner{.longestPush = longestPush, .salt = m_random.below(nothing)};
            if (m_inserter.insert(*train, manner) && m_board.isInTime()) {
                return true;
            }
            m_board.rollBack();
            return false;
        };
        if (!fits(0) && !fits(8 * m_scale) && !fits(never)) {
            const Index misfit = *train;
            const auto ahead = m_random.below(static_cast<std::size_t>(train - m_order.begin()));
            std::rotate(m_order.begin() + static_cast<std::ptrdiff_t>(ahead), train, std::next(train));
            return misfit;
        }
    }
    m_board.compress();
    m_board.commit();
    return std::nullopt;
}

void Searcher::adopt(const Solution& solution)
{
    clear();
    m_board.load(solution);
}

void Searcher::move(double temperature, const std::function<bool()>& judge)
{
    const double allowed = static_cast<double>(m_board.cost()) + m_random.exponential(temperature);
    chooseRemovals();
    std::ranges::for_each(m_removals, [this](Removal removal) { remove(removal); });
    const bool compresses = m_random.chance(0.8);
    if (compresses) {
        m_board.compress();
    }
    bool fits = true;
    for (std::span<const Removal> left = m_removals; fits && !left.empty(); left = left.subspan(1)) {
        Manner manner = chooseManner();
        const auto path = m_board.pathOf(left.front().train);
        manner.mostCost =
            allowed - static_cast<double>(m_board.cost()) + (compresses ? 0 : 3 * static_cast<double>(m_scale));
        manner.mostCost +=
            path.empty() ? 0 : static_cast<double>(m_graph[path.back()].operation->costAt(m_board.timeAt(path.back())));
        for (const Removal& later : left.subspan(1)) {
            manner.mostCost -= costAhead(later.train);
        }
        fits = m_inserter.insert(left.front().train, manner);
    }
    if (fits) {
        m_board.compress();
    }
    const bool stands = fits && m_board.isInTime() && static_cast<double>(m_board.cost()) <= allowed;
    stands && (!judge || judge()) ? m_board.commit() : m_board.rollBack();
    m_board.work += 20;
}

/// What the rest of a train's path will cost at least.
double Searcher::costAhead(Index train) const
{
    const auto path = m_board.pathOf(train);
    if (path.empty()) {
        return static_cast<double>(m_graph[m_graph.entryOf(train)].unavoidable);
    }
    const Graph::Node& last = m_graph[path.back()];
    const Time start = m_board.timeAt(path.back());
    return std::max(last.costAhead(start) - static_cast<double>(last.operation->costAt(start)), 0.0);
}

void Searcher::chooseRemovals()
{
    std::size_t count = 1;
    while (count < m_graph.trains() && m_random.chance(count == 1 ? 0.75 : 0.55)) {
        ++count;
    }
    const Index first = chooseTrain();
    Index node = chooseNode(first);
    const bool whole = m_random.chance(0.3);
    const auto from = [&](Index at) {
        return whole ? 0
                     : m_board.timeAt(at) - static_cast<Time>(m_random.exponential(6 * static_cast<double>(m_scale)));
    };
    m_removals = {{first, from(node)}};
    for (std::size_t tries = 0; m_removals.size() < count && tries < 4 * count; ++tries) {
        const Index other = chooseNeighbour(node);
        if (other != nothing && std::ranges::count(m_removals, m_graph[other].train, &Removal::train) == 0) {
            m_removals.push_back({m_graph[other].train, from(other)});
        }
        if (m_random.chance(0.5) && other != nothing) {
            node = other;
        } else {
            node = chooseNode(m_removals[m_random.below(m_removals.size())].train);
        }
    }
    for (std::size_t index = m_random.chance(0.3) ? 1 : 0; index < m_removals.size(); ++index) {
        std::swap(m_removals[index], m_removals[index + m_random.below(m_removals.size() - index)]);
    }
}

Index Searcher::chooseTrain()
{
    const auto loss = [this](Index train) {
        Cost sum = -m_graph[m_graph.entryOf(train)].unavoidable;
        for (const Index node : m_board.pathOf(train)) {
            sum += m_graph[node].operation->costAt(m_board.timeAt(node));
        }
        return sum;
    };
    auto train = static_cast<Index>(m_random.below(m_graph.trains()));
    for (int tries = 0; tries < 4 && loss(train) == 0; ++tries) {
        train = static_cast<Index>(m_random.below(m_graph.trains()));
    }
    return train;
}

Index Searcher::chooseNode(Index train)
{
    const auto path = m_board.pathOf(train);
    Index chosen = path[m_random.below(path.size())];
    if (m_random.chance(0.75)) {
        double sum = 0;
        for (const Index node : path) {
            if (const Time wait = m_board.timeAt(node) - timeOf(m_board.readiness(node)); wait > 0) {
                const auto weight = static_cast<double>(wait + m_scale);
                sum += weight;
                chosen = m_random.chance(weight / sum) ? node : chosen;
            }
        }
        m_board.work += std::ssize(path) / 2;
    }
    return chosen;
}

Index Searcher::chooseNeighbour(Index node)
{
    const auto uses = m_graph[node].uses();
    if (uses.empty()) {
        return nothing;
    }
    const Index use = uses.front() + static_cast<Index>(m_random.below(uses.size()));
    const auto lane = m_board.lane(m_graph.use(use).resource);
    const std::ptrdiff_t step = m_random.chance(0.7) ? -1 : 1;
    for (auto slot = static_cast<std::ptrdiff_t>(m_board.slotOf(use)); slot >= 0 && slot < std::ssize(lane);
         slot += step) {
        const Index other = m_graph.use(lane[static_cast<std::size_t>(slot)]).node;
        if (std::ranges::count(m_removals, m_graph[other].train, &Removal::train) == 0) {
            return other;
        }
    }
    return nothing;
}

void Searcher::remove(Removal removal)
{
    const auto path = m_board.pathOf(removal.train);
    auto first = std::ranges::lower_bound(path, removal.from, {}, [this](Index node) { return m_board.timeAt(node); });
    if (first == path.begin() && m_graph.standsAtStart(removal.train)) {
        ++first;
    }
    if (first != path.end()) {
        m_board.cut(*first);
    }
}

Manner Searcher::chooseManner()
{
    Manner manner{.salt = m_random.below(nothing)};
    if (m_random.chance(0.8)) {
        manner.longestPush = static_cast<Time>(m_random.exponential(4 * static_cast<double>(m_scale)));
        manner.pushWeight = 0.2 + m_random.exponential(1);
    }
    return manner;
}

} // namespace raillab::solver
