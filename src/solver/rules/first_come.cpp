#include "raillab/solver/first_come.h"

#include "raillab/solver/deadlock_guard.h"
#include "raillab/solver/timing.h"

#include <algorithm>

namespace raillab::solver {
namespace {

std::vector<ResourceId> resourcesOf(const Operation& operation)
{
    std::vector<ResourceId> resources(operation.uses.size());
    std::ranges::transform(operation.uses, resources.begin(), &Use::resource);
    return resources;
}

class Queue {
public:
    Queue(const Problem& problem, const std::vector<std::vector<Wish>>& paths)
        : m_problem(problem), m_paths(paths), m_trains(paths.size()), m_vacancies(problem.resources.size())
    {
    }

    std::optional<Solution> run()
    {
        Table<VehicleId, Journey> journeys;
        for (std::size_t train = 0; train < m_paths.size(); ++train) {
            journeys.add(journeyOf(train));
        }
        auto guard = DeadlockGuard::create(std::move(journeys));
        if (!guard) {
            return std::nullopt;
        }
        for (auto waiting = queue(); !waiting.empty(); waiting = queue()) {
            const auto mayGo = [&](const auto& each) {
                return static_cast<bool>(guard->advance(VehicleId(each.second)));
            };
            const auto first = std::ranges::find_if(waiting, mayGo);
            if (first == waiting.end()) {
                return std::nullopt;
            }
            start(first->second);
        }
        return retimed(m_problem, m_sequence);
    }

private:
    struct Place {
        std::size_t started = 0;
        Time ready = 0;
    };

    struct Vacancy {
        std::size_t train = 0;
        Time time = 0;
    };

    [[nodiscard]] const Operation& operationOf(std::size_t train, std::size_t index) const
    {
        return m_problem.trains[train][m_paths[train][index].operation];
    }

    /// A train that cannot wait to enter has entered already.
    Journey journeyOf(std::size_t train)
    {
        Journey journey;
        if (operationOf(train, 0).latest < never) {
            journey.holds = resourcesOf(operationOf(train, 0));
            start(train);
        }
        Time due = 0;
        for (std::size_t index = m_trains[train].started; index < m_paths[train].size(); ++index) {
            const Operation& operation = operationOf(train, index);
            due = m_paths[train][index].turn.value_or(std::max(due, operation.earliest));
            journey.moves.push_back({resourcesOf(operation), resourcesOf(operation), due});
            due += operation.duration;
        }
        return journey;
    }

    [[nodiscard]] Time startOf(std::size_t train) const
    {
        const Operation& operation = operationOf(train, m_trains[train].started);
        Time time = std::max(m_trains[train].ready, operation.earliest);
        for (const Use& use : operation.uses) {
            time = m_vacancies[use.resource].train == train ? time : std::max(time, m_vacancies[use.resource].time);
        }
        return time;
    }

    /// Of two that can start at once, the one that has waited longer is first.
    [[nodiscard]] std::vector<std::pair<std::pair<Time, Time>, std::size_t>> queue() const
    {
        std::vector<std::pair<std::pair<Time, Time>, std::size_t>> waiting;
        for (std::size_t train = 0; train < m_paths.size(); ++train) {
            if (const auto [started, ready] = m_trains[train]; started < m_paths[train].size()) {
                waiting.push_back({{m_paths[train][started].turn.value_or(startOf(train)), ready}, train});
            }
        }
        std::ranges::sort(waiting);
        return waiting;
    }

    void start(std::size_t train)
    {
        const Time time = startOf(train);
        auto& [started, ready] = m_trains[train];
        for (const Use& use : started > 0 ? operationOf(train, started - 1).uses : std::span<const Use>()) {
            m_vacancies[use.resource] = {train, std::max(m_vacancies[use.resource].time, time + use.release)};
        }
        m_sequence.push_back({time, train, m_paths[train][started].operation});
        ready = time + operationOf(train, started++).duration;
    }

    const Problem& m_problem;
    const std::vector<std::vector<Wish>>& m_paths;
    std::vector<Place> m_trains;
    Table<ResourceId, Vacancy> m_vacancies;
    std::vector<Start> m_sequence;
};

} // namespace

std::optional<Solution> firstCome(const Problem& problem, const std::vector<std::vector<Wish>>& paths)
{
    return Queue(problem, paths).run();
}

} // namespace raillab::solver
