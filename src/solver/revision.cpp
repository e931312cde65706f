#include "raillab/solver/revision.h"

#include "raillab/solver/detour.h"
#include "raillab/solver/order_repair.h"
#include "raillab/solver/timing.h"

#include <algorithm>

namespace raillab::solver {
namespace {

/// How many changes of track are tried along with one swap.
constexpr std::size_t detoursPerSwap = 2;

/// A train's stay on a resource, by a name that outlasts a change of its path.
struct NthStay {
    std::size_t train = 0;
    ResourceId resource;
    std::size_t laterStays = 0;

    NthStay(const TrackOrder& order, StayId stay) : train(order[stay].train), resource(order[stay].resource)
    {
        for (StayId id = order[stay].behind; id != noStay; id = order[id].behind) {
            laterStays += order[id].train == train ? 1U : 0U;
        }
    }

    [[nodiscard]] StayId in(const TrackOrder& order) const
    {
        std::size_t toSkip = laterStays;
        StayId id = order.lastOn(resource);
        while (id != noStay && (order[id].train != train || toSkip-- > 0)) {
            id = order[id].ahead;
        }
        return id;
    }
};

/// Does nothing if it is there already, or would have to pass its own train.
void putAhead(TrackOrder& order, StayId passer, StayId passed)
{
    std::size_t places = 1;
    for (StayId id = order[passer].ahead; id != passed; id = order[id].ahead, ++places) {
        if (id == noStay || order[id].train == order[passer].train) {
            return;
        }
    }
    while (places-- > 0) {
        order.moveUp(passer);
    }
}

/// Collects the revisions for one remedy.
class Reviser {
public:
    Reviser(const Remedy& remedy, WorkMeter& meter) : m_remedy(remedy), m_meter(meter) {}

    /// Returns the orders that the repair changed.
    std::vector<Passing> attempt(const TrackOrder& order, const RightOfWay& rightOfWay, std::vector<Remedy> undone)
    {
        OrderRepair repair = repairOrder(order, rightOfWay, m_meter);
        m_meter.spend(2 * order.size());
        if (auto solution = repair.sequence ? retimed(order.problem(), *repair.sequence) : std::nullopt) {
            for (const auto& [passer, passed] : repair.passings) {
                undone.push_back(
                    {Remedy::Kind::Swap, order[passed].train, order[passer].train, order[passer].resource});
            }
            m_revisions.push_back({std::move(*solution), m_remedy, std::move(undone)});
        }
        return std::move(repair.passings);
    }

    std::vector<Passing> attemptSwap(const TrackOrder& order, std::vector<Remedy> undone)
    {
        undone.push_back({Remedy::Kind::Swap, m_remedy.other, m_remedy.train, m_remedy.resource});
        std::vector<Passing> passings = attempt(order, {m_remedy.train, m_remedy.other}, undone);
        if (std::erase_if(passings, [&](Passing each) { return !isBetweenTheTwo(order, each); }) > 0) {
            attempt(order, {m_remedy.train, m_remedy.other, true}, undone);
        }
        return passings;
    }

    std::vector<Revision> take() { return std::move(m_revisions); }

private:
    [[nodiscard]] bool isBetweenTheTwo(const TrackOrder& order, Passing passing) const
    {
        return order[passing.passer].train == m_remedy.train && order[passing.passed].train == m_remedy.other;
    }

    Remedy m_remedy;
    WorkMeter& m_meter;
    std::vector<Revision> m_revisions;
};

std::vector<Remedy> insertsUndoneBy(const Detour& detour, std::size_t train)
{
    std::vector<Remedy> undone;
    undone.reserve(detour.uses.size());
    for (const ResourceId resource : detour.uses) {
        undone.push_back({Remedy::Kind::Insert, train, 0, resource});
    }
    return undone;
}

/// The stays that keep the passed train from waiting nearer to the swap, nearest first, and for each step the one
/// that lasts longest: that is the track on which it would stand.
std::vector<StayId> staysToClear(const TrackOrder& order, std::vector<Passing> passings, std::size_t swapStep)
{
    std::erase_if(passings, [&](Passing each) { return order[each.passed].firstStep >= swapStep; });
    std::ranges::stable_sort(passings, std::greater(), [&](Passing each) {
        return std::pair(order[each.passed].firstStep, order[each.passed].endStep);
    });
    const auto repeats = std::ranges::unique(passings, {}, [&](Passing each) { return order[each.passed].firstStep; });
    passings.erase(repeats.begin(), repeats.end());
    std::vector<StayId> stays;
    for (const auto& [passer, passed] : passings) {
        stays.insert(stays.end(), {passed, passer});
    }
    return stays;
}

} // namespace

std::vector<Revision> swapsOf(const TrackOrder& order, StayId stay, WorkMeter& meter)
{
    const StayId ahead = order[stay].ahead;
    const NthStay passer(order, stay);
    const NthStay passed(order, ahead);
    Reviser reviser({Remedy::Kind::Swap, passer.train, passed.train, passer.resource}, meter);
    TrackOrder swapped = order;
    swapped.moveUp(stay);
    std::vector<StayId> stays = staysToClear(order, reviser.attemptSwap(swapped, {}), order[ahead].firstStep);
    stays.insert(stays.begin(), ahead);

    std::size_t detours = 0;
    for (const StayId inTheWay : stays) {
        if (detours == detoursPerSwap || meter.isSpent()) {
            break;
        }
        if (const auto detour = detourRound(order, inTheWay, meter)) {
            ++detours;
            TrackOrder diverted(order.problem(), detour->sequence);
            meter.spend(2 * order.size());
            if (passer.in(diverted) != noStay && passed.in(diverted) != noStay) {
                putAhead(diverted, passer.in(diverted), passed.in(diverted));
            }
            reviser.attemptSwap(diverted, insertsUndoneBy(*detour, order[inTheWay].train));
        }
    }
    return reviser.take();
}

std::vector<Revision> insertsOf(const TrackOrder& order, StayId stay, WorkMeter& meter)
{
    const std::size_t train = order[stay].train;
    Reviser reviser({Remedy::Kind::Insert, train, 0, order[stay].resource}, meter);
    if (const auto detour = detourRound(order, stay, meter)) {
        const TrackOrder diverted(order.problem(), detour->sequence);
        meter.spend(2 * order.size());
        const std::vector<Remedy> undone = insertsUndoneBy(*detour, train);
        if (!reviser.attempt(diverted, {.yielder = train}, undone).empty()) {
            reviser.attempt(diverted, {.leader = train}, undone);
        }
    }
    return reviser.take();
}

} // namespace raillab::solver
