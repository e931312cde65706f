#include "raillab/core/random.h"
#include "raillab/solver/quadratic_program.h"
#include "raillab/solver/regulation.h"

#include <gmock/gmock.h>

#include <span>

namespace raillab::solver {
namespace {

constexpr std::size_t metroTrains = 15;
constexpr std::size_t metroHorizon = 30;
constexpr std::size_t lateMetro = 7;

/// The benchmark of MOTIONAL's D15.2, §15.3. Each train is `spacing` platforms behind the one before.
Regulation metroRing(std::size_t spacing, double headwayWeight = 1, double costlyWeight = 0.1)
{
    Regulation ring{{}, 0.25, headwayWeight, 0.1, costlyWeight};
    for (std::size_t train = 0; train < metroTrains; ++train) {
        const std::size_t leader = (train + metroTrains - 1) % metroTrains;
        for (std::size_t stop = 0; stop < metroHorizon; ++stop) {
            const auto delayOf = [](std::size_t whose, std::size_t made) {
                return made > 1000 ? Regulation::Delay{}
                       : made > 0  ? Regulation::Delay{whose * metroHorizon + made - 1}
                                   : Regulation::Delay{{}, whose == lateMetro ? 90.0 : 0};
            };
            ring.stops.push_back(
                {delayOf(train, stop), {-10, 30}, {-5, 20}, 0, delayOf(leader, stop + 1 - spacing), 390, 400});
        }
    }
    return ring;
}

std::vector<double> delaysOfMetro(const std::vector<Correction>& all, std::size_t train,
                                  std::size_t stops = metroHorizon)
{
    std::vector<double> delays;
    std::ranges::transform(std::span(all).subspan(train * metroHorizon, stops), std::back_inserter(delays),
                           &Correction::delay);
    return delays;
}

double peakOfMetro(const std::vector<Correction>& all, std::size_t train)
{
    return std::ranges::max(delaysOfMetro(all, train));
}

void expectWithinRanges(const Regulation& regulation, const std::vector<Correction>& all)
{
    for (std::size_t index = 0; index < all.size(); ++index) {
        const Regulation::Stop& stop = regulation.stops[index];
        const auto [run, dwell, delay] = all[index];
        EXPECT_NEAR(run, std::clamp(run, stop.run.least, stop.run.most), 0.02);
        EXPECT_NEAR(dwell, std::clamp(dwell, stop.dwell.least, stop.dwell.most), 0.02);
        EXPECT_NEAR(delay, (stop.before.stop ? all[*stop.before.stop].delay : stop.before.known) + run + dwell, 0.02);
        EXPECT_GE(delay, -0.02);
    }
}

/// The seventh acceptance check. Its figures hold if every train has the same platform next.
TEST(Regulation, RecoversAsCalculatedIfAllTrainsAreAtOnePlatform)
{
    const Regulation ring = metroRing(0);
    const auto all = regulate(ring).value();
    EXPECT_THAT(delaysOfMetro(all, lateMetro, 6),
                testing::Pointwise(testing::DoubleNear(0.05), {75.0, 60.0, 45.0, 30.0, 15.0, 1.4}));
    EXPECT_NEAR(peakOfMetro(all, lateMetro - 1), 43, 0.5);
    EXPECT_NEAR(peakOfMetro(all, lateMetro + 1), 43, 0.5);
    expectWithinRanges(ring, all);
    const auto selfish = regulate(metroRing(0, 0)).value();
    EXPECT_NEAR(peakOfMetro(selfish, lateMetro - 1) + peakOfMetro(selfish, lateMetro + 1), 0, 0.1);
}

/// On the ring they are 60 / 15 = 4 platforms apart. The leader's next platform is the fifth for the late train, which
/// is down to 90 - 5 * 15 = 15 s there, so it has no reason to lose 43 s. The follower comes to where the delay was 90
/// s.
TEST(Regulation, OnTheRingTheLeaderLosesLittleAndTheFollowerMore)
{
    const Regulation ring = metroRing(4);
    const auto all = regulate(ring).value();
    EXPECT_THAT(delaysOfMetro(all, lateMetro, 5),
                testing::Pointwise(testing::DoubleNear(0.05), {75.0, 60.0, 45.0, 30.0, 15.0}));
    EXPECT_THAT(peakOfMetro(all, lateMetro - 1), testing::AllOf(testing::Gt(1), testing::Lt(15)));
    EXPECT_THAT(peakOfMetro(all, lateMetro + 1), testing::AllOf(testing::Gt(44), testing::Lt(90)));
    expectWithinRanges(ring, all);
}

/// The eighth.
TEST(Regulation, EcoWeightsSpareANeighbourFastRunsAndLongDwells)
{
    std::pair<double, double> before{1e9, 1e9};
    for (const double costly : {0.1, 1.0, 3.0}) {
        const auto all = regulate(metroRing(4, 1, costly)).value();
        std::pair<double, double> spent;
        for (const Correction& each : std::span(all).subspan((lateMetro + 1) * metroHorizon, metroHorizon)) {
            spent.first += std::max(-each.run, 0.0);
            spent.second += std::max(each.dwell, 0.0);
        }
        EXPECT_LT(spent.first, before.first) << costly;
        EXPECT_LT(spent.second, before.second) << costly;
        before = spent;
    }
}

TEST(Regulation, KeepsTheLeastHeadwaysAsFarAsTheRangesAllow)
{
    const auto behind = [](double leader, double departureLeeway, double arrivalLeeway) {
        return regulate({{{{}, {-10, 30}, {-5, 20}, 0, Regulation::Delay{{}, leader}, departureLeeway, arrivalLeeway}},
                         1,
                         0,
                         0.1,
                         0.1})
            .value()
            .at(0);
    };
    EXPECT_NEAR(behind(100, 60, 500).delay, 40, 0.01);
    EXPECT_NEAR(behind(100, 500, 75).run, 25, 0.01);
    EXPECT_NEAR(behind(200, 60, 500).delay, 30 + 20, 0.01);
}

TEST(Regulation, SolvesRandomProblemsWithinTheirRanges)
{
    Random random(1);
    const auto between = [&](double least, double most) { return least + (most - least) * random.uniform(); };
    for (int round = 0; round < 100; ++round) {
        Regulation regulation{{}, between(0.01, 1), between(0, 3), between(0.01, 1), between(0.01, 3)};
        for (std::size_t stop = 0; stop < 12; ++stop) {
            const double run = between(-10, 50);
            regulation.stops.push_back(
                {stop % 4 > 0 ? Regulation::Delay{stop - 1} : Regulation::Delay{{}, between(0, 2000)},
                 {run, std::max(run, 30.0)},
                 {between(-30, 20), 20},
                 0,
                 Regulation::Delay{(stop + 4 + random.below(4)) % 12},
                 between(-50, 400),
                 between(-50, 400)});
        }
        expectWithinRanges(regulation, regulate(regulation).value());
    }
}

TEST(QuadraticProgram, HasNoAnswerToAContradiction)
{
    QuadraticProgram program;
    const std::size_t one = program.add({.squareCost = 1});
    const std::size_t other = program.add({.squareCost = 1});
    program.require({{one}, {other, -1}}, 10);
    EXPECT_THAT(program.minimise().value(), testing::Pointwise(testing::DoubleNear(1e-3), {5.0, -5.0}));
    program.require({{other}, {one, -1}}, 10);
    EXPECT_FALSE(program.minimise());
}

} // namespace
} // namespace raillab::solver
