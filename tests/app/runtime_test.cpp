#include "support/samples.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

nlohmann::json runtimeOf(const std::string& train, const std::string& path)
{
    return nlohmann::json::parse(raillab({"runtime", "--train", train, "--path", path, "--json"}).out);
}

TEST(Runtime, ALimitHoldsUntilTheRearHasLeftIt)
{
    // At 0.5 m/s²: 20 s to 10 m/s at 100 m, 30 s on to 400 m, 20 s to 20 m/s at 700 m, 50 s on, and 40 s to stop.
    const auto run = runtimeOf(sample("train.yaml"), sample("path.yaml"));
    EXPECT_NEAR(run["running_time_s"].get<double>(), 160, 0.01);
    EXPECT_NEAR(run["points"][0]["time_s"].get<double>(), 50, 0.01);
}

TEST(Runtime, ATtoBenchTrainStopsAtEachStopAndFeedsBackWhatItsDriveCan)
{
    // Each kilometre takes 40 s and 400 m to 20 m/s, 10 s at that, and 40 s to stop. It draws 40 MJ / 0.8, and half
    // the braking force feeds back half its work: 10 MJ.
    const auto run = runtimeOf(sample("train.json"), sample("track.json"));
    EXPECT_NEAR(run["running_time_s"].get<double>(), 180, 0.01);
    EXPECT_NEAR(run["energy_kwh"].get<double>(), 2 * 40 / 3.6, 0.01);
}

TEST(Runtime, WithATimeItUsesLeastAndSaysIfThatIsTooShort)
{
    const Arguments run{"runtime", "--train", sample("train.json"), "--path", sample("track.json"), "--json", "--time"};
    // Without resistance, a kilometre in 120 s needs 10 m/s: 10 MJ / 0.8, less a quarter of the 10 MJ.
    const auto slow = nlohmann::json::parse(raillab(run + Arguments{"240"}).out);
    EXPECT_NEAR(slow["running_time_s"].get<double>(), 240, 0.01);
    EXPECT_NEAR(slow["energy_kwh"].get<double>(), 2 * 10 / 3.6, 0.01);
    EXPECT_NEAR(slow["friction_braking_kwh"].get<double>(), 2 * 5 / 3.6, 0.01);
    const Finished tooShort = raillab(run + Arguments{"170"});
    EXPECT_EQ(tooShort.status, 1);
    EXPECT_THAT(tooShort.err, testing::HasSubstr("point takes at least 180.0 s"));
}

TEST(Runtime, TheTtoBenchReferenceRunIsJustAboveThePublishedOptimum)
{
    const std::filesystem::path folder = publicFile("ttobench");
    if (!exists(folder)) {
        GTEST_SKIP() << "the public files are absent";
    }
    const auto run =
        nlohmann::json::parse(raillab({"runtime", "--train", folder / "reference-train.json", "--path",
                                       folder / "tracks/00_var_speed_limit_100.json", "--time", "1541", "--json"})
                                  .out);
    EXPECT_NEAR(run["running_time_s"].get<double>(), 1541, 0.01);
    EXPECT_NEAR(run["energy_kwh"].get<double>(), 442.5, 2.5);
    EXPECT_NEAR(run["friction_braking_kwh"].get<double>(), 0, 0.1);
}

TEST(Runtime, PlotsWithNamesAsTextAndTellsOfAStall)
{
    const ScratchFolder folder;
    const auto path = [&](const std::string& resistance) {
        return folder.write("p.yaml",
                            "schema: https://railtoolkit.org/schema/running-path.json\nschema_version: '2022.05'\n"
                            "paths: [{id: '<b>&', characteristic_sections: [[0, 80, 0], [500, 80, " +
                                resistance + "], [9000, 80, 0]]}]");
    };
    EXPECT_EQ(
        raillab({"runtime", "--train", sample("train.yaml"), "--path", path("0"), "--plot", folder / "p.svg"}).status,
        0);
    EXPECT_THAT(readFile(folder / "p.svg"), testing::HasSubstr(">RB on &lt;b&gt;&amp;: "));
    const Finished steep = raillab({"runtime", "--train", sample("train.yaml"), "--path", path("80")});
    EXPECT_EQ(steep.status, 1);
    EXPECT_THAT(steep.err, testing::HasSubstr("RB stalls on the climb"));
}

TEST(Runtime, IsWithinOnePercentOfTrainRuns)
{
    const std::filesystem::path folder = publicFile("trainruns");
    if (!exists(folder)) {
        GTEST_SKIP() << "the public files are absent";
    }
    for (const auto& [train, path, expected] : {std::tuple("local", "const", 391.6),
                                                {"local", "slope", 395.5},
                                                {"local", "speed", 523.3},
                                                {"longdistance", "const", 330.7},
                                                {"longdistance", "slope", 331.6},
                                                {"longdistance", "speed", 501.0}}) {
        const auto run = runtimeOf(folder / "trains" / (train + std::string(".yaml")),
                                   folder / "paths" / (path + std::string(".yaml")));
        EXPECT_NEAR(run["running_time_s"].get<double>(), expected, expected / 100);
    }
}

TEST(Railtoolkit, ThePublishedCasesAreTakenOrRefusedAsTheSchemaSays)
{
    if (!exists(publicFile("railtoolkit"))) {
        GTEST_SKIP() << "the public files are absent";
    }
    for (const auto& entry : std::filesystem::recursive_directory_iterator(publicFile("railtoolkit"))) {
        if (entry.path().extension() == ".yaml") {
            EXPECT_EQ(raillab({"check", entry.path()}).status,
                      entry.path().parent_path().filename() == "invalid" ? 2 : 0)
                << entry.path();
        }
    }
}

} // namespace
} // namespace raillab
