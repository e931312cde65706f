// These hold the README to its word. Each bound is a figure of the README, which was measured, so they say that nothing
// has got worse, and not that the figure is right. Its times are measured by benchmarks alone.

#include "support/files.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <cmath>

namespace raillab {
namespace {

struct ReadmeFigure : testing::Test {
    /// The sums of its results, by dispatcher and advice.
    std::map<std::string, std::map<std::string, double>> study(std::vector<std::string> arguments)
    {
        arguments.insert(arguments.begin(), "study");
        arguments.insert(arguments.end(), {"--json", "--out", folder / ("study-" + std::to_string(++studies))});
        const Finished done = raillab(arguments);
        EXPECT_EQ(done.status, 0) << done.err; // It is 1 if any run is unfinished or unsafe.
        std::map<std::string, std::map<std::string, double>> sums;
        const auto output = nlohmann::json::parse(done.out);
        for (const auto& row : output["results"]) {
            for (const auto& [key, value] : row.items()) {
                sums[row["dispatcher"]][key] += value.is_number() ? value.get<double>() : 0;
            }
        }
        return sums;
    }

    static double knockOn(std::map<std::string, double> sums)
    {
        return sums["weighted_final_delay_s"] - sums["weighted_floor_s"];
    }
    static long percentSaved(double before, double after) { return std::lround(100 * (1 - after / before)); }

    ScratchFolder folder;
    int studies = 0;
};

TEST_F(ReadmeFigure, AutoCutsTheCaseStudysDelayWithinFittedBounds)
{
    auto sums = study({"elva/concept-1", "elva/concept-2", "elva/concept-3", "--dispatchers", "none,auto"});
    EXPECT_EQ(std::lround(sums["none"]["weighted_final_delay_s"] / 3600), 113);
    EXPECT_LE(std::lround(sums["auto"]["weighted_final_delay_s"] / 3600), 63);
    EXPECT_GE(percentSaved(knockOn(sums["none"]), knockOn(sums["auto"])), 81);
}

TEST_F(ReadmeFigure, AutoRemovesMostKnockOnDelayOnFreshDrawsWithinFittedBounds)
{
    auto sums = study({"elva/concept-1", "elva/concept-2", "elva/concept-3", "--dispatchers", "none,auto", "--draws",
                       "7", "--seed", "7001"});
    EXPECT_GE(percentSaved(knockOn(sums["none"]), knockOn(sums["auto"])), 74);
}

TEST_F(ReadmeFigure, EveryDelayCaseCompletesSafelyAlsoWithWrongSpeedsAndASlowBus)
{
    for (const auto& [error, latency] : {std::pair("0", "0"), {"3", "20"}, {"-3", "20"}}) {
        const Arguments elva{"elva/concept-1",
                             "elva/concept-2",
                             "elva/concept-3",
                             "--dispatchers",
                             "none",
                             "--set",
                             std::string("virtual_lab.speed_error_percent=") + error,
                             "--set",
                             std::string("virtual_lab.bus_latency_ms=") + latency};
        EXPECT_EQ(
            study(elva)["none"]["cases"] + study(elva + Arguments{"--draws", "67"})["none"]["cases"] +
                study(elva + Arguments{"--draws", "33", "--seed", "201", "--set", "draw.scale=5"})["none"]["cases"],
            20 + 3 * 67 + 3 * 33);
    }
}

TEST_F(ReadmeFigure, EnvelopesSaveEnergyAndStopsWithinFittedBounds)
{
    auto sums = study({"corridor/large", "--draws", "10", "--dispatchers", "none", "--advice", "none,envelope"});
    auto& without = sums["none"];
    auto& with = sums["none + envelope"];
    ASSERT_EQ(with["cases"], 10);
    EXPECT_GE(percentSaved(without["energy_kwh"], with["energy_kwh"]), 11);
    EXPECT_GE(without["unplanned_stops"] - with["unplanned_stops"], 22);
    EXPECT_GE(percentSaved(without["weighted_final_delay_s"], with["weighted_final_delay_s"]), -4);
}

TEST_F(ReadmeFigure, ThePlannedTimetableHasLessKnockOnDelayWithinFittedBounds)
{
    ASSERT_EQ(raillab({"plan", "elva/concept-2", "--out", folder / "plan"}).status, 0);
    auto published = study({"elva/concept-2", "--draws", "200", "--dispatchers", "none"});
    auto planned = study(
        {"elva/concept-2", "--draws", "200", "--dispatchers", "none", "--timetable", folder / "plan/timetable.csv"});
    EXPECT_GE(percentSaved(knockOn(published["none"]), knockOn(planned["none"])), 25);
}

} // namespace
} // namespace raillab
