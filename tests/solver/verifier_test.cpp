#include "support/displib_problems.h"
#include "support/small_problem.h"

#include <gmock/gmock.h>

namespace raillab::solver {
namespace {

/// Both trains need x for 10 s, and it is released 5 s later. The second leaves 15 s late, at 2 a second.
struct Verifier : testing::Test {
    Problem problem = problemOf({{{{"x", 10, 5}}}, {.stretches = {{"x", 10, 5}}, .rate = 2}});
    Solution solution{30, {{0, 0, 0}, {0, 1, 0}, {0, 0, 1}, {10, 0, 2}, {15, 1, 1}, {25, 1, 2}}};

    void expectBreach(const std::string& rule) const
    {
        EXPECT_THAT(verdictOn(problem, solution), testing::HasSubstr(rule));
    }
};

TEST_F(Verifier, ReturnsTheCostOfASoundSolution)
{
    EXPECT_EQ(verdictOn(problem, solution), "30");
}

TEST_F(Verifier, NamesTheEventThatTakesAResourceBeforeItsRelease)
{
    solution.starts[4].time = 14;
    EXPECT_EQ(verdictOn(problem, solution),
              "events[4] (train 1, operation 1, time 14): train 0 releases resource x only at 15");
}

TEST_F(Verifier, EventsMustNameRealOperations)
{
    solution.starts[5].operation = 3;
    expectBreach("no such operation");
    solution.starts[5].train = 2;
    expectBreach("no such train");
}

TEST_F(Verifier, TimesNeverDecrease)
{
    std::swap(solution.starts[1], solution.starts[2]);
    std::swap(solution.starts[2], solution.starts[3]);
    expectBreach("times must not decrease");
}

TEST_F(Verifier, BoundsOnAStartAreInclusive)
{
    Operation& operation = problem.trains[1][1];
    operation.earliest = operation.latest = 15;
    EXPECT_EQ(verdictOn(problem, solution), "30");
    operation.latest = 14;
    expectBreach("the latest start is 14");
    operation.earliest = 16;
    expectBreach("the earliest start is 16");
}

TEST_F(Verifier, AnOperationLastsItsDuration)
{
    solution.starts[3].time = 9;
    expectBreach("lasts at least 10");
}

TEST_F(Verifier, ATrainBeginsAtItsEntry)
{
    solution.starts.erase(solution.starts.begin());
    expectBreach("must begin with operation 0");
}

TEST_F(Verifier, ATrainFollowsItsSuccessors)
{
    solution.starts.erase(solution.starts.begin() + 2);
    expectBreach("no successor of operation 0");
}

TEST_F(Verifier, EveryTrainReachesItsExit)
{
    solution.starts.pop_back();
    expectBreach("train 1 ends in operation 1");
    solution.starts.clear();
    expectBreach("train 0 has no events");
}

TEST_F(Verifier, TheOrderOfEqualTimesMatters)
{
    problem.trains[0][1].uses[0].release = 0;
    solution.starts[4].time = 10;
    EXPECT_EQ(verdictOn(problem, solution), "30");
    std::swap(solution.starts[3], solution.starts[4]);
    expectBreach("train 0 still holds resource x");
}

TEST_F(Verifier, TheExitNeverFreesItsResources)
{
    problem.trains[0][2].uses = problem.trains[0][1].uses;
    expectBreach("train 0 still holds resource x");
}

TEST_F(Verifier, ALongReleaseOutlastsTheTrainsNextUse)
{
    problem.trains[0][0].uses = {{ResourceId(0), 16}};
    expectBreach("releases resource x only at 16");
}

TEST_F(Verifier, TheStatedCostMustBeRight)
{
    solution.cost = 29;
    expectBreach("given as 29, but the events cost 30");
}

TEST_F(Verifier, AnIncrementIsDueAtTheThresholdItself)
{
    problem.trains[1][1].costs = {{.threshold = 15, .increment = 7}, {.threshold = 16, .increment = 100}};
    expectBreach("the events cost 37");
}

TEST_F(Verifier, ACostThatOverflowsIsRefused)
{
    problem.trains[1][2].costs[0].rate = Cost{1} << 61;
    expectBreach("64 bits");
}

TEST_F(Verifier, TwoTrainsCannotSwapPlaces)
{
    problem = problemOf({{.stretches = {{"a"}, {"b"}}, .stands = true}, {.stretches = {{"b"}, {"a"}}, .stands = true}});
    solution = {0, {{0, 0, 0}, {0, 1, 0}, {5, 0, 1}, {5, 1, 1}, {5, 0, 2}, {5, 1, 2}}};
    expectBreach("train 1 still holds resource b");
}

TEST_F(DisplibTest, ThePublishedSolutionsHaveTheBestKnownValues)
{
    for (const auto& [name, value] :
         {std::pair<std::string, std::string>{"nor1_critical_0", "4133"}, {"smi_headway_0", "1483"}, {"swi_1", "0"}}) {
        EXPECT_EQ(verdictOn(problemAt("problems/" + name), solutionAt("solutions/" + name)), value);
    }
}

} // namespace
} // namespace raillab::solver
