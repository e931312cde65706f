#include "raillab/core/text.h"
#include "support/wire.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

using testing::HasSubstr;

struct Replay : testing::Test {
    /// Both when it is played, and when control is given its inputs again.
    void expectTheSameAgain() const
    {
        for (const Arguments& how : {Arguments(), Arguments{"--check"}}) {
            const Finished replay = raillab(Arguments{"replay", folder / "a", "--out", folder / "b", "--force"} + how);
            EXPECT_EQ(replay.status, 0) << replay.err;
            for (const std::string file : {"/calls.csv", "/speeds.csv", "/messages.log", "/summary.json"}) {
                EXPECT_TRUE(readFile(folder / "a" + file) == readFile(folder / "b" + file)) << file;
            }
        }
    }

    /// Replaces the first such text in a file of the run.
    void tamper(const std::string& file, const std::string& text, const std::string& by) const
    {
        std::string bytes = readFile(folder / "a/" + file);
        folder.write("a/" + file, bytes.replace(bytes.find(text), text.size(), by));
    }

    static double delayOf(const Arguments& command)
    {
        const Finished finished = raillab(command + Arguments{"--json"});
        EXPECT_EQ(finished.status, 0) << finished.err;
        return nlohmann::json::parse(finished.out)["weighted_final_delay_s"];
    }

    ScratchFolder folder;
    const Arguments run{"run", "elva/exercise-1", "--out", folder / "a"};
};

TEST_F(Replay, ARunOverTcpComesOutTheSameInLockstep)
{
    LabProcess lab({"elva/exercise-1", "--listen", "127.0.0.1:0", "--lockstep", "--out", folder / "a"});
    const std::string address = "127.0.0.1:" + std::to_string(lab.port());
    EXPECT_NE(execute(RAILLAB_PROGRAM "-dispatcher", {"elva/exercise-1", "--connect", address}).out, "");
    ASSERT_EQ(lab.finish().status, 0);
    expectTheSameAgain();
}

TEST_F(Replay, ARunOverTcpComesOutTheSameWithAFreeClock)
{
    LabProcess lab({"elva/exercise-1", "--listen", "127.0.0.1:0", "--speed", "4000", "--out", folder / "a"});
    const std::string address = "127.0.0.1:" + std::to_string(lab.port());
    std::ignore = execute(RAILLAB_PROGRAM "-dispatcher", {"elva/exercise-1", "--connect", address});
    ASSERT_EQ(lab.finish().status, 0);
    expectTheSameAgain();
}

TEST_F(Replay, ARunOfABuiltInDispatcherComesOutTheSame)
{
    ASSERT_EQ(raillab(run + Arguments{"--dispatcher", "auto"}).status, 0);
    expectTheSameAgain();
}

TEST_F(Replay, TakingOverInTimeGivesWhatThatDispatcherWouldHave)
{
    const double none = delayOf(run);
    const double automatic = delayOf({"run", "elva/exercise-1", "--dispatcher", "auto"});
    const auto from = [&](const char* time) {
        return delayOf(
            {"replay", folder / "a", "--take-over", time, "--dispatcher", "auto", "--out", folder / "b", "--force"});
    };
    EXPECT_LT(automatic, none);
    EXPECT_EQ(from("08:30"), none);
    EXPECT_NEAR(from("06:20"), automatic, 60);
    const auto pair = nlohmann::json::parse(raillab({"report", folder / "a", folder / "b", "--json"}).out)["results"];
    EXPECT_GT(pair.front()["weighted_final_delay_s"], pair.back()["weighted_final_delay_s"]);
    EXPECT_THAT(readFile(folder / "b/comparison.html"), HasSubstr("<svg"));
}

TEST_F(Replay, AJournalThatIsCutShortGoesToItsLastWholeLine)
{
    ASSERT_EQ(raillab(run + Arguments{"--dispatcher", "greedy"}).status, 0);
    const std::string journal = readFile(folder / "a/journal.jsonl");
    const std::size_t whole = journal.find('\n', journal.size() / 2) + 1;
    folder.write("a/journal.jsonl", journal.substr(0, whole + 9));
    const Finished replay = raillab({"replay", folder / "a", "--out", folder / "b"});
    EXPECT_EQ(replay.status, 0) << replay.err;
    const std::string again = readFile(folder / "b/journal.jsonl");
    EXPECT_TRUE(again.starts_with(journal.substr(0, whole)));
    EXPECT_LT(again.size(), whole + journal.size() / 20);
}

