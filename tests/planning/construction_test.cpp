#include "raillab/formats/line_requests_file.h"
#include "raillab/planning/analysis.h"
#include "raillab/planning/construction.h"
#include "support/lab_bench.h"

namespace raillab {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

struct Planned {
    explicit Planned(const std::string& lines, const char* name = "elva/concept-1") : scenario(bundled(name))
    {
        scenario.timetable = {};
        const auto wishes = readWishes({"lines.toml", "from = 06:00:00\nuntil = 08:00:00\ncandidates = 2\n" + lines},
                                       scenario, {}, diagnostics);
        construction = wishes ? construct(scenario, *wishes, diagnostics) : std::nullopt;
        scenario.timetable = construction ? construction->timetable : Timetable();
        scenario.delays = noDelays(scenario.timetable);
    }

    [[nodiscard]] const std::vector<Call>& callsOf(const char* train) const
    {
        return scenario.timetable.runs[scenario.timetable.find(train).value()].calls;
    }

    Scenario scenario;
    Diagnostics diagnostics;
    std::optional<Construction> construction;
};

std::string lineOf(const std::string& name, const std::string& stations, const std::string& rest)
{
    return "[[line]]\nname = '" + name + "'\nstations = [" + stations + "]\n" + rest + "\n";
}

std::string valleyLine(const std::string& name, const std::string& rest)
{
    return lineOf(name, "'NM', 'NZB', 'NZT'", rest);
}

/// The twelfth acceptance check for ON-TIME's D3.1.
TEST(Construction, TrainsShareSingleTrackAndRunWithoutAStop)
{
    const Planned planned(valleyLine("RB", "turns = true\nstops = ['NZB']\nperiod_min = 40") +
                          valleyLine("RF 1", "period_min = 60") +
                          lineOf("RF 2", "'NZT', 'NZB', 'NM'", "period_min = 60"));
    ASSERT_THAT(messages(planned.diagnostics), IsEmpty());
    EXPECT_THAT(planned.construction->unmet, IsEmpty());
    EXPECT_EQ(planned.scenario.timetable.runs.size(), 6U + 2 + 2);
    Diagnostics diagnostics;
    const Analysis analysis = analyse(*RoutedTimetable::of(planned.scenario, planned.scenario.timetable, diagnostics));
    EXPECT_GE(analysis.quality, Quality::Feasible);
    EXPECT_GT(analysis.successions.front().buffer, seconds(10));

    LabBench bench(planned.scenario);
    bench.runToEnd();
    EXPECT_THAT(bench.troubles(), IsEmpty());
    EXPECT_EQ(summarise(bench.lab.results()).total.unplannedStops, 0);
    for (const auto& [time, left] : bench.events<event::CallLeft>()) {
        const Call& call = planned.scenario.timetable.runs[left.run].calls[left.call];
        EXPECT_THAT(toSeconds(time - call.lastTime()).seconds(),
                    testing::AllOf(testing::Ge(call.stops() ? 0 : -1), testing::Le(15)));
    }
}

TEST(Construction, ALineAloneKeepsItsFirstTimePeriodAndMargin)
{
    const Planned planned(valleyLine("Valley", "class = 'RB'\nturns = true\nperiod_min = 40\nfirst = "
                                               "06:05:00\nmargin_percent = 10\ntracks = ['4', '2', '2']"));
    EXPECT_EQ(planned.callsOf("Valley 1/2").front().departure, at("06:05"));
    EXPECT_EQ(planned.callsOf("Valley 1/6").front().departure, at("07:25"));
    Diagnostics diagnostics;
    const auto prospect = RoutedTimetable::of(planned.scenario, planned.scenario.timetable, diagnostics);
    const RunId run = planned.scenario.timetable.find("Valley 1/4").value();
    const Seconds given =
        toSeconds(*planned.callsOf("Valley 1/4")[2].arrival - *planned.callsOf("Valley 1/4")[0].departure);
    EXPECT_NEAR(given.seconds(), prospect->soonestTo(run, 2).seconds() * 1.1 + 5, 5); // It is rounded up to 10 s.
}

TEST(Construction, TheWayBackKeepsThePeriodAndOnlyRoundsThatFitAreMade)
{
    // A round takes over 20 minutes, so the fourth, at 07:50, would not.
    const Planned planned(valleyLine("RB", "turns = true\nperiod_min = 30\nfirst = 06:20:00\ntolerance_min = 0"));
    ASSERT_THAT(messages(planned.diagnostics), IsEmpty());
    EXPECT_EQ(planned.scenario.timetable.runs.size(), 2U * 3);
    EXPECT_EQ(*planned.callsOf("RB 2/4")[0].departure - *planned.callsOf("RB 2/2")[0].departure, 30min);
    EXPECT_EQ(*planned.callsOf("RB 2/6")[0].departure - *planned.callsOf("RB 2/4")[0].departure, 30min);
}

TEST(Construction, APassingTrainTakesTheFastestOpenTrack)
{
    const auto journeyBy = [](const std::string& track) {
        const Planned planned(lineOf("ICE 1", "'NM', 'NE', 'ND'", "tracks = ['', '" + track + "', '']"));
        return planned.callsOf("ICE 1/2").back().firstTime() - planned.callsOf("ICE 1/2").front().lastTime();
    };
    EXPECT_LE(journeyBy(""), journeyBy("8"));
    EXPECT_LT(journeyBy(""), journeyBy("3"));
}

TEST(Analysis, CountsEachTrainOnALineWhicheverStationsItNamesAndOverAnHourAtLeast)
{
    const auto sectionsOf = [](const std::string& stations) {
        const Planned planned(valleyLine("RF 1", "first = 06:10:00") + lineOf("LDF 1", stations, "first = 06:25:00"));
        Diagnostics diagnostics;
        return analyse(*RoutedTimetable::of(planned.scenario, planned.scenario.timetable, diagnostics)).sections;
    };
    const auto named = sectionsOf("'NM', 'NZB', 'NZT'");
    const auto leftOut = sectionsOf("'NM', 'NZT'");
    ASSERT_EQ(leftOut.size(), 2U);
    EXPECT_EQ(leftOut[0].trains, 2U);
    EXPECT_NEAR(leftOut[0].occupation, named[0].occupation, 0.02);
    EXPECT_LT(named[0].occupation, 2 * 15.0 / 60); // Neither holds a section for as long as they are apart.
}

TEST(Construction, AConnectionIsMadeOrElseExplained)
{
    const auto connecting = [](const std::string& first) {
        return Planned(
            lineOf("ICE 1", "'NM', 'NEW', 'NE', 'ND'", "stops = ['NE']\nfirst = 06:20:00\ntolerance_min = 0") +
            lineOf("IC", "'NE', 'NEH', 'ND'", "turns = true\ntracks = ['4', '', '']\n" + first) +
            "[[connection]]\nstation = 'NE'\nfrom = 'ICE 1'\nto = 'IC'\nleast_min = 4\nmost_min = 6\n");
    };
    const Planned made = connecting("");
    const Duration change = *made.callsOf("IC 1/2")[0].departure - *made.callsOf("ICE 1/2")[2].arrival;
    EXPECT_TRUE(change >= 4min && change <= 6min) << change / 1s;
    const Planned missed = connecting("first = 06:00:00");
    ASSERT_EQ(missed.construction->unmet.size(), 1U);
    EXPECT_THAT(missed.construction->unmet[0].cause, HasSubstr("no path of IC leaves 0:04:00 to 0:06:00 later"));
}

TEST(Construction, ARoundWithoutAPathIsDroppedAndSaysWhoIsInItsWay)
{
    const std::string fixed = "first = 06:30:00\ntolerance_min = 0";
    const Planned planned(valleyLine("RF 1", fixed) + valleyLine("LDF 1", fixed));
    EXPECT_EQ(planned.scenario.timetable.runs.size(), 1U);
    ASSERT_EQ(planned.construction->unmet.size(), 1U);
    EXPECT_THAT(planned.construction->unmet[0].cause,
                testing::ContainsRegex("F 1 has no path within 0:00:00 of 06:30:00: in its way are (R|LD)F 1"));
}

TEST(Construction, FineTuningMovesOnlyStopsBetweenMainStationsAndSavesEnergy)
{
    const auto tuned = [](const char* flag) {
        return Planned(
            "[fine_tuning]\nfinal_delay_weight = 0.05\ndelay_weight = 0.01\n" +
            lineOf("RE", "'NM', 'NMH', 'NE', 'NEH', 'ND'",
                   std::string(
                       "turns = true\nfirst = 06:00:00\nstops = ['NE', 'NEH']\nmargin_percent = 15\n"
                       "tracks = ['3', '1', '3', '2', '1']\nback_tracks = ['1', '5', '2', '2', '3']\nfine_tune = ") +
                       flag));
    };
    const Planned plain = tuned("false");
    const Planned fine = tuned("true");
    const TuningResult& result = fine.construction->tuning;
    EXPECT_GT(result.stopsMoved, 0);
    EXPECT_LT(result.after.costBy({1, 0.05, 0.01}), result.before.costBy({1, 0.05, 0.01}));
    for (const char* train : {"RE 1/2", "RE 2/2"}) {
        EXPECT_EQ(fine.callsOf(train).front().departure, plain.callsOf(train).front().departure);
        EXPECT_EQ(fine.callsOf(train).back().arrival, plain.callsOf(train).back().arrival);
    }
    const Planned thrifty("[fine_tuning]\nfinal_delay_weight = 0\ndelay_weight = 0\n" +
                          valleyLine("RB", "turns = true\nstops = ['NZB']"));
    EXPECT_LE(thrifty.construction->tuning.after.energy, thrifty.construction->tuning.before.energy);
}

TEST(Construction, ImpossibleOrMalformedWishesNameTheirLineAndCause)
{
    for (const auto& [lines, cause] : std::map<std::string, std::string>{
             {"", "it has no [[line]]"},
             {valleyLine("RB", "turns = true\nperiod_min = 15"), "lines.toml:5: error: a round of RB takes 0:2"},
             {valleyLine("RB", "first = 07:55:00"), "which is after until"},
             {valleyLine("TGV", ""), "give the line its vehicles or a class"},
             {valleyLine("Twin", "class = 'RB'\nvehicle_count = 2"), "has 1 that are free"},
             {valleyLine("RB", "") + valleyLine("Other", "vehicles = 'RB'"), "the vehicle RB has other work"},
             {valleyLine("RB", "stops = ['NE']"), "lines.toml:7: error: NE is not among the line's stations"},
             {valleyLine("RB", "tracks = ['4', '9', '']"), "there is no track \"9\""},
             {valleyLine("RB", "tracks = ['4']"), "a list of 3"},
             {valleyLine("RB", "period = 30"), "unknown key"},
             {valleyLine("RB", "first = 05:50:00"), "first is not between from and until"},
             {valleyLine("Goods", "class = 'Freight'"), "one of "},
             {valleyLine("RB", "vehicle_count = 3"), "vehicle_count goes with class"},
             {valleyLine("RB", "turn_s = 90"), "only a line with turns = true has turn_s"},
             {lineOf("RB", "'NSCH', 'NM'", ""), "lines.toml:6: error: NSCH is a fiddle yard"},
             {valleyLine("RB", "dwell_s = 5"), "a number from 30"},
             {lineOf("RB", "'NM', 'Atlantis'", ""), "Atlantis"},
             {lineOf("RB", "'NM', 'NMB', 'NE'", "stops = ['NMB']"),
              "RB finds no route from NM to NMB with a stopping position"},
             {valleyLine("RB", "") + "[[connection]]\nstation = 'NZB'\nfrom = 'RB'\nto = 'X'\n",
              "RB has no such stop at NZB"}}) {
        const Planned planned(lines);
        EXPECT_FALSE(planned.construction) << lines;
        EXPECT_THAT(messages(planned.diagnostics), Contains(HasSubstr(cause)));
    }
}

} // namespace
} // namespace raillab
