#include "raillab/advice/strategy.h"
#include "raillab/planning/analysis.h"
#include "raillab/planning/fine_tuning.h"
#include "raillab/planning/insertion.h"
#include "support/sketch.h"

#include <gmock/gmock.h>

// The acceptance checks that were drawn from ON-TIME's D3.1, by their numbers. The third is among the tests of blocking
// times, and the twelfth among those of the command.

namespace raillab {
namespace {

using testing::ElementsAre;

/// Each row is a circuit, and when it is blocked.
Stairway blockingOf(std::initializer_list<std::array<int, 3>> rows, int start = 0)
{
    Stairway stairway;
    for (const auto& [circuit, begin, end] : rows) {
        stairway.push_back({.circuit = CircuitId(static_cast<std::size_t>(circuit)),
                            .begin = seconds(start + begin),
                            .end = seconds(start + end)});
    }
    return stairway;
}

Stairway slowFrom(int start)
{
    return blockingOf({{1, 0, 100}, {2, 60, 160}, {3, 120, 220}}, start);
}

Stairway fastFrom(int start)
{
    return blockingOf({{1, 0, 60}, {2, 30, 90}, {3, 60, 120}}, start);
}

Table<VehicleId, Stairway> allOf(std::initializer_list<Stairway> stairways)
{
    Table<VehicleId, Stairway> table;
    std::ranges::for_each(stairways, [&](const Stairway& each) { table.add(each); });
    return table;
}

struct OnTimeRunning : testing::Test {
    OnTimeRunning()
    {
        vehicle.acceleration = {{Speed(), 0.5_mps2}};
        vehicle.levels = SpeedLevels({{1, 1_kmh}});
    }

    [[nodiscard]] double secondsOver(const SpeedProfile& profile) const
    {
        return fastestRun(vehicle, profile, {}).back().time.seconds();
    }

