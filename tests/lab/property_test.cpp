#include "support/lab_bench.h"
#include "support/random_railway.h"
#include "support/storm.h"

#include <set>

namespace raillab {
namespace {

/// A timetable is refused beforehand if no order of its trains gets them all through.
bool isWorkable(const RandomRailway& railway)
{
    Faults faults;
    const bool workable =
        WorkingPlan::create(*railway.scenario.network, railway.scenario.timetable, faults).has_value();
    EXPECT_THAT(messages(faults),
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

} // namespace
} // namespace raillab
