#include "support/random_problem.h"

#include "raillab/core/random.h"

#include <algorithm>
#include <map>

namespace raillab {
namespace {

/// Its tracks, side by side.
using LinePlace = std::vector<ResourceId>;

solver::Time secondsBelow(std::size_t limit, Random& random)
{
    return static_cast<solver::Time>(random.below(limit));
}

std::vector<LinePlace> randomItinerary(std::vector<LinePlace> line, Random& random)
{
    if (random.chance(0.5)) {
        std::ranges::reverse(line);
    }
    line.erase(line.begin(), line.begin() + (random.chance(0.3) ? 1 : 0));
    if (random.chance(0.15)) {
        line = {line[0], line[1], line[0]};
    }
    return line;
}

void addRandomCosts(solver::Operations& train, Random& random)
{
    const solver::Cost rate = 1 + secondsBelow(5, random);
    train.back().costs.push_back({secondsBelow(30, random), rate, random.chance(0.3) ? 20 : 0});
    if (random.chance(0.4)) {
        train[random.below(train.size())].costs.push_back({secondsBelow(20, random), rate, secondsBelow(3, random)});
    }
    if (random.chance(0.1)) {
        train.back().latest = 20 + secondsBelow(40, random);
    }
}

solver::Operations randomTrain(const std::vector<LinePlace>& places, ResourceId crossing, Random& random)
{
    const bool stands = random.chance(0.3);
    const std::size_t releases = random.chance(0.5) ? 1 : 5;
    solver::Operations train{{.latest = 0}};
    if (stands) {
        train[0].uses = {{places[0][random.below(places[0].size())]}};
    }
    const solver::Time departure = secondsBelow(12, random);
    std::size_t firstOfLastPlace = 0;
    const auto append = [&](solver::Operations alternatives) {
        const std::size_t first = train.size();
        for (solver::Operation& alternative : alternatives) {
            for (std::size_t previous = firstOfLastPlace; previous < first; ++previous) {
                train[previous].successors.push_back(train.size());
            }
            train.push_back(std::move(alternative));
        }
        firstOfLastPlace = first;
    };
    for (std::size_t place = stands ? 1 : 0; place < places.size(); ++place) {
        solver::Operations alternatives;
        for (const ResourceId track : places[place]) {
            solver::Operation operation{.earliest = departure + (random.chance(0.2) ? 12 : 0),
                                        .duration = random.chance(0.2) ? 0 : 1 + secondsBelow(9, random),
                                        .uses = {{track, secondsBelow(releases, random)}}};
            if (random.chance(0.15)) {
                operation.uses.push_back({crossing, secondsBelow(releases, random)});
            }
            if (!alternatives.empty() && random.chance(0.5)) {
                operation.costs.push_back({.increment = 1 + secondsBelow(4, random)});
            }
            alternatives.push_back(std::move(operation));
        }
        append(std::move(alternatives));
    }
    append({{}});
    if (random.chance(0.05)) {
        train.back().uses = {{places.back().back()}};
    }
    addRandomCosts(train, random);
    return train;
}

class BruteForce {
public:
    BruteForce(const solver::Problem& problem, bool takesAny) : m_problem(problem), m_takesAny(takesAny)
    {
        extend(State(2 * problem.trains.size() + 2 * problem.resources.size(), -1));
    }

    [[nodiscard]] const std::optional<solver::Solution>& best() const { return m_best; }

private:
    /// For each train its operation and when that began, then for each resource its last user and when it is vacant.
    using State = std::vector<solver::Time>;

    [[nodiscard]] std::size_t slotOf(solver::Use use) const
    {
        return 2 * (m_problem.trains.size() + use.resource.index());
    }

