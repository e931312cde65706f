#include "raillab/session/console.h"
#include "raillab/session/journal_comparison.h"
#include "support/files.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

struct LiveRun : testing::Test {
    LiveRun()
    {
        Diagnostics diagnostics;
        console = openConsole({.scenario = "example", .session = {.out = folder / "run"}}, {}, {}, diagnostics);
        throwOnError(diagnostics);
        console->begin();
    }

    [[nodiscard]] std::string answerTo(const Request& request) const
    {
        const Outcome outcome = console->send(request);
        return outcome ? "done" : toString(outcome.error());
    }

    ScratchFolder folder;
    std::unique_ptr<Console> console;
};

TEST_F(LiveRun, ASenselessRequestIsRefused)
{
    using namespace request;
    EXPECT_EQ(answerTo(SetSpeed{0}), "the clock's speed must be above 0");
    EXPECT_EQ(answerTo(SetSpeed{std::numeric_limits<double>::quiet_NaN()}), "the clock's speed must be above 0");
    EXPECT_EQ(answerTo(JudgeProposal{0, true}), "there is no such proposal");
    EXPECT_EQ(answerTo(RateWorkload{6}), "a rating must be from 1 to 5");
    EXPECT_EQ(answerTo(Close{false}), "done");
    EXPECT_EQ(answerTo(StartClock{}), "the run is over");
}

TEST_F(LiveRun, TheStateHasACommandsEffectOnceItIsSent)
{
    EXPECT_EQ(answerTo(command::StopAll{true}), "done");
    EXPECT_TRUE(console->state().isAllStopped);
}

TEST_F(LiveRun, ARunWithRefusalsPlaysAndChecks)
{
    EXPECT_EQ(answerTo(command::SetThrottle{VehicleId(9), 40_kmh}), "there is no vehicle #9");
    EXPECT_THAT(readFile(folder / "run/journal.jsonl"), testing::HasSubstr("command_refused"));
    EXPECT_EQ(answerTo(command::SetThrottle{VehicleId(0), 40_kmh}), "done");
    EXPECT_EQ(answerTo(request::Close{false}), "done");
    for (const Arguments& how : {Arguments(), Arguments{"--check"}}) {
        const Finished replay = raillab(Arguments{"replay", folder / "run"} + how);
        EXPECT_EQ(replay.status, 0) << replay.err;
    }
}

/// Control's part is played by the journal itself, with a change.
struct ComparedJournal : testing::Test {
    JournalComparison comparedWith(const std::vector<JournalEntry>& made) const
    {
        JournalComparison comparison(run->scenario(), std::make_shared<Recording>(run->recording), run->entries);
        std::ranges::for_each(made, [&](const JournalEntry& each) { comparison.see(each); });
        comparison.end();
        return comparison;
    }

    Diagnostics diagnostics;
    std::unique_ptr<StoredRun> run = StoredRun::read(inProject("tests/released/1/runs/exercise"), diagnostics);
    std::vector<JournalEntry> entries = run->entries;
    std::vector<JournalEntry>::iterator firstRoute = std::ranges::find_if(
        entries, [](const JournalEntry& each) { return holds_alternative<event::RouteLocked>(each.event); });
};

TEST_F(ComparedJournal, ARefusalThatTheReleaseDidNotKeepIsNoDeparture)
{
    entries.insert(firstRoute, {firstRoute->time, event::Commanded{command::StopAll{true}, "no"}});
    EXPECT_FALSE(comparedWith(entries).departure());
}

TEST_F(ComparedJournal, AnotherTimeIsADepartureButTheSameMove)
{
    firstRoute->time += 1ms;
    EXPECT_EQ(comparedWith(entries).departure()->line, firstRoute - entries.begin() + 2);
    EXPECT_TRUE(comparedWith(entries).hasSameMoves());
}

TEST_F(ComparedJournal, AnotherRouteOrAnEarlyEndIsAnotherMove)
{
    EXPECT_TRUE(comparedWith({entries.begin(), firstRoute}).departure());
    EXPECT_FALSE(comparedWith({entries.begin(), firstRoute}).hasSameMoves());
    auto& locked = std::get<event::RouteLocked>(firstRoute->event);
    locked.end = locked.start;
    EXPECT_FALSE(comparedWith(entries).hasSameMoves());
}

} // namespace
} // namespace raillab
