#include "support/files.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <regex>

namespace raillab {
namespace {

/// Without the columns that have been added at the end since the stored table was written.
std::string withColumnsOf(const std::string& stored, const std::string& table)
{
    const auto commas = [](const std::string& text) {
        return std::ranges::count(text.substr(0, text.find('\n')), ',');
    };
    return std::regex_replace(table, std::regex("(,[^,\n]*){" + std::to_string(commas(table) - commas(stored)) + "}\n"),
                              "\n");
}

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
    const std::string stored = readFile(folder / "run/calls.csv");
    EXPECT_EQ(withColumnsOf(stored, readFile(folder / "again/calls.csv")), stored);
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

TEST_P(ReleasedRun, PlaysIntoTheSameFiles)
{
    const Finished replay = raillab({"replay", folder / "run", "--out", folder / "again"});
    EXPECT_EQ(replay.status, 0) << replay.err;
    const bool isCutOff = GetParam() == std::string("cut-off");
    for (const auto& [file, bytes] : readFolder(folder / "run")) {
        // A journal's last line is left out if it is not whole, and speeds are then made from the journal.
        if (file == "timetable.railml") { // The release left out on which days the trains run.
            const std::regex period(
                R"( *<operatingPeriods>[^]*?</operatingPeriods>\n| *<operatingPeriodRef ref="daily" */>\n)");
            const std::string again = readFile(folder / "again/" + file);
            EXPECT_THAT(again, HasSubstr(R"(<operatingDay operatingCode="1111111")"));
            EXPECT_TRUE(std::regex_replace(again, period, "") == bytes);
        } else if (file == "calls.csv" || file == "trains.csv") {
            EXPECT_EQ(withColumnsOf(bytes, readFile(folder / "again/" + file)), bytes);
        } else if (file == "summary.json") { // It has gained keys.
            const auto again = nlohmann::json::parse(readFile(folder / "again/" + file)).flatten();
            const auto stored = nlohmann::json::parse(bytes).flatten();
            for (const auto& [key, value] : stored.items()) {
                EXPECT_EQ(again.value(key, nlohmann::json()), value) << key;
            }
        } else if (!isCutOff || file != "speeds.csv") {
            const bool isJournal = file == "journal.jsonl";
            EXPECT_TRUE(readFile(folder / "again/" + file) ==
                        (isJournal ? bytes.substr(0, bytes.rfind('\n') + 1) : bytes))
                << file;
        }
    }
    EXPECT_EQ(replay.err.find("The run was interrupted") != std::string::npos, isCutOff) << replay.err;
}

/// Other settings stand in for a control that has been changed since the run.
TEST_P(ReleasedRun, PlaysAsRecordedThoughControlWouldRunItDifferently)
{
    const Finished before = raillab({"replay", folder / "run"});
    const std::string settings = "run/inputs/scenario.toml";
    folder.write(settings, readFile(folder / settings) + "[link]\nrequest_period_s = 17\n");
    const Finished after = raillab({"replay", folder / "run"});
    EXPECT_EQ(after.status, 0) << after.err;
    EXPECT_EQ(after.out + after.err, before.out + before.err);

    const Finished check = raillab({"replay", folder / "run", "--check"});
    EXPECT_EQ(check.status, 1);
    EXPECT_THAT(check.err,
                testing::ContainsRegex("journal.jsonl:[0-9]+: error: .*today's control departs from the record"));
}

TEST_P(ReleasedRun, IsFoundOutIfItsJournalHasLostALine)
{
    std::string journal = readFile(folder / "run/journal.jsonl");
    const std::size_t begin = journal.rfind('\n', journal.find("level_changed"));
    folder.write("run/journal.jsonl", journal.erase(begin, journal.find('\n', begin + 1) - begin));
    const Finished replay = raillab({"replay", folder / "run"});
    EXPECT_EQ(replay.status, 1);
    EXPECT_THAT(replay.err, testing::HasSubstr("speeds.csv:2: error: the replay differs from this line on"));
}

TEST_P(ReleasedRun, IsReportedOn)
{
    const Finished report = raillab({"report", folder / "run"});
    EXPECT_EQ(report.status, 0) << report.err;
    EXPECT_THAT(readFile(folder / "run/report.html"), testing::HasSubstr("RB 1/2"));
}

} // namespace
} // namespace raillab
