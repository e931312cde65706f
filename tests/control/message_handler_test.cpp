#include "support/lab_bench.h"

#include <fmt/format.h>

namespace raillab {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// Those that hold the word.
std::vector<std::string> only(std::vector<std::string> lines, std::string_view word)
{
    std::erase_if(lines, [&](const std::string& line) { return line.find(word) == std::string::npos; });
    return lines;
}

std::vector<std::string> linesOf(const std::vector<Message>& messages)
{
    std::vector<std::string> lines(messages.size());
    std::ranges::transform(messages, lines.begin(), [](const Message& each) { return encode(each); });
    return lines;
}

TEST(Reporter, SpeaksAtTheThesissMoments)
{
    // Flat out, the counter behind A N1 is 50 m from the head: 10 s at 1 m/s². The rest is worked out in RouteSetting.
    ThreeStations line("RB/1,A,,08:00,1\nRB/1,B,08:00:10,,1\n");
    line.runUntil("08:02");
    EXPECT_THAT(line.wire(),
                ElementsAre("07:59:00 1|synchronizeTime|07:59:00", "07:59:00 1|requestDispatching",
                            "07:59:30 1|synchronizeTime|07:59:30", "08:00:00 1|requestDispatching",
                            "08:00:00 1|trainRouteClaimed|RB/1|A|N1|B|A", "08:00:10 1|reachedSignal|RB/1|A|N1|08:00:10",
                            "08:00:30 1|synchronizeTime|08:00:30", "08:01:00 1|requestDispatching",
                            "08:01:30 1|synchronizeTime|08:01:30", "08:01:48 1|trainRouteClaimed|RB/1|B|A|B|N1",
                            "08:02:00 1|requestDispatching"));
}

TEST(Reporter, ItsMomentsAreSettings)
{
    LabBench lab(bundled("elva/concept-1", {.settings = {"link.request_period_s=120", "link.request_second=15",
                                                         "link.synchronize_period_s=600", "link.synchronize_second=0",
                                                         "control.entry_notice_min=10", "start=06:00"}}));
    lab.runUntil("06:06");
    EXPECT_THAT(lab.wire(), ElementsAre("06:00:00 1|synchronizeTime|06:00:00", "06:00:15 1|requestDispatching",
                                        "06:02:15 1|requestDispatching", "06:04:15 1|requestDispatching",
                                        "06:05:55 1|predictedTimeOfEntry|ICE 1/2|06:15:55|NM|A"));
}

TEST(Reporter, AnnouncesAnEntryAgainWhenItChanges)
{
    // In case 4, ICE 1/2 is 11.18 minutes late for 06:15:55.
    LabBench lab(bundled("elva/concept-1", {.delays = "case-04"}));
    lab.runUntil("06:15");
    EXPECT_EQ(lab.tell({"0|timeChange|ICE 1/2|NM|06:30:00|06:30:00"}), "done");
    lab.runToEnd();
    EXPECT_THAT(only(lab.wire(), "Entry|ICE 1/2"),
                ElementsAre(HasSubstr("|06:27:05|NM|A"), "06:15:00 1|predictedTimeOfEntry|ICE 1/2|06:30:00|NM|A"));
}

TEST(Reporter, GivesPositionsAtFixedIntervals)
{
    // After 20 s at 1 m/s² the head has gone 200 m from 155 m, at 72 km/h. B A is at 4500 m.
    ThreeStations line("RB/1,A,,08:00,1\nRB/1,B,08:00:10,,1\n", "", {.clock = {.positions = Beat{20s, 0s}}});
    line.runUntil("08:00:39");
    EXPECT_THAT(only(line.wire(), "trainPosition"),
                ElementsAre("08:00:20 1|trainPosition|RB/1|08:00:20|B|A|4145|72.0"));
}

TEST(Reporter, NothingRevealsAPrimaryDelayBeforeItHappens)
{
    // With any one primary delay the wire is the same, to the byte, until that train would have left.
    const Scenario undelayed = bundled("elva/concept-1", {.settings = {"link.position_period_s=10"}});
    LabBench expected(undelayed);
    expected.runToEnd();
    int tried = 0;
    for (const RunId run : undelayed.timetable.runs.ids()) {
        const auto& calls = undelayed.timetable.runs[run].calls;
        for (std::size_t call = 0; call < calls.size(); ++call) {
            const auto departure = expected.lab.results()[run].calls[call].departure;
            if (!canBeDelayed(calls[call]) || departure > at("07:30")) {
                continue;
            }
            Scenario delayed = undelayed;
            delayed.delays[run].primary[call] = 25min;
            LabBench actual(delayed);
            actual.lab.scheduler().runUntil(calls[call].lastTime() - 1ms);
            const auto heard = actual.wire();
            auto same = expected.wire();
            EXPECT_GE(same.at(heard.size()), formatClock(calls[call].lastTime()));
            same.resize(heard.size());
            EXPECT_TRUE(heard == same) << undelayed.timetable.runs[run].number << ", call " << call;
            ++tried;
        }
    }
    EXPECT_GT(tried, 20);
}

TEST(Reporter, NothingRevealsHowLongAPrimaryDelayWillLast)
{
    const auto heardWith = [](Duration delay) {
        Scenario scenario = bundled("elva/concept-1", {.settings = {"link.position_period_s=10"}});
        scenario.delays[scenario.timetable.find("ICE 1/2").value()].primary[4] = delay; // At NE, due out at 06:27:53.
        LabBench lab(scenario);
        lab.runUntil("06:40");
        lab.tell(
            {"0|timeChange|ICE 1/2|NE||06:45", "0|routeChange|ICE 1/2|ND|2", "0|timeChange|ICE 1/2|NEH|06:41|06:41"});
        lab.runUntil("08:17:52");
        return lab.wire();
    };
    EXPECT_TRUE(heardWith(110min) == heardWith(3h));
    // The vehicle's next entry, planned for 08:15:55, slips with the clock.
    EXPECT_GT(only(heardWith(110min), "Entry|ICE 1/4").size(), 10U);
}

TEST(Reporter, BriefsALatecomer)
{
    ThreeStations line("RB/1,A,,08:00,1\nRB/1,B,08:00:10,,1\nRB/2,B,,08:09,1\nRB/2,A,08:14,,1\n");
    line.runUntil("08:02:05");
    line.tell({"0|timeChange|RB/2|A|08:15|", "0|routeChange|RB/2|A|2"});
    const auto history = {"1|trainRouteClaimed|RB/1|A|N1|B|A", "1|reachedSignal|RB/1|A|N1|08:00:10",
                          "1|trainRouteClaimed|RB/1|B|A|B|N1"};
    std::vector<std::string> expected{"1|synchronizeTime|08:02:05"};
    expected.insert(expected.end(), history.begin(), history.end());
    EXPECT_EQ(linesOf(line.lab.reporter().briefing()), expected);
    expected = {"1|routeChanged|RB/2|A|2", "1|timeChanged|RB/2|A|08:15:00|"};
    expected.insert(expected.end(), history.begin(), history.end());
    EXPECT_EQ(linesOf(line.lab.reporter().subscriberBriefing()), expected);
}

TEST(MessageHandler, RefusesWhatIsImpossibleOrLateAndChangesNothing)
{
    LabBench undisturbed(bundled("elva/concept-1"));
    undisturbed.runToEnd();
    LabBench lab(bundled("elva/concept-1"));
    lab.runUntil("06:26:45");
    const std::vector<std::pair<std::string, std::string>> cases = {
        {"0|timeChange|ICE 9/9|NE|07:00|07:01", "unknown train \"ICE 9/9\""},
        {"0|timeChange|RE 1/2|NX|07:00|07:01", "unknown station \"NX\""},
        {"0|timeChange|RE 1/2|NZB|07:00|07:01", "RE 1/2 does not call at NZB"},
        {"0|timeChange|ICE 1/2|NM|07:00|07:01", "ICE 1/2 at NM: the train has left"},
        {"0|timeChange|RE 1/2|NE|06:20|06:39", "the time is in the past; it is now 06:26:45"},
        {"0|timeChange|RE 1/2|NEWK|06:47|06:49", "track 1 has no stopping position"},
        {"0|timeChange|RE 1/2|NE|06:39|06:39", "a stop with a minimum dwell cannot be cancelled"},
        {"0|routeChange|ICE 1/2|NE|7", "the route to track 8 is already claimed"},
        {"0|routeChange|RE 1/2|NE|NMH(1) - 99 - NEH(1)", "there is no track \"99\", only 1, 2, 3"},
        {"0|routeChange|RE 1/2|NE|NZB(1) - 4 - NEH(1)", "no line with a track 1 leads to \"NZB\""},
        {"0|routeChange|RE 1/2|NE|NEW(1) - 4", "finds no route from NMH track 1 to NE by \"NEW(1) - 4"},
        {"0|timeChange|RE 1/2|ND||06:55", "it gives no time that this call has"},
        {"0|routeChange|RE 1/4|NM|3; (W99)", "there is no switch \"W99\""},
        {"0|routeChange|RE 1/2|NE|6", "with a stopping position for passenger trains"},
        {"1|requestDispatching", "only the lab sends messages that begin with 1"},
    };
    for (const auto& [line, reason] : cases) {
        EXPECT_THAT(lab.tell({line}), HasSubstr(reason));
    }
    lab.runToEnd();
    EXPECT_EQ(summarise(lab.lab.results()).messagesRejected, std::ssize(cases));
    EXPECT_TRUE(lab.story() == undisturbed.story());
}

TEST(MessageHandler, TakesNoMeasureFromAWatcher)
{
    ThreeStations line("RB/1,A,,08:00,1\nRB/1,B,08:04,,1\n");
    line.lab.messageHandler().receive("0|routeChange|RB/1|B|2", MessageHandler::Sender::Watcher);
    line.finish();
    EXPECT_THAT(line.wire(), Contains("07:59:00 1|rejected|another client dispatches"));
    EXPECT_EQ(line.call("RB/1", "B").track, "1");
}

TEST(MessageHandler, ATimeOfDayMeansTheNearestDay)
{
    ThreeStations line("RB/1,A,,23:54,1\nRB/1,B,23:58,23:59,1\nRB/1,C,00:03,,1\n");
    EXPECT_EQ(line.tell({"0|timeChange|RB/1|B|23:58:00|00:01:00", "0|timeChange|RB/1|C|24:06:00|24:06:00"}), "done");
    line.finish();
    EXPECT_NEAR(line.departure("RB/1", "B", "24:01"), 0, 0.01);
    EXPECT_NEAR(line.arrival("RB/1", "C", "24:06"), 2, 2);
}

TEST(MessageHandler, TwoTrainsCanSwapTracksThoughNeitherCouldChangeAlone)
{
    ThreeStations line("RB/1,A,,08:00,1\nRB/1,B,08:04,08:06,1\nRB/1,C,08:10,,1\n"
                       "RE/1,C,,08:00,2\nRE/1,B,08:04,08:06,2\nRE/1,A,08:10,,2\n");
    line.runUntil("08:01");
    EXPECT_EQ(line.tell({"0|routeChange|RB/1|B|2", "0|routeChange|RE/1|B|1"}), "done");
    line.finish();
    EXPECT_EQ(line.call("RB/1", "B").track, "2");
    EXPECT_EQ(line.call("RE/1", "B").track, "1");
}

TEST(MessageHandler, AStopAndTheTrackThatItNeedsMayComeInEitherOrder)
{
    // Track 7 at NE has no platform.
    Scenario scenario = bundled("elva/concept-1");
    Call& call = scenario.timetable.runs[scenario.timetable.find("ICE 1/2").value()].calls[4];
    call = {.station = call.station, .arrival = at("06:27"), .departure = at("06:27"), .route = {.track = "7"}};
    LabBench lab(scenario);
    const auto addStop = {std::string("0|timeChange|ICE 1/2|NE|06:27|06:29"),
                          std::string("0|routeChange|ICE 1/2|NE|8")};
    EXPECT_EQ(lab.tell(addStop), "done");
    EXPECT_EQ(lab.tell({"0|routeChange|ICE 1/2|NE|7", "0|timeChange|ICE 1/2|NE|06:27|06:27"}), "done");
    EXPECT_EQ(lab.tell(addStop), "done");
    lab.runToEnd();
    EXPECT_NEAR(lab.departure("ICE 1/2", "NE", "06:29"), 0, 0.01);
    EXPECT_EQ(lab.call("ICE 1/2", "NE").track, "8");
}

TEST(MessageHandler, ATrainCanBeCalledInEarlyUnlessItIsLate)
{
    LabBench lab(bundled("elva/concept-1", {.delays = "case-04"}));
    lab.scenario.delays[lab.run("LDF 1/2")].entry = 0s;
    EXPECT_EQ(lab.tell({"0|timeChange|LDF 1/2|NM|06:45|06:45", "0|timeChange|ICE 1/2|NM|06:15|06:15"}), "done");
    lab.runToEnd();
    EXPECT_NEAR(lab.arrival("LDF 1/2", "NM", "06:45"), 2, 2);
    EXPECT_GE(lab.arrival("ICE 1/2", "NM", "06:15:55"), 11.18 * 60);
}

TEST(MessageHandler, ATrainSlowsBeforeOneCallSoAsNotToBeEarlyAtTheNext)
{
    // NEW is 1280 m from NMH, and the ICE needs some 2 km to brake. It is planned there at 06:42:12 and 06:42:44.
    LabBench lab(bundled("elva/concept-1"));
    EXPECT_EQ(lab.tell({"0|timeChange|ICE 2/2|NMH|06:43:44|06:43:44"}), "done");
    lab.runToEnd();
    EXPECT_NEAR(lab.arrival("ICE 2/2", "NEW", "06:42:12"), 0, 10);
    EXPECT_NEAR(lab.arrival("ICE 2/2", "NMH", "06:43:44"), 0, 10);
}

struct WrongLine : testing::Test, LabBench {
    WrongLine() : LabBench(bundled("elva/concept-1")) { runUntil("06:20"); }

