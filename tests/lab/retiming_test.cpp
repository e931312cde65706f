#include "raillab/diagram/corridor.h"
#include "raillab/evaluation/estimator_fit.h"
#include "raillab/evaluation/regularity.h"
#include "raillab/formats/estimator_file.h"
#include "support/lab_bench.h"

namespace raillab {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

/// The bundled metro for so many legs, with a shorter horizon and a longer cycle, so as to be quick.
Scenario shortMetro(const std::string& delays, std::size_t legs)
{
    Scenario scenario =
        bundled("metro", {.delays = delays, .settings = {"regulator.horizon_stops=6", "link.request_period_s=15"}});
    for (const RunId run : scenario.timetable.runs.ids()) {
        scenario.timetable.runs[run].calls.resize(legs + 1);
        scenario.timetable.runs[run].calls.back().departure.reset();
        scenario.delays[run].primary.resize(legs);
        scenario.delays[run].primary.emplace_back();
    }
    return scenario;
}

TEST(Regulator, ItsRingIsDrawnWithoutAJumpBack)
{
    const Scenario scenario = bundled("metro");
    const Corridor ring(scenario.network->infrastructure, planOf(scenario), RunId(0));
    for (const PathPart& part : ring.plannedPath(scenario.timetable, RunId(1))) {
        EXPECT_NEAR((part.points.back().at - part.points.front().at).metres(), part.isDwell ? 0 : 1000, 50);
    }
}

TEST(Regulator, HoldsTheFollowerOfALateTrainAndBothRecoverWithinFittedBounds)
{
    LabBench free(shortMetro("one-train", 16));
    LabBench regulated(free.scenario);
    EXPECT_NEAR(free.lab.plan().courseOf(VehicleId(0), 0).waypoints[0].soonest.seconds(), 89.5, 0.5);
    free.runToEnd();
    regulated.dispatch(Retiming::Regulator);
    EXPECT_THAT(regulated.troubles(), IsEmpty());
    EXPECT_EQ(regulated.lab.results().messagesRejected(), 0);
    // M 8/1 is 90 s late at P35, where M 9/1 is due at 06:12.
    EXPECT_NEAR(free.departure("M 9/1", "P35", "06:12"), 0, 0.1);
    EXPECT_NEAR(regulated.departure("M 9/1", "P35", "06:12"), 52, 5); // As in open loop.
    EXPECT_LT(regularityOf(regulated.lab.results()).headwayDeviation,
              regularityOf(free.lab.results()).headwayDeviation * 0.8);
    for (const char* train : {"M 7/1", "M 8/1", "M 9/1"}) {
        EXPECT_LT(regulated.lab.results().finalDelay(regulated.run(train)), 2s);
    }
}

/// The ninth acceptance check for MOTIONAL's D15.2 asks for about 4 s, which even a regulator that ignored headways
/// would only just make. The extra dwells average exp(0.5 + 1.2² / 2) = 3.4 s, and 15 s can be regained by the next
/// departure, which leaves 0.4 s more on average, and then 0.15 s and so on. Holding the neighbours adds to that.
TEST(Regulator, RandomDwellsLeaveAMeanDelayOfAFewSeconds)
{
    for (const char* delays : {"random-1", "random-2", "random-3"}) {
        LabBench bench(shortMetro(delays, 14));
        bench.dispatch(Retiming::Regulator);
        const Regularity regularity = regularityOf(bench.lab.results());
        EXPECT_EQ(regularity.departures, 15U * 14);
        Duration drawn{};
        for (const RunId run : bench.scenario.timetable.runs.ids()) {
            drawn += bench.lab.results().primaryDelay(run);
        }
        EXPECT_LT(regularity.meanDelay - toSeconds(drawn) / (15 * 14), seconds(3)) << delays;
    }
}

/// The tenth, from table 15-5 of the source. RB is its 1056, and RE its 1097.
TEST(Meets, TheSourcesMeetIsPutOffAndBothArriveOnTime)
{
    Settings settings;
    settings.ato.equipment.add(Equipment::Unequipped);
    settings.ato.equipment.add(Equipment::Advised);
    const char* timetable = "RB 1,A,,13:51,1\nRB 1,B,13:59,14:01,2,0\nRB 1,C,14:10,,1\n"
                            "RE 1,C,,13:51,1\nRE 1,B,14:00,14:00,1\nRE 1,A,14:07,,1\n";
    ThreeStations bench(timetable, "train,A\nRB 1,2\n", settings);
    ASSERT_EQ(bench.vehicle("RB"), VehicleId(0));
    TrafficState traffic(bench.scenario, bench.lab.plan());
    QObject::connect(&bench.lab.reporter(), &Reporter::reported,
                     [&](const Message& each) { std::ignore = traffic.receive(each); });
    bench.runUntil("13:55");
    std::vector<std::string> lines;
    for (const Decision& decision : Dispatcher(bench.scenario).respond(traffic, Retiming::Meets).decisions) {
        lines.push_back(encode(decision.measures.at(0)));
        EXPECT_THAT(toString(decision.why), HasSubstr("it meets"));
    }
    EXPECT_EQ(bench.tell(lines), "done");
    const auto timeOf = [&](const char* train, std::size_t call) {
        return bench.lab.plan().timetable().runs[bench.run(train)].calls[call].lastTime();
    };
    // The wire has whole seconds, and tells of a departure only by the signal behind it.
    EXPECT_LE(abs(timeOf("RE 1", 1) - at("14:02")), 2s);
    EXPECT_LE(abs(timeOf("RB 1", 1) - at("14:02:30")), 2s);
    EXPECT_EQ(timeOf("RE 1", 2), at("14:07"));
    EXPECT_EQ(timeOf("RB 1", 2), at("14:10"));
    bench.finish();
    EXPECT_NEAR(bench.arrival("RE 1", "A", "14:07"), 0, 2);
    EXPECT_NEAR(bench.arrival("RB 1", "C", "14:10"), 0, 2);
}

TEST(Meets, AnEquippedTrainSparesItsStopAndAPunctualDayIsLeftAlone)
{
    Scenario scenario = bundled("single-track");
    LabBench punctual(scenario);
    punctual.dispatch(Retiming::Meets);
    EXPECT_THAT(punctual.decisions(), IsEmpty());

    const RunId freight = punctual.run("G 1/1");
    scenario.delays[punctual.run("RB 1/1")].primary[3] = 300s;
    LabBench free(scenario);
    LabBench tuned(scenario);
    free.runToEnd();
    tuned.dispatch(Retiming::Meets);
    EXPECT_EQ(free.lab.results()[freight].unplannedStops, 1);
    EXPECT_EQ(tuned.lab.results()[freight].unplannedStops, 0);
    EXPECT_LT(tuned.lab.results()[freight].energy.net(), free.lab.results()[freight].energy.net());
    EXPECT_EQ(tuned.lab.results().messagesRejected(), 0);
}

/// It has double track whose two ways share switches, and passing points long before the next signal.
TEST(Retiming, LeavesThePunctualElvaAloneWithinFittedBounds)
{
    for (const Retiming method : {Retiming::Regulator, Retiming::Meets}) {
        LabBench bench(bundled("elva/concept-1"));
        bench.dispatch(method);
        for (const RunId run : bench.scenario.timetable.runs.ids()) {
            EXPECT_LT(bench.lab.results().finalDelay(run).value(), 10s) << bench.scenario.timetable.runs[run].number;
        }
    }
}

TEST(Meets, LargeDelaysNeverHoldTwoTrainsForEachOther)
{
    for (std::uint64_t seed : {4U, 10U, 21U}) {
        LabBench bench(bundled("single-track", {.delays = "draw", .seed = seed}));
        bench.dispatch(Retiming::Meets);
        EXPECT_THAT(bench.troubles(), IsEmpty());
        EXPECT_LT(bench.lab.now(), at("12:00")) << seed; // The last train is due at 10:06.
    }
}

TEST(Estimator, LearnsHowMuchALateTrainRegainsWithinFittedBounds)
{
    std::deque<Experience> kept;
    std::vector<const Experience*> experiences;
    for (const char* minutes : {"0", "1", "2", "6", "7", "8", "0", "9", "1", "10"}) {
        ThreeStations bench("RB 1,A,,08:00,1\nRB 1,B,08:06,,1\n", std::string("train,A\nRB 1,") + minutes + "\n");
        bench.finish();
        experiences.push_back(&kept.emplace_back(bench.lab.results()));
    }
    ThreeStations bench("RB 1,A,,08:00,1\nRB 1,B,08:06,,1\n");
    const Seconds fastest = bench.lab.plan().courseOf(bench.vehicle("RB"), 0).waypoints[0].soonest;
    Diagnostics diagnostics;
    const Estimator::Habit habit =
        readEstimator({"e.json", writeEstimator(fitEstimator(experiences))}, diagnostics).habits.at({"RB", "A", "B"});
    EXPECT_NEAR(habit.duration.seconds(), fastest.seconds(), 1.5);
    EXPECT_NEAR(habit.lateness.seconds(), 0, 1.5);

    const EstimatorScore score = crossValidate(experiences).at(0);
    const double supplement = 360 - fastest.seconds();
    EXPECT_EQ(score.estimates, 10U);
    EXPECT_LT(score.error.seconds(), 1.5);
    EXPECT_NEAR(score.errorOfSameDelay.seconds(), (60 + 60 + std::min(120.0, supplement) + 5 * supplement) / 10, 1.5);
}

} // namespace
} // namespace raillab
