#include "desk_bench.h"

#include <QStatusBar>

namespace raillab {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

struct Instructing : DeskBench {
    void await(const std::function<bool()>& condition)
    {
        EXPECT_TRUE(QTest::qWaitFor(
            [&] {
                settle();
                return condition();
            },
            300'000));
    }

    /// To a share of the timeline.
    void scrubTo(double share)
    {
        QWidget& timeline = widget("timeline");
        click(timeline, QPointF(timeline.width() * share, 18));
        await([&] { return !state().clock.goal; });
    }
};

TEST_F(Instructing, AnExerciseAsksForARatingAndEndsWithADebrief)
{
    begin("elva/exercise-1", "", "06:50:00");
    EXPECT_EQ(state().now, at("06:40"));
    EXPECT_THAT(widget("briefing").property("plainText").toString().toStdString(), HasSubstr("may be late"));
    click("rate3");
    runTo("12:00:00");
    await([&] { return widget("scoreTable").isVisible(); });
    EXPECT_THAT(rowsOf("scoreTable"),
                testing::ElementsAre(StartsWith("none|"), StartsWith("This run|"), StartsWith("auto|")));
    EXPECT_THAT(rowsOf("reactionTable"),
                testing::Contains(testing::AllOf(HasSubstr("ICE 1/2"), HasSubstr("happened"))));
    EXPECT_THAT(readFile(state().session.folder / "journal.jsonl"), HasSubstr("\"workload\":3"));
    desk->statusBar()->hide(); // It names the scratch folder.
    settle();
    savePicture("debrief.png");
}

TEST_F(Instructing, AReplayIsScrubbedBothWaysAndTakenOver)
{
    ASSERT_EQ(raillab({"run", "elva/exercise-1", "--dispatcher", "auto", "--out", folder / "a"}).status, 0);
    Diagnostics diagnostics;
    ASSERT_TRUE(desk->open({.scenario = folder / "a"}, diagnostics));
    settle();
    scrubTo(0.6);
    const LabTime later = state().now;
    scrubTo(0.2);
    EXPECT_LT(state().now, later - 20min);
    EXPECT_FALSE(place().execute(command::StopAll{true}));
    savePicture("replay.png");

    const LabTime moment = state().now;
    click("takeOver");
    await([&] { return !state().session.isReplaying; });
    EXPECT_EQ(state().now, moment);
    EXPECT_TRUE(place().execute(command::StopAll{true}));
    EXPECT_TRUE(place().execute(command::StopAll{false}));
    runTo("12:00:00");
    click("rate2");
    runTo("12:00:00");
    await([&] { return widget("scoreTable").isVisible(); });
    EXPECT_THAT(rowsOf("scoreTable"), testing::Contains(StartsWith("The original|")));

    // What was done by hand comes again too.
    const std::filesystem::path own = state().session.folder;
    const Finished replay = raillab({"replay", own, "--check", "--out", folder / "b"});
    EXPECT_EQ(replay.status, 0) << replay.err;
    EXPECT_EQ(readFile(own / "calls.csv"), readFile(folder / "b/calls.csv"));
}

TEST_F(Instructing, ARunOfTheReleaseIsPlayedInEveryPanel)
{
    Diagnostics diagnostics;
    ASSERT_TRUE(desk->open({.scenario = inProject("tests/released/1/runs/faults")}, diagnostics));
    settle();
    // By its journal, RB stalls before BH A and is stopped at 08:02:39, and the alarm is over at 08:03:10.
    runTo("08:03:00");
    place().select(names().vehicle("RB"));
    for (QDockWidget* dock : desk->view()->docks()) {
        desk->view()->showPanel(dock->objectName());
        settle();
    }
    EXPECT_THAT(rowsOf("openAlarms"), testing::ElementsAre(StartsWith("08:02:39|RB has stalled")));
    EXPECT_THAT(rowsOf("trainTable"), testing::Contains(testing::MatchesRegex("RB 1/2.*\\|0\\|\\|emergency\\|.*")));
    EXPECT_THAT(rowsOf("messageTable"), testing::Contains(HasSubstr("RB 1/2|AD|N1")));
    EXPECT_FALSE(place().execute(command::PlaceVehicle{names().vehicle("RB")}));
    EXPECT_THAT(textOf("notice"), HasSubstr("this is a replay"));

    runTo("12:00:00");
    EXPECT_THAT(rowsOf("openAlarms"), testing::IsEmpty());
    EXPECT_THAT(rowsOf("punctualityTable").back(), StartsWith("All trains|3 of 3|"));
}

TEST_F(Instructing, TakingOverSaysSoIfControlDepartsFromTheRecord)
{
    std::filesystem::copy(inProject("tests/released/1/runs/exercise"), folder / "a",
                          std::filesystem::copy_options::recursive);
    const std::string settings = "a/inputs/scenario.toml";
    folder.write(settings, readFile(folder / settings) + "[driving]\nsignal_margin_m = 50\n");
    Diagnostics diagnostics;
    ASSERT_TRUE(desk->open({.scenario = folder / "a"}, diagnostics));
    settle();
    scrubTo(0.8);
    click("takeOver");
    await([&] { return !state().session.isReplaying && !state().clock.goal; });
    EXPECT_THAT(textOf("notice"), HasSubstr("Today's control departs from the record at 0"));
}

} // namespace
} // namespace raillab
