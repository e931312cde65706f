#include "raillab/dispatch/posed_problem.h"

#include "measures/connections.h"
#include "measures/measures.h"
#include "raillab/solver/timing.h"
#include "raillab/solver/verifier.h"

namespace raillab {

struct PosedProblem::Question {
    const DispatchSettings& settings;
    TrafficState traffic;
    Questioner questioner;
    DispatchProblem asked;
};

PosedProblem::PosedProblem(const PlannedScenario& scenario, const TrafficState& traffic)
    : m_question(new Question{scenario.settings.dispatch, traffic, Questioner(scenario)})
{
    m_question->asked = m_question->questioner.ask(
        m_question->traffic, [&](VehicleId /*vehicle*/) { return !scenario.settings.dispatch.changesRoutes; });
    addConnections(m_question->asked, m_question->traffic, scenario.connections);
}

PosedProblem::~PosedProblem() = default;

const solver::Problem& PosedProblem::problem() const
{
    return m_question->asked.problem;
}

const TrafficState& PosedProblem::traffic() const
{
    return m_question->traffic;
}

VehicleId PosedProblem::vehicleOf(std::size_t train) const
{
    return m_question->asked.trains[train].vehicle;
}

std::vector<PosedProblem::NamedOperation> PosedProblem::operationsOf(std::size_t train) const
{
    std::vector<NamedOperation> named;
    for (const auto& [operation, claim] : m_question->asked.trains[train].claims) {
        named.push_back({operation,
                         nameOfTrip(traffic().network(), traffic().plan(), claim.passage.vehicle, claim.passage.trip),
                         claim.passage.signal, claim.stage->step.route->end});
    }
    return named;
}

Result<std::vector<Decision>> PosedProblem::decisionsFor(const solver::Solution& solution, Duration notice) const
{
    if (const auto cost = verify(problem(), solution); !cost) {
        return cost.error();
    }
    // DISPLIB does not know what it costs a train to stop and start again.
    const solver::Solution timed = retimed(problem(), solution.starts).value_or(solution);
    auto decisions = decisionsOf(
        {m_question->settings, traffic(), m_question->asked, timed, planOf(m_question->asked, timed), notice / 1s});
    if (!decisions) {
        return Refusal{"the lab would refuse its routes, since a deadlock could follow beyond the horizon"};
    }
    return std::move(*decisions);
}

solver::Problem problemOf(const PlannedScenario& scenario, const TrafficState& traffic)
{
    return PosedProblem(scenario, traffic).problem();
}

} // namespace raillab
