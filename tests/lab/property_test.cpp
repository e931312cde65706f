// RapidCheck draws the railways and the clicks, so a case that fails is shrunk to a small one before it is shown.

#include "raillab/evaluation/run_score.h"
#include "raillab/study/delay_bound.h"
#include "support/clicks.h"
#include "support/faulty_lab.h"
#include "support/inspector.h"
#include "support/order_search.h"
#include "support/storm.h"
#include "support/tangled_railway.h"

#include <fmt/format.h>
#include <rapidcheck.h>

#include <set>

namespace raillab {
namespace {

/// As it was last drawn, to be shown with a failure.
std::string& lastRailway()
{
    static std::string text;
    return text;
}

/// With a fixed seed, so that a failure comes again. Each attempt to shrink it is a whole run, so they are limited.
void forRandomCases(std::uint64_t cases, const std::function<void()>& property)
{
    constexpr int mostShrinks = 200;
    int shrinks = 0;
    std::optional<std::string> smallestFailure; // The single choices say nothing; the railway and its story do.
    const auto limited = [&] {
        if (smallestFailure && ++shrinks > mostShrinks) {
            return;
        }
        try {
            property();
        } catch (const rc::detail::CaseResult& result) {
            if (result.type == rc::detail::CaseResult::Type::Failure) {
                smallestFailure = lastRailway() + '\n' + result.description;
            }
            throw;
        }
    };
    const auto result = rc::detail::checkTestable(
        limited, rc::detail::TestMetadata{}, rc::detail::TestParams{.seed = 1, .maxSuccess = static_cast<int>(cases)});
    if (rc::detail::FailureResult failure; result.match(failure)) {
        ADD_FAILURE() << smallestFailure.value_or(failure.description);
    } else {
        EXPECT_TRUE(result.is<rc::detail::SuccessResult>());
    }
}

/// It shrinks towards 0.
std::size_t drawBelow(std::size_t count)
{
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, count));
}

Choices drawnChoices()
{
    return {drawBelow,
            [](double probability) { return static_cast<double>(drawBelow(100)) >= 100 * (1 - probability); }};
}

/// A timetable is refused beforehand if no order of its trains gets them all through. Such a railway is discarded.
RandomRailway drawRailway()
{
    RandomRailway railway(drawnChoices());
    lastRailway() = railway.sketch + railway.timetable;
    Diagnostics diagnostics;
    const bool isWorkable =
        WorkingPlan::create(*railway.scenario.network, railway.scenario.timetable, diagnostics).has_value();
    RC_ASSERT(testing::Value(messages(diagnostics),
                             testing::Each(testing::ContainsRegex("would block each other|another vehicle stands"))));
    RC_PRE(isWorkable);
    return railway;
}

/// Something done to a running lab, after a pause. What it is follows from the seed and the lab's state.
using Intervention = std::pair<int, std::uint32_t>;

/// They shrink by being left out.
std::vector<Intervention> drawInterventions(int most, int longestPauseMs)
{
    const auto pause =
        rc::gen::weightedOneOf<int>({{3, rc::gen::inRange(0, 50)}, {7, rc::gen::inRange(0, longestPauseMs)}});
    const auto one =
        rc::gen::noShrink(rc::gen::resize(rc::kNominalSize, rc::gen::pair(pause, rc::gen::arbitrary<std::uint32_t>())));
    return *rc::gen::resize(most, rc::gen::container<std::vector<Intervention>>(one));
}

/// A lab under the safety rules of the proof.
struct InspectedLab : LabBench {
    using LabBench::LabBench;

    void require(bool holds, const std::string& what) const
    {
        if (!holds) {
            RC_FAIL(what + '\n' + story());
        }
    }

    void requireSafe() const
    {
        require(!inspector.breach(), inspector.breach().value_or(""));
        require(inspector.inspections() > 0, "nothing was inspected");
        require(events<Violation>().empty(), "the watchdog has barked");
    }