    void extend(const State& state)
    {
        if (m_best && (m_takesAny || m_partial.cost >= m_best->cost)) {
            return;
        }
        const auto [seen, isNew] = m_seen.try_emplace(state, m_partial.cost);
        if (!isNew && seen->second <= m_partial.cost) {
            return;
        }
        seen->second = m_partial.cost;
        bool areAllDone = true;
        for (std::size_t train = 0; train < m_problem.trains.size(); ++train) {
            if (state[2 * train] < 0) {
                areAllDone = false;
                tryStart(state, train, 0);
                continue;
            }
            for (const std::size_t next :
                 m_problem.trains[train][static_cast<std::size_t>(state[2 * train])].successors) {
                areAllDone = false;
                tryStart(state, train, next);
            }
        }
        if (areAllDone) {
            m_best = m_partial;
        }
    }

    void tryStart(const State& state, std::size_t train, std::size_t index)
    {
        const solver::Operation& operation = m_problem.trains[train][index];
        const solver::Operation* ended =
            index == 0 ? nullptr : &m_problem.trains[train][static_cast<std::size_t>(state[2 * train])];
        const auto user = static_cast<solver::Time>(train);
        const solver::Time ready =
            std::max(operation.earliest, ended != nullptr ? state[2 * train + 1] + ended->duration : 0);
        solver::Time vacant = ready;
        for (const solver::Use& use : operation.uses) {
            vacant = state[slotOf(use)] == user ? vacant : std::max(vacant, state[slotOf(use) + 1]);
        }
        const solver::Time time = vacant + std::min((vacant - ready) / 2, operation.restart);
        // Every solution can be listed by time, so no other sequence is needed.
        if (time >= solver::never || time > operation.latest ||
            (!m_partial.starts.empty() && time < m_partial.starts.back().time)) {
            return;
        }
        // Adding `never` marks a resource as held, and keeps a release that is still running.
        State next = state;
        for (const solver::Use& use : ended != nullptr ? ended->uses : std::vector<solver::Use>()) {
            next[slotOf(use) + 1] = std::max(next[slotOf(use) + 1] - solver::never, time + use.release);
        }
        for (const solver::Use& use : operation.uses) {
            next[slotOf(use)] = user;
            next[slotOf(use) + 1] = std::max(next[slotOf(use) + 1], time) + solver::never;
        }
        next[2 * train] = static_cast<solver::Time>(index);
        next[2 * train + 1] = time;
        m_partial.starts.push_back({time, train, index});
        m_partial.cost += operation.costAt(time);
        extend(next);
        m_partial.cost -= operation.costAt(time);
        m_partial.starts.pop_back();
    }

    const solver::Problem& m_problem;
    bool m_takesAny;
    solver::Solution m_partial;
    std::optional<solver::Solution> m_best;
    std::map<State, solver::Cost> m_seen;
};

} // namespace

solver::Problem randomProblem(std::uint64_t seed, solver::Time restart)
{
    Random random(seed);
    solver::Problem problem;
    const std::size_t trains = 2 + random.below(3);
    std::vector<LinePlace> line(trains == 4 ? 3 : 3 + random.below(2));
    const std::size_t firstLoop = random.below(2);
    for (std::size_t place = 0; place < line.size(); ++place) {
        for (std::size_t track = 0; track < (place % 2 == firstLoop ? 2 : 1); ++track) {
            line[place].push_back(problem.resources.add(std::to_string(place) + (track == 0 ? "a" : "b")));
        }
    }
    const ResourceId crossing = problem.resources.add("crossing");
    while (problem.trains.size() < trains) {
        problem.trains.push_back(randomTrain(randomItinerary(line, random), crossing, random));
    }
    for (solver::Operation& operation : problem.trains | std::views::join) {
        operation.restart = restart;
    }
    return problem;
}

std::optional<solver::Solution> optimumByBruteForce(const solver::Problem& problem)
{
    return BruteForce(problem, false).best();
}

std::optional<solver::Solution> anySolution(const solver::Problem& problem)
{
    return BruteForce(problem, true).best();
}

} // namespace raillab
