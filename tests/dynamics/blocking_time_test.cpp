// The expected values are the acceptance checks that we worked out for ON-TIME's deliverable D3.1, §3.4.

#include "raillab/dynamics/blocking_time.h"
#include "support/sketch.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace raillab {
namespace {

/// Blocks of 1000 m from S1 to S5, with two switches between S2 and S3, and a train of 200 m at 20 m/s.
struct BlockLine {
    BlockLine(int counter, int overlap)
        : network(networkOf(
              fmt::format(
                  "A: -1000 bumper, 0 signal> S1 {0}, 1000 signal> S2 {0}, 1300 toe W1\n"
                  "A: 1300 diverging W1, 1400 bumper\n"
                  "A: 1300 straight W1, 1600 toe W2\n"
                  "A: 1600 diverging W2, 1700 bumper\n"
                  "A: 1600 straight W2, 2000 signal> S3 {0}, 3000 signal> S4 {0}, 4000 signal> S5 {0}, 9000 bumper",
                  fmt::format("Counter={} Overlap={}", counter, overlap)),
              {plainVehicle("T", 200_m)}))
    {
    }

    /// The head passes S1 at 1000 m on the odometer, at 0 s.
    [[nodiscard]] Stairway stairway(const BlockingRules& rules) const
    {
        const Names names(*network);
        std::vector<PlacedStep> steps;
        for (int signal = 1; signal < 5; ++signal) {
            steps.push_back(
                {{names.route(fmt::format("A S{}", signal), fmt::format("A S{}", signal + 1))}, 1000_m * signal});
        }
        const SpeedCurve trajectory{{0_m, 72_kmh, seconds(-50)}, {8000_m, 72_kmh, seconds(350)}};
        Stairway times =
            stairwayOf(*network, network->fleet[VehicleId()], names.before("A S1", 700_m), steps, trajectory, rules);
        std::erase_if(times, [](const BlockingTime& time) { return time.begin == -Seconds::unlimited(); });
        return times;
    }

    std::shared_ptr<Network> network;
};

Stairway ofStep(Stairway times, std::size_t step)
{
    std::erase_if(times, [&](const BlockingTime& time) { return time.step != step; });
    return times;
}

constexpr BlockingRules textbook{.setUp = 3s,
                                 .switchThrow = 4s,
                                 .sight = 200_m,
                                 .reaction = 2s,
                                 .approach = BlockingRules::Approach::PreviousBlock,
                                 .release = 3s};

TEST(BlockingTime, HasAllItsComponents)
{
    // The clearing point is 50 m behind the signal.
    const BlockingTime time = ofStep(BlockLine(50, 0).stairway(textbook), 1).at(0);
    EXPECT_NEAR((time.setUp - time.begin).seconds(), (2 + 1) * 4 + 3, 1e-9);
    EXPECT_NEAR((time.watching - time.setUp).seconds(), 200.0 / 20 + 2, 1e-9);
    EXPECT_NEAR((time.approach - time.watching).seconds(), 1000.0 / 20, 1e-9);
    EXPECT_NEAR((time.running - time.approach).seconds(), 1000.0 / 20, 1e-9);
    EXPECT_NEAR((time.clearing - time.running).seconds(), (50.0 + 200) / 20, 1e-9);
    EXPECT_NEAR((time.end - time.clearing).seconds(), 3, 1e-9);
    EXPECT_NEAR((time.end - time.begin).seconds(), 142.5, 1e-9);
}

TEST(BlockingTime, AnOverlapOfAWholeBlockMakesTheFollowerWaitForThatBlockToo)
{
    // As above, but the rear must clear 1000 m beyond the signal: 15 + 10 + 2 + 50 + 50 + (1000 + 200) / 20 + 3.
    const Stairway times = BlockLine(0, 1000).stairway(textbook);
    EXPECT_NEAR(minimumHeadway(times, ofStep(times, 1)).value().least.seconds(), 190, 1e-9);
}

TEST(BlockingTime, TheLabsApproachIsTheBrakingDistance)
{
    // 20² / (2 * 0.5) = 400 m to a stop 10 m short of the signal, and 5 s to set the route.
    const BlockingTime time = ofStep(BlockLine(50, 0).stairway({}), 1).at(0);
    EXPECT_NEAR((time.approach - time.begin).seconds(), 410.0 / 20 + 5, 0.001);
}

/// Each circuit with its beginning and end in seconds, all after `start`.
Stairway stairs(const std::vector<std::array<int, 3>>& times, double start = 0)
{
    Stairway stairway;
    for (const auto& [circuit, begin, end] : times) {
        stairway.push_back({.circuit = CircuitId(static_cast<std::size_t>(circuit)),
                            .begin = seconds(start + begin),
                            .end = seconds(start + end)});
    }
    return stairway;
}

Stairway slow(double start = 0)
{
    return stairs({{1, 0, 100}, {2, 60, 160}, {3, 120, 220}}, start);
}

Stairway fast(double start = 0)
{
    return stairs({{1, 0, 60}, {2, 30, 90}, {3, 60, 120}}, start);
}

double headway(const Stairway& leader, const Stairway& follower)
{
    return minimumHeadway(leader, follower).value().least.seconds();
}

TEST(Headway, OfFollowingTrains)
{
    EXPECT_EQ(headway(slow(), fast()), 220 - 60);
    EXPECT_EQ(minimumHeadway(slow(), fast())->critical, CircuitId(3));
    EXPECT_EQ(headway(fast(), slow()), 60 - 0);
    EXPECT_EQ(headway(slow(), slow()), 100);
    EXPECT_EQ(headway(fast(), fast()), 60);
}

TEST(Headway, OfOpposingTrains)
{
    const Stairway a = stairs({{1, 0, 40}, {2, 20, 60}, {3, 40, 80}, {5, 60, 100}});
    const Stairway b = stairs({{4, 0, 40}, {3, 20, 60}, {2, 40, 80}, {1, 60, 100}});
    EXPECT_EQ(headway(a, b), 80 - 20);
    EXPECT_EQ(headway(b, a), 100 - 0);
    EXPECT_FALSE(minimumHeadway(a, stairs({{4, 0, 40}})));
}

std::vector<Clash> clashesAmong(const std::vector<Stairway>& trains)
{
    Table<VehicleId, Stairway> stairways;
    std::ranges::for_each(trains, [&](const Stairway& each) { stairways.add(each); });
    return clashesOf(stairways);
}

TEST(Clash, IsAnOverlapOfBlockingTimes)
{
    const auto clashes = clashesAmong({slow(), fast(150)});
    ASSERT_EQ(clashes.size(), 1U);
    EXPECT_EQ(clashes[0].first.vehicle, VehicleId(0));
    EXPECT_EQ(slow()[clashes[0].first.index].circuit, CircuitId(3));
    EXPECT_EQ(slow()[clashes[0].first.index].end - fast(150)[clashes[0].second.index].begin, seconds(10));
}

TEST(Clash, NoneArisesWithinTheBandwidth)
{
    for (const auto& [start, isFree] : {std::pair(159.9, false), {160, true}, {540, true}, {540.1, false}}) {
        EXPECT_EQ(clashesAmong({slow(), slow(600), fast(start)}).empty(), isFree) << start;
    }
}

} // namespace
} // namespace raillab