    /// Also checks from the true occupation, without the watchdog, that no circuit ever held two vehicles.
    void requireWholeAndSafe() const
    {
        requireSafe();
        require(troubles().empty(), fmt::format("{}", fmt::join(troubles(), "\n")));
        const Score total = summarise(lab.results()).total;
        require(total.runsCompleted + total.runsCancelled == total.runsPlanned, "a run is not complete");
        std::set<CircuitId> occupied;
        for (const auto& [time, change] : events<event::Occupation>()) {
            require(change.begins ? occupied.insert(change.circuit).second : occupied.erase(change.circuit) == 1,
                    "two vehicles are in one circuit at " + formatClock(time));
        }
    }

    SafetyInspector inspector{lab};
};

/// Whether a request had to wait for one that was granted in the same millisecond.
bool hasSimultaneousRequests(const LabBench& bench)
{
    const auto locks = bench.events<event::RouteLocked>();
    return std::ranges::any_of(bench.events<event::RouteDelayed>(), [&](const auto& delayed) {
        return delayed.first.time_since_epoch() % 1min == 0ms &&
               std::ranges::count(locks, delayed.first, [](const auto& lock) { return lock.first; }) > 0;
    });
}

TEST(RandomRailways, RunSafelyToTheEnd)
{
    std::map<std::string, std::uint64_t> covered;
    forRandomCases(seedCount(), [&] {
        const RandomRailway railway = drawRailway();
        InspectedLab bench(railway.scenario);
        bench.runToEnd();
        bench.requireWholeAndSafe();
        covered["a train longer than a track"] += railway.stopsOnAShortTrack ? 1 : 0;
        covered["a dead-end branch"] += railway.usesBranch ? 1 : 0;
        covered["two requests in one millisecond"] += hasSimultaneousRequests(bench) ? 1 : 0;
        covered["midnight"] += bench.lab.results().time() > at("24:00") ? 1 : 0;
    });
    EXPECT_THAT(covered, testing::AllOf(testing::SizeIs(4),
                                        testing::Each(testing::Pair(testing::_, testing::Ge(seedCount() / 20)))));
}

TEST(TangledRailways, WhatIsAcceptedCompletesAndADeadlockIsRefusedOnlyIfNoOrderAvoidsIt)
{
    std::map<std::string, std::uint64_t> covered;
    forRandomCases(4 * seedCount(), [&] {
        const TangledRailway railway(drawnChoices());
        lastRailway() = railway.sketch + railway.trains + railway.timetable;
        const ScratchFolder folder;
        const Scenario scenario = bundled(folder.write("layout.xml", xmlOf(railway.sketch)),
                                          {.companions = {folder.write("trains.xml", railway.trains),
                                                          folder.write("timetable.csv", railway.timetable)}});
        Diagnostics diagnostics;
        if (WorkingPlan::create(*scenario.network, scenario.timetable, diagnostics)) {
            InspectedLab bench(scenario);
            bench.runToEnd();
            bench.requireWholeAndSafe();
            std::ranges::for_each(railway.usedFeatures, [&](const std::string& feature) { ++covered[feature]; });
            return;
        }
        const std::string refusal = messages(diagnostics).front();
        lastRailway() += refusal;
        if (refusal.find("would block each other") != std::string::npos) {
            RC_ASSERT(!someOrderGetsAllThrough(*scenario.network,
                                               planItineraries(*scenario.network, scenario.timetable, diagnostics)));
            ++covered["deadlock"];
        } else {
            RC_ASSERT(testing::Value(refusal,
                                     testing::ContainsRegex(" m long|longer than the track|another vehicle stands")));
        }
    });
    EXPECT_THAT(covered, testing::AllOf(testing::SizeIs(6),
                                        testing::Each(testing::Pair(testing::_, testing::Ge(seedCount() / 10)))));
}

TEST(RandomRailways, NoTrainIsHeldForAStablingMoveThatNobodyNeeds)
{
    // On this railway, T2 would be stabled by way of the track on which T1 ends.
    LabBench bench(RandomRailway(1674).scenario);
    bench.runToEnd();
    EXPECT_THAT(bench.troubles(), testing::IsEmpty());
    EXPECT_EQ(bench.locked("T1", "S2 P1"), at("08:26"));
}

