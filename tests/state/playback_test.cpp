#include "raillab/state/playback.h"
#include "support/files.h"
#include "support/sketch.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

std::unique_ptr<StoredRun> storedRunIn(const std::filesystem::path& folder)
{
    Diagnostics diagnostics;
    auto run = StoredRun::read(folder, diagnostics);
    throwOnError(diagnostics);
    return run;
}

/// The times in these tests are those of the run's journal.
struct PlayedRelease : testing::Test {
    void open(const std::string& name)
    {
        run = storedRunIn(inProject("tests/released/1/runs/" + name));
        playback.emplace(*run);
    }

    const LabState& stateAt(std::string_view clock)
    {
        playback->advanceTo(at(clock));
        return playback->state();
    }

    [[nodiscard]] Names names() const { return Names(*run->scenario().network); }

    std::unique_ptr<StoredRun> run;
    std::optional<Playback> playback;
};

TEST_F(PlayedRelease, AnOperatorsCommandsShow)
{
    open("operator");
    using Lock = published::Circuit::Lock;
    const ElementId signal = names().element("AD N2");
    const CircuitId line = names().circuit("AD Line west");
    const VehicleId rb = names().vehicle("RB");

    EXPECT_TRUE(stateAt("07:59:10").trackSignals[signal].aspect.proceed);
    EXPECT_EQ(stateAt("07:59:10").circuits[line].lock, Lock::Route);
    EXPECT_EQ(stateAt("07:59:10").switches[names().element("AD W1")],
              (published::Switch{.position = SwitchPosition::Diverging, .isLocked = true}));
    EXPECT_FALSE(stateAt("07:59:21").trackSignals[signal].aspect.proceed);
    EXPECT_EQ(stateAt("07:59:21").circuits[line].lock, Lock::None);
    EXPECT_EQ(stateAt("07:59:26").switches[names().element("AD W1")].position, SwitchPosition::Straight);
    EXPECT_TRUE(stateAt("07:59:35").switches[names().element("BH W2")].isLockedByHand);
    EXPECT_TRUE(stateAt("08:00:20").circuits[names().circuit("BH Line east")].isBlocked);
    EXPECT_EQ(toString(stateAt("08:00:20").cabs[rb].waitsFor.value()), "circuit BH Line east is blocked");
    EXPECT_EQ(stateAt("08:02:00").circuits[line].restriction, 80_kmh);
    EXPECT_EQ(stateAt("08:02:00").circuits[line].occupant, rb);
    EXPECT_EQ(stateAt("08:02:00").trains[rb].throttle, 40_kmh);
    EXPECT_TRUE(stateAt("08:03:10").isAllStopped);
    EXPECT_EQ(stateAt("08:03:10").cabs[rb].speed, Speed());
    EXPECT_FALSE(stateAt("08:03:40").isAllStopped);
    EXPECT_TRUE(stateAt("08:16:30").trains[rb].isShunting);
    EXPECT_EQ(stateAt("08:16:30").routeLists[rb].back().heading.element, names().element("AD F"));
    EXPECT_EQ(stateAt("08:24:00").trains[rb].number, "RB 2/2");
    EXPECT_FALSE(stateAt("09:00:00").trains[rb].hasWork);
}

TEST_F(PlayedRelease, OnHardwareOccupationFollowsFromTheOdometer)
{
    open("hardware");
    // Three minutes into its five, the train is beyond the middle of the line.
    EXPECT_EQ(stateAt("08:03:00").circuits[names().circuit("BH Line east")].occupant, names().vehicle("RB"));
    EXPECT_EQ(stateAt("08:03:00").circuits[names().circuit("AD G1")], published::Circuit());
    EXPECT_FALSE(stateAt("08:03:00").trackSignals[names().element("AD N1")].aspect.proceed);
}

TEST_F(PlayedRelease, ARunThatWasCutOffSaysWhatWasLeft)
{
    open("cut-off");
    stateAt("09:00:00");
    EXPECT_THAT(playback->unfinishedWork(), testing::ElementsAre("RB 1/2 is before BH A"));
}

/// The virtual lab has told where each train truly was. Its odometer and route list must agree with that, to within
/// what a train runs in the second by which a state may be late; and it must have been let in.
void expectTrainsWhereTheyWere(const StoredRun& run)
{
    const Infrastructure& infrastructure = run.scenario().network->infrastructure;
    Playback playback(run);
    int checked = 0;
    for (const JournalEntry& entry : run.entries) {
        const auto* entered = std::get_if<event::Occupation>(&entry.event);
        if (entered == nullptr || !entered->begins || entry.time == run.recording.origin().start) {
            continue;
        }
        playback.advanceTo(entry.time);
        const LabState& state = playback.state();
        const bool isThere = std::ranges::any_of(state.routeLists[entered->vehicle], [&](const PathPoint& point) {
            return infrastructure.circuitAhead(point.heading) == entered->circuit &&
                   abs(point.at - state.cabs[entered->vehicle].position) < 20_m;
        });
        ASSERT_TRUE(isThere && state.circuits[entered->circuit].lock == published::Circuit::Lock::Route)
            << formatClock(entry.time) << ' ' << infrastructure.label(entered->circuit) << ' ' << isThere;
        ++checked;
    }
    EXPECT_GT(checked, 10);
}

TEST(Playback, TrainsOfTheReleaseAreWhereTheirAxlesWereCounted)
{
    for (const std::string name : {"dispatcher", "external", "exercise", "operator", "faults", "envelopes"}) {
        SCOPED_TRACE(name);
        expectTrainsWhereTheyWere(*storedRunIn(inProject("tests/released/1/runs/" + name)));
    }
}

TEST(Playback, TrainsOfAWholeDayAreSoTooWithAndWithoutStoredStates)
{
    const ScratchFolder folder;
    ASSERT_EQ(raillab({"run", "elva/concept-2", "--delays", "case-03", "--out", folder / "a"}).status, 0);
    for (const bool isReconstructed : {false, true}) {
        SCOPED_TRACE(isReconstructed);
        const auto run = storedRunIn(folder / "a");
        EXPECT_EQ(run->isReconstructed, isReconstructed);
        expectTrainsWhereTheyWere(*run);
        std::filesystem::remove(folder / "a/states.jsonl");
    }
}

} // namespace
} // namespace raillab
