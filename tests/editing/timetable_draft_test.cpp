#include "editing/timetable_bench.h"
#include "raillab/core/random.h"
#include "raillab/formats/open_scenario.h"

namespace raillab {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TimetableDraft openedDraft(const std::string& scenario, ScenarioChoice choice = {})
{
    Diagnostics diagnostics;
    auto draft = TimetableDraft::open(scenario, std::move(choice), diagnostics);
    throwOnError(diagnostics);
    return std::move(draft).value();
}

TEST(TimetableDraft, EveryBundledTimetableComesThroughAnEditAndItsUndoingWhole)
{
    for (const std::string& name : bundledScenarios(bundledFolder())) {
        TimetableDraft draft = openedDraft(name);
        const auto before = draft.outlook().forecast.runs;
        EXPECT_EQ(before.size(), draft.rows().runs.size()) << name;
        EXPECT_EQ(toldBy(moveRun(draft, 0, -5s)), "") << name;
        EXPECT_EQ(draft.outlook().forecast.runs.size(), before.size()) << name;
        draft.undo();
        EXPECT_FALSE(draft.hasUnsavedChanges()) << name;
        EXPECT_TRUE(
            std::ranges::equal(draft.outlook().forecast.runs, before, {}, &RunForecast::calls, &RunForecast::calls))
            << name;
    }
}

TEST(TimetableDraft, ItOpensATableWithNoRunsOrFaultyOnesAndItsLastRunCanBeDeleted)
{
    const ScratchFolder folder;
    const std::string header = "train,station,arrival,departure\n";
    EXPECT_TRUE(openedDraft("example", {.timetable = folder.write("none.csv", header)}).rows().runs.empty());
    TimetableDraft draft =
        openedDraft("example", {.timetable = folder.write("faulty.csv", header + "RB 1,Nowhere,,8:00\n")});
    EXPECT_THAT(draft.check().runs.at(0).faults, ElementsAre(HasSubstr("Nowhere")));
    EXPECT_FALSE(draft.save(folder / "lossy.railml"));
    EXPECT_EQ(toldBy(deleteRun(draft, 0)), "");
    EXPECT_EQ(draft.text(), "");
}

TEST(TimetableDraft, RowsThatNoLongerFitAreKeptThroughOtherEditsAndCanBeMended)
{
    TimetableDraft draft =
        threeStationDraft("# Ours\nZug;Bahnhof;Ankunft;Abfahrt;Gleis;remark\n"
                          "RB 1/1;A;;8:00;1;\nRB 1/1;Gone;8:04;8:05;;market, weekly\nRB 1/1;C;8:10;;9;\n"
                          "TGV 1;A;;9:00;2;\nTGV 1;B;9:05;;2;\n"
                          "RF/1;B;;7:00;1;timber\nRF/1;C;7:05;;2;\n");
    EXPECT_THAT(draft.check().runs[0].faults, ElementsAre(HasSubstr("Gone"), HasSubstr("no track 9")));
    EXPECT_THAT(draft.check().runs[1].faults, ElementsAre(HasSubstr("TGV")));
    EXPECT_EQ(toldBy(moveRun(draft, 2, 1min)), "");
    EXPECT_EQ(draft.text(), "# Ours\ntrain,station,arrival,departure,track,min_dwell_s,vehicle,remark\n"
                            "RB 1/1,A,,8:00,1,,,\nRB 1/1,Gone,8:04,8:05,,,,\"market, weekly\"\nRB 1/1,C,8:10,,9,,,\n"
                            "TGV 1,A,,9:00,2,,,\nTGV 1,B,9:05,,2,,,\n"
                            "RF/1,B,,07:01:00,1,0,RF,timber\nRF/1,C,07:06:00,,2,0,,\n");
    EXPECT_EQ(toldBy(setStationOfCall(draft, {0, 1}, "b", usualMargin)), "");
    EXPECT_EQ(toldBy(setTrackOfCall(draft, {0, 2}, "1")), "");
    EXPECT_EQ(toldBy(setVehicleOfRun(draft, 1, "RB 2")), "");
    EXPECT_EQ(draft.scenario().timetable.runs.size(), 3);
}

TEST(TimetableDraft, ATextThatIsNoTableIsNeverOverwritten)
{
    TimetableDraft draft = threeStationDraft("trains to be agreed\n");
    EXPECT_FALSE(addTrain(draft, trainBetween(draft, "RF", {"A", "B"}, "08:00")));
    EXPECT_EQ(draft.text(), "trains to be agreed\n");
}

TEST(TimetableDraft, ARunThatWouldDeadlockStaysWithItsCauseAndTheOthersAreStillRouted)
{
    TimetableDraft draft = threeStationDraft("train,station,arrival,departure,track\n"
                                             "RB 1/1,A,,8:00,1\nRB 1/1,B,8:05,8:07,1\nRB 1/1,C,8:12,,1\n"
                                             "RB 2/1,C,,8:00,1\nRB 2/1,B,8:05,8:07,2\nRB 2/1,A,8:12,,1\n");
    EXPECT_EQ(toldBy(setTrackOfCall(draft, {1, 1}, "1")),
              ""); // Each needs the other's first track, so they must cross.
    EXPECT_THAT(draft.check().runs[1].faults, ElementsAre(HasSubstr("block each other")));
    EXPECT_TRUE(draft.check().runs[0].routed && !draft.check().runs[1].routed);
    EXPECT_THAT(toldBy(setTrackOfCall(draft, {1, 1}, "9")), HasSubstr("refused: B has no track 9"));
    EXPECT_EQ(toldBy(fitRunIn(draft, 1)), "RB 2/1 takes track 2 at B.");
}

// The times are those of the tests of new trains: 240 s from stop to stop, and 390 s from A to C with a pass after 181
// s.

TEST(TimetableDraft, AStopBecomesAPassAndAStopAgainWithNewTimes)
{
    TimetableDraft draft = threeStationDraft();
    ASSERT_TRUE(addTrain(draft, trainBetween(draft, "RB 1", {"A", "C"}, "08:00")));
    const std::string stopping = draft.text();
    EXPECT_EQ(toldBy(toggleStopOfCall(draft, {0, 1}, usualMargin)), "");
    EXPECT_THAT(writtenCallsOf(draft, "RB 1/1"),
                ElementsAre("A - 08:00:00 1", "B 08:03:01 08:03:01 1", "C 08:06:30 - 1"));
    EXPECT_EQ(toldBy(toggleStopOfCall(draft, {0, 1}, usualMargin)), "");
    EXPECT_EQ(draft.text(), stopping);
    EXPECT_EQ(toldBy(removeCall(draft, {0, 1}, usualMargin)), "");
    EXPECT_THAT(writtenCallsOf(draft, "RB 1/1"), ElementsAre("A - 08:00:00 1", "C 08:06:30 - 1"));
    EXPECT_THAT(toldBy(removeCall(draft, {0, 1}, usualMargin)), HasSubstr("two different stations"));
    draft.undo();
    EXPECT_EQ(draft.text(), stopping);
}

TEST(TimetableDraft, ARunThatBeginsOrEndsElsewhereKeepsItsDepartureFromTheStationsThatStay)
{
    TimetableDraft draft = threeStationDraft();
    ASSERT_TRUE(addTrain(draft, trainBetween(draft, "RB 1", {"B", "C"}, "08:00")));
    EXPECT_EQ(toldBy(setStationOfCall(draft, {0, 0}, "A", usualMargin)), "");
    EXPECT_THAT(writtenCallsOf(draft, "RB 1/1"),
                ElementsAre("A - 07:55:30 1", "B 07:59:30 08:00:00 1", "C 08:04:00 - 1"));
    EXPECT_EQ(toldBy(removeCall(draft, {0, 2}, usualMargin)), "");
    EXPECT_THAT(writtenCallsOf(draft, "RB 1/1"), ElementsAre("A - 07:55:30 1", "B 07:59:30 - 1"));
}

TimetableEdit editAtRandom(TimetableDraft& draft, Random& random)
{
    const Network& network = draft.router().network();
    const auto anyStation = [&] {
        return network.infrastructure[StationId(random.below(network.infrastructure.stations().size()))].code;
    };
    const std::string& vehicle = network.fleet[VehicleId(random.below(network.fleet.size()))].name;
    if (draft.rows().runs.empty() || random.chance(0.15)) {
        NewTrain train = trainBetween(draft, vehicle, {anyStation(), anyStation()}, "08:00");
        train.round.way.goesToYard = random.chance(0.2);
        train.isFittedIn = random.chance(0.3);
        return addTrain(draft, random.chance(0.5) ? andBack(train) : train);
    }
    const std::size_t run = random.below(draft.rows().runs.size());
    const DraftCall call{run, random.below(draft.rows().runs[run].calls.size())};
    const Duration by = toDuration(seconds(std::round(7200 * (random.uniform() - 0.5))));
    const std::vector<std::function<TimetableEdit()>> edits{
        [&] { return moveRun(draft, run, by); },
        [&] { return moveTimeOfCall(draft, call, random.chance(0.5), by); },
        [&] { return setTrackOfCall(draft, call, std::to_string(1 + random.below(3))); },
        [&] { return setStationOfCall(draft, call, anyStation(), usualMargin); },
        [&] { return toggleStopOfCall(draft, call, usualMargin); },
        [&] { return removeCall(draft, call, usualMargin); },
        [&] { return setVehicleOfRun(draft, run, vehicle); },
        [&] { return retimeRun(draft, run, 0); },
        [&] { return repeatRun(draft, run, {.areFittedIn = false}); },
        [&] { return copyRun(draft, run); },
        [&] { return deleteRun(draft, run); }};
    return edits[random.below(edits.size())]();
}

TEST(TimetableDraft, RandomEditsAreTakenOrRefusedAndAllCanBeUndone)
{
    for (const char* name : {"example", "single-track", "tests/cases/junction-lab"}) {
        TimetableDraft draft = emptyDraftOf(name);
        Random random(7);
        for (int step = 0; step < 30; ++step) {
            const std::string before = draft.text();
            EXPECT_TRUE(editAtRandom(draft, random) || draft.text() == before);
            for (const CheckedRun& run : draft.check().runs) {
                EXPECT_TRUE(run.read && run.routed.has_value() == run.faults.empty()) << draft.text();
            }
        }
        while (draft.canUndo()) {
            draft.undo();
        }
        EXPECT_FALSE(draft.hasUnsavedChanges());
    }
}

} // namespace
} // namespace raillab
