#include "neighbourhood/searcher.h"

#include <algorithm>

namespace raillab::solver {

namespace {

// Moves come in many kinds, because each network has its own need. Times are in typical holds of a resource.

/// Most conflicts are between two trains, but a knot of many can only be undone at once.
constexpr double chanceOfSecondTrain = 0.75;
constexpr double chanceOfFurtherTrain = 0.55;
/// Otherwise trains keep their paths up to shortly before they meet, which is quicker.
constexpr double chanceOfWholeTrains = 0.3;
constexpr double meanHoldsBeforeMeeting = 6;
/// The gain is where trains wait, and mostly lies in passing the train ahead.
constexpr double chanceOfWaitingPlace = 0.75;
constexpr double chanceOfTrainAhead = 0.7;
constexpr double chanceOfWaiterFirst = 0.3;
/// Otherwise the next train is looked for anywhere along those that are chosen.
constexpr double chanceOfSamePlace = 0.5;
/// Otherwise the gaps of the removed trains stay open for them.
constexpr double chanceOfClosingUp = 0.6;
/// What closing up afterwards may still save.
constexpr double holdsSavedByClosingUp = 3;
/// A train may make others later. Its guess at their loss can be wrong either way, so the weight varies.
constexpr double chanceOfPushing = 0.8;
constexpr double meanHoldsPushed = 4;
constexpr double leastPushWeight = 0.2;
constexpr double meanExtraPushWeight = 1;
/// Now and then a train takes a way that is not its best, which may be the one that another needs.
constexpr double chanceOfWhims = 0.03;
constexpr double meanHoldsPerWhim = 0.5;
/// How often a train or a neighbour is drawn again if it is of no use.
constexpr std::size_t redraws = 4;
/// Besides what the board counts.
constexpr std::int64_t workPerMove = 20;

} // namespace

Searcher::Searcher(const Graph& graph, std::uint64_t seed)
    : m_graph(graph), m_random(seed), m_board(graph), m_inserter(graph, m_board),
      m_hold(static_cast<double>(graph.typicalHold())), m_costOfHold(graph.costOfHold())
{
}

void Searcher::move(double temperature, const std::function<bool()>& judge)
{
    const double allowed = static_cast<double>(m_board.cost()) + m_random.exponential(temperature);
    chooseRemovals();
    std::ranges::for_each(m_removals, [this](Removal removal) { remove(removal); });
    const bool compresses = m_random.chance(chanceOfClosingUp);
    if (compresses) {
        m_board.compress();
    }
    const double leeway = compresses ? 0 : holdsSavedByClosingUp * m_costOfHold;
    bool fits = true;
    for (std::span<const Removal> left = m_removals; fits && !left.empty(); left = left.subspan(1)) {
        fits = m_inserter.insert(left.front().train, chooseManner(left, allowed + leeway));
    }
    if (fits) {
        m_board.compress();
    }
    const bool stands = fits && m_board.isInTime() && static_cast<double>(m_board.cost()) <= allowed;
    stands && (!judge || judge()) ? m_board.commit() : m_board.rollBack();
    m_board.work += workPerMove;
    ++m_moves;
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
    while (count < m_graph.trains() && m_random.chance(count == 1 ? chanceOfSecondTrain : chanceOfFurtherTrain)) {
        ++count;
    }
    const Index first = chooseTrain();
    Index node = chooseNode(first);
    const bool whole = m_random.chance(chanceOfWholeTrains);
    const auto from = [&](Index at) {
        return whole ? 0
                     : m_board.timeAt(at) - static_cast<Time>(m_random.exponential(meanHoldsBeforeMeeting * m_hold));
    };
    m_removals = {{first, from(node)}};
    for (std::size_t tries = 0; m_removals.size() < count && tries < redraws * count; ++tries) {
        const Index other = chooseNeighbour(node);
        if (other != nothing && std::ranges::count(m_removals, m_graph[other].train, &Removal::train) == 0) {
            m_removals.push_back({m_graph[other].train, from(other)});
        }
        if (m_random.chance(chanceOfSamePlace) && other != nothing) {
            node = other;
        } else {
            node = chooseNode(m_removals[m_random.below(m_removals.size())].train);
        }
    }
    for (std::size_t index = m_random.chance(chanceOfWaiterFirst) ? 1 : 0; index < m_removals.size(); ++index) {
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
    for (std::size_t tries = 0; tries < redraws && loss(train) == 0; ++tries) {
        train = static_cast<Index>(m_random.below(m_graph.trains()));
    }
    return train;
}

Index Searcher::chooseNode(Index train)
{
    const auto path = m_board.pathOf(train);
    Index chosen = path[m_random.below(path.size())];
    if (m_random.chance(chanceOfWaitingPlace)) {
        double sum = 0;
        for (const Index node : path) {
            if (const Time wait = m_board.timeAt(node) - timeOf(m_board.readiness(node)); wait > 0) {
                const double weight = static_cast<double>(wait) + m_hold;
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
    const std::ptrdiff_t step = m_random.chance(chanceOfTrainAhead) ? -1 : 1;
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

Manner Searcher::chooseManner(std::span<const Removal> left, double allowed)
{
    Manner manner{.salt = m_random.below(nothing)};
    if (m_random.chance(chanceOfPushing)) {
        manner.longestPush = static_cast<Time>(m_random.exponential(meanHoldsPushed * m_hold));
        manner.pushWeight = leastPushWeight + m_random.exponential(meanExtraPushWeight);
    }
    if (left.size() > 1 && m_random.chance(chanceOfWhims)) {
        manner.whim = m_random.exponential(meanHoldsPerWhim * m_costOfHold);
        return manner;
    }
    manner.mostCost = allowed - static_cast<double>(m_board.cost());
    // The search begins with the train's last operation, and counts its cost again.
    if (const auto path = m_board.pathOf(left.front().train); !path.empty()) {
        manner.mostCost += static_cast<double>(m_graph[path.back()].operation->costAt(m_board.timeAt(path.back())));
    }
    for (const Removal& later : left.subspan(1)) {
        manner.mostCost -= costAhead(later.train);
    }
    return manner;
}

} // namespace raillab::solver
