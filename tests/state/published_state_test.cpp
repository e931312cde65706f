#include "raillab/lab/change_publisher.h"
#include "raillab/state/state_file.h"
#include "support/clicks.h"
#include "support/lab_bench.h"

namespace raillab {
namespace {

/// The file has speeds to a thousandth.
template <typename Part>
Part rounded(Part part, std::optional<Speed> Part::*speed)
{
    part.*speed = part.*speed ? std::optional(kmh(std::round((part.*speed)->kmh() * 1000) / 1000)) : std::nullopt;
    return part;
}

/// The first stored part in which they differ, or nothing.
std::string differenceOf(const Network& network, const LabState& one, const LabState& other)
{
    const Infrastructure& infrastructure = network.infrastructure;
    for (const CircuitId id : one.circuits.ids()) {
        if (rounded(one.circuits[id], &published::Circuit::restriction) != other.circuits[id]) {
            return "circuit " + infrastructure.label(id);
        }
    }
    for (const ElementId id : one.switches.ids()) {
        if (one.switches[id] != other.switches[id] || one.trackSignals[id] != other.trackSignals[id]) {
            return infrastructure.label(id);
        }
    }
    for (const VehicleId id : one.vehicles()) {
        const auto isSame = [](const PathPoint& a, const PathPoint& b) {
            return a.heading == b.heading && abs(a.at - b.at) < metres(0.01);
        };
        // The stored list may reach further back.
        const Path& path = one.routeLists[id];
        const Path& stored = other.routeLists[id];
        if (rounded(one.trains[id], &published::Train::throttle) != other.trains[id] ||
            std::mismatch(path.rbegin(), path.rend(), stored.rbegin(), stored.rend(), isSame).first != path.rend()) {
            return network.fleet[id].name;
        }
    }
    return one.isAllStopped != other.isAllStopped || !std::ranges::equal(one.stations, other.stations) ? "the lab" : "";
}

/// Runs the lab with so many senseless commands a second. Each second's state must come back from the file.
void expectEachSecondStored(const Scenario& scenario, const Hardware& hardware, double commandRate)
{
    LabBench bench(scenario, hardware);
    bench.lab.clock().keepGoing();
    StateWriter writer(bench.scenario);
    ChangePublisher changes(bench.lab, [&](const StateChange& change) { writer.add(change); });
    std::vector<LabState> seen;
    Random random(7);
    const LabTime start = bench.lab.now();
    for (LabTime time = start + 1s; time < start + 75min; time += 1s) {
        bench.lab.scheduler().runUntil(time);
        if (random.chance(commandRate)) {
            bench.command(senselessCommand(bench.lab, random));
            bench.lab.scheduler().runUntil(time);
        }
        if (random.chance(0.1)) {
            Publisher(bench.lab).publish(seen.emplace_back(*scenario.network));
        }
    }
    changes.publishNow();

    const ScratchFolder folder;
    Diagnostics diagnostics;
    const auto stored = readStates(folder.write("states.jsonl", writer.takeNewLines()), bench.scenario, diagnostics);
    throwOnError(diagnostics);
    LabState played(*scenario.network);
    auto next = stored.value().begin();
    for (const LabState& live : seen) {
        for (; next != stored->end() && next->time <= live.now; ++next) {
            next->applyTo(played);
        }
        ASSERT_EQ(differenceOf(*scenario.network, live, played), "") << formatClock(live.now);
    }
}

TEST(StoredStates, GiveWhatTheLabPublishedInAnUndisturbedRun)
{
    expectEachSecondStored(bundled("elva/concept-2"), {}, 0);
}

TEST(StoredStates, GiveWhatTheLabPublishedUnderSenselessCommands)
{
    expectEachSecondStored(bundled("elva/concept-2"), {}, 0.01);
}

TEST(StoredStates, GiveWhatTheLabPublishedOnARailwayWithFaults)
{
    const Scenario scenario = bundled("elva/concept-1");
    expectEachSecondStored(scenario, hardwareOf(*scenario.network, "", readFile(inProject("config/faults.toml"))), 0);
}

TEST(PublishedState, ShowsARouteSetByHandWithItsLocksAndItsSignal)
{
    ThreeStations bench("RB/1,A,,08:10,1,\nRB/1,B,08:15,,1,\n");
    bench.runUntil("08:09:10");
    ASSERT_EQ(bench.command(command::SetRoute{bench.element("B A"), bench.element("B N2")}), "done");
    bench.runUntil("08:09:30");
    LabState state(*bench.scenario.network);
    Publisher(bench.lab).publish(state);

    EXPECT_EQ(state.now, at("08:09:30"));
    EXPECT_THAT(state.vehicles(), testing::ElementsAre(bench.vehicle("RB")));
    EXPECT_EQ(state.trains[bench.vehicle("RB")].number, "RB/1");
    EXPECT_TRUE(state.trackSignals[bench.element("B A")].aspect.proceed);
    EXPECT_EQ(toString(state.explanations.at(bench.element("B A"))), "it is clear to B N2, set by hand");
    EXPECT_EQ(state.switches[bench.element("B W1")],
              (published::Switch{.position = SwitchPosition::Diverging, .isLocked = true}));
    for (const RouteSection& section : bench.route("B A", "B N2")->sections) {
        EXPECT_EQ(state.circuits[section.circuit].lock, published::Circuit::Lock::Route);
    }
}

TEST(PublishedState, ItsObserverHasEachSecondOnceAndTakesNoTurn)
{
    Scheduler scheduler(LabTime(500ms));
    std::vector<Duration> seconds;
    scheduler.observeSeconds([&](LabTime second) { seconds.push_back(second.time_since_epoch()); });
    for (const Duration time : {600ms, 1000ms, 1001ms, 2000ms, 7500ms}) {
        scheduler.at(LabTime(time), [] {});
    }
    while (scheduler.step()) {
    }
    EXPECT_THAT(seconds, testing::ElementsAre(1s, 2s)); // The eighth has not ended.
    EXPECT_EQ(scheduler.now(), LabTime(7500ms));
}

} // namespace
} // namespace raillab
