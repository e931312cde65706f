#include "raillab/dispatch/dispatcher.h"

#include "measures.h"
#include "raillab/dispatch/draft.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {

#define PP(n, v)                                                                                                       \
    [] {                                                                                                               \
        static const double x = solver::P(#n, v);                                                                      \
        return x;                                                                                                      \
    }()
namespace solver {
double P(const char* name, double v);
}
namespace {

/// For one request, by Method.
constexpr std::array<double, 4> efforts{30, 30, 300, 15};

/// What the last plan had for a step.
struct Remembered {
    const Stage* stage;
    LabTime time;
};

using Memory = std::map<std::tuple<VehicleId, std::size_t, std::size_t>, Remembered>;

const Remembered* recall(const Memory& memory, const Passage& passage)
{
    const auto found = memory.find({passage.vehicle, passage.trip, passage.step});
    return found == memory.end() ? nullptr : &found->second;
}

/// The last plan's routes and orders as far as they go, and beyond that the timetable's.
std::optional<solver::Solution> resume(const Question& question, const Memory& memory)
{
    const auto rank = [&](const Claim& claim) {
        const Remembered* last = recall(memory, claim.passage);
        const bool isSame = last != nullptr && sameWay(*last->stage->step.route, *claim.stage->step.route) &&
                            std::ranges::equal(last->stage->visits, claim.stage->visits, {}, &Stage::Visit::stops,
                                               &Stage::Visit::stops);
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
                turn =
                    last != nullptr ? (last->time - question.now) / 1s : std::max(ready, claim->second.due.value_or(0));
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

/// Two time changes are alike if they are for the same call.
bool areAlike(const Decision& one, const Decision& other)
{
    const auto* mine = std::get_if<message::TimeChange>(&one.measures.front());
    const auto* theirs = std::get_if<message::TimeChange>(&other.measures.front());
    return mine != nullptr && theirs != nullptr ? mine->train == theirs->train && mine->station == theirs->station
                                                : encode(one.measures.front()) == encode(other.measures.front());
}

} // namespace

std::string describe(const Decision& decision)
{
    const Duration saving = toDuration(decision.saving);
    return fmt::format("{}: {}{}", toString(decision.what), toString(decision.why),
                       saving >= 1s ? "; saves " + formatDuration(saving) + " of weighted delay" : "");
}

struct Dispatcher::State {
    const Settings& settings;
    Questioner questioner;
    Memory memory;
    std::vector<std::pair<Decision, LabTime>> forgone; ///< With until when.

    [[nodiscard]] bool keepsRoutes(VehicleId vehicle) const
    {
        return std::ranges::any_of(forgone | std::views::keys, [&](const Decision& each) {
            return each.vehicle == vehicle && holds_alternative<message::RouteChange>(each.measures.front());
        });
    }

    /// Nothing if the lab would refuse its routes.
    std::optional<Response> respond(const Picture& picture, solver::Method method, Duration patience,
                                    bool changesRoutes)
    {
        const Question question =
            questioner.ask(picture, [&](VehicleId id) { return !changesRoutes || keepsRoutes(id); });
        auto start = resume(question, memory);
        start = start ? start : resume(question, {});
        const auto tick = static_cast<std::uint64_t>(picture.now().time_since_epoch() / 1s);
        const solver::Budget budget{settings.dispatch.seed * 1'000'003 + tick,
                                    std::llround(efforts[static_cast<std::size_t>(method)] * settings.dispatch.effort)};
        solver::Answer answer = solve(method, question.problem, start, budget, tabuSettingsOf(settings.dispatch));
        if (getenv("DBG")) {
            size_t n = 0;
            for (auto& t : question.problem.trains) {
                n += t.size();
            }
            fmt::print(stderr, "{} ops {} start {} got {} bound {}\n", formatClock(picture.now()), n,
                       start ? start->cost : -1, answer.solution ? answer.solution->cost : -1,
                       answer.bound.value_or(-1));
        }
        if (!answer.solution) {
            return std::nullopt;
        }
        if (start && static_cast<double>(start->cost - answer.solution->cost) < PP(HY, 10) * costOfSecond) {
            answer.solution = start;
        }
        const Duration notice = settings.clock.dispatching.period + patience + 20s;
        const Verdict verdict{
            settings.dispatch, picture, question, *answer.solution, planOf(question, *answer.solution), notice / 1s};
        auto decisions = routeDecisions(verdict);
        if (!decisions) {
            if (getenv("DBG")) {
                fmt::print(stderr, "routes refused\n");
            }
            return std::nullopt;
        }
        Draft routes;
        std::ranges::for_each(*decisions, [&](const Decision& each) { routes.add(each.measures); });
        const auto rerouted = routes.canUndo() ? std::optional(routes.appliedTo(picture)) : std::nullopt;
        std::ranges::move(timeDecisions(verdict), std::back_inserter(*decisions));
        std::ranges::move(orderDecisions(verdict, (rerouted ? *rerouted : picture).plan()),
                          std::back_inserter(*decisions));

        memory.clear();
        for (const PlannedClaim& claim : verdict.plan | std::views::join) {
            const auto [vehicle, trip, step, signal] = claim.passage;
            memory[{vehicle, trip, step}] = {claim.stage, picture.now() + std::chrono::seconds(claim.start)};
            if (getenv("DBG") && formatClock(picture.now()) == getenv("DBG")) {
                fmt::print(stderr, "  {} {} -> {} ready {} start {} due {} target {} dl {} dur {:.0f} {}\n",
                           verdict.nameOf(claim.passage), picture.network().infrastructure.label(signal),
                           picture.network().infrastructure.label(claim.stage->step.route->end), claim.ready,
                           claim.start, claim.due.value_or(-1), claim.target, std::min<long>(claim.deadline, 9999),
                           claim.stage->duration.seconds(),
                           claim.start > claim.ready && claim.hindrance() ? verdict.nameOf(*claim.hindrance()) : "");
            }
        }
        Response response{std::move(*decisions)};
        if (const auto cost = static_cast<double>(answer.solution->cost);
            answer.bound && method == solver::Method::Milp) {
            response.gap = cost > 0 ? std::max(1 - static_cast<double>(*answer.bound) / cost, 0.0) : 0;
        }
        return response;
    }
};

Dispatcher::Dispatcher(const Scenario& scenario) : m_state(new State{scenario.settings, Questioner(scenario)}) {}

Dispatcher::~Dispatcher() = default;

Response Dispatcher::respond(const Picture& picture, solver::Method method, Duration patience)
{
    std::erase_if(m_state->forgone, [&](const auto& each) { return each.second <= picture.now(); });
    auto found = m_state->respond(picture, method, patience, m_state->settings.dispatch.changesRoutes);
    Response response = (found ? found : m_state->respond(picture, method, patience, false)).value_or(Response());
    for (const Decision& forgone : m_state->forgone | std::views::keys) {
        std::erase_if(response.decisions, [&](const Decision& each) { return areAlike(each, forgone); });
    }
    return response;
}

void Dispatcher::forgo(const Decision& decision, LabTime now)
{
    m_state->forgone.emplace_back(decision, now + 10min);
}

solver::Problem problemOf(const Scenario& scenario, const Picture& picture)
{
    const auto keepsRoutes = [&](VehicleId /*vehicle*/) { return !scenario.settings.dispatch.changesRoutes; };
    return Questioner(scenario).ask(picture, keepsRoutes).problem;
}

} // namespace raillab

namespace raillab::solver {
double P(const char* name, double v)
{
    const char* e = getenv(name);
    return e ? atof(e) : v;
}
} // namespace raillab::solver
