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
        await([&] { return !place().session().pacer().goal(); });
    }
};

TEST_F(Instructing, AnExerciseAsksForARatingAndEndsWithADebrief)
{
    begin("elva/exercise-1", "", "06:50:00");
    EXPECT_EQ(lab().now(), at("06:40"));
    EXPECT_THAT(widget("briefing").property("plainText").toString().toStdString(), HasSubstr("may be late"));
    click("rate3");
    runTo("12:00:00");
    await([&] { return widget("scoreTable").isVisible(); });
    EXPECT_THAT(rowsOf("scoreTable"),
                testing::ElementsAre(StartsWith("none|"), StartsWith("This run|"), StartsWith("auto|")));
    EXPECT_THAT(rowsOf("reactionTable"),
                testing::Contains(testing::AllOf(HasSubstr("ICE 1/2"), HasSubstr("happened"))));
    EXPECT_THAT(readFile(place().session().folder() / "journal.jsonl"), HasSubstr("\"workload\":3"));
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
    const LabTime later = lab().now();
    scrubTo(0.2);
    EXPECT_LT(lab().now(), later - 20min);
    EXPECT_FALSE(place().session().execute(command::StopAll{true}));
    savePicture("replay.png");

    const LabTime moment = lab().now();
    click("takeOver");
    await([&] { return !place().session().isReplaying(); });
    EXPECT_EQ(lab().now(), moment);
    EXPECT_TRUE(place().session().execute(command::StopAll{true}));
    EXPECT_TRUE(place().session().execute(command::StopAll{false}));
    runTo("12:00:00");
    click("rate2");
    runTo("12:00:00");
    await([&] { return widget("scoreTable").isVisible(); });
    EXPECT_THAT(rowsOf("scoreTable"), testing::Contains(StartsWith("The original|")));

    // What was done by hand comes again too.
    const std::filesystem::path own = place().session().folder();
    const Finished replay = raillab({"replay", own, "--out", folder / "b"});
    EXPECT_EQ(replay.status, 0) << replay.err;
    EXPECT_EQ(readFile(own / "calls.csv"), readFile(folder / "b/calls.csv"));
}

} // namespace
} // namespace raillab
