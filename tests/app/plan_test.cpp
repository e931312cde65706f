#include "support/files.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

using testing::HasSubstr;

TEST(Plan, WritesATimetableThatRunTakesInBothFormatsAndRepeatsIt)
{
    const ScratchFolder folder;
    std::string lines = readFile(inProject("config/lines.toml"));
    lines.replace(lines.find("candidates = 20"), 15, "candidates = 3");
    const Arguments plan{"plan", "elva/concept-1", "--lines", folder.write("lines.toml", lines), "--json", "--out"};
    const Finished planned = raillab(plan + Arguments{folder / "a"});
    ASSERT_EQ(planned.status, 0) << planned.err;
    const auto figures = nlohmann::json::parse(planned.out);
    EXPECT_EQ(figures["runs"], 3 + 6 + 6);
    EXPECT_EQ(figures["conflicts"], 0);
    EXPECT_EQ(figures["unmet"].size(), 0U) << figures["unmet"];
    for (const char* file : {"a/timetable.csv", "a/timetable.railml"}) {
        const Finished run = raillab({"run", "elva/concept-1", "--timetable", folder / file, "--json"});
        ASSERT_EQ(run.status, 0) << run.err;
        EXPECT_EQ(nlohmann::json::parse(run.out)["runs_completed"], 15);
        EXPECT_EQ(nlohmann::json::parse(run.out)["unplanned_stops"], 0);
    }
    EXPECT_THAT(readFile(folder / "a/report.html"), HasSubstr("It meets every wish."));
    EXPECT_THAT(raillab(plan + Arguments{folder / "a"}).err, HasSubstr("--force"));
    ASSERT_EQ(raillab(plan + Arguments{folder / "b"}).status, 0);
    EXPECT_EQ(readFile(folder / "a/timetable.csv"), readFile(folder / "b/timetable.csv"));
}

TEST(Plan, FitsAFreightPathIntoATimetableThatStaysAsItIs)
{
    const ScratchFolder folder;
    const std::string lines = folder.write(
        "extra.toml", "from = 07:00:00\nuntil = 08:30:00\ncandidates = 2\n[[line]]\nname = 'Extra'\nclass = 'LDF'\n"
                      "stations = ['NM', 'NMH', 'NE', 'NEH', 'ND']\n");
    const auto conflictsOf = [](const Finished& each) { return nlohmann::json::parse(each.out)["conflicts"]; };
    const Finished planned =
        raillab({"plan", "elva/concept-1", "--keep", "--lines", lines, "--out", folder / "p", "--json"});
    ASSERT_EQ(planned.status, 0) << planned.err;
    EXPECT_EQ(nlohmann::json::parse(planned.out)["runs"], 35);
    EXPECT_EQ(conflictsOf(planned), conflictsOf(raillab({"analyse", "elva/concept-1", "--json"})));
    EXPECT_THAT(readFile(folder / "p/timetable.csv"),
                testing::AllOf(HasSubstr("Extra/2,NM,0"), HasSubstr("ICE 1/2,NM,06:15:55,06:15:55,2")));
}

TEST(Plan, ServesALayoutWithOpenBorders)
{
    const ScratchFolder folder;
    const std::string lines = folder.write(
        "l.toml",
        "from = 06:00:00\nuntil = 08:00:00\ncandidates = 1\n[[line]]\nname = 'RB'\nvehicles = ['RB 1', 'RB 2']\n"
        "stations = ['AS', 'BR', 'CL', 'DO', 'EL', 'FE', 'GO', 'HE']\nstops = ['CL', 'FE']\nperiod_min = 40\n");
    const Finished planned = raillab({"plan", "single-track", "--lines", lines, "--out", folder / "p", "--json"});
    ASSERT_EQ(planned.status, 0) << planned.err;
    EXPECT_EQ(nlohmann::json::parse(planned.out)["runs"], 3);
    EXPECT_THAT(raillab({"plan", "example", "--out", folder / "q"}).err, HasSubstr("add --lines FILE"));
}

TEST(Analyse, GivesHeadwaysBandwidthsAndAQuality)
{
    const ScratchFolder folder;
    const Finished analysed = raillab({"analyse", "elva/concept-2", "--out", folder / "a", "--json"});
    ASSERT_EQ(analysed.status, 0) << analysed.err;
    const auto figures = nlohmann::json::parse(analysed.out);
    EXPECT_EQ(figures["conflicts"],
              nlohmann::json::parse(raillab({"check", "elva/concept-2", "--json"}).out)["conflicts"]);
    EXPECT_EQ(figures["quality"], "stable"); // With conflicts, it cannot be more.
    EXPECT_EQ(figures["sections"][0]["section"], "NZB – NZT");
    EXPECT_LT(figures["least_buffer_s"], 0);
    EXPECT_THAT(readFile(folder / "a/headways.csv"),
                testing::StartsWith("first,second,critical_circuit,time,minimum_headway_s,buffer_s\n"));
    EXPECT_THAT(readFile(folder / "a/bandwidths.csv"), HasSubstr(",06:36:02.000,06:36:32.000,"));
}

} // namespace
} // namespace raillab
