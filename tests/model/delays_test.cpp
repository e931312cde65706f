#include "support/sketch.h"

#include "raillab/model/delays.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

struct Sample {
    double share = 0;
    double meanMinutes = 0;
};

/// Of 20,000 runs that come from the yard and stop once: the delays at entry, and those at the stop.
std::array<Sample, 2> drawnSample(TrainClass trainClass, DelayModel model)
{
    constexpr int runs = 20'000;
    Fleet fleet;
    fleet.add(plainVehicle("T", 100_m, trainClass));
    Timetable timetable;
    for (int run = 0; run < runs; ++run) {
        timetable.runs.add({.calls = {{.arrival = LabTime(1h), .departure = LabTime(2h)}}});
    }
    std::array<Sample, 2> samples;
    for (const RunDelays& delays : drawDelays(timetable, fleet, model, 1)) {
        for (const auto& [delay, sum] :
             {std::pair(delays.entry, &samples.front()), {delays.primary[0], &samples.back()}}) {
            sum->share += delay > 0s ? 1 : 0;
            sum->meanMinutes += toSeconds(delay).seconds() / 60;
        }
    }
    for (Sample& each : samples) {
        each = {each.share / runs, each.meanMinutes / each.share};
    }
    return samples;
}

TEST(DrawnDelays, FollowTables19And20)
{
    using enum TrainClass;
    using enum Utilisation;
    const std::vector<std::tuple<TrainClass, DelayModel, std::array<Sample, 2>>> rows = {
        {HighSpeed, {High, High}, {{{0.50, 5.0}, {0.10, 2.0}}}},
        {LongDistance, {Low, Low}, {{{0.50, 5.0}, {0.05, 1.0}}}},
        {RegionalExpress, {High, Low}, {{{0.60, 4.5}, {0.05, 0.5}}}},
        {Local, {Low, High}, {{{0.20, 1.3}, {0.10, 0.5}}}},
        {LocalFreight, {Low, Low}, {{{0.40, 20}, {0.10, 5.0}}}},
        {LongFreight, {High, High, 5}, {{{0.60, 5 * 10}, {0.10, 5 * 5.0}}}},
    };
    for (const auto& [trainClass, model, expected] : rows) {
        const auto drawn = drawnSample(trainClass, model);
        for (std::size_t i = 0; i < drawn.size(); ++i) {
            // About three standard errors: the smallest sample has 1000 delays.
            EXPECT_NEAR(drawn[i].share, expected[i].share, 0.011) << defaultsOf(trainClass).label;
            EXPECT_NEAR(drawn[i].meanMinutes / expected[i].meanMinutes, 1, 0.1) << defaultsOf(trainClass).label;
        }
    }
}

} // namespace
} // namespace raillab
