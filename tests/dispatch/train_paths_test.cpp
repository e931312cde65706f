#include "raillab/dispatch/train_paths.h"
#include "support/corridor.h"

// The second to fourth acceptance checks for MOTIONAL's D15.2.

namespace raillab {
namespace {

/// A train on the corridor's main track, whose odometer is set to the kilometrage.
struct MainTrack {
    MainTrack(const Scenario& scenario, const WorkingPlan& plan, const char* train)
        : id(scenario.timetable.runs[scenario.timetable.find(train).value()].vehicle), course(plan.courseOf(id, 0))
    {
        const auto& all = plan.itineraries()[id].trips[0].steps;
        for (std::size_t step = 0; step < all.size(); ++step) {
            const std::string label = scenario.network->infrastructure.label(all[step].route->start);
            origin = label == "WH N1" ? course.startSignals[step] - 200_m : origin;
            steps.push_back({all[step], course.startSignals[step]});
            labels.push_back(label);
        }
    }

    VehicleId id;
    const Course& course;
    Length origin;
    std::vector<PlacedStep> steps;
    std::vector<std::string> labels;
};

/// The leader passes km 0 at second 0 and keeps 25 m/s, until it leaps away at km 22.9. The block from CE S4 at km 20.7
/// ends at km 22.605, which its 160 m have left at 22765 / 25 = 910.6 s.
struct BlockingByHand : testing::Test {
    Scenario scenario = corridorWith(7min);
    WorkingPlan plan = planOf(scenario);
    MainTrack leader{scenario, plan, "IC 4/1"};
    MainTrack follower{scenario, plan, "IC 1/1"};
    Speed slow = Speed::fromSi(25);
    Speed fast = Speed::fromSi(35);
    SpeedCurve ahead{{leader.origin, slow, {}},
                     {leader.origin + 22900_m, slow, seconds(916)},
                     {leader.origin + 22900_m, slow * 1000, seconds(916)},
                     {leader.origin + 72900_m, slow * 1000, seconds(918)}};
};

TEST_F(BlockingByHand, TheHeadwayAndItsCriticalBlock)
{
    const SpeedCurve behind{{follower.origin, fast, {}}, {follower.origin + 70000_m, fast, seconds(2000)}};
    const auto stairway = [&](const MainTrack& train, const SpeedCurve& curve) {
        Stairway times = stairwayOf(*scenario.network, scenario.network->fleet[train.id], {}, train.steps, curve, {});
        std::erase_if(times, [&](const BlockingTime& time) {
            return time.isOverlap || time.from < train.origin || time.from > train.origin + 40000_m;
        });
        return times;
    };
    const Stairway led = stairway(leader, ahead);
    const Headway headway = minimumHeadway(led, stairway(follower, behind)).value();
    // The follower must brake 35² / 1.2 + 10 m before km 20.7, at 562.0 s, and asks 5 s sooner.
    EXPECT_NEAR(headway.least.seconds(), 910.6 - 557.0, 0.1);
    EXPECT_NEAR((std::ranges::find(led, headway.critical, &BlockingTime::circuit)->to - leader.origin).metres(), 22605,
                0.1);
}

TEST_F(BlockingByHand, ATimingPointThereKeepsBothBuffers)
{
    const auto turns = [](const MainTrack& train, double time) {
        return std::vector(train.steps.size(), seconds(time));
    };
    const std::array paths{TrainPath{leader.id, &leader.course, leader.steps, turns(leader, 0), 0, ahead},
                           TrainPath{follower.id,
                                     &follower.course,
                                     follower.steps,
                                     turns(follower, 1000),
                                     0,
                                     {{follower.origin + 300_m, fast, seconds(340)}},
                                     {{1, seconds(1820)}}}};
    const auto envelopes = envelopesOf(*scenario.network, paths, {{}, {10s, 20s}, 40_kmh}, seconds(340));
    ASSERT_EQ(envelopes[1].at(0).added.size(), 1U);
    const AddedPoint& point = envelopes[1][0].added[0];
    EXPECT_EQ(follower.labels[point.step], "CE S4");
    // It covers 20.4 km at about 32.3 m/s, and takes 32.3 / 1.2 + 10 / 32.3 s from its braking point to the signal.
    EXPECT_NEAR(point.gate.earliest.seconds(), 910.6 + 20 + 10 + 5 + 27.2, 1);
    EXPECT_EQ(envelopes[1][0].arrival, seconds(1820));
}

struct FirstEnvelopes {
    explicit FirstEnvelopes(Duration headway)
        : scenario(corridorWith(headway, {"advice.horizon_min=60"})), plan(planOf(scenario)),
          trips(envelopesOf(TrafficState(scenario, plan), scenario.settings))
    {
    }

