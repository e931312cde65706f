#include "editing/timetable_bench.h"

namespace raillab {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

// From one of the three stations to the next it is 5000 m at 120 km/h, or 33.3 m/s. Gaining that takes 33.3 s and 556
// m, and braking 66.7 s and 1111 m, so the other 3333 m take 100 s: 200 s in all. Passing B, A to C takes 150 s more.

TEST(NewTrains, APassengerTrainStopsAtEachPlatformWithItsMarginRoundedUpToHalfMinutes)
{
    TimetableDraft draft = threeStationDraft();
    EXPECT_EQ(toldBy(addTrain(draft, trainBetween(draft, "RB 1", {"A", "C"}, "08:00"))), "");
    // 200 s * 1.1 = 220 s, which becomes four minutes.
    EXPECT_THAT(writtenCallsOf(draft, "RB 1/1"),
                ElementsAre("A - 08:00:00 1", "B 08:04:00 08:04:30 1", "C 08:08:30 - 1"));
    // 200 s * 1.25 = 250 s, which becomes 270 s.
    EXPECT_EQ(toldBy(retimeRun(draft, 0, 0.25)), "");
    EXPECT_THAT(writtenCallsOf(draft, "RB 1/1"),
                ElementsAre("A - 08:00:00 1", "B 08:04:30 08:05:00 1", "C 08:09:30 - 1"));
}

TEST(NewTrains, AFreightTrainPassesAndGoesBackAfterItsTurnaround)
{
    TimetableDraft draft = threeStationDraft();
    EXPECT_EQ(toldBy(addTrain(draft, andBack(trainBetween(draft, "RF", {"A", "C"}, "08:00")))), "");
    // 350 s * 1.1 = 385 s, which becomes 390 s. B is passed after 4845 m or 162.02 s: 162.02 s * 390 / 350 = 181 s.
    EXPECT_THAT(writtenCallsOf(draft, "RF/1"),
                ElementsAre("A - 08:00:00 1", "B 08:03:01 08:03:01 1", "C 08:06:30 - 1"));
    EXPECT_EQ(writtenCallsOf(draft, "RF/2").front(),
              "C - 08:12:00 1"); // The first whole minute after five have passed.
    EXPECT_EQ(proposedTrainNumber(draft, VehicleId(2)), "RF/3");
    draft.undo();
    EXPECT_EQ(draft.text(), "");
}

TEST(NewTrains, OnSingleTrackTheNewTrainWaitsAtTheCrossingStation)
{
    TimetableDraft draft = threeStationDraft();
    ASSERT_TRUE(addTrain(draft, trainBetween(draft, "RB 1", {"A", "C"}, "08:02")));
    const auto before = writtenCallsOf(draft, "RB 1/1");
    EXPECT_THAT(toldBy(addTrain(draft, trainBetween(draft, "RB 2", {"C", "A"}, "08:00"))),
                HasSubstr("RB 2/1 waits at B on track 2 until 08:0"));
    EXPECT_EQ(writtenCallsOf(draft, "RB 1/1"), before);
    expectToRunOnTime(draft);
}

TEST(NewTrains, WithoutFittingItKeepsItsTimesAndCanBeFittedInLater)
{
    TimetableDraft draft =
        threeStationDraft("train,station,arrival,departure,track\nRB 1/1,A,,8:00,1\nRB 1/1,C,8:07,,2\n");
    NewTrain train = trainBetween(draft, "RB 2", {"C", "A"}, "08:00");
    train.isFittedIn = false;
    EXPECT_EQ(toldBy(addTrain(draft, train)), "");
    EXPECT_EQ(writtenCallsOf(draft, "RB 2/1").front(), "C - 08:00:00 1");
    EXPECT_THAT(toldBy(fitRunIn(draft, 1)), StartsWith("RB 2/1 "));
    expectToRunOnTime(draft);
    EXPECT_EQ(toldBy(fitRunIn(draft, 1)), "RB 2/1 has a free path already.");
}

TEST(NewTrains, ATrainWhoseVehicleIsBusyStartsWhenThatIsBack)
{
    TimetableDraft draft = threeStationDraft();
    ASSERT_TRUE(addTrain(draft, trainBetween(draft, "RB 1", {"A", "C"}, "08:00")));
    // It arrives at 08:08:30, and gets three minutes to turn.
    EXPECT_EQ(toldBy(addTrain(draft, trainBetween(draft, "RB 1", {"C", "A"}, "08:05"))),
              "RB 1/3 begins at 08:11:30 instead of 08:05:00.");
}

TEST(NewTrains, ARepeatTakesTheSameVehicleOrAFreeOneOfItsClassOrIsLeftOut)
{
    TimetableDraft draft = threeStationDraft();
    NewTrain train = andBack(trainBetween(draft, "RB 1", {"A", "C"}, "08:00"));
    train.repetition = Repetition{.period = 10min, .until = at("08:30")};
    train.isFittedIn = false;
    // A round takes 8:30 + 5:30 + 8:30 minutes, so RB 1 is back for 08:30, and RB 2 is away from 08:10 to 08:32:30.
    EXPECT_EQ(toldBy(addTrain(draft, train)),
              "The repeat at 08:20:00 is left out, since no vehicle like RB 1 is free. RB 1/3 is worked by RB 2.");
    EXPECT_THAT(draft.rows().runs, testing::SizeIs(6));
    EXPECT_EQ(draft.rows().runs[4].vehicle, "RB 1");
    EXPECT_EQ(writtenCallsOf(draft, "RB 1/5").front(), "A - 08:30:00 1");
}

TEST(NewTrains, AnExistingRunIsRepeatedWithItsOwnTimesAndItsWayBack)
{
    TimetableDraft draft = threeStationDraft("train,station,arrival,departure,track\n"
                                             "RF/1,A,,8:00:10,1\nRF/1,B,8:06:20,,1\nRF/2,B,,8:15,1\nRF/2,A,8:21,,1\n");
    EXPECT_EQ(toldBy(repeatRun(draft, 0, {{.period = 30min, .times = 3}})), "");
    EXPECT_THAT(writtenCallsOf(draft, "RF/5"), ElementsAre("A - 09:00:10 1", "B 09:06:20 - 1"));
    EXPECT_THAT(writtenCallsOf(draft, "RF/6"), ElementsAre("B - 09:15:00 1", "A 09:21:00 - 1"));
    EXPECT_EQ(toldBy(repeatRun(draft, 0, {{.period = 30min}})), "refused: no vehicle is free for a repeat");
}

TEST(NewTrains, WhatCannotBeATrainIsRefused)
{
    TimetableDraft draft = threeStationDraft("train,station,arrival,departure\nRF/1,X,,8:00\n");
    EXPECT_THAT(toldBy(addTrain(draft, trainBetween(draft, "RF", {"A", "A"}, "08:00"))),
                HasSubstr("two different stations"));
    NewTrain train = trainBetween(draft, "RF", {"A", "B"}, "08:00");
    train.round.number = "rf/1";
    EXPECT_THAT(toldBy(addTrain(draft, train)), HasSubstr("a number of its own"));
    EXPECT_FALSE(draft.canUndo());
}

TEST(NewTrains, TheJunctionLabsHourRunsOnTimeWheneverItsTrainsAreAskedFor)
{
    for (const auto& [second, third, fourth] : {std::tuple("08:00", "08:00", "08:00"), {"07:58", "08:05", "08:05"}}) {
        TimetableDraft draft = emptyDraftOf("tests/cases/junction-lab");
        NewTrain express = andBack(trainBetween(draft, "RE 1", {"TE", "JN"}, third));
        express.repetition = Repetition{.period = 30min};
        for (const NewTrain& train : {andBack(trainBetween(draft, "RB 1", {"WA", "TE"}, "08:00")),
                                      andBack(trainBetween(draft, "RB 2", {"JN", "WA"}, second)), express,
                                      andBack(trainBetween(draft, "RF 1", {"JN", "TE"}, fourth))}) {
            ASSERT_TRUE(addTrain(draft, train));
        }
        EXPECT_THAT(draft.rows().runs, testing::SizeIs(10));
        expectToRunOnTime(draft);
    }
}

TEST(NewTrains, RunsFromAndToAFiddleYardOrOverOpenBordersRunOnTime)
{
    for (const auto& [scenario, first, second, from, to] :
         {std::tuple("single-track", "RB 1", "G 1", "AS", "EL"), {"elva/concept-1", "ICE 1", "ICE 2", "NM", "ND"}}) {
        TimetableDraft draft = emptyDraftOf(scenario);
        for (NewTrain train : {andBack(trainBetween(draft, first, {from, to}, "08:00")),
                               trainBetween(draft, second, {to, from}, "08:00")}) {
            train.round.way.comesFromYard = train.round.way.goesToYard = true;
            ASSERT_THAT(toldBy(addTrain(draft, train)), testing::Not(StartsWith("refused")));
        }
        EXPECT_TRUE(draft.timetable().runs[RunId(2)].comesFromYard() && draft.timetable().runs[RunId(2)].goesToYard());
        expectToRunOnTime(draft);
    }
}

TEST(NewTrains, ATrainGoesOnToTheYardWhereItCannotStopAndTurnsWhereItMust)
{
    TimetableDraft mountain = emptyDraftOf("loetschberg"); // It has no stopping positions.
    ASSERT_TRUE(addTrain(mountain, trainBetween(mountain, "IC 1", {"FR", "RA"}, "08:00")));
    EXPECT_EQ(writtenCallsOf(mountain, "IC 1/1").front().substr(0, 20), "FR 08:00:00 08:00:00");
    expectToRunOnTime(mountain);

    TimetableDraft elva = emptyDraftOf("elva/concept-1"); // Its branch line joins the main line at NM.
    ASSERT_TRUE(addTrain(elva, trainBetween(elva, "RB", {"NZB", "NE"}, "08:00")));
    EXPECT_THAT(writtenCallsOf(elva, "RB/1"), testing::Contains(StartsWith("NM ")));
    expectToRunOnTime(elva);
}

} // namespace
} // namespace raillab
