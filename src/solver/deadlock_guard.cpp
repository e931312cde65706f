#include "raillab/solver/deadlock_guard.h"

#include <algorithm>
#include <limits>
#include <ranges>
#include <utility>

namespace raillab {
namespace {

/// About a millisecond. It is counted, and not timed, so that a run comes out the same on every machine.
constexpr std::size_t mostEffortPerSearch = 60'000;
/// What looking at one move costs, against looking at one demand or deadlock.
constexpr std::size_t effortOfMove = 8;
/// For each move that is left, when all are ordered anew: before the lab starts, and while it runs.
constexpr std::size_t effortAtLeisure = 20'000;
constexpr std::size_t effortInHaste = 1'000;
constexpr std::size_t mostDeadlocksKept = 5'000;
/// How many moves ahead a better place to wait is sought.
constexpr std::size_t lookAhead = 5;

} // namespace

DeadlockGuard::DeadlockGuard(Table<VehicleId, Journey> journeys)
{
    for (Journey& journey : journeys) {
        exchange(m_vehicles.add({}), journey);
    }
}

Result<DeadlockGuard, Deadlock> DeadlockGuard::create(Table<VehicleId, Journey> journeys)
{
    DeadlockGuard guard(std::move(journeys));
    if (const auto ordered = guard.orderAllMoves(effortAtLeisure); !ordered) {
        return ordered.error();
    }
    return guard;
}

Result<Done, Deadlock> DeadlockGuard::advance(VehicleId vehicle)
{
    const std::size_t made = m_vehicles[vehicle].made;
    if (const auto inTheWay = blockers(vehicle)) {
        Deadlock stuck{{vehicle, made}};
        for (const VehicleId other : *inTheWay) {
            stuck.push_back({other, m_vehicles[other].made});
        }
        return stuck;
    }
    if (m_vehicles[vehicle].gaveUpAt == m_version) {
        return Deadlock{};
    }
    if (m_deadlocks.size() > mostDeadlocksKept) {
        forgetDeadlocks();
    }
    setProgress(vehicle, made + 1);
    m_trail = {vehicle};
    auto found = search(mostEffortPerSearch, [this] { return firstHindered(); });
    if (found) {
        adoptTrail();
        ++m_version;
    } else if (found.error().empty()) {
        m_vehicles[vehicle].gaveUpAt = m_version;
    }
    undoTrail();
    setProgress(vehicle, found ? made + 1 : made);
    return found;
}

/// `swap` makes a change, and undoes it when it is called again.
template <typename Swap>
Result<Done, Deadlock> DeadlockGuard::reorderAfter(Swap swap)
{
    Table<VehicleId, std::vector<Rank>> knownOrder;
    for (const State& state : m_vehicles) {
        knownOrder.add(state.ranks);
    }
    swap();
    auto ordered = orderAllMoves(effortInHaste);
    if (!ordered) {
        swap();
        for (const VehicleId vehicle : m_vehicles.ids()) {
            m_vehicles[vehicle].ranks = std::move(knownOrder[vehicle]);
        }
    }
    return ordered;
}

Result<Done, Deadlock> DeadlockGuard::retreatBy(VehicleId vehicle, std::size_t moves)
{
    Journey journey = m_vehicles[vehicle].journey;
    std::size_t made = m_vehicles[vehicle].made - moves;
    return reorderAfter([&] { exchange(vehicle, journey, std::exchange(made, m_vehicles[vehicle].made)); });
}

Result<Done, Deadlock> DeadlockGuard::replace(std::map<VehicleId, Journey> journeys)
{
    return reorderAfter([&] {
        for (auto& [vehicle, journey] : journeys) {
            exchange(vehicle, journey);
        }
    });
}

std::size_t DeadlockGuard::movesLeft(VehicleId vehicle) const
{
    return m_vehicles[vehicle].journey.moves.size() - m_vehicles[vehicle].made;
}

bool DeadlockGuard::shorten(VehicleId vehicle, std::size_t moves)
{
    const std::size_t kept = m_vehicles[vehicle].journey.moves.size() - moves;
    if (firstToNeed(held(vehicle, kept), vehicle)) {
        return false;
    }
    Journey shorter = m_vehicles[vehicle].journey;
    shorter.moves.resize(kept);
    exchange(vehicle, shorter);
    return true;
}

/// Swaps the vehicle's journey for this one in the indices too, and forgets the deadlocks, which held for the old one.
void DeadlockGuard::exchange(VehicleId vehicle, Journey& journey, std::optional<std::size_t> made)
{
    forgetDeadlocks();
    ++m_version;
    State& state = m_vehicles[vehicle];
    for (const ResourceId id : held(vehicle, state.made)) {
        std::erase(m_resources[id].holders, vehicle);
    }
    // Emptied and not erased, because most of them are filled again at once.
    for (const Move& move : std::span(state.journey.moves).subspan(state.made)) {
        for (const ResourceId id : move.needs) {
            auto& moves = std::ranges::find(m_resources[id].demands, vehicle, &Demand::vehicle)->moves;
            m_resources[id].uses -= moves.size();
            moves.clear();
        }
    }
    const auto resource = [this](ResourceId id) -> Resource& {
        while (m_resources.size() <= id.index()) {
            m_resources.add({});
        }
        return m_resources[id];
    };
    std::swap(state.journey, journey);
    state.made = made.value_or(state.made);
    const auto& moves = state.journey.moves;
    state.ranks.resize(moves.size());
    state.deadEnds.resize(moves.size() + 1);
    for (const ResourceId id : held(vehicle, state.made)) {
        resource(id).holders.push_back(vehicle);
    }
    for (std::size_t move = state.made; move < moves.size(); ++move) {
        std::ranges::for_each(moves[move].holds, resource);
        for (const ResourceId id : moves[move].needs) {
            auto& demands = resource(id).demands;
            ++m_resources[id].uses;
            const auto own = std::ranges::find(demands | std::views::reverse, vehicle, &Demand::vehicle);
            (own != demands.rend() ? *own : demands.emplace_back(Demand{vehicle, {}})).moves.push_back(move);
        }
    }
}

void DeadlockGuard::forgetDeadlocks()
{
    for (const Deadlock& deadlock : std::exchange(m_deadlocks, {})) {
        for (const auto [member, movesMade] : deadlock) {
            m_vehicles[member].deadEnds[movesMade].clear();
        }
    }
}

Result<Done, Deadlock> DeadlockGuard::orderAllMoves(std::size_t effortPerMove)
{
    std::vector<std::pair<std::int64_t, Progress>> agenda;
    for (const VehicleId vehicle : m_vehicles.ids()) {
        State& state = m_vehicles[vehicle];
        for (std::size_t move = state.made; move < state.journey.moves.size(); ++move) {
            state.ranks[move] = state.journey.moves[move].due;
            agenda.push_back({state.ranks[move], {vehicle, move}});
        }
    }
    std::ranges::sort(agenda);

    // Where in the agenda the search stood at each length of the trail, so that it can go back with it.
    std::vector<std::size_t> cursors{0};
    auto found = search(effortPerMove * (agenda.size() + 500), [&]() -> std::optional<VehicleId> {
        cursors.resize(m_trail.size() + 1, cursors.back());
        for (std::size_t& cursor = cursors.back(); cursor < agenda.size(); ++cursor) {
            const auto [vehicle, move] = agenda[cursor].second;
            if (m_vehicles[vehicle].made <= move) {
                return vehicle;
            }
        }
        return std::nullopt;
    });
    if (found) {
        adoptTrail();
    }
    undoTrail();
    return found;
}

/// Moves vehicles until none must. A vehicle that is blocked has its blockers moved first.
template <typename Chooser>
Result<Done, Deadlock> DeadlockGuard::search(std::size_t mostEffort, Chooser mustMove)
{
    const std::size_t given = m_trail.size();
    m_movers.clear();
    m_moversSeen = 0;
    for (m_effort = 0; m_effort < mostEffort;) {
        const std::optional<VehicleId> vehicle = mustMove();
        if (!vehicle) {
            return Done{};
        }
        if (const auto mover = wayMaker(*vehicle)) {
            moveToRefuge(bestMover(*mover));
        } else if (const auto undone = backtrack(mover.error()); !undone || m_trail.size() < given) {
            return mover.error();
        }
    }
    return Deadlock{};
}

/// Makes at least its next move, which must be possible.
void DeadlockGuard::moveToRefuge(VehicleId vehicle)
{
    const std::size_t refuge = nextRefuge(vehicle);
    do {
        setProgress(vehicle, m_vehicles[vehicle].made + 1);
        m_trail.push_back(vehicle);
    } while (m_vehicles[vehicle].made < refuge && !blockers(vehicle));
}

/// How many moves it will have made where, within its next few, it holds what is least in demand. On a single line that
/// is the next loop. Deadlocks come from waiting anywhere else, so the search tries that last.
std::size_t DeadlockGuard::nextRefuge(VehicleId vehicle) const
{
    const auto demandAt = [&](std::size_t made) {
        std::size_t most = 0;
        for (const ResourceId id : held(vehicle, made)) {
            most = std::max(most, m_resources[id].uses);
        }
        return most;
    };
    const std::size_t next = m_vehicles[vehicle].made + 1;
    const std::size_t here = demandAt(next);
    for (std::size_t made = next + 1; made < next + std::min(lookAhead, movesLeft(vehicle)); ++made) {
        if (4 * demandAt(made) <= 3 * here) {
            return made;
        }
    }
    return next;
}

/// The vehicle can move. But if another keeps it from getting to its refuge, and can move too, that one goes first.
VehicleId DeadlockGuard::bestMover(VehicleId vehicle) const
{
    std::vector<VehicleId> chain{vehicle};
    while (true) {
        const VehicleId last = chain.back();
        std::optional<VehicleId> holder;
        for (std::size_t move = m_vehicles[last].made, refuge = nextRefuge(last); !holder && move < refuge; ++move) {
            holder = holderAgainst(last, move);
        }
        if (!holder) {
            return blockers(last) ? vehicle : last;
        }
        if (isFinished(*holder) || std::ranges::count(chain, *holder) > 0) {
            return vehicle;
        }
        chain.push_back(*holder);
    }
}

/// Remembers the deadlock, and takes moves back until one of its vehicles has left it.
Result<Done, Deadlock> DeadlockGuard::backtrack(Deadlock deadlock)
{
    for (const auto [vehicle, made] : deadlock) {
        m_vehicles[vehicle].deadEnds[made].push_back(m_deadlocks.size());
    }
    m_deadlocks.push_back(deadlock);
    m_movers.clear();
    m_moversSeen = 0;
    while (!m_trail.empty()) {
        const VehicleId last = m_trail.back();
        m_trail.pop_back();
        setProgress(last, m_vehicles[last].made - 1);
        if (std::ranges::count(deadlock, last, &Progress::vehicle) > 0) {
            return Done{};
        }
    }
    return deadlock;
}

void DeadlockGuard::undoTrail()
{
    for (; !m_trail.empty(); m_trail.pop_back()) {
        setProgress(m_trail.back(), m_vehicles[m_trail.back()].made - 1);
    }
}

/// Puts the moves of the trail before all others in the known order, and takes them back.
void DeadlockGuard::adoptTrail()
{
    for (; !m_trail.empty(); m_trail.pop_back()) {
        State& state = m_vehicles[m_trail.back()];
        setProgress(m_trail.back(), state.made - 1);
        state.ranks[state.made] = --m_firstRank;
    }
}

bool DeadlockGuard::isFinished(VehicleId vehicle) const
{
    return movesLeft(vehicle) == 0;
}

DeadlockGuard::Rank DeadlockGuard::nextRank(VehicleId vehicle) const
{
    return isFinished(vehicle) ? std::numeric_limits<Rank>::max() : m_vehicles[vehicle].ranks[m_vehicles[vehicle].made];
}

std::span<const ResourceId> DeadlockGuard::held(VehicleId vehicle, std::size_t made) const
{
    const Journey& journey = m_vehicles[vehicle].journey;
    return made == 0 ? journey.holds : journey.moves[made - 1].holds;
}

/// The first move in the known order, of any vehicle but `other`, that needs one of the resources.
std::optional<Progress> DeadlockGuard::firstToNeed(std::span<const ResourceId> resources, VehicleId other) const
{
    std::optional<Progress> first;
    Rank firstRank = 0;
    for (const ResourceId id : resources) {
        m_effort += m_resources[id].demands.size();
        for (const auto& [vehicle, moves] : m_resources[id].demands) {
            const State& state = m_vehicles[vehicle];
            const auto move = std::ranges::lower_bound(moves, state.made);
            if (vehicle != other && move != moves.end() && (!first || state.ranks[*move] < firstRank)) {
                first = {vehicle, *move};
                firstRank = state.ranks[*move];
            }
        }
    }
    return first;
}

/// The known order still works unless a vehicle that has moved out of turn holds what an earlier move needs.
/// Of the vehicles hindered in this way, returns the one that is farthest behind.
std::optional<VehicleId> DeadlockGuard::firstHindered()
{
    for (const VehicleId vehicle : std::span(m_trail).subspan(std::exchange(m_moversSeen, m_trail.size()))) {
        if (std::ranges::count(m_movers, vehicle, &Mover::vehicle) == 0) {
            m_movers.push_back({vehicle, SIZE_MAX});
        }
    }
    m_effort += m_movers.size();
    std::optional<VehicleId> hindered;
    for (auto& [vehicle, made, other] : m_movers) {
        // As long as moves are only added, the answer holds until one of the two has moved on.
        if (made != m_vehicles[vehicle].made || (other && m_vehicles[other->vehicle].made > other->movesMade)) {
            made = m_vehicles[vehicle].made;
            other = firstToNeed(held(vehicle, made), vehicle);
        }
        if (other && m_vehicles[other->vehicle].ranks[other->movesMade] < nextRank(vehicle) &&
            (!hindered || nextRank(other->vehicle) < nextRank(*hindered))) {
            hindered = other->vehicle;
        }
    }
    return hindered;
}

std::optional<VehicleId> DeadlockGuard::holderAgainst(VehicleId vehicle, std::size_t move) const
{
    m_effort += effortOfMove;
    for (const ResourceId id : m_vehicles[vehicle].journey.moves[move].needs) {
        for (const VehicleId holder : m_resources[id].holders) {
            if (holder != vehicle) {
                return holder;
            }
        }
    }
    return std::nullopt;
}

/// Nothing if the vehicle can move. Otherwise, vehicles of which at least one must move before it can.
std::optional<std::vector<VehicleId>> DeadlockGuard::blockers(VehicleId vehicle) const
{
    if (isFinished(vehicle)) {
        return std::vector<VehicleId>();
    }
    const State& state = m_vehicles[vehicle];
    const Move& move = state.journey.moves[state.made];
    if (const auto holder = holderAgainst(vehicle, state.made)) {
        return std::vector{*holder};
    }
    m_effort += state.deadEnds[state.made + 1].size();
    if (&move == &state.journey.moves.back()) {
        if (const auto other = firstToNeed(move.holds, vehicle)) {
            return std::vector{other->vehicle}; // It would stand in that one's way for good.
        }
    }
    for (const std::size_t index : state.deadEnds[state.made + 1]) {
        const auto isThere = [&](Progress each) {
            return each.vehicle == vehicle || m_vehicles[each.vehicle].made == each.movesMade;
        };
        if (std::ranges::all_of(m_deadlocks[index], isThere)) {
            std::vector<VehicleId> others;
            for (const Progress each : m_deadlocks[index]) {
                if (each.vehicle != vehicle) {
                    others.push_back(each.vehicle);
                }
            }
            return others;
        }
    }
    return std::nullopt;
}

/// The vehicle itself if it can move, or else one that it waits for, directly or not. If none of them can move,
/// the smallest group among them that waits only for itself.
Result<VehicleId, Deadlock> DeadlockGuard::wayMaker(VehicleId vehicle) const
{
    if (!blockers(vehicle)) {
        return vehicle;
    }
    const auto waitedFor = [this](VehicleId first, std::vector<VehicleId>& group) -> std::optional<VehicleId> {
        group = {first};
        for (std::size_t i = 0; i < group.size(); ++i) {
            const auto others = blockers(group[i]);
            if (!others) {
                return group[i];
            }
            std::ranges::copy_if(*others, std::back_inserter(group),
                                 [&](VehicleId other) { return std::ranges::find(group, other) == group.end(); });
        }
        return std::nullopt;
    };
    std::vector<VehicleId> all;
    if (const auto mover = waitedFor(vehicle, all)) {
        return *mover;
    }
    std::vector<VehicleId> smallest = all;
    for (const VehicleId member : all) {
        if (std::vector<VehicleId> group; !isFinished(member) && !waitedFor(member, group)) {
            smallest = group.size() < smallest.size() ? group : smallest;
        }
    }
    Deadlock deadlock;
    for (const VehicleId member : smallest) {
        deadlock.push_back({member, m_vehicles[member].made});
    }
    return deadlock;
}

void DeadlockGuard::setProgress(VehicleId vehicle, std::size_t made)
{
    for (const ResourceId id : held(vehicle, m_vehicles[vehicle].made)) {
        std::erase(m_resources[id].holders, vehicle);
    }
    m_vehicles[vehicle].made = made;
    for (const ResourceId id : held(vehicle, made)) {
        m_resources[id].holders.push_back(vehicle);
    }
}

} // namespace raillab
