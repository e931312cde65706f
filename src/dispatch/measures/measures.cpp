#include "measures/measures.h"

#include "raillab/dispatch/draft.h"

#include <algorithm>

namespace raillab {
namespace {

/// What one train does for the sake of one other is one decision, and goes by the name of its first measure.
std::vector<Decision> joined(std::vector<Decision> parts)
{
    std::vector<Decision> decisions;
    for (Decision& part : parts) {
        const auto whole = std::ranges::find_if(decisions, [&](const Decision& each) {
            return each.vehicle == part.vehicle && !each.why.arguments.empty() && !part.why.arguments.empty() &&
                   each.why.arguments.front() == part.why.arguments.front();
        });
        if (whole == decisions.end()) {
            decisions.push_back(std::move(part));
        } else {
            std::ranges::move(part.measures, std::back_inserter(whole->measures));
            whole->saving = std::max(whole->saving, part.saving);
        }
    }
    return decisions;
}

} // namespace

std::optional<std::vector<Decision>> decisionsOf(const DispatchSolution& verdict)
{
    auto decisions = routeDecisions(verdict);
    if (!decisions) {
        return std::nullopt;
    }
    Draft routes;
    std::ranges::for_each(*decisions, [&](const Decision& each) { routes.add(each.measures); });
    const auto rerouted =
        routes.canUndo() && !verdict.isProposal ? std::optional(routes.appliedTo(verdict.traffic)) : std::nullopt;
    std::vector<Decision> parts = timeDecisions(verdict);
    std::ranges::move(orderDecisions(verdict, (rerouted ? *rerouted : verdict.traffic).plan()),
                      std::back_inserter(parts));
    std::ranges::move(joined(std::move(parts)), std::back_inserter(*decisions));
    return decisions;
}

} // namespace raillab
