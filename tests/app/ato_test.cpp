#include "support/files.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

using testing::HasSubstr;

std::string firstFourOfCorridor(const ScratchFolder& folder)
{
    std::string timetable = readFile(inProject("resources/scenarios/corridor/timetable.csv"));
    return folder.write("t.csv", timetable.erase(timetable.find("RB 3/1")));
}

/// The fifteenth acceptance check for MOTIONAL's D15.2.
TEST(AtoStudy, TheMatrixRunsRepeatably)
{
    const ScratchFolder folder;
    const Arguments study{"study",
                          "corridor/small",
                          "corridor/large",
                          "--timetable",
                          firstFourOfCorridor(folder),
                          "--set",
                          "advice.strategy=cruising",
                          "--draws",
                          "1",
                          "--seed",
                          "2",
                          "--dispatchers",
                          "none",
                          "--advice",
                          "none,envelope:ato.equipped_percent=50,envelope",
                          "--json",
                          "--out"};
    const Finished first = raillab(study + Arguments{folder / "a", "--keep-runs"});
    ASSERT_EQ(first.status, 0) << first.err;
    ASSERT_EQ(raillab(study + Arguments{folder / "b", "--jobs", "1"}).status, 0);
    EXPECT_EQ(readFile(folder / "a/trains.csv"), readFile(folder / "b/trains.csv"));

    const auto results = nlohmann::json::parse(first.out)["results"];
    ASSERT_EQ(results.size(), 6U);
    std::set<double> energies;
    for (const auto& cell : results) {
        EXPECT_TRUE(cell.contains("unplanned_stops")) << cell;
        energies.insert(cell["energy_kwh"].get<double>());
    }
    EXPECT_EQ(energies.size(), 6U);
    EXPECT_THAT(readFile(folder / "a/report.html"), HasSubstr("Punctuality"));

    const std::string run = folder / "a/runs/2/seed-2/none-envelope:ato.equipped_percent=50";
    EXPECT_EQ(raillab({"replay", run}).status, 0);
    ASSERT_EQ(raillab({"report", run}).status, 0);
    EXPECT_THAT(readFile(run + "/report.html"), HasSubstr("Runs under ATO: 2, advised: 0, unequipped: 2."));

    const Finished fit = raillab({"fit", folder / "a", "--out", folder / "e.json", "--json"});
    EXPECT_EQ(nlohmann::json::parse(fit.out)["runs"], 6) << fit.err;
    EXPECT_EQ(raillab({"check", "corridor/small", "--set", "meets.estimator=" + folder / "e.json"}).status, 0);
}

TEST(AtoStudy, ADrawnRunIsReadBackThoughItsScenarioHasDelaysOfItsOwn)
{
    const ScratchFolder folder;
    ASSERT_EQ(raillab({"run", "elva/energy", "--delays", "draw", "--out", folder / "run"}).status, 0);
    EXPECT_EQ(raillab({"replay", folder / "run"}).status, 0);
    EXPECT_EQ(raillab({"fit", folder / "run", "--out", folder / "e.json"}).status, 0);
}

TEST(AtoStudy, BadSettingsAreNamedBeforeAnythingRuns)
{
    const ScratchFolder folder;
    for (const auto& [advice, cause] :
         {std::pair("envelope:draw.scale=2", "draw.scale"), {"envelope:ato.architecture=big", "\"distributed\""}}) {
        const Finished study =
            raillab({"study", "example", "--dispatchers", "none", "--advice", advice, "--out", folder / "s"});
        EXPECT_EQ(study.status, 2);
        EXPECT_THAT(study.err, HasSubstr(cause));
    }
    EXPECT_THAT(raillab({"run", "example", "--set", "ato.vehicles.TGV=ato"}).err, HasSubstr("TGV"));
    EXPECT_THAT(raillab({"fit", folder / "", "--out", folder / "e.json"}).err, HasSubstr("it holds no run"));
    const std::string newer = folder.write("e.json", R"({"format": "raillab-estimator", "format_version": 2})");
    EXPECT_THAT(raillab({"run", "example", "--set", "meets.estimator=" + newer}).err, HasSubstr("format_version is 2"));
}

} // namespace
} // namespace raillab