    [[nodiscard]] const Envelope& of(std::size_t run) const
    {
        return std::ranges::find(trips, scenario.timetable.runs[RunId(run)].vehicle, &TripEnvelope::vehicle)->envelope;
    }

    /// Of the stopping train, from Cedar to Dalby.
    [[nodiscard]] double tolerance() const
    {
        return (of(0).at(4).departure->latest - of(0)[4].departure->earliest).seconds();
    }

    [[nodiscard]] std::size_t addedPoints() const
    {
        std::size_t count = 0;
        for (const TripEnvelope& trip : trips) {
            std::ranges::for_each(trip.envelope, [&](const EnvelopeLeg& leg) { count += leg.added.size(); });
        }
        return count;
    }

    [[nodiscard]] bool keepsArrivalsOf(std::size_t run) const
    {
        const auto& calls = scenario.timetable.runs[RunId(run)].calls;
        return std::ranges::equal(
            calls, std::span(of(run)).first(calls.size()), {},
            [](const Call& call) { return toSeconds(*call.arrival); }, &EnvelopeLeg::arrival);
    }

    Scenario scenario;
    WorkingPlan plan;
    std::vector<TripEnvelope> trips;
};

/// The stopping train has 294 s from Cedar to Dalby, and needs 275 s.
constexpr double supplementToDalby = 19;

TEST(Envelopes, AWideHeadwayLeavesTheWholeSupplementAsTolerance)
{
    const FirstEnvelopes wide(20min);
    EXPECT_EQ(wide.addedPoints(), 0U);
    EXPECT_NEAR(wide.tolerance(), supplementToDalby, 0.5);
}

TEST(Envelopes, AModerateOverlapOnlyShrinksTheTolerance)
{
    int moderate = 0;
    for (Duration headway = 430s; headway <= 490s; headway += 10s) {
        const FirstEnvelopes each(headway);
        EXPECT_TRUE(each.addedPoints() == 0 || each.tolerance() < 3) << headway / 1s;
        EXPECT_TRUE(each.keepsArrivalsOf(0) && each.keepsArrivalsOf(1)) << headway / 1s;
        moderate += each.addedPoints() == 0 && each.tolerance() > 3 && each.tolerance() < supplementToDalby - 1 ? 1 : 0;
    }
    EXPECT_GT(moderate, 0);
}

TEST(Envelopes, ALargerOneAddsOneLaterPassageAndKeepsTheArrivalsWithinFittedBounds)
{
    const FirstEnvelopes close(7min);
    ASSERT_EQ(close.addedPoints(), 1U);
    EXPECT_LT(close.tolerance(), 3);
    EXPECT_TRUE(close.keepsArrivalsOf(0) && close.keepsArrivalsOf(1));
    // Were the overlap subtracted, this would be before 06:16:40. Yet flat out, the IC needs 580 s for the 20.7 km.
    const AddedPoint& point = close.of(1).at(1).added.at(0);
    EXPECT_GT(point.gate.earliest, toSeconds(at("06:17:00")));
    EXPECT_GE(point.latest, point.gate.earliest);
}

TEST(Envelopes, WhatIsInfeasibleIsNamedAndTheOthersKeepTheirs)
{
    // At 7 minutes the IC passes the point 61 s later than flat out, with 30 s of buffers and of its 96 s supplement.
    const FirstEnvelopes close(7min);
    const FirstEnvelopes tooClose(5min);
    const EnvelopeLeg& leg = tooClose.of(1).at(1);
    EXPECT_NEAR(leg.delay.seconds(), 120 + 61 - 27 - 96, 15);
    ASSERT_FALSE(leg.added.empty());
    EXPECT_EQ(leg.added.back().step, close.of(1)[1].added.at(0).step);
    EXPECT_EQ(tooClose.trips[leg.added.back().leader].vehicle, tooClose.scenario.timetable.runs[RunId(0)].vehicle);
    EXPECT_TRUE(tooClose.keepsArrivalsOf(0) && tooClose.keepsArrivalsOf(2));
}

} // namespace
} // namespace raillab
