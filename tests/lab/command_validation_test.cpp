#include "raillab/evaluation/recording.h"
#include "support/lab_bench.h"

#include <limits>

namespace raillab {
namespace {

/// RE has no run, and so is not on the railway.
struct CommandValidation : testing::Test, ThreeStations {
    CommandValidation() : ThreeStations("RB/1,A,,08:00,1,\nRB/1,B,08:05,08:06,1,\nRB/1,C,08:11,,1,\n")
    {
        runUntil("08:01");
    }

    /// Each with its refusal.
    [[nodiscard]] std::vector<std::pair<Command, std::string>> senseless() const
    {
        using namespace command;
        const Infrastructure& infrastructure = scenario.network->infrastructure;
        const ElementId signal = element("B A");
        const ElementId toe = element("B W1");
        const ElementId leg = infrastructure[toe].as<Switch>()->legs[0];
        const ElementId none(9999);
        const VehicleId rb = vehicle("RB");
        const std::string unplaced = "RE has no run, and so is not on the railway";
        const std::string speeds = "a speed must be from 0 to 1000 km/h";
        return {{SetRoute{none, signal}, "there is no element #9999"},
                {SetRoute{signal, none}, "there is no element #9999"},
                {SetRoute{toe, signal, true}, "B W1 is no signal"},
                {CancelRoute{none}, "there is no element #9999"},
                {CancelRoute{toe}, "B W1 is no signal"},
                {ReleaseRoute{toe}, "B W1 is no signal"},
                {PassSignal{toe}, "B W1 is no signal"},
                {ThrowSwitch{signal}, "B A is no switch"},
                {ThrowSwitch{leg}, infrastructure.label(leg) + " is no switch"},
                {LockSwitch{signal, true}, "B A is no switch"},
                {Block{leg, true}, infrastructure.label(leg) + " is neither a signal nor a switch"},
                {Block{CircuitId(9999), true}, "there is no circuit #9999"},
                {Fail{none, true}, "there is no element #9999"},
                {ResetCircuit{CircuitId(9999)}, "there is no circuit #9999"},
                {Restrict{CircuitId(9999), 40_kmh}, "there is no circuit #9999"},
                {Restrict{CircuitId(0), kmh(std::numeric_limits<double>::quiet_NaN())}, speeds},
                {Restrict{CircuitId(0), Speed::unlimited()}, speeds},
                {SetThrottle{rb, kmh(-1)}, speeds},
                {SetThrottle{rb, kmh(1e300)}, speeds},
                {SetThrottle{vehicle("RE"), 40_kmh}, unplaced},
                {SetThrottle{VehicleId(2), 40_kmh}, "there is no vehicle #2"},
                {SetShunting{vehicle("RE"), true}, unplaced},
                {PlaceVehicle{vehicle("RE")}, unplaced},
                {SetAutomatic{vehicle("RE"), false}, unplaced},
                {SetAutomatic{StationId(9999), false}, "there is no station #9999"},
                {SetDelay{RunId(1), 0, 1min}, "there is no run #1"},
                {SetDelay{RunId(0), 3, 1min}, "RB/1 has no call 3"},
                {SetDelay{RunId(0), 1, -1min}, "a delay must be from 0 to 1440 minutes"}};
    }

    /// As a run's folder has it.
    [[nodiscard]] Recording stored() const
    {
        std::string text = journalHeader({}, {}) + '\n';
        std::ranges::for_each(journal, [&](const JournalEntry& each) { text += journalLine(scenario, each) + '\n'; });
        folder.write(journalName, text);
        Diagnostics diagnostics;
        return Recording::read(folder / "", diagnostics).value();
    }

    ScratchFolder folder;
};

TEST_F(CommandValidation, ASenselessCommandIsRefusedWithItsCauseAndChangesNothing)
{
    for (const auto& [each, refusal] : senseless()) {
        EXPECT_EQ(command(each), refusal);
    }
    finish();
    EXPECT_EQ(lab.results().startingDelay(run("RB/1")), 0s);
    EXPECT_NEAR(arrival("RB/1", "C", "08:11"), 0, 5);
}

TEST_F(CommandValidation, ARefusalIsJournalledWithItsReason)
{
    command(command::SetThrottle{vehicle("RE"), 40_kmh});
    EXPECT_EQ(journalLine(scenario, {journal.back().time, journal.back().event, true}),
              R"({"time_s":28860,"event":"command_refused","command":"set_throttle","vehicle":"RE","speed_kmh":40,)"
              R"("reason":"RE has no run, and so is not on the railway"})");

    // So is one that a module refuses.
    command(command::CancelRoute{element("C A")});
    EXPECT_EQ(std::get<event::Commanded>(journal.back().event).refusal, "no route is set from C A");
}

TEST_F(CommandValidation, EachRefusalIsReadBackAsItWasWrittenButOnlyOnRequest)
{
    std::ranges::for_each(senseless(), [&](const auto& each) { command(each.first); });
    const Recording recording = stored();
    Diagnostics diagnostics;
    const auto all = recording.entries(scenario, diagnostics, Recording::Wanted::All);
    throwOnError(diagnostics);
    ASSERT_EQ(all.size(), journal.size());
    for (std::size_t index = 0; index < all.size(); ++index) {
        EXPECT_EQ(journalLine(scenario, all[index]), recording.lines()[index + 1]);
    }
    // A program that was written for the release takes each command that it reads for carried out.
    for (const JournalEntry& entry : recording.entries(scenario, diagnostics)) {
        EXPECT_FALSE(holds_alternative<event::Commanded>(entry.event));
    }
}

} // namespace
} // namespace raillab