TEST_F(Replay, AChangedInputIsNoticed)
{
    ASSERT_EQ(raillab({"run", "example", "--delays", "draw", "--out", folder / "a"}).status, 0);
    folder.write("a/inputs/chosen/delays.csv", "train,AD\nRB 1/2,4\n");
    const Finished replay = raillab({"replay", folder / "a"});
    EXPECT_EQ(replay.status, 1);
    EXPECT_THAT(replay.err, HasSubstr("inputs/chosen/delays.csv: error: the replay differs"));
    const Finished report = raillab({"report", folder / "a"});
    EXPECT_EQ(report.status, 2);
    EXPECT_THAT(report.err, HasSubstr("inputs/chosen/delays.csv: error: the run's files do not agree here"));
}

TEST_F(Replay, MissingChecksumsAreNoticed)
{
    ASSERT_EQ(raillab({"run", "example", "--out", folder / "a"}).status, 0);
    std::filesystem::remove(folder / "a/checksums.jsonl");
    EXPECT_THAT(raillab({"replay", folder / "a"}).err, HasSubstr("checksums.jsonl: error"));
}

TEST_F(Replay, AChangeThatShowsInNoTableIsNoticedByItsChecksum)
{
    const auto noticed = [&](const std::string& file, const std::string& text, const std::string& by) {
        EXPECT_EQ(raillab({"run", "example", "--out", folder / "a", "--force"}).status, 0);
        tamper(file, text, by);
        const Finished replay = raillab({"replay", folder / "a"});
        EXPECT_EQ(replay.status, 1);
        return replay.err;
    };
    EXPECT_THAT(noticed("journal.jsonl", R"("from":"AD N1")", R"("from":"AD N2")"),
                HasSubstr("journal.jsonl:1: error: the replay differs from this line on"));
    EXPECT_THAT(noticed("states.jsonl", "diverging", "straight"), HasSubstr("states.jsonl: error: the replay differs"));
    EXPECT_THAT(noticed("inputs/trains.xml", "1500", "1600"), HasSubstr("trains.xml: error: the replay differs"));
}

TEST_F(Replay, ADamagedLineIsNamed)
{
    for (const std::string file : {"journal.jsonl", "states.jsonl"}) {
        ASSERT_EQ(raillab({"run", "example", "--out", folder / "a", "--force"}).status, 0);
        tamper(file, R"("circuit":"AD G1")", R"("circuit":"AD G9")");
        const Finished replay = raillab({"replay", folder / "a"});
        EXPECT_EQ(replay.status, 2);
        EXPECT_THAT(replay.err, testing::ContainsRegex(file + ":[0-9]+: error: the line cannot be read: .*AD G9"));
    }
}

TEST_F(Replay, StatesOfALaterVersionGiveWayToTheJournal)
{
    ASSERT_EQ(raillab({"run", "example", "--out", folder / "a"}).status, 0);
    tamper("checksums.jsonl", R"("version":1)", R"("version":2)"); // That version would have made them anew.
    tamper("states.jsonl", R"("version":1)", R"("version":2)");
    const Finished replay = raillab({"replay", folder / "a"});
    EXPECT_EQ(replay.status, 0);
    EXPECT_THAT(replay.err, HasSubstr("states.jsonl:1: warning: this RailLab reads version 1"));
}

TEST_F(Replay, AnExercisesDisturbanceActsAsTheSameDelayInATable)
{
    const std::array delays{"train,entry\nICE 1/2,5\n", "train,NE\nRE_2 1/2,10\n", "train,NM\nLDF_2 2/2,14\n",
                            "train,NE\nICE 1/2,8\n"};
    for (int number = 1; const char* table : delays) {
        EXPECT_EQ(delayOf({"run", "elva/exercise-" + std::to_string(number++)}),
                  delayOf({"run", "elva/concept-2", "--timetable",
                           inProject("resources/scenarios/elva/exercise-timetable.csv"), "--delays",
                           folder.write("delays.csv", table)}))
            << table;
    }
}

TEST_F(Replay, AFaultyDisturbanceIsNamedWithItsLine)
{
    std::filesystem::copy(inProject("resources/scenarios/example"), folder / "own",
                          std::filesystem::copy_options::recursive);
    folder.write("own/scenario.toml",
                 readFile(folder / "own/scenario.toml") +
                     "[[exercise.disturbance]]\nat = 08:00:00\nkind = \"delay\"\ntrain = \"RB 9/9\"\nminutes = 3\n");
    EXPECT_THAT(raillab({"check", folder / "own"}).err,
                testing::ContainsRegex("scenario.toml:[0-9]+: error: .*RB 9/9"));
}

} // namespace
} // namespace raillab
