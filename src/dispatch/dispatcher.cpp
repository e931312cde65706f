#include "raillab/dispatch/dispatcher.h"

#include "disruptions/last_tracks.h"
#include "disruptions/run_planner.h"
#include "measures/connections.h"
#include "measures/measures.h"
#include "problem/futures.h"
#include "raillab/solver/timing.h"
#include "retiming/retiming.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

/// For one request, by Method.
constexpr std::array<double, 4> efforts{30, 30, 300, 15};

/// A new plan must be better than the last by ten seconds, or errors of the forecast would tip it to and fro.
constexpr auto leastImprovement = static_cast<solver::Cost>(10 * costOfSecond);
/// A measure is sent at the last request that comes at least so long before it is needed.
constexpr Duration noticeInHand = 20s;

/// What it falls back on, in this order, if it finds no plan that the lab would take.
enum class Ambition : std::uint8_t { Everything, SameRoutes, TimesOnly };

/// The stage and the time that the last plan had for a step.
using Remembered = std::pair<const WayStage*, LabTime>;
using Memory = std::map<std::tuple<VehicleId, std::size_t, std::size_t>, Remembered>;

const Remembered* recall(const Memory& memory, const Passage& passage)
{
    const auto found = memory.find({passage.vehicle, passage.trip, passage.step});
    return found == memory.end() ? nullptr : &found->second;
}

/// The last plan's routes and orders as far as they go, and beyond that the timetable's.
std::optional<solver::Solution> resume(const DispatchProblem& question, const Memory& memory)
{
    const auto rank = [&](const Claim& claim) {
        const Remembered* last = recall(memory, claim.passage);
        const bool isSame = last != nullptr && sameWay(*last->first->step.route, *claim.stage->step.route) &&
                            std::ranges::equal(last->first->visits, claim.stage->visits, {}, &WayStage::Visit::stops,
                                               &WayStage::Visit::stops);
        return isSame ? 2 : claim.isChanged ? 0 : 1;
    };
    std::vector<std::vector<solver::Wish>> paths;
    for (std::size_t train = 0; train < question.trains.size(); ++train) {
        solver::Time turn = 0;
        solver::Time ready = 0;
        for (solver::Wish& wish : paths.emplace_back(question.pathOf(train, rank))) {
            const solver::Operation& operation = question.problem.trains[train][wish.operation];
            ready = std::max(ready, operation.earliest);
            if (const auto claim = question.trains[train].claims.find(wish.operation);
                claim != question.trains[train].claims.end()) {
                const Remembered* last = recall(memory, claim->second.passage);
                turn = last != nullptr ? (last->second - question.now) / 1s
                                       : std::max(ready, claim->second.due.value_or(0));
                ready = std::max(ready, turn);
            }
            wish.turn = operation.successors.empty() ? ready : turn;
            ready += operation.duration;
        }
    }
    return firstCome(question.problem, paths);
}

solver::TabuSettings tabuSettingsOf(const DispatchSettings& settings)
{
    using enum solver::TabuSettings::Objective;
    return {.objective = settings.tabuObjective == DispatchSettings::Objective::Liang ? Liang : Delay};
}

} // namespace

std::string_view nameOf(DispatchMethod method)
{
    const std::size_t first = holds_alternative<Retiming>(method) ? solver::methodNames.size() : 0;
    return dispatchMethodNames.at(first + std::visit([](auto each) { return static_cast<std::size_t>(each); }, method));
}

std::optional<DispatchMethod> dispatchMethodNamed(std::string_view name)
{
    for (const Retiming each : {Retiming::Regulator, Retiming::Meets}) {
        if (nameOf(each) == name) {
            return each;
        }
    }
    return solver::methodNamed(name);
}

bool areAlike(const Decision& one, const Decision& other)
{
    const auto* mine = std::get_if<message::TimeChange>(&one.measures.front());
    const auto* theirs = std::get_if<message::TimeChange>(&other.measures.front());
    return mine != nullptr && theirs != nullptr ? mine->train == theirs->train && mine->station == theirs->station
                                                : encode(one.measures.front()) == encode(other.measures.front());
}

std::string describe(const Decision& decision)
{
    const Duration saving = toDuration(decision.saving);
    return fmt::format("{}: {}{}", toString(decision.what), toString(decision.why),
                       saving >= 1s ? "; saves " + formatDuration(saving) + " of weighted delay" : "");
}

struct Dispatcher::State {
    PlannedScenario scenario;
    Questioner questioner;
    Memory memory;
    std::vector<std::pair<Decision, LabTime>> forgone; ///< With until when.
    Closures closures;
    RunPlanner runPlanner{scenario, questioner.weights()};

    [[nodiscard]] bool keepsRoutes(VehicleId vehicle) const
    {
        return std::ranges::any_of(forgone | std::views::keys, [&](const Decision& each) {
            return each.vehicle == vehicle && holds_alternative<message::RouteChange>(each.measures.front());
        });
    }

