#include "raillab/solver/timing.h"

#include "support/small_problem.h"

#include <gmock/gmock.h>

namespace raillab::solver {
namespace {

using testing::ElementsAre;

TEST(Retimed, StartsEachOperationAsEarlyAsItsOrderAllows)
{
    // The second train is ready at 3, and gets x at 10 + 5. It is then 12 s late.
    const Problem problem = problemOf({{{{"x", 10, 5}}}, {{{"x", 10}}, 3}});
    EXPECT_EQ(inOrderOfNumbers(problem),
              (Solution{12, {{0, 0, 0}, {0, 0, 1}, {0, 1, 0}, {10, 0, 2}, {15, 1, 1}, {25, 1, 2}}}));
}

TEST(Retimed, AWaitCostsHalfAsMuchAgainUpToTheLossForRestarting)
{
    Problem problem = problemOf({{{{"x", 40}}}, {{{"x", 10}}}});
    problem.trains[1][1].restart = 30;
    EXPECT_EQ(inOrderOfNumbers(problem).cost, 40 + 20);
    problem.trains[1][1].restart = 15;
    EXPECT_EQ(inOrderOfNumbers(problem).cost, 40 + 15);
}

TEST(Retimed, RefusesAHeldResourceAndAStartThatIsTooLate)
{
    Problem problem = problemOf({{{{"x", 10}}}, {{{"x", 10}}}});
    const Solution plan = inOrderOfNumbers(problem);
    EXPECT_FALSE(retimed(problem, std::vector<Start>{{0, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 1, 1}}));
    problem.trains[1][1].latest = 9;
    EXPECT_FALSE(retimed(problem, plan.starts));
}

TEST(FirstCome, ServesTrainsAsTheyArriveWhateverTheyCost)
{
    // The dear train waits from 10 to 300.
    const Problem problem = problemOf({{{{"x", 100}}, 10, 9}, {{{"x", 300}}, 0, 1}});
    EXPECT_EQ(verdictOn(problem, firstCome(problem, firstPaths(problem)).value()), std::to_string(9 * 290));
}

TEST(FirstCome, KeepsTheTurnsThatAreGiven)
{
    const Problem problem = problemOf({{{{"x", 100}}, 10}, {{{"x", 300}}, 0}});
    auto paths = firstPaths(problem);
    paths[0][1].turn = 1;
    paths[1][1].turn = 2;
    EXPECT_THAT(trainsOn("x", problem, firstCome(problem, paths).value()), ElementsAre(0, 1));
}

TEST(FirstCome, HoldsATrainBackFromADeadlock)
{
    // Although b is vacant at 5, the second train may have it only when the first has left at 20.
    const Problem problem = problemOf({{{{"a", 10}, {"b", 10}}}, {{{"b", 10}, {"a", 10}}, 5}});
    EXPECT_EQ(verdictOn(problem, firstCome(problem, firstPaths(problem)).value()), "15");
}

TEST(FirstCome, FindsNothingForTrainsThatStandNoseToNose)
{
    const Problem problem =
        problemOf({{.stretches = {{"a"}, {"b"}}, .stands = true}, {.stretches = {{"b"}, {"a"}}, .stands = true}});
    EXPECT_FALSE(firstCome(problem, firstPaths(problem)));
}

TEST(FirstCome, ItsPlansAreValidAndReplayUnchanged)
{
    for (std::uint64_t seed = 1; seed <= 8; ++seed) {
        const Problem problem = busyLine(seed);
        const Solution plan = firstCome(problem, firstPaths(problem)).value();
        EXPECT_EQ(verdictOn(problem, plan), std::to_string(plan.cost));
        EXPECT_EQ(retimed(problem, plan.starts), plan);
    }
}

} // namespace
} // namespace raillab::solver
