#include "raillab/solver/greedy.h"
#include "raillab/solver/milp.h"
#include "raillab/solver/optimiser.h"
#include "raillab/solver/solve.h"
#include "raillab/solver/timing.h"
#include "support/displib_problems.h"
#include "support/random_problem.h"
#include "support/small_problem.h"

#include <gmock/gmock.h>

namespace raillab::solver {
namespace {

using testing::ElementsAre;

constexpr std::uint64_t randomProblems = 40;
constexpr std::array allMethods{Method::Greedy, Method::Tabu, Method::Milp, Method::Auto};

/// Its cost, once the verifier agrees.
std::optional<Cost> verifiedCost(const Problem& problem, const Answer& answer)
{
    if (!answer.solution) {
        return std::nullopt;
    }
    EXPECT_EQ(verdictOn(problem, *answer.solution), std::to_string(answer.solution->cost));
    EXPECT_LE(answer.bound, answer.solution->cost);
    return answer.solution->cost;
}

std::optional<Cost> leastCostOf(const Problem& problem)
{
    const auto optimum = optimumByBruteForce(problem);
    return optimum ? std::optional(optimum->cost) : std::nullopt;
}

/// Each train stands where it is after so many starts of the plan. There is a solution, since the plan goes on.
Problem problemAfter(std::size_t starts, const Solution& plan, const Problem& whole)
{
    Problem problem = whole;
    for (const Start& start : std::span(plan.starts).first(starts)) {
        const Operation& reached = whole.trains[start.train][start.operation];
        problem.trains[start.train].front() = {.latest = 0, .uses = reached.uses, .successors = reached.successors};
        if (reached.successors.empty()) {
            problem.trains[start.train].resize(1);
        }
    }
    return problem;
}

struct EveryMethod : testing::TestWithParam<Method> {};

INSTANTIATE_TEST_SUITE_P(Solver, EveryMethod, testing::ValuesIn(allMethods), [](const auto& each) {
    return std::string(methodNames.at(static_cast<std::size_t>(each.param)));
});

TEST_P(EveryMethod, IsFoundByItsName)
{
    EXPECT_EQ(methodNamed(methodNames.at(static_cast<std::size_t>(GetParam()))), GetParam());
    EXPECT_EQ(methodNamed("none"), std::nullopt);
}

TEST_P(EveryMethod, IsValidAndNeverWorseThanItsStart)
{
    for (std::uint64_t seed = 0; seed < 2 * randomProblems; ++seed) {
        SCOPED_TRACE(seed);
        const Problem problem = randomProblem(seed, seed % 2 == 0 ? 0 : 4);
        if (const auto start = anySolution(problem)) {
            const Answer answer = solve(GetParam(), problem, start, {.seed = seed, .effort = 2});
            EXPECT_LE(verifiedCost(problem, answer).value(), start->cost);
            EXPECT_EQ(retimed(problem, answer.solution->starts)->cost, answer.solution->cost);
        }
    }
}

TEST_P(EveryMethod, ImprovesOnFirstComeAndRepeatsItself)
{
    const Problem problem = busyLine(1);
    const auto start = firstCome(problem, firstPaths(problem));
    const Budget budget{.seed = 7, .effort = GetParam() == Method::Milp ? 300 : 30};
    const Answer answer = solve(GetParam(), problem, start, budget);
    EXPECT_LT(verifiedCost(problem, answer).value(), start->cost);
    EXPECT_EQ(solve(GetParam(), problem, start, budget).solution, answer.solution);
}

TEST_P(EveryMethod, ReturnsItsStartWhenInterruptedOrOverdue)
{
    const Problem problem = busyLine(1);
    const auto start = firstCome(problem, firstPaths(problem));
    const std::atomic<bool> isInterrupted = true;
    for (const Budget& budget : {Budget{.interruption = &isInterrupted}, {.deadline = Budget::Clock::time_point()}}) {
        EXPECT_EQ(verifiedCost(problem, solve(GetParam(), problem, start, budget)), start->cost);
        EXPECT_EQ(solve(GetParam(), problem, std::nullopt, budget).status, Answer::Status::Unknown);
    }
}

TEST_P(EveryMethod, SolvesAProblemWithoutTrains)
{
    EXPECT_EQ(solve(GetParam(), {}, std::nullopt, {.effort = 1}).solution, Solution());
}

TEST(Greedy, GivesWayToTheDearerTrainAndOtherwiseToTheFirst)
{
    const auto orderAt = [](Cost rate) {
        const Problem problem = problemOf({{{{"x", 300}}, 0, 1}, {{{"x", 100}}, 10, rate}});
        return trainsOn("x", problem, greedy(problem, inOrderOfNumbers(problem), {}).solution.value());
    };
    EXPECT_THAT(orderAt(2), ElementsAre(1, 0));
    EXPECT_THAT(orderAt(1), ElementsAre(0, 1)); // Although 110 s of waiting would do in place of 290 s.
}

TEST(Greedy, TakesAnotherTrackIfThatBeatsWaiting)
{
    const Problem problem = problemOf({{{{"1", 100}}}, {{{"1|2", 100}}, 10}});
    EXPECT_EQ(greedy(problem, inOrderOfNumbers(problem), {}).solution->cost, 0);
}

TEST(Milp, ProvesWhatBruteForceFinds)
{
    for (std::uint64_t seed = 0; seed < randomProblems; ++seed) {
        SCOPED_TRACE(seed);
        const Problem problem = randomProblem(seed);
        const auto least = leastCostOf(problem);
        const Answer answer = milp(problem, std::nullopt, {});
        EXPECT_EQ(verifiedCost(problem, answer), least);
        EXPECT_EQ(answer.status, least ? Answer::Status::Optimal : Answer::Status::Infeasible);
    }
}

TEST(Milp, ItsBoundHoldsWithRestartingAndWhenCutShort)
{
    for (std::uint64_t seed = 0; seed < randomProblems; ++seed) {
        SCOPED_TRACE(seed);
        const Problem problem = randomProblem(seed, 4);
        if (const auto least = leastCostOf(problem)) {
            const Answer answer = milp(problem, anySolution(problem), {.effort = static_cast<std::int64_t>(seed)});
            EXPECT_LE(answer.bound.value(), *least);
            EXPECT_GE(verifiedCost(problem, answer), least);
        }
    }
}

TEST(Milp, PrintsNothing)
{
    testing::internal::CaptureStdout();
    testing::internal::CaptureStderr();
    std::ignore = solve(Method::Milp, busyLine(2), std::nullopt, {.effort = 50});
    EXPECT_EQ(testing::internal::GetCapturedStdout() + testing::internal::GetCapturedStderr(), "");
}

TEST(Optimiser, FindsWhatBruteForceFinds)
{
    for (std::uint64_t seed = 0; seed < 2 * randomProblems; ++seed) {
        SCOPED_TRACE(seed);
        const Problem problem = randomProblem(seed, seed % 2 == 0 ? 0 : 4);
        const auto least = leastCostOf(problem);
        const Answer answer = optimise(problem, std::nullopt, {.effort = 10});
        EXPECT_EQ(verifiedCost(problem, answer), least);
        EXPECT_LE(answer.bound, least);
    }
}

TEST(Optimiser, KeepsTheOrderInForceWhereAChangeGainsNothing)
{
    const Problem problem = problemOf({{{{"x", 10}}}, {{{"x", 10}}}});
    for (std::uint64_t seed = 0; seed < 5; ++seed) {
        const Answer answer = optimise(problem, inOrderOfNumbers(problem), {.seed = seed, .effort = 2});
        EXPECT_THAT(trainsOn("x", problem, answer.solution.value()), ElementsAre(0, 1));
    }
}

TEST(Optimiser, PrefersTheTrackWithMoreBuffer)
{
    // One of the first two must wait in any case. The last would follow the third on track 1 without a gap.
    const Problem problem = problemOf({{{{"x", 10}}}, {{{"x", 10}}}, {{{"1", 10}}}, {{{"1|2", 10}}, 10}});
    const Answer answer = optimise(problem, inOrderOfNumbers(problem), {.effort = 2});
    EXPECT_THAT(trainsOn("2", problem, answer.solution.value()), ElementsAre(3));
}

TEST(FirstPlan, IsFoundForTrainsThatStandAllOverTheLine)
{
    for (std::uint64_t seed = 1; seed <= 8; ++seed) {
        const Problem whole = busyLine(seed);
        const Solution plan = firstCome(whole, firstPaths(whole)).value();
        for (std::size_t starts = 0; starts < plan.starts.size(); starts += 5) {
            const Problem problem = problemAfter(starts, plan, whole);
            EXPECT_TRUE(verifiedCost(problem, optimise(problem, std::nullopt, {.effort = 0}))) << seed << ' ' << starts;
        }
    }
}

TEST(FirstPlan, TwoTrainsThatCannotPassAreFoundAmongMany)
{
    for (const char* secondStandsOn : {"p", "q"}) {
        std::vector<TrainOutline> trains(30, {{{"p", 10}, {"q", 10}}});
        trains[11] = {.stretches = {{"p", 10}, {"q", 10}}, .stands = true};
        trains[23] = {.stretches = {{secondStandsOn, 10}, {"p", 10}}, .stands = true};
        EXPECT_EQ(optimise(problemOf(trains), std::nullopt, {.effort = 0}).status, Answer::Status::Infeasible);
    }
}

TEST_F(DisplibTest, TheTinyProblemsHaveTheirPublishedValues)
{
    const std::string prefix = "tiny/displib_testinstances_";
    for (const Method method : {Method::Milp, Method::Auto}) {
        for (const auto& [name, value] : {std::pair(prefix + "headway1", 34),
                                          {prefix + "swapping1", 30},
                                          {prefix + "swapping2", 15},
                                          {"tiny/example_problem", 10}}) {
            const Problem problem = problemAt(name);
            EXPECT_EQ(verifiedCost(problem, solve(method, problem, std::nullopt, {.effort = 20})), value) << name;
        }
        for (const char* name : {"infeasible1", "infeasible2"}) {
            EXPECT_EQ(solve(method, problemAt(prefix + name), std::nullopt, {}).status, Answer::Status::Infeasible);
        }
    }
}

TEST_F(DisplibTest, EveryMethodSolvesAProblemOfEachFamily)
{
    for (const std::string name : {"nor1_critical_0", "smi_close_0", "smi_headway_0", "swi_1", "wab_small_1"}) {
        const Problem problem = problemAt("problems/" + name);
        for (const Method method : allMethods) {
            EXPECT_TRUE(verifiedCost(problem, solve(method, problem, std::nullopt, {.effort = 10}))) << name;
        }
    }
}

} // namespace
} // namespace raillab::solver