    /// The tracks of RE 1/2 at NMB, NMH and NE.
    std::string tracks()
    {
        runToEnd();
        EXPECT_THAT(troubles(), IsEmpty());
        return fmt::format("{} {} {}", call("RE 1/2", "NMB").track, call("RE 1/2", "NMH").track,
                           call("RE 1/2", "NE").track);
    }

    const std::string out = "0|routeChange|RE 1/2|NM|3 - NMB(2)";
    const std::string along = "0|routeChange|RE 1/2|NMB|NM(2) - 2 - NMH(2)";
    const std::string back = "0|routeChange|RE 1/2|NMH|NMB(2) - 2 - NE(2)";
};

TEST_F(WrongLine, ChangesTakeEffectTogetherInAnyOrder)
{
    EXPECT_EQ(tell({out, "0|timeChange|RE 1/2|NE||06:40", back, along}), "done");
    EXPECT_EQ(tracks(), "2 2 3");
}

TEST_F(WrongLine, ChangesThatAreLeftIncompleteAreAllRefused)
{
    const std::string reasons = tell({out, back});
    EXPECT_THAT(reasons, testing::ContainsRegex("^RE 1/2 at NM: .*finds no route.*\nRE 1/2 at NMH: "));
    EXPECT_EQ(tracks(), "1 1 3");
}

TEST_F(WrongLine, AnotherTrainsMistakeInBetweenSpoilsNothing)
{
    EXPECT_THAT(tell({out, "0|routeChange|RE 2/2|NMB|1", along, back}), testing::MatchesRegex("RE 2/2 at NMB: [^\n]*"));
    EXPECT_EQ(tracks(), "2 2 3");
}

TEST_F(WrongLine, AnEarlierMistakeSpoilsNothing)
{
    EXPECT_THAT(tell({"0|routeChange|RE 1/2|NE|NEW(1) - 4", out, along, back}),
                testing::MatchesRegex("RE 1/2 at NE: [^\n]*"));
    EXPECT_EQ(tracks(), "2 2 3");
}

} // namespace
} // namespace raillab
