#include "raillab/solver/revision.h"

#include "raillab/solver/knock_on.h"
#include "raillab/solver/order_repair.h"
#include "raillab/solver/timing.h"
#include "support/small_problem.h"

#include <gmock/gmock.h>

namespace raillab::solver {
namespace {

using testing::ElementsAre;

struct Revising : testing::Test {
    WorkMeter meter{{}};

    /// The cheapest way to remedy the last wait when the trains run in the order of their numbers.
    template <typename Revise>
    Solution remedied(const Problem& problem, Revise revise)
    {
        const TrackOrder order(problem, inOrderOfNumbers(problem).starts);
        const std::vector<Revision> ways = revise(order, knockOnsOf(order).back().stay, meter);
        EXPECT_FALSE(ways.empty());
        for (const Revision& way : ways) {
            EXPECT_EQ(verdictOn(problem, way.solution), std::to_string(way.solution.cost));
        }
        const auto cost = [](const Revision& way) { return way.solution.cost; };
        return ways.empty() ? Solution() : std::ranges::min(ways, {}, cost).solution;
    }

    /// Train 0 runs over west, a loop track and east, and train 1 the other way.
    static Problem opposingTrains(const std::string& loopOfSecond)
    {
        return problemOf(
            {{{{"west", 10}, {"loop1", 10}, {"east", 10}}}, {{{"east", 10}, {loopOfSecond, 10}, {"west", 10}}}});
    }

    /// Train 0 is first everywhere but where train 1 takes this step.
    static TrackOrder withSecondAheadAt(std::size_t step, const Problem& problem)
    {
        TrackOrder order(problem, inOrderOfNumbers(problem).starts);
        order.moveUp(order.staysBegun(1, step).front());
        return order;
    }
};

TEST_F(Revising, ASwapPassesOneTrain)
{
    const Problem problem = problemOf({{{{"x", 10}}}, {{{"x", 10}}}, {{{"x", 10}}}});
    EXPECT_THAT(trainsOn("x", problem, remedied(problem, swapsOf)), ElementsAre(0, 2, 1));
}

TEST_F(Revising, ASwapIsCarriedAlongTheSharedLine)
{
    const Problem problem = problemOf({{{{"a", 10}, {"b", 10}, {"c", 90}}}, {{{"a", 10}, {"b", 10}, {"c", 10}}, 10}});
    const Solution plan = remedied(problem, swapsOf);
    for (const char* resource : {"a", "b", "c"}) {
        EXPECT_THAT(trainsOn(resource, problem, plan), ElementsAre(1, 0)) << resource;
    }
}

TEST_F(Revising, AnOvertakingUsesTheOtherTrackOfALoop)
{
    // The slow train could leave the loop at 40, and waits until the fast one has cleared c at 60.
    const Problem problem =
        problemOf({{{{"a", 30}, {"b1|b2", 10}, {"c", 90}}}, {{{"a", 10}, {"b1|b2", 10}, {"c", 10}}, 30}});
    const Solution plan = remedied(problem, swapsOf);
    EXPECT_THAT(trainsOn("a", problem, plan), ElementsAre(0, 1));
    EXPECT_THAT(trainsOn("c", problem, plan), ElementsAre(1, 0));
    EXPECT_EQ(plan.cost, 20);
}

TEST_F(Revising, ASwapMovesACrossingToTheLoop)
{
    EXPECT_EQ(remedied(opposingTrains("loop1|loop2"), swapsOf).cost, 0);
}

TEST_F(Revising, AnInsertTakesTheTrackWithLeastOverlap)
{
    // Track 2 is taken until 50, and track 3 until 20.
    const Problem problem = problemOf({{{{"1", 90}}}, {{{"2", 50}}}, {{{"3", 20}}}, {{{"1|2|3", 100}}, 5}});
    const Solution plan = remedied(problem, insertsOf);
    EXPECT_THAT(trainsOn("3", problem, plan), ElementsAre(2, 3));
    EXPECT_EQ(plan.cost, 20 - 5);
}

TEST_F(Revising, ThereIsNoInsertWithoutAnotherTrackAndNoSwapWithATrainThatStands)
{
    const Problem problem = problemOf({{.stretches = {{"x", 10}}, .stands = true}, {{{"x", 10}}}});
    const TrackOrder order(problem, inOrderOfNumbers(problem).starts);
    const StayId stay = knockOnsOf(order).front().stay;
    EXPECT_TRUE(insertsOf(order, stay, meter).empty());
    EXPECT_TRUE(swapsOf(order, stay, meter).empty());
}

TEST_F(Revising, TheDeadlockTestRejectsTrainsThatEachWaitForTheOther)
{
    const Problem problem = opposingTrains("loop2");
    EXPECT_FALSE(repairOrder(withSecondAheadAt(3, problem), {}, meter).sequence);
}

TEST_F(Revising, ACrossingPassesTheDeadlockTestOnlyOnTwoTracks)
{
    const Problem twoTracks = opposingTrains("loop2");
    const Problem oneTrack = opposingTrains("loop1");
    EXPECT_TRUE(repairOrder(withSecondAheadAt(1, twoTracks), {}, meter).sequence);
    EXPECT_FALSE(repairOrder(withSecondAheadAt(1, oneTrack), {}, meter).sequence);
}

TEST_F(Revising, ARepairGoesOnPastDifferentTracksOfALoop)
{
    const Problem problem = opposingTrains("loop2");
    const OrderRepair repair = repairOrder(withSecondAheadAt(3, problem), {.leader = 1}, meter);
    EXPECT_EQ(repair.passings.size(), 1U);
    EXPECT_THAT(trainsOn("east", problem, retimed(problem, repair.sequence.value()).value()), ElementsAre(1, 0));
}

} // namespace
} // namespace raillab::solver
