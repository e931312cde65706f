#include "raillab/core/text.h"
#include "support/files.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

struct CommandLine : testing::Test {
    ScratchFolder folder;
};

TEST_F(CommandLine, RunPrintsPunctualityByClass)
{
    const Finished run = raillab({"run", "example", "--delays", "late-freight"});
    EXPECT_EQ(run.status, 0);
    EXPECT_EQ(run.err, "");
    EXPECT_THAT(run.out, testing::ContainsRegex("\nRF +2 +[0-9]+ % +0:[0-9:]+ "));
    EXPECT_THAT(run.out, HasSubstr("Runs completed: 5 of 5. Safety violations: 0."));
}

TEST_F(CommandLine, TheDeskTakesAScreenshotWithoutADisplay)
{
    const std::string traffic = folder / "desk.png";
    const Finished desk = raillab(
        {"desk", "elva/concept-2", "--delays", "case-05", "--at", "06:46:00", "--screenshot", traffic, "--json"});
    EXPECT_EQ(std::tuple(desk.status, desk.err), std::tuple(0, ""));
    EXPECT_EQ(nlohmann::json::parse(desk.out)["safety_violations"], 0);
    // A PNG has its width and height at bytes 16 to 23. 1920 is 0x780, and 1080 is 0x438.
    EXPECT_EQ(readFile(traffic).substr(16, 8), std::string("\0\0\x07\x80\0\0\x04\x38", 8));
    EXPECT_EQ(raillab({"desk", "example", "--show", "nothing", "--screenshot", traffic}).status, 2);
    EXPECT_EQ(raillab({"desk", "example", "--screenshot", folder / "missing/desk.png"}).status, 1);
}

TEST_F(CommandLine, TheRunFolderHasTheDocumentedFiles)
{
    const Finished run = raillab({"run", "example", "--delays", "late-freight", "--json", "--out", folder / "run"});
    auto files = readFolder(folder / "run");
    EXPECT_EQ(files["summary.json"], run.out);
    EXPECT_THAT(files["calls.csv"],
                StartsWith("train,station,planned_arrival,planned_departure,arrival,departure,track,status\n"
                           "RB 1/2,AD,,08:00:00.000,,08:00:00.000,1,made\n"));
    EXPECT_THAT(files["trains.csv"],
                StartsWith("train,class,weight,starting_delay_s,final_delay_s,unplanned_stops,energy_kwh,"
                           "traction_kwh,regenerative_braking_kwh,friction_braking_kwh,drawn_kwh,fed_back_kwh,status,"
                           "counted_final_delay_s,stop_delay_s\n"));
    EXPECT_THAT(files["trains.csv"], HasSubstr("\nRF 2/2,RF,1.585,420.000,"));
    EXPECT_THAT(files["occupancy.csv"], StartsWith("circuit,vehicle,enter_s,leave_s\nAD G1,RB,"));
    EXPECT_THAT(files["speeds.csv"], StartsWith("time_s,train,speed_kmh,distance_m\n"));
    EXPECT_TRUE(files.contains("messages.log"));
    for (const std::string_view line : split(trimmed(files["journal.jsonl"]), '\n')) {
        EXPECT_TRUE(nlohmann::json::accept(line)) << line;
    }
    for (const char* key :
         {"runs_planned", "runs_completed", "safety_violations", "emergency_stops", "messages_rejected",
          "weighted_starting_delay_s", "weighted_final_delay_s", "energy_kwh", "classes"}) {
        EXPECT_TRUE(nlohmann::json::parse(run.out).contains(key)) << key;
    }
}

TEST_F(CommandLine, TheCopiesOfTheInputsGiveTheSameRunAgain)
{
    ASSERT_EQ(raillab({"run", "elva/concept-1", "--delays", "draw", "--seed", "7", "--out", folder / "a"}).status, 0);
    ASSERT_EQ(raillab({"run", folder / "a/inputs/concept-1", "--delays", folder / "a/inputs/chosen/delays.csv",
                       "--seed", "7", "--out", folder / "b"})
                  .status,
              0);
    EXPECT_TRUE(readFolder(folder / "a") == readFolder(folder / "b"));
}