    Vehicle vehicle = plainVehicle("RB");
    SpeedProfile open{{{0_m, 72_kmh}, {5000_m, {}}}, {{}}};
};

TEST_F(OnTimeRunning, Check1MinimumTimes)
{
    EXPECT_NEAR(secondsOver(open), 290, 0.01);
    imposeLimit(open, 2000_m, 3000_m, 36_kmh);
    EXPECT_NEAR(secondsOver(open), 350, 0.01);
    // Braking from the signal at 1000 m is over 300 m later. The lab has no such protection, but can drive so.
    imposeLimit(open, 1300_m, 2000_m, 36_kmh);
    EXPECT_NEAR(secondsOver(open), 385, 0.01);
}

TEST_F(OnTimeRunning, Check2ASupplementLowersTheSpeed)
{
    const auto within = [&](double time) {
        return guidanceFor(Strategy::Cruising, {vehicle, {&open, 1}, {}, 5000_m, seconds(time)});
    };
    EXPECT_NEAR(within(304.5).at(0).cruise.si(), 18.72, 0.01);
    EXPECT_THAT(within(289), testing::IsEmpty());
}

TEST(OnTime, Checks4And5Headways)
{
    MacroPlan plan(LabTime(), LabTime(1h));
    const auto slow = plan.addShape(slowFrom(0));
    const auto fast = plan.addShape(fastFrom(0));
    EXPECT_EQ(plan.headway(slow, fast), seconds(160));
    EXPECT_EQ(plan.headway(fast, slow), seconds(60));
    EXPECT_EQ(plan.headway(slow, slow), seconds(100));
    EXPECT_EQ(plan.headway(fast, fast), seconds(60));
    const auto one = plan.addShape(blockingOf({{1, 0, 40}, {2, 20, 60}, {3, 40, 80}, {5, 60, 100}}));
    const auto other = plan.addShape(blockingOf({{4, 0, 40}, {3, 20, 60}, {2, 40, 80}, {1, 60, 100}}));
    EXPECT_EQ(plan.headway(one, other), seconds(60));
    EXPECT_EQ(plan.headway(other, one), seconds(100));
    EXPECT_EQ(plan.headway(slow, plan.pointOn(CircuitId(9))), std::nullopt);
}

TEST(OnTime, Check6ConflictAndBandwidth)
{
    const auto tight = allOf({slowFrom(0), fastFrom(150)});
    ASSERT_EQ(clashesOf(tight).size(), 1U);
    const Gap overlap = std::ranges::min(gapsOf(tight), {}, &Gap::buffer);
    EXPECT_EQ(overlap.buffer, seconds(-10));
    EXPECT_EQ(tight[overlap.first.vehicle][overlap.first.index].circuit, CircuitId(3));
    EXPECT_THAT(clashesOf(allOf({slowFrom(0), fastFrom(160)})), testing::IsEmpty());

    const auto between = allOf({slowFrom(0), fastFrom(300), slowFrom(600)});
    const Bandwidth bandwidth = bandwidthOf(between, gapsOf(between), VehicleId(1));
    EXPECT_EQ(seconds(300) - bandwidth.earlier, seconds(160));
    EXPECT_EQ(seconds(300) + bandwidth.later, seconds(540));

    MacroPlan plan(LabTime(), LabTime(590s));
    const auto slow = plan.addShape(slowFrom(0));
    plan.uses = {{slow, LabTime(), LabTime()}, {slow, LabTime(600s), LabTime(600s)}};
    const std::vector<double> costs = plan.costsOf(plan.addShape(fastFrom(0)), VehicleId(1), {});
    for (std::size_t slot = 0; slot < costs.size(); ++slot) {
        EXPECT_EQ(costs[slot] == 0, slot >= 16 && slot <= 54) << slot;
    }
}

TEST(OnTime, Check7Compression)
{
    const auto occupationOf = [](std::string_view order) {
        std::vector<Transit> transits;
        for (int start = 0; const char kind : order) {
            Transit& transit = transits.emplace_back(Transit{seconds(start), seconds(start + 100)});
            for (const BlockingTime& time : kind == 'S' ? slowFrom(start) : fastFrom(start)) {
                transit.stairway.push_back({time.circuit, time.begin, time.begin, time.end});
            }
            start += 300;
        }
        return (1 - capacityOf(transits, seconds(1200)).stability.value()) * 1200;
    };
    EXPECT_NEAR(occupationOf("SFSF"), 440, 1e-6);
    EXPECT_NEAR(occupationOf("SSFF"), 380, 1e-6);
}

TEST(OnTime, Check8Rounding)
{
    EXPECT_THAT(roundedTogether(std::vector(5, seconds(64))), ElementsAre(70s, 60s, 70s, 60s, 60s));
}

TEST(OnTime, Check9TheCheapestPath)
{
    const auto behindAnother = [](int longest) {
        MacroPlan plan(LabTime(), LabTime(1h));
        const auto taking = [&](int time) { return plan.addShape(blockingOf({{1, 0, 120}, {2, time, time + 120}})); };
        plan.uses.push_back({taking(300), LabTime(), LabTime()});
        Service service{{{.beginsRound = true}}};
        for (int time = 200; time <= longest; time += 10) {
            service.arcs.push_back({0, 0, taking(time), static_cast<std::size_t>(time / 10), time - 200.0});
        }
        const Insertion insertion =
            cheapestInsertion(service, costsOf(service, plan, VehicleId(1), {}), {{12}}, plan.slotCount());
        const auto& round = insertion.rounds.at(0);
        return std::pair(insertion.cost, round.empty() ? 0 : 10 * (round[0].slot + service.arcs[round[0].arc].length));
    };
    EXPECT_EQ(behindAnother(400), std::pair(100.0, std::size_t{420}));
    EXPECT_EQ(behindAnother(280), std::pair(Rhythm().cancellationCost, std::size_t{0}));

    const ConnectionWish connection{.least = 120s, .most = 300s};
    EXPECT_EQ(connection.excess(LabTime(600s), LabTime(780s)), 60s);
    EXPECT_EQ(connection.excess(LabTime(600s), LabTime(700s)), std::nullopt);
    EXPECT_EQ(connection.excess(LabTime(600s), LabTime(910s)), std::nullopt);
}

TEST(OnTime, Check10Robustness)
{
    const auto knockOnAt = [](int interval) {
        const Stairway first = blockingOf({{1, 0, 120}});
        DelayNetwork network{{}, {1, 1, 1}};
        for (const Gap& gap :
             gapsOf(allOf({first, blockingOf({{1, 0, 120}}, interval), blockingOf({{1, 0, 120}}, 2 * interval)}))) {
            network.links.push_back({gap.first.vehicle.index(), gap.second.vehicle.index(), gap.buffer});
        }
        return network.knockOnOf(std::array{seconds(100), Seconds(), Seconds()});
    };
    EXPECT_EQ(knockOnAt(120), seconds(200));
    EXPECT_EQ(knockOnAt(180), seconds(40));
}

TEST(OnTime, ATrainThatLosesItsTrackToALongStandWaitsItOut)
{
    const DelayNetwork network{.weights = {1}, .lockOuts = {{0, seconds(120), seconds(1800), 2}}};
    EXPECT_EQ(network.knockOnOf(std::array{seconds(100)}), seconds(0));
    EXPECT_EQ(network.knockOnOf(std::array{seconds(300)}), seconds(2 * (1800 - 300)));
}

TEST(OnTime, Check11FineTuning)
{
    const std::vector<double> energy{10, 7, 5.5, 4.5, 4};
    // A second of delay costs so much that the last section takes no more than its slack.
    TuningCorridor corridor{{{10, energy, 14, 0}, {10, energy, 26}}, {{2, 0.5}, {4, 0.5}}, {1, 1, 0}};
    std::vector<double> energies;
    std::vector<double> delays;
    for (const TuningCorridor::Criteria& each : corridor.criteriaByAllowance()) {
        energies.push_back(each.energy);
        delays.push_back(each.finalDelay);
    }
    EXPECT_THAT(energies, ElementsAre(14.75, 12.75, 13.25, 13, 14));
    EXPECT_THAT(delays, ElementsAre(0, 0, 0, 5, 10));
    corridor.sections[0].departure = 16;
    EXPECT_EQ(corridor.criteriaByAllowance()[1].energy, 17);
}

TEST(OnTime, FineTuningKeepsItsLimitsWhateverTheWeights)
{
    // Delay costs nothing, and the last section leaves at slot 12 or 14 with 10 slots to run, to be due at 26.
    TuningCorridor corridor{{{10, {10}, 10, 0}, {10, {10, 7, 5.5, 4.5, 4}, 26}}, {{2, 0.5}, {4, 0.5}}, {1, 0, 0}};
    EXPECT_EQ(corridor.criteriaByAllowance()[0].energy, 10 + 4);
    corridor.limits = {.punctualShare = 1, .punctual = 0s};
    EXPECT_EQ(corridor.criteriaByAllowance()[0].energy, 10 + (4 + 5.5) / 2);
    EXPECT_EQ(corridor.criteriaByAllowance()[0].unpunctual, 0);
    EXPECT_TRUE(corridor.prefers({.energy = 99, .longestOnTheWay = 120}, {.energy = 1, .longestOnTheWay = 130}));
}

} // namespace
} // namespace raillab