TEST(RandomRailways, RunSafelyToTheEndWhateverMeasuresAreTaken)
{
    std::uint64_t taken = 0;
    forRandomCases(seedCount() / 2, [&] {
        InspectedLab bench(drawRailway().scenario);
        for (const auto& [pause, seed] : drawInterventions(400, 40'000)) {
            bench.lab.scheduler().runUntil(bench.lab.now() + Duration(pause));
            Random random(seed);
            taken += bench.tell({senselessMeasure(bench.scenario, bench.lab.now(), random)}) == "done" ? 1 : 0;
        }
        bench.runToEnd();
        bench.requireWholeAndSafe();
    });
    EXPECT_GT(taken, 10 * seedCount());
}

TEST(RandomRailways, EveryRunIsMadeOrCancelledWhateverIsDoneToTheRuns)
{
    std::map<std::string, std::uint64_t> taken;
    forRandomCases(seedCount(), [&] {
        RandomRailway railway = drawRailway();
        Scenario& scenario = railway.scenario;
        if (drawBelow(2) == 1) {
            scenario.disruptions = drawDisruptions(*scenario.network, scenario.timetable, drawBelow(1'000'000));
        }
        InspectedLab bench(scenario);
        for (const auto& [pause, seed] : drawInterventions(200, 60'000)) {
            bench.lab.scheduler().runUntil(bench.lab.now() + Duration(pause));
            Random random(seed);
            const auto lines = random.chance(0.5) ? senselessRunChanges(scenario, bench.lab.now(), random)
                                                  : std::vector{senselessMeasure(scenario, bench.lab.now(), random)};
            const bool isTaken = bench.tell(lines) == "done";
            lastRailway() += isTaken ? fmt::format("{} {}\n", formatClock(bench.lab.now()), fmt::join(lines, " ")) : "";
            taken[lines.front().substr(0, lines.front().find('|', 2))] += isTaken ? 1 : 0;
        }
        bench.runToEnd();
        bench.requireWholeAndSafe();
    });
    for (const std::string kind : {"cancelRun", "endRunAt", "startRunAt", "assignVehicle", "divertRun", "addRun"}) {
        EXPECT_GT(taken["0|" + kind], seedCount() / 20) << kind;
    }
}

TEST(RandomRailways, NoDispatcherStrandsARunInADisruptionOrGetsBelowTheFloor)
{
    forRandomCases(seedCount() / 5, [&] {
        RandomRailway railway = drawRailway();
        Scenario& scenario = railway.scenario;
        scenario.settings.dispatch.effort = 0.05;
        scenario.settings.dispatch.goal = static_cast<DispatchSettings::Goal>(drawBelow(2));
        scenario.disruptions = drawDisruptions(*scenario.network, scenario.timetable, drawBelow(1'000'000));
        for (const Disruption& each : scenario.disruptions) {
            lastRailway() +=
                fmt::format("{} {} from {} to {}\n", disruptionKindNames[static_cast<std::size_t>(each.kind)],
                            each.name(), formatClock(each.begin), formatClock(*each.end));
        }
        InspectedLab bench(scenario);
        bench.dispatch(drawBelow(2) == 1 ? solver::Method::Auto
                                         : static_cast<solver::Method>(drawBelow(solver::methodNames.size())));
        bench.requireWholeAndSafe();
        const WorkingPlan plan = planOf(scenario);
        for (const RunId id : scenario.timetable.runs.ids()) {
            const raillab::Run& run = scenario.timetable.runs[id];
            const DelayBound bound(scenario.network, scenario.settings, run,
                                   plan.itineraries()[run.vehicle].trips[plan.tripOf(id)]);
            RC_ASSERT(bound.under(scenario.delays[id], scenario.disruptions).seconds() <=
                      toSeconds(RunScore(bench.lab.results(), id).finalDelay()).seconds());
        }
    });
}

TEST(RandomRailways, RunSafelyToTheEndUnderEachDispatcher)
{
    std::size_t decisions = 0;
    forRandomCases(seedCount() / 5, [&] {
        RandomRailway railway = drawRailway();
        railway.scenario.settings.dispatch.effort = 0.05;
        InspectedLab bench(railway.scenario);
        bench.dispatch(static_cast<solver::Method>(drawBelow(solver::methodNames.size())));
        bench.requireWholeAndSafe();
        decisions += bench.decisions().size();
    });
    EXPECT_GT(decisions, seedCount() / 5);
}

/// Counts the commands that were carried out, by kind.
void clickAtRandom(InspectedLab& bench, int mostClicks, std::map<std::size_t, std::uint64_t>& taken)
{
    bench.lab.clock().keepGoing(); // As at the desk. Otherwise an hour's standstill would end the run.
    for (const auto& [pause, seed] : drawInterventions(mostClicks, 15'000)) {
        bench.lab.scheduler().runUntil(bench.lab.now() + Duration(pause));
        Random random(seed);
        const Command command = senselessCommand(bench.lab, random);
        const std::size_t before = hashOf(bench.lab.interlocking());
        const bool isDone = bench.command(command) == "done";
        bench.require(isDone || hashOf(bench.lab.interlocking()) == before, "a refusal has changed the interlocking");
        taken[command.index()] += isDone ? 1 : 0;
        if (random.chance(0.1)) {
            bench.tell({senselessMeasure(bench.scenario, bench.lab.now(), random)});
        }
    }
    const bool isTidy = tidyUp(bench);
    bench.lab.scheduler().runUntil(bench.lab.now() + 1min);
    bench.lab.clock().keepGoing(false);
    bench.runToEnd();
    bench.requireSafe();
    // A vehicle that has been shunted away may be in the others' way for good.
    const auto unfinished = bench.lab.unfinishedWork();
    bench.require(!isTidy || unfinished.empty(), fmt::format("{}", fmt::join(unfinished, "\n")));
}

TEST(RandomRailways, NoClickIsUnsafeAndTheRunEndsOnceTheyAreTakenBack)
{
    std::map<std::size_t, std::uint64_t> taken;
    forRandomCases(seedCount(), [&] {
        const RandomRailway railway = drawRailway();
        InspectedLab bench(railway.scenario, {.setup = {.isFallible = drawBelow(2) == 1}});
        clickAtRandom(bench, 1000, taken);
    });
    // These are taken only after a fault, which few of the clicks meet, or for detectors that cannot be asked.
    for (const Command& rare :
         std::array<Command, 3>{command::ResetCircuit{}, command::PassSignal{}, command::ConfirmTrack{}}) {
        EXPECT_EQ(taken.erase(rare.index()), 1);
    }
    EXPECT_THAT(taken, testing::AllOf(testing::SizeIs(std::variant_size_v<Command> - 3),
                                      testing::Each(testing::Pair(testing::_, testing::Ge(seedCount())))));
}

TEST(RandomClicks, AreSafeOnTheElvaWithWrongSpeedsAndASlowBus)
{
    std::map<std::size_t, std::uint64_t> taken;
    forRandomCases(seedCount() / 25, [&] {
        const std::string error = drawBelow(2) == 0 ? "3" : "-3";
        InspectedLab bench(bundled("elva/concept-2", {.settings = {"virtual_lab.bus_latency_ms=20",
                                                                   "virtual_lab.speed_error_percent=" + error}}));
        clickAtRandom(bench, 3000, taken);
    });
    EXPECT_GT(taken[Command(command::CancelRoute{}).index()], 0);
}

/// Without runaways: nothing can stop one that has only a bumper before it.
TEST(RandomRailways, SurviveBadFramesAndFaultsAndFinishAfterTheRecovery)
{
    std::string faults = "recover_after_s = 10\n[frames]\nlost_percent = 1\nrepeated_percent = 1\nlate_percent = 2\n";
    for (const char* kind : {"bus-lost", "station-lost", "power-cut", "short-circuit", "switch-stuck",
                             "switch-detection", "signal-failure", "miscount", "bounce", "dead-detector", "stall"}) {
        faults += fmt::format("[[fault]]\nkind = '{}'\nper_hour = 1\n", kind);
    }
    int alarms = 0;
    forRandomCases(seedCount() / 2, [&] {
        const Scenario scenario = drawRailway().scenario;
        const char* setUp = setUps.at(drawBelow(3));
        InspectedLab bench(scenario, hardwareOf(*scenario.network, setUp,
                                                fmt::format("seed = {}\n", 1 + drawBelow(1'000'000)) + faults));
        bench.runToEnd();
        bench.requireSafe();
        bench.require(bench.lab.unfinishedWork().empty(), "work is left");
        alarms += bench.lab.results().alarms();
    });
    EXPECT_GT(alarms, seedCount());
}

} // namespace
} // namespace raillab