TEST_F(CommandLine, APacedRunGivesTheSameFilesAsOneFlatOut)
{
    for (const std::string speed : {"max", "20000"}) {
        ASSERT_EQ(
            raillab({"run", "elva/concept-2", "--delays", "case-03", "--speed", speed, "--out", folder / speed}).status,
            0);
    }
    EXPECT_TRUE(readFolder(folder / "max") == readFolder(folder / "20000"));
}

TEST_F(CommandLine, ARunFolderIsReplacedOnlyWhenAskedAndAnyOtherNever)
{
    ASSERT_EQ(raillab({"run", "example", "--out", folder / "run"}).status, 0);
    folder.write("run/notes.txt", "mine");
    const auto before = readFolder(folder / "run");
    const Finished refused = raillab({"run", "example", "--delays", "late-freight", "--out", folder / "run"});
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.err, HasSubstr("it already holds a run"));
    EXPECT_TRUE(readFolder(folder / "run") == before);

    EXPECT_EQ(raillab({"run", "example", "--delays", "late-freight", "--out", folder / "run", "--force"}).status, 0);
    EXPECT_NE(readFile(folder / "run/calls.csv"), before.at("calls.csv"));
    EXPECT_EQ(readFile(folder / "run/notes.txt"), "mine");

    folder.write("thesis/calls.csv", "mine");
    EXPECT_EQ(raillab({"run", "example", "--out", folder / "thesis", "--force"}).status, 2);
    EXPECT_EQ(readFile(folder / "thesis/calls.csv"), "mine");
}

TEST_F(CommandLine, BadInputGetsStatus2AndItsPlaceAndCause)
{
    const std::string header = "train,station,arrival,departure,track\n";
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
        {{"run", "nowhere"},
         "nowhere: error: there is no such file or folder; the bundled scenarios are corridor/large"},
        {{"run", "example", "--delays", "case-99"}, "case-99: error: there is no such file or delay case"},
        {{"run", "example", "--speed", "0"}, "--speed: \"0\" is neither max nor a factor above 0"},
        {{"run", "example", "--seed", "-1"}, "--seed: \"-1\" is not a whole number"},
        {{"run", "example", "--set", "draw.scal=2"}, R"(unknown key "draw.scal"; did you mean "draw.scale"?)"},
        {{"run", folder.write("s.toml", "\ntrains = ")}, "s.toml:2: error: this is not valid TOML"},
        {{"run", folder.write("v.toml", "version = 2")}, "v.toml:1: error: version is \"2\""},
        {{"run", "example", "--timetable", folder.write("a.csv", header + "RB/1,AD,,8:00,1\nRB/1,BH,8:05,,2\n")},
         "a.csv:3: error: RB/1 finds no route from AD track 1 to BH track 2 with a stopping position for passenger"},
        {{"check", folder.write("b.csv", header + "RB/1,AD,,25 past,1\n")}, "b.csv:2: error: the departure is"},
        {{"check", folder.write("c.xml", "<Trains>\n<Train")}, "c.xml:2: error: this is not well-formed XML"},
        {{"forecast", "example", "--messages", folder.write("m.log", "\n1|reachedSignal|RB 1/2")},
         "m.log:2: error: reachedSignal takes 4"},
        {{"fly"}, "fly"},
    };
    for (const auto& [arguments, message] : cases) {
        const Finished finished = raillab(arguments);
        EXPECT_EQ(finished.status, 2) << message;
        EXPECT_THAT(finished.err, HasSubstr(message));
    }
}

TEST_F(CommandLine, AnUnsafeRunGetsStatus1)
{
    const std::string faults = folder.write(
        "faults.toml", "recover_after_s = 10\n[[fault]]\nkind = 'runaway'\nname = 'RB'\nat = '07:59:50'\n");
    const Finished run = raillab({"run", "example", "--faults", faults});
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.err, HasSubstr("RB: signal passed at stop at AD N1"));
}

TEST_F(CommandLine, ATrainThatIsFarOffItsSpeedTableIsStoppedAndGetsStatus1)
{
    const Finished run = raillab({"run", "example", "--set", "virtual_lab.speed_error_percent=40"});
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.err, HasSubstr("ALARM: RB has run away"));
    EXPECT_THAT(run.out, HasSubstr("Safety violations: 0"));
}

