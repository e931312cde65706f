#include "raillab/formats/ato_json.h"
#include "raillab/links/profile_book.h"
#include "raillab/links/traffic_plan.h"
#include "support/corridor.h"

namespace raillab {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

void expectArrivalsOnTarget(const LabBench& bench)
{
    for (const RunId run : bench.scenario.timetable.runs.ids()) {
        for (std::size_t index = 0; const Call& call : bench.scenario.timetable.runs[run].calls) {
            EXPECT_THAT(toSeconds(bench.lab.results()[run].calls[index++].arrival.value() - *call.arrival).seconds(),
                        testing::AllOf(testing::Ge(-12), testing::Le(5)));
        }
    }
}

/// The fifth acceptance check for MOTIONAL's D15.2. A route that is not delayed is set before the train must brake.
TEST(Ato, AnIntercityBehindAStoppingTrainNeverBrakesForASignal)
{
    LabBench without(corridorWith(7min, {"advice.kind=none"}));
    without.runToEnd();
    const Course& course = without.lab.plan().courseOf(without.vehicle("IC 1"), 0);
    EXPECT_NEAR(toSeconds(at("06:31:33") - at("06:07")) / (course.waypoints[1].soonest - course.waypoints[0].soonest),
                1.07, 0.001);
    EXPECT_THAT(without.events<event::RouteDelayed>(), testing::Not(IsEmpty()));

    for (const char* setting : {"ato.architecture=distributed", "ato.architecture=remote", "ato.equipment=advised"}) {
        SCOPED_TRACE(setting);
        LabBench bench(corridorWith(7min, {setting}));
        bench.runToEnd();
        EXPECT_THAT(bench.troubles(), IsEmpty());
        EXPECT_THAT(bench.events<event::RouteDelayed>(), IsEmpty());
        expectArrivalsOnTarget(bench);
        EXPECT_LT(bench.lab.results()[RunId(1)].energy.net(), without.lab.results()[RunId(1)].energy.net());
    }
}

/// The end of the third: no overlap remains.
TEST(Ato, ALeaderThatUsesUpItsToleranceHindersNobody)
{
    Scenario scenario = corridorWith(460s, {"ato.buffer_before_s=1", "ato.buffer_after_s=1"});
    LabBench probe(scenario);
    probe.runUntil("06:05");
    const Envelope& envelope = *probe.lab.autopilot().envelopeOf(probe.vehicle("RB 1"));
    const auto window = std::ranges::find(envelope, 4U, &EnvelopeLeg::waypoint)->departure.value();
    ASSERT_EQ(toLabTime(window.earliest), at("06:13:48"));
    ASSERT_GT(window.latest, window.earliest + seconds(5));
    scenario.delays[RunId(0)].primary[3] = toDuration(window.latest - window.earliest);
    LabBench bench(scenario);
    bench.runToEnd();
    EXPECT_THAT(bench.events<event::RouteDelayed>(), IsEmpty());
    expectArrivalsOnTarget(bench);
}

TEST(Ato, AnUnequippedTrainRunsAsWithoutEnvelopes)
{
    LabBench without(corridorWith(7min, {"advice.kind=none"}));
    LabBench unequipped(corridorWith(7min, {"ato.equipped_percent=0"}));
    without.runToEnd();
    unequipped.runToEnd();
    EXPECT_EQ(unequipped.lab.results()[RunId(1)].energy.net(), without.lab.results()[RunId(1)].energy.net());
    EXPECT_THAT(unequipped.lab.results().atoEvents(), IsEmpty());
}

/// The sixth. For seven minutes, the last IC makes no more than 80 km/h.
std::vector<Tier> tiersUnder(const std::string& architecture)
{
    LabBench bench(corridorWith(20min, {"ato.architecture=" + architecture, "advice.strategy=cruising"}));
    bench.runUntil("06:40:05");
    EXPECT_EQ(bench.command(command::SetThrottle{bench.vehicle("IC 4"), 80_kmh}), "done");
    bench.runUntil("06:47");
    EXPECT_EQ(bench.command(command::SetThrottle{bench.vehicle("IC 4"), std::nullopt}), "done");
    bench.runToEnd();
    std::vector<Tier> tiers;
    for (const auto& [time, escalated] : bench.events<event::Escalated>()) {
        EXPECT_EQ(escalated.run, bench.run("IC 4/1"));
        if (std::ranges::count(tiers, escalated.tier) == 0) {
            tiers.push_back(escalated.tier);
        }
    }
    // In the end, the plan has the time that the train can make.
    const event::Retimed last = bench.events<event::Retimed>().back().second;
    EXPECT_NEAR(last.delay.seconds(), bench.arrival("IC 4/1", "OS", "07:01:33"), 6);
    EXPECT_GT(bench.lab.planVersion(), 1);
    return tiers;
}

TEST(Ato, OneDisturbanceEscalatesAsEachArchitectureHasIt)
{
    EXPECT_THAT(tiersUnder("remote"), ElementsAre(Tier::Management));
    EXPECT_THAT(tiersUnder("onboard"), ElementsAre(Tier::Onboard, Tier::Management));
    EXPECT_THAT(tiersUnder("centralised"), ElementsAre(Tier::Trackside, Tier::Management));
    EXPECT_THAT(tiersUnder("distributed"), ElementsAre(Tier::Onboard, Tier::Trackside, Tier::Management));
}

std::string offerPlan(LabBench& bench, const ato::TrafficPlan& plan)
{
    const auto measures = measuresFor(bench.lab, plan);
    if (!measures) {
        return measures.error().reason;
    }
    std::vector<std::string> lines;
    std::ranges::transform(*measures, std::back_inserter(lines), [](const Message& each) { return encode(each); });
    return bench.tell(lines);
}

TEST(Ato, RouteSettingAndEnvelopesFollowThePlansOrder)
{
    LabBench bench(corridorWith(7min));
    bench.runUntil("06:08");
    ato::TrafficPlan plan = trafficPlanOf(bench.lab);
    plan.orders->push_back({"RB 1/1", "DA", "N2", "IC 1/1", "DA", "N1"});
    ASSERT_EQ(offerPlan(bench, plan), "done");
    EXPECT_GT(bench.lab.planVersion(), plan.version);
    bench.runUntil("06:08:01");
    EXPECT_EQ(trafficPlanOf(bench.lab).orders->size(), 1U);
    // The stopping train is due at Oster at 06:38:38, and there is no other place to pass it.
    EXPECT_GT(trafficPlanOf(bench.lab).trains[1].calls[1].expectedArrival, at("06:38:38"));
    const event::Retimed retimed = bench.events<event::Retimed>().at(0).second;
    EXPECT_EQ(retimed.leader, bench.run("RB 1/1"));
    bench.runUntil("06:22:40");
    const std::int64_t beforeItIsMet = bench.lab.planVersion();
    bench.runUntil("06:22:50");
    EXPECT_GT(bench.lab.planVersion(), beforeItIsMet);
    bench.runToEnd();
    EXPECT_LT(bench.locked("RB 1", "DA N2"), bench.locked("IC 1", "DA N1"));
    EXPECT_EQ(bench.lab.results()[RunId(1)].unplannedStops, 0);
}

TEST(TrafficPlan, IsTakenWholeOrNotAtAll)
{
    LabBench bench(corridorWith(7min, {"advice.kind=none"}));
    bench.runUntil("06:05");
    const ato::TrafficPlan inForce = trafficPlanOf(bench.lab);
    EXPECT_THAT(*measuresFor(bench.lab, inForce), IsEmpty());

    ato::TrafficPlan plan = inForce;
    plan.trains[0].calls[4].departure = at("06:24");
    plan.trains[1].calls[1].route->track = "2";
    const auto spoilt = [&](const std::function<void(ato::TrafficPlan&)>& spoil) {
        ato::TrafficPlan wrong = plan;
        spoil(wrong);
        return offerPlan(bench, wrong);
    };
    EXPECT_THAT(spoilt([](auto& each) { each.trains[2].train = "IC 9/9"; }), HasSubstr("IC 9/9"));
    EXPECT_THAT(spoilt([](auto& each) { each.trains[2].calls[0].departure = at("06:36:30"); }),
                HasSubstr("may not leave before"));
    EXPECT_THAT(spoilt([](auto& each) { each.trains[0].calls[0].departure = at("06:06"); }), HasSubstr("has left"));
    EXPECT_THAT(spoilt([](auto& each) { each.trains[2].calls[1].route->track = "7"; }), HasSubstr("IC 4/1 at OS"));
    EXPECT_THAT(spoilt([](auto& each) {
                    each.orders->push_back({"RB 1/1", "DA", "X", "IC 1/1", "DA", "N1"});
                }),
                HasSubstr("\"X\""));
    EXPECT_EQ(writeAtoJson(trafficPlanOf(bench.lab)), writeAtoJson(inForce));

    EXPECT_EQ(offerPlan(bench, plan), "done");
    EXPECT_EQ(offerPlan(bench, plan), "it is made from version 1, but 3 is in force");
    bench.runToEnd();
    EXPECT_NEAR(bench.departure("RB 1/1", "DA", "06:24"), 0, 2.1); // Its switch takes 2 s.
    EXPECT_EQ(bench.call("IC 1/1", "OS").track, "2");
}

/// The eleventh, with Forecast.AnEstimateCountsFromItsThresholdOn.
TEST(Ato, AnEstimateIsForwardedOnlyFromItsThresholdOn)
{
    const auto estimatesAfter = [](Duration delay) {
        Scenario scenario = corridorWith(20min, {"forecast.estimate_threshold_s=120", "advice.strategy=cruising"});
        scenario.delays[RunId(2)].primary[0] = delay;
        LabBench bench(scenario);
        bench.runToEnd();
        std::vector<std::string> lines = bench.wire();
        std::erase_if(lines, [](const std::string& line) { return line.find("arrivalEstimate") == std::string::npos; });
        return lines;
    };
    // It has 96 s of supplement.
    EXPECT_THAT(estimatesAfter(96s + 110s), IsEmpty());
    EXPECT_THAT(estimatesAfter(96s + 130s), testing::Contains(testing::ContainsRegex("IC 4/1.OS.07:03:[34]")));
}

template <typename Document>
void expectRoundTrip(const Document& document)
{
    const std::string text = writeAtoJson(document);
    Diagnostics diagnostics;
    const auto read = readAtoJson<Document>({"document", text}, diagnostics);
    ASSERT_TRUE(read) << testing::PrintToString(messages(diagnostics)) << text;
    EXPECT_EQ(writeAtoJson(*read), text);
}

/// The thirteenth.
TEST(Profiles, GoThereAndBackAndTheirReferencesResolve)
{
    LabBench bench(bundled("elva/concept-1",
                           {.settings = {"advice.kind=envelope", "ato.architecture=centralised", "day=2024-09-23"}}));
    ProfileBook book(bench.lab);
    std::size_t points = 0;
    for (const char* time : {"06:20", "06:35", "06:50"}) {
        bench.runUntil(time);
        for (const VehicleId vehicle : bench.lab.trains().vehicles()) {
            const auto journey = book.journeyOf(vehicle);
            for (const auto& point :
                 journey ? journey->timingPoints : std::vector<ato::JourneyProfile::TimingPoint>()) {
                const auto segment =
                    static_cast<std::size_t>(journey->segments.at(static_cast<std::size_t>(point.segment)).id);
                EXPECT_EQ(std::ranges::count(book.segments().at(segment).timingPoints, point.id,
                                             &ato::SegmentProfile::Place::id),
                          1)
                    << point.name;
                ++points;
            }
            if (const auto status = book.statusOf(vehicle)) {
                EXPECT_EQ(status->header->stamp.day, 5379);
                EXPECT_LE(status->position, book.segments().at(static_cast<std::size_t>(*status->segment)).length);
                EXPECT_TRUE(journey->trajectory);
                expectRoundTrip(*status);
                expectRoundTrip(*journey);
            }
        }
    }
    EXPECT_GT(points, 20U);
    std::ranges::for_each(book.segments(), expectRoundTrip<ato::SegmentProfile>);
    expectRoundTrip(trafficPlanOf(bench.lab));
    EXPECT_EQ((ato::Stamp{5379, 10920}.time()), std::chrono::sys_days(std::chrono::year(2024) / 9 / 23) + 3h + 2min);
}

} // namespace
} // namespace raillab
