// Small scenarios of other people's kinds, from tests/cases. Unless its trains file says otherwise, a train is 100 m
// long, runs at 20 m/s and gains and loses speed at 0.5 m/s², so s metres take s / 20 + 40 s.

#include "raillab/core/text.h"
#include "support/lab_bench.h"

namespace raillab {
namespace {

using testing::HasSubstr;

std::string smallCase(const std::string& name)
{
    return inProject("tests/cases/" + name);
}

TEST(Case, TrainsThatShareNoCircuitAreNoDeadlockThoughOneCannotBeStabled)
{
    LabBench lab(bundled(smallCase("false-deadlock")));
    lab.runToEnd();
    EXPECT_THAT(lab.troubles(), testing::IsEmpty());
    EXPECT_NEAR(lab.arrival("X 1", "B", "08:10"), 0, 3);
    EXPECT_NEAR(lab.arrival("Y 1", "A", "08:25"), 0, 3);
}

TEST(Case, ATrainThatIsLongerThanTheLayoutGetsBackIntoTheAddedYard)
{
    EXPECT_THAT(raillab({"run", smallCase("long-train-open-borders")}).out, HasSubstr("Runs completed: 2 of 2"));
}

TEST(Case, ARingOfOneSectionIsAsLongAsThatSection)
{
    // 4,000 m / 20 m/s + 40 s.
    LabBench lab(bundled(smallCase("ring"), {.settings = {"advice.strategy=flat-out"}}));
    lab.runToEnd();
    EXPECT_NEAR(toSeconds(lab.events<event::CallReached>().back().first - at("08:00")).seconds(), 240, 1);
}

TEST(Case, AMinimumDwellWithEqualTimesIsAStop)
{
    LabBench lab(bundled(smallCase("equal-times")));
    lab.runToEnd();
    EXPECT_NEAR(lab.departure("X 1", "M", "08:00") - lab.arrival("X 1", "M", "08:00"), 30, 1);
}

TEST(Case, AVehiclesLastRunEndsOnAnotherTrackIfItsOwnIsClosed)
{
    const ScratchFolder folder;
    const Arguments closed{"run", smallCase("junction-lab"), "--disruptions",
                           folder.write("closed.csv", "kind,station,part,begin\nblock,JN,track 3,08:02\n")};
    for (const char* dispatcher : {"greedy", "auto"}) {
        EXPECT_THAT(raillab(closed + Arguments{"--dispatcher", dispatcher}).out, HasSubstr("Runs completed: 9 of 9"));
    }
}

TEST(Case, ARunThatEndsStrandedIsCheckedWithItsScores)
{
    const ScratchFolder folder;
    const Finished run = raillab({"run", smallCase("junction-lab"), "--out", folder / "run", "--disruptions",
                                  folder.write("closed.csv", "kind,station,part,begin\nblock,JN,TE,08:02\n")});
    const Finished again = raillab({"replay", folder / "run", "--check"});
    EXPECT_EQ(run.status, 1);
    EXPECT_EQ(again.status, 0) << again.err;
    EXPECT_EQ(again.out, run.out);
}

TEST(Case, AFallOnWhichTheBrakesCannotHoldIsNamed)
{
    // 9.81 m/s² * (40 - 2) ‰ / 1.06 = 0.35 m/s².
    EXPECT_THAT(raillab({"check", smallCase("steep-fall")}).err,
                HasSubstr("X 1 could not stop on the fall of 40 ‰ on its way to B: gravity gives it 0.35 m/s², and its "
                          "brakes take only 0.30"));
}

TEST(Case, AClimbOnWhichATrainCannotStartIsNamed)
{
    // 1,000 t * 9.81 m/s² * (35 + 2) ‰ = 363 kN.
    EXPECT_THAT(raillab({"check", smallCase("steep-climb")}).err, HasSubstr("it needs 363 kN and has 300"));
}

TEST(Case, ATrainThatIsTooLongToTurnIsToldItsRoom)
{
    // It stops 40 m before the mark at 3,740 m, 240 m from the signal, less 4 % of the 245 m from the counter.
    EXPECT_THAT(raillab({"check", smallCase("too-long-to-turn")}).err,
                HasSubstr("it is 250 m long, and has room for 230 m between where it stops and signal J P3"));
}

TEST(Case, ATrainThatCannotTurnAtAHaltIsToldTheSignalInItsWay)
{
    EXPECT_THAT(raillab({"check", smallCase("turn-at-halt")}).err, HasSubstr("the back of signal A K"));
}

TEST(Case, ATrainThatHasOverrunItsSignalIsNotSaidToBeBeforeIt)
{
    const Finished run = raillab({"run", smallCase("overrun"), "--set", "virtual_lab.speed_error_percent=8"});
    EXPECT_THAT(run.err, HasSubstr("ALARM"));
    EXPECT_THAT(run.err, HasSubstr("passed signal A K at stop"));
    EXPECT_THAT(run.err, HasSubstr("Y 1 is not where it should be, near A K"));
}

TEST(Case, ATimingThatABounceHasSpoiltIsRepeated)
{
    const ScratchFolder folder;
    const std::string scenario = smallCase("calibrate-bounce");
    for (const char* seed : {"1", "2", "3"}) {
        const Finished done = raillab({"calibrate", scenario, "--vehicle", "X", "--faults", scenario + "/bounce.toml",
                                       "--seed", seed, "--out", folder / "levels.csv"});
        EXPECT_EQ(done.status, 0) << done.err;
    }
}

TEST(Case, TheElvaGetsOverSignalLevers)
{
    for (const char* seed : {"1", "2", "3"}) {
        EXPECT_THAT(raillab({"run", "elva/concept-2", "--faults", smallCase("signal-lever.toml"), "--seed", seed}).out,
                    HasSubstr("Runs completed: 59 of 59. Safety violations: 0"));
    }
}

TEST(Case, DenseSingleTrackCompletes)
{
    EXPECT_THAT(raillab({"run", smallCase("dense-single-track")}).out, HasSubstr("Runs completed: 24 of 24"));
}

TEST(Case, ALadderOfCrossoversIsDispatched)
{
    const Finished run = raillab({"run", smallCase("ladder"), "--dispatcher", "greedy"});
    EXPECT_EQ(run.status, 0) << run.err;
    EXPECT_THAT(run.out, HasSubstr("Runs completed: 4 of 4"));
}

TEST(Case, ADeadDetectorMakesNoTrainOfTheElvaTooFast)
{
    EXPECT_THAT(raillab({"run", "elva/concept-2", "--faults", smallCase("dead-detector.toml")}).out,
                HasSubstr("Runs completed: 59 of 59. Safety violations: 0"));
}

TEST(Braking, OnAFallTakesLonger)
{
    // 20 ‰ take 9.81 m/s² * 0.02 / 1.06 = 0.185 of its 0.5 m/s², so 20 m/s need 400 / (2 * 0.315) = 635 m.
    const Vehicle vehicle = plainVehicle("RB");
    const SpeedCurve curve = fastestRun(vehicle, {{{0_m, 72_kmh}, {2000_m, {}}}, {{0_m, -0.02}}}, {0_m, 72_kmh});
    EXPECT_NEAR(std::prev(curve.end(), 2)->at.metres(), 2000 - 635, 1);
}

TEST(Slack, EvenMuchOfItDoesNotMakeALoneTrainLate)
{
    // 5,000 m in 1,400 s need 12.9 km/h. At the level of 12 they take 1,500 s, and no counter on the way tells.
    LabBench lab(scenarioOf(networkOf(R"(
        A: -300 bumper, 0 track 1, 195 stop>, 200 signal> N1, 1000 border AB Track=1
        B: 1000 border AB Track=1, 5000 track 1, 5195 stop>, 5200 signal> N1, 5300 bumper)",
                                      {plainVehicle("RB")}),
                            "RB/1,A,,08:00,1\nRB/1,B,08:23:20,,1"));
    lab.runToEnd();
    EXPECT_NEAR(lab.arrival("RB/1", "B", "08:23:20"), 0, 3);
}

TEST(ImpossibleTime, NamesTheClimbOnWhichATrainCreeps)
{
    // 300 kN lift 1,000 t on 25 ‰, which takes 265 kN, but gain speed at no more than 0.035 m/s².
    const ScratchFolder folder;
    const std::string steep = smallCase("steep-climb");
    const std::string layout =
        folder.write("layout.xml", replaced(readFile(steep + "/infrastructure.xml"), "35\"", "25\""));
    const std::string timetable =
        folder.write("timetable.csv", replaced(readFile(steep + "/timetable.csv"), "08:16", "08:10"));
    EXPECT_THAT(raillab({"check", layout, steep + "/trains.xml", timetable}).out,
                HasSubstr("a climb of up to 25 ‰ slows it down"));
}

TEST(ImpossibleTime, NamesTheSwitchWhoseLimitHoldsForTheWholeLine)
{
    const ScratchFolder folder;
    const std::string layout = folder.write("layout.xml", xmlOf(R"(
        A: -300 bumper, 0 track 1, 195 stop>, 200 signal> N1, 260 straight W1
        A: -300 bumper, 0 track 2, 195 stop>, 200 signal> N2, 260 diverging W1
        A: 260 toe W1 Diverging_speed=40, 300 counter, 1000 border AB Track=1
        B: 1000 border AB Track=1, 4500 signal> A, 5000 track 1, 5195 stop>, 5200 signal> N1, 5300 bumper)"));
    const std::string timetable =
        folder.write("timetable.csv", "train,station,arrival,departure,track\nRB 1,A,,08:00,2\nRB 1,B,08:04,,1\n");
    EXPECT_THAT(raillab({"check", layout, timetable}).out,
                HasSubstr("held to 40 km/h by the diverging track of switch A W1"));
}

TEST(ReversingLoop, IsRefusedOnlyIfTheTrainWouldWaitForItsOwnRearAndOtherwiseCompletes)
{
    int accepted = 0;
    int refused = 0;
    for (int length = 100; length <= 700; length += 50) {
        const Scenario scenario = scenarioOf(networkOf(R"(
            A: -900 bumper, -850 stop<, 0 track 1, 195 stop>, 200 signal> N1, 1000 border AB Track=1
            B: 1000 border AB Track=1, 1001 counter, 2000 signal> A, 2200 toe W1
            B: 2200 straight W1, 2230 counter, 2500 track 1, 2695 stop>, 2700 signal> N1, 2760 diverging W1)",
                                                       {plainVehicle("RB", metres(length))}),
                                             "RB/1,A,,08:00,1\nRB/1,B,08:04,08:05,1\nRB/1,A,08:10,,1");
        Diagnostics diagnostics;
        // It stops 40 m before the mark, which is 425 m behind the counter, less 4 % of that.
        ASSERT_EQ(WorkingPlan::create(*scenario.network, scenario.timetable, diagnostics).has_value(), length < 408);
        if (length < 408) {
            LabBench lab(scenario);
            lab.runToEnd();
            EXPECT_THAT(lab.troubles(), testing::IsEmpty()) << length;
            ++accepted;
        } else {
            EXPECT_THAT(messages(diagnostics), testing::ElementsAre(HasSubstr("wait at signal B N1 for circuit B W1")));
            ++refused;
        }
    }
    EXPECT_GT(std::min(accepted, refused), 0);
}

TEST(ClientLine, ThatIsNotUtf8ComesAgainInAReplayAsItWas)
{
    for (const std::string line : {"0|routeChange|RB 1|S\xFC"
                                   "d",
                                   "a\\xFC\tb", "plain"}) {
        EXPECT_EQ(MessageHandler::asReceived(MessageHandler::journalled(line)), line);
    }
}

} // namespace
} // namespace raillab