TEST_F(CommandLine, CheckCountsWhatAScenarioHolds)
{
    const auto json = nlohmann::json::parse(raillab({"check", inProject("config/scenario.toml"), "--json"}).out);
    EXPECT_EQ(json["faults"].size(), 0U);
    // Four station tracks, two throats and the two halves of the line.
    for (const auto& [key, count] :
         {std::pair("stations", 2), {"switches", 3}, {"signals", 6}, {"circuits", 8}, {"runs", 5}}) {
        EXPECT_EQ(json[key], count) << key;
    }
}

TEST_F(CommandLine, CheckListsConflictsAndImpossibleTimes)
{
    const std::string timetable =
        folder.write("t.csv", "train,station,arrival,departure,track\n"
                              "RB/1,AD,,8:00,1\nRB/1,BH,8:01,,1\nRF/1,BH,,8:01,2\nRF/1,AD,8:09,,2\n");
    const Finished check = raillab({"check", "example", "--timetable", timetable});
    EXPECT_EQ(check.status, 0);
    EXPECT_THAT(check.out, testing::ContainsRegex("t.csv:4: conflict: 08:00:55 RF/1 needs BH .* while RB/1 has it"));
    EXPECT_THAT(check.out, HasSubstr("t.csv:3: impossible time: RB/1 has 60 s to run from AD to BH, but needs"));
    EXPECT_EQ(nlohmann::json::parse(raillab({"check", "example", "--timetable", timetable, "--json"}).out)["conflicts"],
              1);
}

TEST_F(CommandLine, ForecastReadsALogUpToATime)
{
    const std::string log =
        folder.write("m.log", "# notes\n07:59:00.000 1|synchronizeTime|07:59:00\n07:59:00.000 ? 1|nonsense\n"
                              "1|arrivalEstimate|RB 1/2|BH|08:07:00\n1|arrivalEstimate|XY|BH|08:07:00\n"
                              "08:30:00.000 1|synchronizeTime|08:30:00\n");
    const Finished forecast = raillab({"forecast", "example", "--messages", log, "--at", "08:00"});
    EXPECT_EQ(forecast.status, 0);
    EXPECT_THAT(forecast.err, HasSubstr("m.log:5: warning: unknown train \"XY\""));
    EXPECT_THAT(forecast.out, testing::ContainsRegex("RB 1/2 +AD +08:00:00 +0:00:00 +BH +08:07:00 +0:02:00\n"));
    EXPECT_THAT(forecast.out, HasSubstr("Conflicts: 1\n08:05:25 RF 2/2 needs"));
}

TEST_F(CommandLine, CheckReportsTheFaultsOfAllFilesInOneGo)
{
    copy(inProject("resources/scenarios/example"), folder / "s", std::filesystem::copy_options::recursive);
    for (const auto& [file, from, to] : {std::tuple("s/infrastructure.xml", "ID=\"105\"", "ID=\"104\""),
                                         {"s/trains.xml", "\"54\"", "\"long\""},
                                         {"s/timetable.csv", "Bergheim", "Berkheim"}}) {
        std::string text = readFile(folder / file);
        folder.write(file, text.replace(text.find(from), std::string_view(from).size(), to));
    }
    const Finished check = raillab({"check", folder / "s"});
    EXPECT_EQ(check.status, 2);
    EXPECT_THAT(split(trimmed(check.err), '\n'),
                testing::ElementsAre(HasSubstr("infrastructure.xml:20: error: ID 104"),
                                     HasSubstr("trains.xml:5: error: Length_m"),
                                     HasSubstr("timetable.csv:3: error: unknown station \"Berkheim\"")));
}

TEST_F(CommandLine, TheCommentedSettingsAreTheDefaults)
{
    const auto summaryOf = [](const std::string& scenario) {
        return raillab({"run", scenario, "--json", "--set", "name=same", "--delays", "draw", "--seed", "3"}).out;
    };
    EXPECT_EQ(summaryOf(inProject("config/scenario.toml")), summaryOf("example"));
}

} // namespace
} // namespace raillab
