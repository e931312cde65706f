#include "support/clicks.h"
#include "support/random_railway.h"
#include "support/storm.h"

#include <set>

namespace raillab {
namespace {

/// A timetable is refused beforehand if no order of its trains gets them all through.
bool isWorkable(const RandomRailway& railway)
{
    Diagnostics diagnostics;
    const bool workable =
        WorkingPlan::create(*railway.scenario.network, railway.scenario.timetable, diagnostics).has_value();
    EXPECT_THAT(messages(diagnostics),
                testing::Each(testing::ContainsRegex("would block each other|another vehicle stands")));
    return workable;
}

/// Checks from the true occupation, without the watchdog, that no circuit ever held two vehicles.
void expectWholeAndSafe(const LabBench& bench)
{
    ASSERT_THAT(bench.troubles(), testing::IsEmpty()) << bench.story();
    const Score total = summarise(bench.lab.results()).total;
    EXPECT_EQ(total.runsCompleted, total.runsPlanned);
    std::set<CircuitId> occupied;
    for (const auto& [time, change] : bench.events<event::Occupation>()) {
        EXPECT_TRUE(change.begins ? occupied.insert(change.circuit).second : occupied.erase(change.circuit) == 1)
            << bench.scenario.network->infrastructure.label(change.circuit) << " at " << formatClock(time);
    }
}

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
    for (std::uint64_t seed = 1; seed <= seedCount() && !HasFailure(); ++seed) {
        const RandomRailway railway(seed);
        SCOPED_TRACE("seed " + std::to_string(seed) + '\n' + railway.sketch + railway.timetable);
        if (!isWorkable(railway)) {
            continue;
        }
        LabBench bench(railway.scenario);
        bench.runToEnd();
        expectWholeAndSafe(bench);
        covered["a train longer than a track"] += railway.stopsOnAShortTrack ? 1 : 0;
        covered["a dead-end branch"] += railway.usesBranch ? 1 : 0;
        covered["two requests in one millisecond"] += hasSimultaneousRequests(bench) ? 1 : 0;
        covered["midnight"] += bench.lab.results().time() > at("24:00") ? 1 : 0;
    }
    EXPECT_THAT(covered, testing::AllOf(testing::SizeIs(4),
                                        testing::Each(testing::Pair(testing::_, testing::Ge(seedCount() / 20)))));
}

TEST(RandomRailways, NoTrainIsHeldForAStablingMoveThatNobodyNeeds)
{
    // On this railway, T2 would be stabled by way of the track on which T1 ends.
    LabBench bench(RandomRailway(1674).scenario);
    bench.runToEnd();
    expectWholeAndSafe(bench);
    EXPECT_EQ(bench.locked("T1", "S2 P1"), at("08:26"));
}

TEST(RandomRailways, RunSafelyToTheEndWhateverMeasuresAreTaken)
{
    std::uint64_t taken = 0;
    for (std::uint64_t seed = 1; seed <= seedCount() / 2 && !HasFailure(); ++seed) {
        const RandomRailway railway(seed);
        SCOPED_TRACE("seed " + std::to_string(seed) + '\n' + railway.sketch + railway.timetable);
        if (!isWorkable(railway)) {
            continue;
        }
        LabBench bench(railway.scenario);
        Random random(seed);
        for (int measure = 0; measure < 200; ++measure) {
            bench.lab.scheduler().runUntil(bench.lab.scheduler().now() + Duration(random.below(30'000)));
            taken += bench.tell({senselessMeasure(bench.scenario, bench.lab.now(), random)}) == "done" ? 1 : 0;
        }
        bench.runToEnd();
        expectWholeAndSafe(bench);
    }
    EXPECT_GT(taken, 10 * seedCount());
}

TEST(RandomRailways, RunSafelyToTheEndUnderEachDispatcher)
{
    std::size_t decisions = 0;
    for (std::uint64_t seed = 1; seed <= seedCount() / 5 && !HasFailure(); ++seed) {
        RandomRailway railway(seed);
        SCOPED_TRACE("seed " + std::to_string(seed) + '\n' + railway.sketch + railway.timetable);
        if (isWorkable(railway)) {
            railway.scenario.settings.dispatch.effort = 0.05;
            LabBench bench(railway.scenario);
            bench.dispatch(static_cast<solver::Method>(seed % solver::methodNames.size()));
            expectWholeAndSafe(bench);
            decisions += bench.decisions().size();
        }
    }
    EXPECT_GT(decisions, seedCount() / 5);
}

/// Returns the commands that were carried out, by kind.
std::map<std::size_t, std::uint64_t> clickAtRandom(LabBench& bench, std::uint64_t seed, int clicks)
{
    std::map<std::size_t, std::uint64_t> taken;
    Random random(seed);
    for (int click = 0; click < clicks; ++click) {
        bench.lab.scheduler().runUntil(bench.lab.now() + Duration(random.below(random.chance(0.3) ? 50 : 15'000)));
        const Command command = senselessCommand(bench.lab, random);
        taken[command.index()] += bench.command(command) == "done" ? 1 : 0;
        if (random.chance(0.1)) {
            bench.tell({senselessMeasure(bench.scenario, bench.lab.now(), random)});
        }
    }
    const bool isTidy = tidyUp(bench);
    bench.runToEnd();
    EXPECT_THAT(bench.events<Violation>(), testing::IsEmpty()) << bench.story();
    // A vehicle that has been shunted away may be in the others' way for good.
    if (isTidy) {
        EXPECT_THAT(bench.lab.unfinishedWork(), testing::IsEmpty()) << bench.story();
    }
    return taken;
}

TEST(RandomRailways, NoClickIsUnsafeAndTheRunEndsOnceTheyAreTakenBack)
{
    std::map<std::size_t, std::uint64_t> taken;
    for (std::uint64_t seed = 1; seed <= seedCount() && !HasFailure(); ++seed) {
        const RandomRailway railway(seed);
        SCOPED_TRACE("seed " + std::to_string(seed) + '\n' + railway.sketch + railway.timetable);
        if (isWorkable(railway)) {
            LabBench bench(railway.scenario, {.setup = {.isFallible = seed % 2 == 0}});
            std::ranges::for_each(clickAtRandom(bench, seed, 400),
                                  [&](auto each) { taken[each.first] += each.second; });
        }
    }
    // These two are taken only after a fault, which few of the clicks meet.
    EXPECT_EQ(
        taken.erase(Command(command::ResetCircuit{}).index()) + taken.erase(Command(command::PassSignal{}).index()), 2);
    EXPECT_THAT(taken, testing::AllOf(testing::SizeIs(std::variant_size_v<Command> - 2),
                                      testing::Each(testing::Pair(testing::_, testing::Ge(seedCount())))));
}

TEST(RandomClicks, AreSafeOnTheElvaWithWrongSpeedsAndASlowBus)
{
    for (std::uint64_t seed = 1; seed <= seedCount() / 25 && !HasFailure(); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        const std::string error = seed % 2 == 0 ? "3" : "-3";
        LabBench bench(bundled("elva/concept-2", {.settings = {"virtual_lab.bus_latency_ms=20",
                                                               "virtual_lab.speed_error_percent=" + error}}));
        clickAtRandom(bench, seed, 1500);
    }
}

} // namespace
} // namespace raillab
