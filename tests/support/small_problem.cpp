#include "support/small_problem.h"

#include "raillab/core/random.h"
#include "raillab/core/text.h"
#include "raillab/solver/timing.h"
#include "raillab/solver/verifier.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab::solver {
namespace {

ResourceId resourceCalled(std::string_view name, Problem& problem)
{
    const auto found = std::ranges::find(problem.resources, name);
    return found == problem.resources.end() ? problem.resources.add(std::string(name))
                                            : ResourceId(static_cast<std::size_t>(found - problem.resources.begin()));
}

Operations operationsOf(const TrainOutline& outline, Problem& problem)
{
    Operations train(outline.stands ? 0 : 1);
    std::size_t firstOfLast = 0;
    const auto append = [&](const Operations& alternatives) {
        const std::size_t first = train.size();
        for (const Operation& alternative : alternatives) {
            for (std::size_t previous = firstOfLast; previous < first; ++previous) {
                train[previous].successors.push_back(train.size());
            }
            train.push_back(alternative);
        }
        firstOfLast = first;
    };
    Time due = outline.ready;
    for (const auto& [tracks, duration, release] : outline.stretches) {
        Operations alternatives;
        for (const std::string_view track : split(tracks, '|')) {
            alternatives.push_back({.earliest = outline.ready, .duration = duration});
            for (const std::string_view name : split(track, '+')) {
                alternatives.back().uses.push_back({resourceCalled(name, problem), release});
            }
        }
        append(alternatives);
        due += duration;
    }
    append({{.costs = {{due, outline.rate}}}});
    train.front().latest = 0;
    return train;
}

} // namespace

Problem problemOf(const std::vector<TrainOutline>& trains)
{
    Problem problem;
    for (const TrainOutline& outline : trains) {
        problem.trains.push_back(operationsOf(outline, problem));
    }
    return problem;
}

Problem busyLine(std::uint64_t seed)
{
    Random random(seed);
    std::vector<TrainOutline> trains(10);
    for (TrainOutline& train : trains) {
        const bool isUp = random.chance(0.5);
        train.ready = static_cast<Time>(random.below(3600));
        train.rate = 1 + static_cast<Cost>(random.below(3));
        for (const std::string section : {"a", "b", "c"}) {
            const std::string loop = isUp ? fmt::format("{0}1|{0}2", section) : fmt::format("{0}2|{0}1", section);
            train.stretches.insert(train.stretches.end(), {{section, 360 / train.rate, 10}, {loop, 30, 10}});
        }
        train.stretches.push_back({"d", 360 / train.rate, 10});
        if (isUp) {
            std::ranges::reverse(train.stretches);
        }
    }
    return problemOf(trains);
}

std::vector<std::vector<Wish>> firstPaths(const Problem& problem)
{
    std::vector<std::vector<Wish>> paths;
    for (const Operations& train : problem.trains) {
        std::vector<Wish>& path = paths.emplace_back(1);
        while (!train[path.back().operation].successors.empty()) {
            path.push_back({train[path.back().operation].successors.front()});
        }
    }
    return paths;
}

Solution inOrderOfNumbers(const Problem& problem)
{
    std::vector<Start> sequence;
    for (std::size_t train = 0; const std::vector<Wish>& path : firstPaths(problem)) {
        for (const Wish& wish : path) {
            sequence.push_back({0, train, wish.operation});
        }
        ++train;
    }
    return retimed(problem, sequence).value();
}

std::vector<std::size_t> trainsOn(std::string_view resource, const Problem& problem, const Solution& plan)
{
    std::vector<std::size_t> trains;
    for (const Start& start : plan.starts) {
        if (std::ranges::any_of(problem.trains[start.train][start.operation].uses,
                                [&](const Use& use) { return problem.resources[use.resource] == resource; })) {
            trains.push_back(start.train);
        }
    }
    return trains;
}

std::string verdictOn(const Problem& problem, const Solution& solution)
{
    const auto cost = verify(problem, solution);
    return cost ? std::to_string(*cost) : cost.error().reason;
}

} // namespace raillab::solver
