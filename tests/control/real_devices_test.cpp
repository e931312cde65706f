#include "raillab/formats/address_table.h"
#include "support/faulty_lab.h"

#include <fmt/format.h>

namespace raillab {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// What the railway is sent of one kind, from now on.
template <typename Message>
struct Received : QObject, std::vector<std::pair<LabTime, Message>> {
    explicit Received(FaultyLab& bench)
    {
        connect(&bench.lab.railway().model()->links.station(), &FieldLink::received, this,
                [this, &bench](const FieldMessage& message) {
                    if (const auto* wanted = std::get_if<Message>(&message)) {
                        this->emplace_back(bench.lab.now(), *wanted);
                    }
                });
    }
};

/// The hardware file's text with an address map, in which `edit` has changed the template's devices.
std::string withMap(const ScratchFolder& folder, const std::string& hardware, const Network& network,
                    const std::function<void(std::vector<Device>&)>& edit)
{
    std::vector<Device> devices = hardwareOf(network, hardware, "").setup.addresses.devices();
    edit(devices);
    return fmt::format("{}addresses = '{}'\n", hardware, folder.write("map.csv", writeAddresses(devices)));
}

void wait(FaultyLab& bench, Duration time)
{
    bench.lab.scheduler().runUntil(bench.lab.now() + time);
}

TEST(Decoder, RollsOutWithItsInertiaButNotFromAnEmergencyStop)
{
    for (const bool isEmergency : {false, true}) {
        const Scenario scenario = twoTrainsCrossing();
        const Hardware hardware =
            completed(hardwareOf(*scenario.network, "", "devices = {braking_cv = 10}"), *scenario.network, 1);
        Scheduler scheduler;
        ModelRailway railway(scenario, hardware, scheduler);
        railway.placeVehicles(planOf(scenario).itineraries());
        const VehicleId vehicle = Names(*scenario.network).vehicle("RB");
        const std::uint32_t address = hardware.setup.addresses[vehicle].address;
        const bool backward = scenario.network->fleet[vehicle].startsBackward;
        railway.lab.station().receive(field::SetSpeed{address, 63, backward}, railway.links.station());
        railway.lab.station().receive(isEmergency ? FieldMessage(field::EmergencyStop{address, backward})
                                                  : field::SetSpeed{address, 0, backward},
                                      railway.links.station());
        // 63 steps of 10 * 0.896 s / 126 each are 4.48 s. The table's lowest steps may be too slow to move it.
        scheduler.runUntil(LabTime(3s));
        EXPECT_EQ(railway.lab.train(vehicle).speed() > Speed(), !isEmergency);
        scheduler.runUntil(LabTime(4500ms));
        EXPECT_EQ(railway.lab.train(vehicle).speed(), Speed());
    }
}

TEST(OneStation, RunsTheTimetableOnTimeWithInertiaAndAWeakSupply)
{
    LabBench plain(twoTrainsCrossing());
    plain.runToEnd();
    for (const char* setUp : stationSetUps) {
        SCOPED_TRACE(setUp);
        FaultyLab lab("devices = {acceleration_cv = 5, braking_cv = 5, most_coils = 3, ignores_halt = true}", setUp);
        lab.expectSafeEnd();
        EXPECT_EQ(lab.lab.results().alarms(), 0) << lab.story();
        EXPECT_NEAR(lab.arrival("RB/1", "C", "08:10"), plain.arrival("RB/1", "C", "08:10"), 2);
    }
}

TEST(OneStation, StopsEveryTrainAtOnceWhateverItsInertiaAndLeavesThePowerOn)
{
    for (const char* setUp : stationSetUps) {
        SCOPED_TRACE(setUp);
        FaultyLab lab("devices = {braking_cv = 10, ignores_halt = true}", setUp);
        lab.runUntil("08:02");
        ASSERT_TRUE(lab.moves("RB") && lab.moves("RE"));
        lab.command(command::StopAll{true});
        wait(lab, 100ms);
        EXPECT_FALSE(lab.moves("RB") || lab.moves("RE"));
        wait(lab, 10s);
        EXPECT_NE(lab.lab.railway().model()->lab.station().power(), TrackPower::Off);
        EXPECT_EQ(lab.command(command::StopAll{false}), "done");
        lab.expectSafeEnd();
    }
}

TEST(OneStation, CutsThePowerIfAStopIsNotConfirmed)
{
    FaultyLab lab("", stationSetUps[0]);
    lab.runUntil("08:02");
    // The station neither carries out nor answers what concerns a vehicle.
    FieldLink& link = lab.lab.railway().model()->links.station();
    QObject::disconnect(&link, &FieldLink::received, &lab.lab.railway().model()->lab, nullptr);
    QObject::connect(&link, &FieldLink::received, [&](const FieldMessage& message) {
        if (!holds_alternative<field::EmergencyStop>(message) && !holds_alternative<field::SetSpeed>(message)) {
            lab.lab.railway().model()->lab.station().receive(message, link);
        }
    });
    lab.command(command::StopAll{true});
    wait(lab, 2s);
    EXPECT_EQ(lab.lab.railway().model()->lab.station().power(), TrackPower::Off);
    EXPECT_THAT(lab.alarms(), Contains("stop_unconfirmed"));
}

TEST(OneStation, NoticesAHandheldAndTakesItsTrainBack)
{
    for (const char* setUp : stationSetUps) {
        SCOPED_TRACE(setUp);
        FaultyLab lab("recover_after_s = 20\n" + faultAt("08:04:30", "handheld", "RB"), setUp); // It stands at B.
        lab.runUntil("08:04:30");
        wait(lab, 200ms);
        EXPECT_FALSE(lab.moves("RB"));
        EXPECT_THAT(lab.alarms(), ElementsAre("handheld RB"));
        lab.expectSafeEnd();
    }
}

/// The station answers for the switch all the same.
TEST(OneStation, ThrowsASwitchAgainThatWasCommandedWhileThePowerWasOff)
{
    for (const char* setUp : stationSetUps) {
        SCOPED_TRACE(setUp);
        FaultyLab lab(faultAt("08:01:30", "power-cut", "", "for_s = 5"), setUp);
        lab.runUntil("08:01:50");
        const ElementId toe = lab.element("B W2");
        const SwitchPosition before = lab.model().trackside()[toe].position;
        EXPECT_EQ(lab.command(command::ThrowSwitch{toe}), "done");
        wait(lab, 10s);
        EXPECT_EQ(lab.model().trackside()[toe].position, before);
        EXPECT_EQ(lab.command(command::StopAll{false}), "done");
        wait(lab, 10s);
        EXPECT_EQ(lab.model().trackside()[toe].position, opposite(before));
        lab.expectSafeEnd();
    }
}

TEST(OneStation, SendsAStopAgainThatALostLinkHasSwallowed)
{
    for (const char* setUp : stationSetUps) {
        SCOPED_TRACE(setUp);
        FaultyLab lab(faultAt("08:00:05", "bus-lost", "", "for_s = 20"), std::string(setUp) + "dead_man = true");
        lab.runUntil("08:00:04");
        ASSERT_TRUE(lab.model().trackside()[lab.element("A N1")].aspect.proceed);
        lab.runUntil("08:00:40");
        EXPECT_EQ(lab.command(command::StopAll{false}), "done");
        lab.runUntil("08:01:30");
        EXPECT_FALSE(lab.model().trackside()[lab.element("A N1")].aspect.proceed);
        EXPECT_THAT(lab.story(), testing::Not(HasSubstr("lever_conflict")));
        lab.expectSafeEnd();
    }
}

TEST(DccExStation, ASwitchThatALeverHasThrownUnheardIsPutRightByTheNextRoute)
{
    FaultyLab lab("", stationSetUps[2]);
    lab.runUntil("08:00:10");
    const ElementId toe = lab.element("B W1");
    auto& railway = *lab.lab.railway().model();
    ASSERT_EQ(railway.lab.trackside()[toe].position, SwitchPosition::Straight);
    railway.links.bus().interfere([](const std::function<void()>& /*frame*/) {});
    railway.lab.throwSwitch(toe, SwitchPosition::Diverging);
    railway.links.bus().interfere({});
    wait(lab, 10s);
    ASSERT_EQ(lab.lab.interlocking().locks().lockedPosition(toe), std::nullopt);
    lab.expectSafeEnd();
    EXPECT_EQ(lab.lab.results().alarms(), 0) << lab.story();
}

TEST(DccExStation, IsToldOfItsSensorsAgainWhenThePowerReturns)
{
    FaultyLab lab(faultAt("08:01:30", "power-cut", "", "for_s = 5"), stationSetUps[2]);
    lab.runUntil("08:01:50");
    int definitions = 0;
    QObject::connect(&lab.lab.railway().links().bus(), &FieldLink::carried,
                     [&](const CanFrame& frame) { definitions += frame.bytes() == "S 22 22 1" ? 1 : 0; });
    EXPECT_EQ(lab.command(command::StopAll{false}), "done");
    lab.expectSafeEnd();
    EXPECT_EQ(definitions, 1);
}

TEST(Boosters, TheGoOfOneDoesNotSpeakForAnother)
{
    FaultyLab lab("", stationSetUps[0]);
    lab.runUntil("08:02");
    FieldLink& link = lab.lab.railway().model()->links.station();
    link.send(field::PowerState{TrackPower::ShortCircuit, 0x47430002});
    link.send(field::PowerState{TrackPower::On, 0x47430001});
    wait(lab, 2s);
    EXPECT_THAT(lab.alarms(), Contains("short_circuit"));
    EXPECT_FALSE(lab.moves("RB"));
}

TEST(Accessories, ArePacedButASignalReturnsToStopAtOnce)
{
    Scheduler scheduler;
    const FrameTable profile = FrameTable::own();
    FieldLink bus(profile);
    AccessoryQueue queue(scheduler, bus, 100ms);
    std::vector<std::pair<std::size_t, LabTime>> sent;
    const auto send = [&](std::size_t element, AccessoryQueue::Urgency urgency) {
        queue.send(ElementId(element), urgency, [&, element] {
            sent.emplace_back(element, scheduler.now());
            return field::SetSwitch{};
        });
    };
    using enum AccessoryQueue::Urgency;
    send(1, InTurn);
    send(2, WhenIdle);
    send(3, InTurn);
    send(3, InTurn);
    scheduler.runUntil(LabTime(30ms));
    send(4, AtOnce);
    scheduler.runUntil(LabTime(1s));
    EXPECT_EQ(sent, (decltype(sent){{1, LabTime()}, {4, LabTime(30ms)}, {3, LabTime(130ms)}, {2, LabTime(230ms)}}));
}

TEST(Accessories, WithoutPacingOverloadTheSupplyOfTheElva)
{
    const auto troublesAt = [](int interval) {
        FaultyLab lab("devices = {most_coils = 3}",
                      fmt::format("{}accessory_interval_ms = {}", stationSetUps[1], interval),
                      bundled("elva/concept-1"));
        lab.runUntil("06:45");
        return lab.events<Violation>().size() + lab.alarms().size();
    };
    EXPECT_GT(troublesAt(0), 0);
    EXPECT_EQ(troublesAt(100), 0);
}

TEST(SilentDetectors, HoldEveryTrainUntilTheOperatorHasLooked)
{
    FaultyLab lab("", std::string(stationSetUps[0]) + "detectors_answer = false");
    lab.runUntil("08:00:30");
    EXPECT_THAT(lab.alarms(), ElementsAre("track_unknown"));
    EXPECT_THAT(lab.events<event::RouteLocked>(), IsEmpty());
    EXPECT_EQ(lab.command(command::ConfirmTrack{}), "done");
    EXPECT_THAT(lab.command(command::ConfirmTrack{}), HasSubstr("no detector waits"));
    lab.expectSafeEnd();
    EXPECT_EQ(lab.lab.results().alarms(), 1) << lab.story();
}

TEST(RailCom, TellsOfTwoVehiclesThatHaveBeenSwapped)
{
    const ScratchFolder folder;
    const Scenario scenario = twoTrainsCrossing();
    FaultyLab lab("",
                  withMap(folder, stationSetUps[1], *scenario.network,
                          [](std::vector<Device>& devices) {
                              for (Device& each : devices) {
                                  each.address += each.kind == Device::Kind::Detector ? 10'000 : 0; // On LocoNet.
                              }
                          }),
                  scenario);
    const auto& itineraries = lab.lab.plan().itineraries();
    lab.runUntil("07:59:30");
    lab.lab.railway().model()->lab.carry(lab.vehicle("RB"), itineraries[lab.vehicle("RE")].placement, false);
    lab.lab.railway().model()->lab.carry(lab.vehicle("RE"), itineraries[lab.vehicle("RB")].placement, false);
    lab.runUntil("08:02");
    EXPECT_THAT(lab.alarms(), testing::IsSupersetOf({"misplaced RB", "misplaced RE"}));
    EXPECT_FALSE(lab.moves("RB") || lab.moves("RE"));
}

TEST(Functions, FollowTheDirectionAndTheMotion)
{
    const ScratchFolder folder;
    const Scenario scenario =
        ThreeStations("RB/1,A,,08:00,1\nRB/1,C,08:07,,1\nRB/2,C,,08:12,1\nRB/2,A,08:19,,1\n").scenario;
    for (const char* setUp : stationSetUps) {
        SCOPED_TRACE(setUp);
        FaultyLab lab("",
                      withMap(folder, setUp, *scenario.network,
                              [](std::vector<Device>& devices) {
                                  for (Device& each : devices) {
                                      each.functions = each.name == "RB"        ? "F0 F1=forward F2=backward F3=moving"
                                                       : each.functions.empty() ? ""
                                                                                : "none";
                                  }
                              }),
                      scenario);
        const Received<field::SetFunction> functions(lab);
        const auto litAt = [&](const char* clock) {
            lab.runUntil(clock);
            std::string lit = "----";
            for (const auto& [time, set] : functions) {
                lit.at(set.number) = set.on ? '*' : '-';
            }
            return lit;
        };
        EXPECT_EQ(litAt("07:59:58"), "**--");
        EXPECT_EQ(litAt("08:02"), "**-*");
        EXPECT_EQ(litAt("08:14"), "*-**");
    }
}

TEST(Aspects, ReachASignalAndItsDistantSignalByTheirCodes)
{
    const ScratchFolder folder;
    const Scenario scenario = scenarioOf(networkOf(R"(
        A: -300 bumper, 0 track 1, 195 stop>, 200 signal> N1, 1000 border AB Track=1
        B: 1000 border AB Track=1, 1001 counter, 2000 distant> a, 3000 signal> A, 3300 track 1, 3495 stop>, 3500 signal> N1, 3600 bumper)",
                                                   {plainVehicle("RB")}),
                                         "RB/1,A,,08:00,1\nRB/1,B,08:04,,1");
    for (const char* setUp : {stationSetUps[1], stationSetUps[2]}) {
        SCOPED_TRACE(setUp);
        FaultyLab lab("",
                      withMap(folder, setUp, *scenario.network,
                              [&](std::vector<Device>& devices) {
                                  devices.push_back(distantSignalsOf(scenario.network->infrastructure).at(0));
                                  devices.back().address = 99;
                                  for (Device& each : devices) {
                                      each.aspects = each.kind == Device::Kind::Signal ? "stop=0 clear=16" : "";
                                  }
                              }),
                      scenario);
        const Received<field::SetSignal> commands(lab);
        lab.expectSafeEnd();
        const auto aspectsOf = [&](std::uint32_t address) {
            std::string shown;
            for (const auto& [time, set] : commands) {
                if (const char aspect = set.aspect.proceed ? 'G' : 'r';
                    set.signal == address && !shown.ends_with(aspect)) {
                    shown += aspect;
                }
            }
            return shown;
        };
        EXPECT_THAT(aspectsOf(lab.lab.railway().setup().addresses[lab.element("B A")].address),
                    testing::EndsWith("Gr"));
        EXPECT_EQ(aspectsOf(99), "rGr");
    }
}