    /// Nothing if there is no plan, or the lab would refuse its routes.
    std::optional<Response> respond(const TrafficState& traffic, solver::Method method, Duration patience,
                                    Ambition ambition)
    {
        const DispatchSettings& settings = scenario.settings.dispatch;
        const bool changesRoutes = ambition == Ambition::Everything && settings.changesRoutes;
        DispatchProblem question =
            questioner.ask(traffic, [&](VehicleId id) { return !changesRoutes || keepsRoutes(id); });
        if (ambition != Ambition::TimesOnly) {
            addConnections(question, traffic, scenario.connections);
        }
        const solver::Answer answer = answerTo(question, traffic, method);
        if (!answer.solution) {
            return std::nullopt;
        }
        const solver::Solution& solution = *answer.solution;
        const Duration notice = scenario.settings.clock.dispatching.period + patience + noticeInHand;
        const DispatchSolution verdict{settings,    traffic,      question, solution, planOf(question, solution),
                                       notice / 1s, patience > 0s};
        auto decisions = decisionsOf(verdict);
        if (!decisions) {
            return std::nullopt;
        }
        memory.clear();
        for (const PlannedClaim& claim : verdict.plan | std::views::join) {
            const auto [vehicle, trip, step, signal] = claim.passage;
            memory[{vehicle, trip, step}] = {claim.stage, traffic.now() + std::chrono::seconds(claim.start)};
        }
        return Response{std::move(*decisions), method == solver::Method::Milp ? answer.gap() : std::nullopt};
    }

    [[nodiscard]] solver::Answer answerTo(const DispatchProblem& question, const TrafficState& traffic,
                                          solver::Method method) const
    {
        const DispatchSettings& settings = scenario.settings.dispatch;
        auto start = resume(question, memory);
        start = start ? start : resume(question, {});
        const auto second = static_cast<std::uint64_t>(question.now.time_since_epoch() / 1s);
        const solver::Budget budget{(settings.seed << 24U) + second,
                                    std::llround(efforts[static_cast<std::size_t>(method)] * settings.effort)};
        solver::Answer answer = solve(method, question.problem, start, budget, tabuSettingsOf(settings));
        if (method == solver::Method::Auto && settings.futures > 0 && answer.solution) {
            answer.solution =
                mostRobust(question, traffic, {start.value_or(*answer.solution), *answer.solution}, budget);
        } else if (start && (!answer.solution || start->cost - answer.solution->cost < leastImprovement)) {
            answer.solution = start;
        }
        return answer;
    }

    /// Of the last plan, the best for the forecast, and the best for each of a few futures. They are judged in other
    /// futures than those, which stay the same from request to request, so that the choice does not waver.
    [[nodiscard]] solver::Solution mostRobust(const DispatchProblem& question, const TrafficState& traffic,
                                              std::vector<solver::Solution> candidates, solver::Budget budget) const
    {
        constexpr std::uint64_t rivals = 3;
        const Settings& settings = scenario.settings;
        const std::uint64_t seed = settings.dispatch.seed << 40U; // Far from any that a lab's delays are drawn with.
        const solver::Solution best = candidates.back();
        budget.effort = std::max<std::int64_t>(budget.effort.value() / 3, 1);
        for (std::uint64_t rival = 0; rival < rivals; ++rival) {
            const solver::Problem future = drawFuture(question, traffic, settings, ~(budget.seed * rivals + rival));
            const auto found = solve(solver::Method::Auto, future, retimed(future, best.starts), budget).solution;
            if (auto plan = found ? retimed(question.problem, found->starts) : std::nullopt) {
                candidates.push_back(std::move(*plan));
            }
        }
        std::vector<solver::Problem> futures;
        for (std::size_t each = 0; each < settings.dispatch.futures; ++each) {
            futures.push_back(drawFuture(question, traffic, settings, ~(seed + each)));
        }
        std::vector<double> costs = meanCostsOver(futures, candidates);
        costs.front() -= leastImprovement;
        return candidates[static_cast<std::size_t>(std::ranges::min_element(costs) - costs.begin())];
    }
};

Dispatcher::Dispatcher(const PlannedScenario& scenario) : m_state(new State{scenario, Questioner(scenario)}) {}

Dispatcher::~Dispatcher() = default;

Response Dispatcher::respond(const TrafficState& traffic, DispatchMethod method, Duration patience)
{
    std::erase_if(m_state->forgone, [&](const auto& each) { return each.second <= traffic.now(); });
    std::optional<Response> found;
    m_state->closures.update(traffic);
    const bool changesRuns =
        method == DispatchMethod(solver::Method::Auto) && m_state->scenario.settings.dispatch.changesRuns;
    if (auto decisions = m_state->runPlanner.decide(traffic, m_state->closures, changesRuns); !decisions.empty()) {
        found = {std::move(decisions)}; // All else waits until it is known what the lab has taken.
    }
    m_state->questioner.holds = m_state->runPlanner.holds();
    if (const auto* retiming = std::get_if<Retiming>(&method)) {
        found = {(*retiming == Retiming::Regulator ? regulateTraffic : tuneMeets)(m_state->scenario, traffic)};
    }
    for (const Ambition ambition : {Ambition::Everything, Ambition::SameRoutes, Ambition::TimesOnly}) {
        found = found ? found : m_state->respond(traffic, std::get<solver::Method>(method), patience, ambition);
    }
    Response response = found.value_or(Response());
    if (holds_alternative<solver::Method>(method) && m_state->scenario.settings.dispatch.changesRoutes &&
        std::ranges::all_of(response.decisions, [](const Decision& each) {
            return holds_alternative<message::TimeChange>(each.measures.front());
        })) {
        std::ranges::move(moveClosedLastTracks(traffic, m_state->closures), std::back_inserter(response.decisions));
    }
    for (const Decision& forgone : m_state->forgone | std::views::keys) {
        std::erase_if(response.decisions, [&](const Decision& each) { return areAlike(each, forgone); });
    }
    return response;
}

void Dispatcher::forgo(const Decision& decision, LabTime now)
{
    m_state->forgone.emplace_back(decision, now + 10min);
}

} // namespace raillab
