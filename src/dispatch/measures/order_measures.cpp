#include "measures/measures.h"

#include <algorithm>

namespace raillab {

std::vector<Decision> orderDecisions(const DispatchSolution& verdict, const WorkingPlan& plan)
{
    constexpr solver::Time closeRace = 30;
    const TrafficState& traffic = verdict.traffic;
    const auto isAhead = [&](const Passage& each) { return each.isAhead(plan, traffic[each.vehicle].progress()); };
    std::vector<TrainOrder> stale = traffic.orders();
    std::erase_if(stale, [&](const TrainOrder& order) { return !isAhead(order.first) || !isAhead(order.second); });
    const std::set<TrainOrder> inForce(stale.begin(), stale.end());

    std::vector<Decision> decisions;
    std::set<TrainOrder> wanted;
    for (std::size_t train = 0; train < verdict.plan.size(); ++train) {
        for (const PlannedClaim& claim : verdict.plan[train]) {
            for (const PlannedClaim::Predecessor& other : claim.predecessors) {
                if (!other.claim || !isAhead(claim.passage)) {
                    continue;
                }
                // A route that is not sent yet is stood for by the signal at which it branches off.
                const auto& theirs = verdict.plan[other.train];
                auto first = theirs.begin() + static_cast<std::ptrdiff_t>(*other.claim);
                while (first != theirs.begin() && !isAhead(first->passage)) {
                    --first;
                }
                const TrainOrder order{first->passage, claim.passage};
                std::erase(stale, order);
                const solver::Time soonest =
                    std::max(claim.ready, std::min(claim.due.value_or(0), claim.deadline - closeRace) - closeRace);
                if (soonest > verdict.notice || soonest > first->target + closeRace || inForce.contains(order) ||
                    !wanted.insert(order).second) {
                    continue;
                }
                decisions.push_back(
                    {claim.passage.vehicle,
                     {toMessage(traffic.network(), plan, order)},
                     phrase("%1 lets %2 go first, and waits at %3 if need be", verdict.nameOf(claim.passage),
                            verdict.nameOf(other), traffic.network().infrastructure.label(claim.passage.signal)),
                     verdict.conflictWith(other),
                     verdict.savingOver(verdict.without(train, verdict.pathOf(train)))});
            }
        }
    }
    for (const TrainOrder& order : stale) {
        decisions.insert(decisions.begin(), {order.second.vehicle,
                                             {message::OrderCancel{toMessage(traffic.network(), plan, order)}},
                                             phrase("%1 no longer waits for %2", verdict.nameOf(order.second),
                                                    verdict.nameOf(order.first)),
                                             phrase("the plan has changed"),
                                             {}});
    }
    return decisions;
}

} // namespace raillab
