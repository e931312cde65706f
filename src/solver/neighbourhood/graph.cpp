#include "neighbourhood/graph.h"

#include <algorithm>

namespace raillab::solver {
namespace {

/// A resource decides nothing if only one train uses it, or if another is always used with it and kept as long.
std::vector<bool> decisiveResources(const Problem& problem)
{
    std::vector<std::vector<std::pair<const Operation*, Time>>> users(problem.resources.size());
    std::vector<const Operations*> lastTrain(users.size());
    std::vector<bool> isDecisive(users.size());
    for (const Operations& train : problem.trains) {
        for (const Operation& operation : train) {
            for (const auto [resource, release] : operation.uses) {
                users[resource.index()].emplace_back(&operation, release);
                const Operations* before = std::exchange(lastTrain[resource.index()], &train);
                if (before != nullptr && before != &train) {
                    isDecisive[resource.index()] = true;
                }
            }
        }
    }
    for (std::size_t resource = 0; resource < users.size(); ++resource) {
        const auto covers = [&](const Use& other) {
            const auto isWith = [&](const auto& user) {
                const auto use = std::ranges::find(user.first->uses, other.resource, &Use::resource);
                return use != user.first->uses.end() && use->release >= user.second;
            };
            return other.resource.index() != resource && isDecisive[other.resource.index()] &&
                   std::ranges::all_of(users[resource], isWith);
        };
        isDecisive[resource] =
            isDecisive[resource] && std::ranges::none_of(users[resource].front().first->uses, covers);
    }
    return isDecisive;
}

} // namespace

Graph::Graph(const Problem& problem) : m_resources(static_cast<Index>(problem.resources.size()))
{
    const std::vector<bool> isDecisive = decisiveResources(problem);
    for (const Operations& train : problem.trains) {
        m_entries.push_back(nodes());
        for (const Operation& operation : train) {
            const Index firstUse = uses();
            for (const auto [resource, release] : operation.uses) {
                if (isDecisive[resource.index()]) {
                    m_uses.push_back({nodes(), static_cast<Index>(resource.index()), release});
                }
            }
            m_nodes.push_back({&operation, trains() - 1, firstUse, uses(), operation.duration});
        }
        estimate(m_entries.back(), nodes());
    }
}

void Graph::estimate(Index entry, Index end)
{
    const std::span train = std::span(m_nodes).subspan(entry, end - entry);
    train.front().soonest = train.front().operation->earliest;
    for (const Node& node : train) {
        for (const std::size_t next : node.operation->successors) {
            const Time start = std::max(node.soonest + node.duration, train[next].operation->earliest);
            train[next].soonest = std::min(train[next].soonest, start);
        }
    }
    for (Node& node : train | std::views::reverse) {
        for (bool isFirst = true; const std::size_t index : node.operation->successors) {
            const Node& next = train[index];
            const Hinge hinge = next.lateness.before(node.duration);
            node.unavoidable = isFirst ? next.unavoidable : std::min(node.unavoidable, next.unavoidable);
            node.lateness =
                isFirst ? hinge
                        : Hinge{std::min(hinge.rate, node.lateness.rate), std::max(hinge.due, node.lateness.due)};
            isFirst = false;
        }
        for (const DelayCost& cost : node.operation->costs) {
            node.unavoidable += cost.at(node.soonest);
            node.lateness.add(static_cast<double>(cost.rate), std::max(cost.threshold, node.soonest));
        }
    }
}

bool Graph::standsAtStart(Index train) const
{
    const Node& entry = m_nodes[entryOf(train)];
    return entry.operation->latest < never && !entry.uses().empty();
}

Time Graph::typicalHold() const
{
    double sum = 0;
    for (const NodeUse& use : m_uses) {
        sum += static_cast<double>(m_nodes[use.node].duration + use.release);
    }
    return static_cast<Time>(sum / std::max<Index>(uses(), 1)) + 1;
}

double Graph::costOfHold() const
{
    double rates = 0;
    for (const Index entry : m_entries) {
        rates += m_nodes[entry].lateness.rate;
    }
    return static_cast<double>(typicalHold()) * std::max(rates / std::max<Index>(trains(), 1), 1.0);
}

Cost Graph::bound() const
{
    Cost sum = 0;
    for (const Index entry : m_entries) {
        sum += m_nodes[entry].unavoidable;
    }
    return sum;
}

} // namespace raillab::solver
