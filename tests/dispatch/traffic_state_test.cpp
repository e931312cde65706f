// The picture beside a running lab, of which it hears only the lines.

#include "raillab/dispatch/forecast.h"
#include "support/lab_bench.h"
#include "support/random_railway.h"
#include "support/storm.h"

namespace raillab {
namespace {

struct Observed : LabBench {
    explicit Observed(Scenario given) : LabBench(std::move(given)), traffic(scenario, planOf(scenario))
    {
        QObject::connect(&lab.reporter(), &Reporter::reported,
                         [this](const Message& message) { hear(traffic, message); });
    }

    static void hear(TrafficState& listener, const Message& message)
    {
        const auto taken = listener.receive(*decodeMessage(encode(message)));
        EXPECT_TRUE(taken) << encode(message) << ": " << taken.error().reason;
    }

    /// The share of the calls whose arrival and departure were both within 15 s of the forecast made `ahead` before.
    double shareWithin15s(Duration ahead, Duration interval)
    {
        std::map<LabTime, Table<RunId, RunForecast>> forecasts;
        for (LabTime time = lab.now(); lab.scheduler().nextTime(); time += interval) {
            lab.scheduler().runUntil(time);
            forecasts[time] = forecastOf(traffic).runs;
        }
        double calls = 0;
        double good = 0;
        for (const RunId run : scenario.timetable.runs.ids()) {
            for (std::size_t call = 0; call < lab.results()[run].calls.size(); ++call) {
                const CallResult& actual = lab.results()[run].calls[call];
                const auto later =
                    forecasts.upper_bound(actual.arrival.value_or(actual.departure.value_or(LabTime())) - ahead);
                const CallResult& told =
                    (later == forecasts.begin() ? later : std::prev(later))->second[run].calls[call];
                const auto isNear = [](auto a, auto b) { return !a || std::chrono::abs(*a - b.value()) <= 15s; };
                good += isNear(actual.arrival, told.arrival) && isNear(actual.departure, told.departure) ? 1 : 0;
                ++calls;
            }
        }
        return good / calls;
    }

    TrafficState traffic;
};

TEST(TrafficState, WithNoDisturbanceItIsWithin15SecondsTwentyMinutesAheadWithinFittedBounds)
{
    for (const char* name : {"elva/concept-1", "elva/concept-2", "elva/concept-3"}) {
        EXPECT_GE(Observed(bundled(name)).shareWithin15s(20min, 5min), 0.99) << name; // As the README says.
    }
}

TEST(TrafficState, ForeseesTheRoutesThatTheLabMustHoldBack)
{
    Observed lab(bundled("elva/concept-2"));
    std::vector<std::pair<LabTime, VehicleId>> foreseen;
    for (const Conflict& conflict : forecastOf(lab.traffic).conflicts) {
        if (conflict.overlap > seconds(5)) {
            foreseen.emplace_back(conflict.begin, conflict.second.vehicle);
        }
    }
    lab.runToEnd();
    const auto held = lab.events<event::RouteDelayed>();
    ASSERT_EQ(held.size(), foreseen.size());
    ASSERT_FALSE(held.empty());
    for (std::size_t i = 0; i < held.size(); ++i) {
        EXPECT_EQ(held[i].second.vehicle, foreseen[i].second);
        EXPECT_LE(std::chrono::abs(held[i].first - foreseen[i].first), 15s);
    }
}

/// Whether the picture has the lab's tracks for all calls, and a trajectory that never goes back.
void expectInStep(const Observed& lab, const TrafficState& traffic)
{
    const Forecast forecast = forecastOf(traffic);
    for (const RunId run : forecast.runs.ids()) {
        const raillab::Run& current = lab.lab.plan().timetable().runs[run];
        ASSERT_EQ(traffic.plan().timetable().runs[run].isCancelled, current.isCancelled) << current.number;
        for (std::size_t call = 0; !current.isCancelled && call < forecast.runs[run].calls.size(); ++call) {
            const Trip& trip = lab.lab.plan().itineraries()[current.vehicle].trips[lab.lab.plan().tripOf(run)];
            EXPECT_EQ(forecast.runs[run].calls[call].track, trackOf(lab.scenario.network->infrastructure, trip, call))
                << current.number << " at " << formatClock(lab.lab.now());
        }
    }
    for (const VehicleForecast& day : forecast.vehicles) {
        EXPECT_TRUE(std::ranges::is_sorted(day.trajectory, {}, &CurvePoint::at));
        EXPECT_TRUE(
            std::ranges::all_of(day.trajectory, [](CurvePoint point) { return std::isfinite(point.time.seconds()); }));
    }
}

/// With a second picture that joins late, as a client does.
void followAStorm(Observed& lab, Random& random, int measures, Duration longestPause)
{
    for (int measure = 0; measure < measures; ++measure) {
        lab.lab.scheduler().runUntil(lab.lab.now() +
                                     Duration(random.below(static_cast<std::size_t>(longestPause.count()))));
        if (measure % 4 == 3) {
            lab.tell(senselessRunChanges(lab.scenario, lab.lab.now(), random));
        }
        lab.tell({senselessMeasure(lab.scenario, lab.lab.now(), random),
                  senselessMeasure(lab.scenario, lab.lab.now(), random)});
    }
    expectInStep(lab, lab.traffic);
    TrafficState latecomer(lab.scenario, planOf(lab.scenario));
    for (const Message& message : lab.lab.reporter().briefing()) {
        std::ignore = latecomer.receive(message); // It cannot know yet that a run begins on another track.
    }
    for (const Message& message : lab.lab.reporter().subscriberBriefing()) {
        Observed::hear(latecomer, message);
    }
    expectInStep(lab, latecomer);
    lab.runToEnd();
    expectInStep(lab, lab.traffic);
    EXPECT_THAT(lab.troubles(), testing::IsEmpty());
}

TEST(RandomRailways, ThePictureFollowsWhateverMeasuresAreTaken)
{
    for (std::uint64_t seed = 1; seed <= seedCount() / 2 && !HasFailure(); ++seed) {
        const RandomRailway railway(seed);
        SCOPED_TRACE("seed " + std::to_string(seed) + '\n' + railway.sketch + railway.timetable);
        if (Diagnostics diagnostics;
            WorkingPlan::create(*railway.scenario.network, railway.scenario.timetable, diagnostics)) {
            Observed lab(railway.scenario);
            Random random(seed);
            followAStorm(lab, random, 60, 60s);
        }
    }
}

TEST(RandomStorms, OnTheElvaLeaveLabAndPictureWhole)
{
    for (std::uint64_t seed = 1; seed <= std::max<std::uint64_t>(seedCount() / 50, 1) && !HasFailure(); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Observed lab(bundled("elva/concept-" + std::to_string(1 + seed % 3),
                             {.delays = "draw", .seed = seed, .settings = {"link.position_period_s=45"}}));
        Random random(seed);
        followAStorm(lab, random, 300, 70s);
    }
}

} // namespace
} // namespace raillab
