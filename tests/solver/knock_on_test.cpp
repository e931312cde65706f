#include "raillab/solver/knock_on.h"

#include "support/small_problem.h"

#include <gmock/gmock.h>

namespace raillab::solver {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::FieldsAre;
using testing::Pointwise;

/// Liang's example in section 6.1.1. Train 0 waits for 2 and 3 minutes. It then hinders train 1 for 4 minutes, and the
/// punctual train 2 does so for another.
std::vector<KnockOn> liangsKnockOns()
{
    return {{.train = 0, .step = 1, .wait = 2},
            {.train = 0, .step = 2, .wait = 3},
            {.train = 1, .step = 1, .wait = 5, .hindrances = {{0, 3, 4}, {2, 2, 1}}}};
}

TEST(KnockOn, ATrainAloneHasNone)
{
    const Problem problem = problemOf({{{{"a", 10}, {"b", 10}}, 50}});
    EXPECT_TRUE(knockOnsOf({problem, inOrderOfNumbers(problem).starts}).empty());
}

TEST(KnockOn, AWaitIsSplitAmongThoseInTheWay)
{
    const Problem problem = problemOf({{{{"a", 240}}}, {{{"b", 300}}}, {{{"a+b", 10}}}});
    const TrackOrder order(problem, inOrderOfNumbers(problem).starts);
    const std::vector<KnockOn> knockOns = knockOnsOf(order);
    ASSERT_EQ(knockOns.size(), 1U);
    EXPECT_THAT(knockOns[0], FieldsAre(2, 1, 300, testing::_, ElementsAre(FieldsAre(0, 2, 240), FieldsAre(1, 2, 60))));
    EXPECT_EQ(problem.resources[order[knockOns[0].stay].resource], "b");
}

TEST(KnockOn, InfluenceIsSharedByHindranceAndThenByWait)
{
    // 5 * 80 % * 40 % and 5 * 80 % * 60 %.
    EXPECT_THAT(influencesOf(liangsKnockOns(), std::array{2.0, 3.0, 5.0}),
                Pointwise(DoubleNear(1e-9), {1.6, 2.4, 0.0}));
}

TEST(KnockOn, InfluencePassesAlongAChain)
{
    const std::vector<KnockOn> chain{{.train = 0, .step = 1, .wait = 1},
                                     {.train = 1, .step = 1, .wait = 2, .hindrances = {{0, 2, 2}}},
                                     {.train = 2, .step = 1, .wait = 4, .hindrances = {{1, 2, 4}}}};
    EXPECT_THAT(influencesOf(chain, std::array{1.0, 2.0, 4.0}), ElementsAre(2 + 4, 4, 0));
}

TEST(KnockOn, AWaitAfterTheHindranceIsNotItsCause)
{
    std::vector<KnockOn> knockOns = liangsKnockOns();
    knockOns[1].step = 4;
    EXPECT_THAT(influencesOf(knockOns, std::array{2.0, 3.0, 5.0}), ElementsAre(4, 0, 0));
}

TEST(KnockOn, PriorityMixesWaitAndInfluence)
{
    // The waits scale to 0, 1/3 and 1, and the influences to 2/3, 1 and 0.
    EXPECT_THAT(prioritiesOf(liangsKnockOns(), std::array{2.0, 3.0, 5.0}, 0.7),
                Pointwise(DoubleNear(1e-9), {0.3 * 2 / 3, 0.7 / 3 + 0.3, 0.7}));
}

TEST(KnockOn, EqualWaitsHaveEqualPriority)
{
    const std::vector<KnockOn> knockOns{{.train = 0, .wait = 5}, {.train = 1, .wait = 5}};
    EXPECT_THAT(prioritiesOf(knockOns, std::array{5.0, 5.0}, 0.7), ElementsAre(0, 0));
}

TEST(KnockOn, ViscosityDrawsTheWeightsTowardsOne)
{
    const std::vector<KnockOn> knockOns{{.train = 0, .wait = 120}, {.train = 1, .wait = 80}};
    const std::array weights{1.80, 0.83};
    EXPECT_EQ(viscosityOf(knockOns, 100), 2);
    // 120 * 3.8 / 3 and 80 * 2.83 / 3.
    EXPECT_THAT(weightedWaits(knockOns, weights, 2), Pointwise(DoubleNear(0.005), {152.0, 75.47}));
    EXPECT_THAT(weightedWaits(knockOns, weights, 0), Pointwise(DoubleNear(1e-9), {216.0, 66.4}));
}

} // namespace
} // namespace raillab::solver
