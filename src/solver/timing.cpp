#include "raillab/solver/timing.h"

#include <algorithm>

namespace raillab::solver {
namespace {

struct LastUser {
    std::size_t train = 0;
    bool holds = false;
    Time vacant = 0; ///< For other trains.
};

} // namespace

std::optional<Solution> retimed(const Problem& problem, std::span<const Start> sequence)
{
    Solution solution;
    solution.starts.reserve(sequence.size());
    Table<ResourceId, LastUser> users(problem.resources.size());
    std::vector<std::optional<Start>> previousStarts(problem.trains.size());
    for (Start start : sequence) {
        const Operations& train = problem.trains[start.train];
        const Operation& operation = train[start.operation];
        auto& previous = previousStarts[start.train];
        Time vacant = 0;
        for (const Use& use : operation.uses) {
            if (const LastUser& user = users[use.resource]; user.train != start.train) {
                vacant = std::max(vacant, user.holds ? never : user.vacant);
            }
        }
        const Time arrival = previous ? previous->time + train[previous->operation].duration : 0;
        start.time = operation.startAfter(std::max(operation.earliest, arrival), vacant);
        if (start.time >= never || start.time > operation.latest) {
            return std::nullopt;
        }
        if (previous) {
            for (const Use& use : train[previous->operation].uses) {
                LastUser& user = users[use.resource];
                user = {start.train, false, std::max(user.vacant, start.time + use.release)};
            }
        }
        for (const Use& use : operation.uses) {
            users[use.resource].train = start.train;
            users[use.resource].holds = true;
        }
        previous = start;
        solution.cost += operation.costAt(start.time);
        solution.starts.push_back(start);
    }
    std::ranges::stable_sort(solution.starts, {}, &Start::time);
    return solution;
}

} // namespace raillab::solver