TEST(Pause, BrakesTheTrainsAsUsualAndLetsThemGoOn)
{
    FaultyLab lab("", stationSetUps[1]);
    lab.runUntil("08:01:30");
    const Speed before = lab.model().train(lab.vehicle("RB")).speed();
    EXPECT_EQ(lab.command(command::Pause{true}), "done");
    wait(lab, 10s);
    EXPECT_NEAR((before - lab.model().train(lab.vehicle("RB")).speed()).kmh(), 0.5 * 10 * 3.6, 2.5); // At 0.5 m/s².
    lab.runUntil("08:04");
    EXPECT_FALSE(lab.moves("RB") || lab.moves("RE"));
    EXPECT_EQ(lab.command(command::Pause{false}), "done");
    lab.expectSafeEnd();
    EXPECT_EQ(lab.lab.results().alarms(), 0) << lab.story();
}

/// Control takes its railway for a real one, which is played beside it.
TEST(PlayedFailure, HoldsTheTrainWhileTheRailwayStaysSound)
{
    for (const char* bus : {"udp:127.0.0.1:1", "z21:127.0.0.1", "dcc-ex:127.0.0.1"}) {
        for (const auto& [part, alarm] : {std::pair("B A", "signal_failed B A"), {"B W1", "switch_lost B W1"}}) {
            SCOPED_TRACE(std::string(bus) + part);
            FaultyLab lab("", fmt::format("bus = '{}'\nthrow_time_s = 2", bus));
            ModelRailway railway(lab.scenario, lab.lab.railway().hardware(), lab.lab.scheduler());
            railway.placeVehicles(lab.lab.plan().itineraries());
            lab.lab.railway().links().join(railway.links, lab.lab.scheduler(), 20ms);
            QObject::connect(&railway.lab, &VirtualLab::violated, [] { ADD_FAILURE() << "a safety violation"; });
            lab.runUntil("07:59:55");
            EXPECT_EQ(lab.command(command::Fail{lab.element(part), true}), "done");
            lab.runUntil("08:05");
            EXPECT_THAT(lab.alarms(), Contains(alarm));
            EXPECT_EQ(railway.lab.train(lab.vehicle("RB")).speed(), Speed());
            EXPECT_FALSE(railway.lab.trackside()[lab.element("B A")].aspect.proceed);
            EXPECT_FALSE(railway.lab.trackside()[lab.element(part)].hasFailed);
            EXPECT_EQ(lab.command(command::Fail{lab.element(part), false}), "done");
            lab.runUntil("08:20");
            EXPECT_THAT(lab.lab.unfinishedWork(), IsEmpty()) << lab.story();
        }
    }
}

TEST(OneStation, GetsTheJunctionLabThroughBadFramesAndTheFaultsThatItCanReport)
{
    std::string faults =
        "recover_after_s = 20\nframes = {lost_percent = 1, repeated_percent = 1, late_percent = 2, late_ms = 300}\n";
    for (const char* kind : {"power-cut", "short-circuit", "stall", "bounce", "miscount", "handheld"}) {
        faults += fmt::format("[[fault]]\nkind = '{}'\nper_hour = 2\n", kind);
    }
    for (const char* setUp : {stationSetUps[1], stationSetUps[2]}) {
        SCOPED_TRACE(setUp);
        FaultyLab lab(faults, setUp, bundled(inProject("tests/cases/junction-lab").string()));
        lab.expectSafeEnd();
        EXPECT_GT(lab.lab.results().alarms(), 0);
    }
}

} // namespace
} // namespace raillab
