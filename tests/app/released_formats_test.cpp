#include "support/files.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

/// tests/released has a folder for each version of the formats, as that release wrote it. None is ever changed.
struct ReleasedFormats : testing::TestWithParam<const char*> {
    ReleasedFormats()
    {
        std::filesystem::copy(inProject("tests/released") / GetParam(), folder / "",
                              std::filesystem::copy_options::recursive);
    }

    ScratchFolder folder;
};

INSTANTIATE_TEST_SUITE_P(Each, ReleasedFormats, testing::Values("1"));

TEST_P(ReleasedFormats, TheScenarioRunsWithItsHardwareAndFaultFiles)
{
    const Finished checked = raillab({"check", folder / "scenario", "--hardware", folder / "hardware.toml"});
    EXPECT_EQ(checked.status, 0) << checked.err;
    const Finished run = raillab({"run", folder / "scenario", "--faults", folder / "faults.toml", "--json"});
    ASSERT_EQ(run.status, 0) << run.err;
    EXPECT_EQ(nlohmann::json::parse(run.out)["runs_completed"],
              nlohmann::json::parse(readFile(folder / "run/summary.json"))["runs_completed"]);
}

TEST_P(ReleasedFormats, TheRunReplaysAndIsReportedOn)
{
    const Finished replay = raillab({"replay", folder / "run", "--out", folder / "again"});
    EXPECT_EQ(replay.status, 0) << replay.err;
    EXPECT_EQ(readFile(folder / "again/calls.csv"), readFile(folder / "run/calls.csv"));
    EXPECT_EQ(raillab({"report", folder / "run"}).status, 0);
}

TEST_P(ReleasedFormats, TheStudyGivesItsFigures)
{
    const Finished report = raillab({"report", folder / "study", "--json"});
    ASSERT_EQ(report.status, 0) << report.err;
    auto expected = nlohmann::json::parse(readFile(folder / "study.json"))["results"];
    const auto results = nlohmann::json::parse(report.out)["results"];
    ASSERT_EQ(results.size(), expected.size());
    for (std::size_t row = 0; row < expected.size(); ++row) {
        for (const auto& [key, value] : expected[row].items()) {
            EXPECT_EQ(results[row][key], value) << key;
        }
    }
}

/// Each run in tests/released/1/runs has something that the others lack.
struct ReleasedRun : testing::TestWithParam<const char*> {
    ReleasedRun()
    {
        std::filesystem::copy(inProject("tests/released/1/runs") / GetParam(), folder / "run",
                              std::filesystem::copy_options::recursive);
    }

    ScratchFolder folder;
};

INSTANTIATE_TEST_SUITE_P(Each, ReleasedRun,
                         testing::Values("dispatcher", "external", "exercise", "operator", "faults", "envelopes",
                                         "hardware", "cut-off"));

TEST_P(ReleasedRun, IsReportedOn)
{
    const Finished report = raillab({"report", folder / "run"});
    EXPECT_EQ(report.status, 0) << report.err;
    EXPECT_THAT(readFile(folder / "run/report.html"), testing::HasSubstr("RB 1/2"));
}

} // namespace
} // namespace raillab
