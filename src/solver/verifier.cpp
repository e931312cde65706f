#include "raillab/solver/verifier.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

namespace raillab::solver {
namespace {

/// Follows a solution event by event. Each check returns the rule that the event breaks.
class Audit {
public:
    using Breach = std::optional<std::string>;

    explicit Audit(const Problem& problem)
        : m_problem(problem), m_latest(problem.trains.size()), m_tenants(problem.resources.size())
    {
    }

    Breach follow(Start event)
    {
        if (event.train >= m_problem.trains.size()) {
            return "there is no such train";
        }
        if (event.operation >= m_problem.trains[event.train].size()) {
            return "the train has no such operation";
        }
        for (const auto check : {&Audit::checkTime, &Audit::checkPath, &Audit::checkResources}) {
            if (auto breach = (this->*check)(event)) {
                return breach;
            }
        }
        record(event);
        return charge(event);
    }

    [[nodiscard]] Result<Cost> finish(Cost stated) const
    {
        for (std::size_t train = 0; train < m_latest.size(); ++train) {
            if (!m_latest[train]) {
                return Refusal{fmt::format("train {} has no events", train)};
            }
            if (m_latest[train]->operation + 1 != m_problem.trains[train].size()) {
                return Refusal{fmt::format("train {} ends in operation {}, which is not its exit", train,
                                           m_latest[train]->operation)};
            }
        }
        if (stated != m_cost) {
            return Refusal{fmt::format("the objective value is given as {}, but the events cost {}", stated, m_cost)};
        }
        return m_cost;
    }

private:
    /// The last train to take a resource. It had to wait for all earlier ones, so they no longer matter.
    struct Tenant {
        std::optional<std::size_t> train;
        bool isInside = false;
        Time released = 0;
    };

    [[nodiscard]] const Operation& operationOf(Start event) const
    {
        return m_problem.trains[event.train][event.operation];
    }

    [[nodiscard]] Breach checkTime(Start event) const
    {
        const Operation& operation = operationOf(event);
        if (event.time < m_now) {
            return fmt::format("times must not decrease, and it is already {}", m_now);
        }
        if (event.time < operation.earliest) {
            return fmt::format("the earliest start is {}", operation.earliest);
        }
        if (event.time > operation.latest) {
            return fmt::format("the latest start is {}", operation.latest);
        }
        return std::nullopt;
    }

    [[nodiscard]] Breach checkPath(Start event) const
    {
        const auto& previous = m_latest[event.train];
        if (!previous) {
            return event.operation == 0 ? Breach() : "a train must begin with operation 0";
        }
        const Operation& ended = operationOf(*previous);
        if (std::ranges::count(ended.successors, event.operation) == 0) {
            return fmt::format("it is no successor of operation {}", previous->operation);
        }
        if (event.time - previous->time < ended.duration) {
            return fmt::format("operation {} began at {} and lasts at least {}", previous->operation, previous->time,
                               ended.duration);
        }
        return std::nullopt;
    }

    [[nodiscard]] Breach checkResources(Start event) const
    {
        for (const Use& use : operationOf(event).uses) {
            const Tenant& tenant = m_tenants[use.resource];
            if (!tenant.train || tenant.train == event.train) {
                continue;
            }
            const std::string& name = m_problem.resources[use.resource];
            if (tenant.isInside) {
                return fmt::format("train {} still holds resource {}", *tenant.train, name);
            }
            if (event.time < tenant.released) {
                return fmt::format("train {} releases resource {} only at {}", *tenant.train, name, tenant.released);
            }
        }
        return std::nullopt;
    }

    void record(Start event)
    {
        if (const auto& previous = m_latest[event.train]) {
            for (const Use& use : operationOf(*previous).uses) {
                Tenant& tenant = m_tenants[use.resource];
                tenant.isInside = false;
                tenant.released = std::max(tenant.released, event.time + use.release);
            }
        }
        for (const Use& use : operationOf(event).uses) {
            m_tenants[use.resource].train = event.train;
            m_tenants[use.resource].isInside = true;
        }
        m_latest[event.train] = event;
        m_now = event.time;
    }

    Breach charge(Start event)
    {
        for (const DelayCost& cost : operationOf(event).costs) {
            Cost forDelay = 0;
            if (event.time >= cost.threshold &&
                (__builtin_mul_overflow(cost.rate, event.time - cost.threshold, &forDelay) ||
                 __builtin_add_overflow(m_cost, forDelay, &m_cost) ||
                 __builtin_add_overflow(m_cost, cost.increment, &m_cost))) {
                return "the cost no longer fits into 64 bits";
            }
        }
        return std::nullopt;
    }

    const Problem& m_problem;
    std::vector<std::optional<Start>> m_latest; ///< By train.
    Table<ResourceId, Tenant> m_tenants;
    Time m_now = 0;
    Cost m_cost = 0;
};

} // namespace

Result<Cost> verify(const Problem& problem, const Solution& solution)
{
    Audit audit(problem);
    for (std::size_t index = 0; index < solution.starts.size(); ++index) {
        const Start event = solution.starts[index];
        if (const auto breach = audit.follow(event)) {
            return Refusal{fmt::format("events[{}] (train {}, operation {}, time {}): {}", index, event.train,
                                       event.operation, event.time, *breach)};
        }
    }
    return audit.finish(solution.cost);
}

} // namespace raillab::solver
