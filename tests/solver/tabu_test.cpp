#include "raillab/solver/tabu.h"

#include "raillab/solver/knock_on.h"
#include "raillab/solver/tabu_memory.h"
#include "support/small_problem.h"

#include <gmock/gmock.h>

#include <numeric>

namespace raillab::solver {
namespace {

constexpr Remedy someSwap{Remedy::Kind::Swap, 1, 0, ResourceId(0)};
constexpr Remedy someInsert{Remedy::Kind::Insert, 1, 0, ResourceId(0)};

double liangsObjective(const Problem& problem, const Solution& plan, std::span<const double> weights)
{
    const std::vector<KnockOn> knockOns = knockOnsOf({problem, plan.starts});
    const std::vector<double> waits = weightedWaits(knockOns, weights, viscosityOf(knockOns, problem.resources.size()));
    return std::accumulate(waits.begin(), waits.end(), 0.0);
}

TEST(TabuLists, BarUndoingAMoveForItsTenure)
{
    TabuLists lists(3, 1);
    lists.record(someSwap);
    EXPECT_FALSE(lists.bars({.undone = {someInsert}}));
    for (int iteration = 0; iteration < 3; ++iteration) {
        EXPECT_TRUE(lists.bars({.undone = {someSwap}}));
        lists.record(someInsert);
    }
    EXPECT_FALSE(lists.bars({.undone = {someSwap}}));
    EXPECT_TRUE(lists.bars({.undone = {someInsert}}));
}

TEST(TabuLists, ABarredMoveIsTakenIfItBeatsTheBestEverOrAllAreBarred)
{
    TabuLists lists(3, 3);
    lists.record(someSwap);
    const Revision barred{.undone = {someSwap}};
    const std::vector<TabuCandidate> candidates{{barred, 12}, {barred, 10}, {{}, 20}};
    EXPECT_EQ(lists.choose(candidates, 10).value, 20);
    EXPECT_EQ(lists.choose(candidates, 11).value, 10);
    EXPECT_EQ(lists.choose(std::span(candidates).first(2), 5).value, 10);
}

TEST(CandidateSplit, FollowsSuccessButLeavesEachSideOne)
{
    CandidateSplit split(5);
    std::vector ranked{split.ranked()};
    for (const bool hasImproved : {true, true, false, false, false, false}) {
        split.adapt(hasImproved);
        ranked.push_back(split.ranked());
    }
    EXPECT_THAT(ranked, testing::ElementsAre(3, 4, 4, 3, 2, 1, 1));
    EXPECT_EQ(split.drawn(), 4U);
}

TEST(TabuSearch, LetsTheExpressPassTheFreightTrain)
{
    Problem problem = problemOf({{{{"x", 300}}, 0}, {{{"x", 100}}, 10}});
    while (problem.resources.size() < 100) {
        problem.resources.add("unused");
    }
    const TabuSettings settings{.objective = TabuSettings::Objective::Liang, .weights = {0.83, 1.80}};
    const Solution start = inOrderOfNumbers(problem);
    const Solution plan = tabu(problem, start, {.effort = 1}, settings).solution.value();
    // 290 * (1.8 + 2.9) / 3.9, and then 110 * (0.83 + 1.1) / 2.1.
    EXPECT_NEAR(liangsObjective(problem, start, settings.weights), 349.5, 0.05);
    EXPECT_NEAR(liangsObjective(problem, plan, settings.weights), 101.1, 0.05);
}

TEST(TabuSearch, LiangsObjectiveCountsWaitsThatCostNothing)
{
    // Neither train is due for a long time, so only the waits of 290 s and 110 s tell the orders apart.
    Problem problem = problemOf({{{{"x", 300}}, 0}, {{{"x", 100}}, 10}});
    problem.trains[0].back().costs[0].threshold = problem.trains[1].back().costs[0].threshold = 1000;
    const auto firstTrainUnder = [&](TabuSettings::Objective objective) {
        return trainsOn("x", problem,
                        *tabu(problem, inOrderOfNumbers(problem), {.effort = 1}, {objective}).solution)[0];
    };
    EXPECT_EQ(firstTrainUnder(TabuSettings::Objective::Delay), 0U);
    EXPECT_EQ(firstTrainUnder(TabuSettings::Objective::Liang), 1U);
}

TEST(TabuSearch, SavesAQuarterOfTheWaitingOnBusyLines)
{
    // Liang saved from 25 % to 78 % in eight cases of his own (table 6-3).
    const TabuSettings settings{.objective = TabuSettings::Objective::Liang, .weights = std::vector(10, 1.0)};
    double shares = 0;
    for (std::uint64_t seed = 1; seed <= 8; ++seed) {
        const Problem problem = busyLine(seed);
        const Solution start = firstCome(problem, firstPaths(problem)).value();
        const Solution plan = tabu(problem, start, {.effort = 10}, settings).solution.value();
        EXPECT_LE(plan.cost, start.cost);
        shares += liangsObjective(problem, plan, settings.weights) / liangsObjective(problem, start, settings.weights);
    }
    EXPECT_LE(shares / 8, 0.75);
}

} // namespace
} // namespace raillab::solver
