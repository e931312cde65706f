#include "raillab/protocol/dcc_ex.h"
#include "raillab/protocol/marklin.h"
#include "raillab/protocol/stations.h"
#include "raillab/protocol/z21.h"
#include "support/codec.h"

namespace raillab {
namespace {

/// Signal 1 of a Z21 and signal 5 of DCC-EX have Roco's usual codes.
StationWiring wiringWithAspects(std::uint32_t signal)
{
    return {.aspects = {{signal, *AspectCodes::parse("stop=0 clear=16 40=4 order=65")}}, .detectors = {3}};
}

/// The records follow Roco's LAN protocol specification, 1.12 and 1.13.
struct Z21Alone : testing::Test {
    [[nodiscard]] std::string sent(const FieldMessage& message) const { return codec.bytes(profile.encode(message)); }

    Z21Profile profile = Z21Profile::of(wiringWithAspects(1));
    Codec codec{profile, BusAddress::Kind::Z21};
};

TEST_F(Z21Alone, WorksATurnoutThroughTheQueueAndSwitchesItsCoilOff)
{
    using namespace field;
    // Wire address 4 is Roco's turnout 5.
    EXPECT_EQ(sent(SetSwitch{5, false}), bytesOf("09004000 530004A9 FE"));
    EXPECT_EQ(codec.bytes(profile.releaseCoil(SetSwitch{5, false})), bytesOf("09004000 530004A1 F6"));
    EXPECT_EQ(codec.read("09004000 43000402 45"), spelt({SwitchState{5, false, false}, SignalState{5, {true}}}));
    EXPECT_THAT(codec.read("09004000 43000400 47  09004000 43000403 44"),
                testing::IsEmpty()); // Never switched; invalid.
    // For a decoder of ESU or Uhlenbrock, it is number 4 - 3 = 1.
    EXPECT_EQ(codec.bytes(Z21Profile::of({.accessoryOffset = 4}).encode(SetSwitch{1, false})),
              bytesOf("09004000 530004A9 FE"));
}

TEST_F(Z21Alone, ShowsAspectsByTheirCodes)
{
    using namespace field;
    codec.expectBothWays(SetSignal{1, {true}}, "0A004000 5400041000 40");
    codec.expectBothWays(SignalState{1, {true}}, "0A004000 4400041000 50");
    codec.expectBothWays(SetSignal{1, {true, 40}}, "0A004000 5400040400 54");
    codec.expectBothWays(SetSignal{1, {}}, "0A004000 5400040000 50");
    EXPECT_THAT(codec.read("0A004000 44000400FF BF"), testing::IsEmpty()); // It is not known.
    EXPECT_THAT(profile.releaseCoil(SetSignal{1, {true}}), testing::IsEmpty());
}

TEST_F(Z21Alone, TellsARollingStopFromAnEmergencyStop)
{
    using namespace field;
    codec.expectBothWays(SetSpeed{5, 63, false}, "0A004000 E4130005C0 32");
    codec.expectBothWays(SetSpeed{5, 0, false}, "0A004000 E413000580 72");
    EXPECT_EQ(sent(EmergencyStop{5, false}), bytesOf("0A004000 E413000581 73  09004000 E3F00005 16"));
    codec.expectBothWays(SetFunction{5, 0, true}, "0A004000 E4F8000540 59");
    codec.expectBothWays(QueryVehicle{5}, "09004000 E3F00005 16");
    EXPECT_EQ(codec.read("0E004000 EF00050C8F10000000 79"), spelt({SpeedState{5, 14, true}}));
    EXPECT_EQ(codec.read("0B004000 EF0005048F10 71"), spelt({SpeedState{5, 14, false}})); // Its length varies.
}

TEST_F(Z21Alone, AsksAndHearsEachBusOfDetectors)
{
    using namespace field;
    const std::uint32_t onRBus = Z21Profile::parseDetector("R1.3").value();
    const std::uint32_t onLocoNet = Z21Profile::parseDetector("L7").value();
    const std::uint32_t onCan = Z21Profile::parseDetector("c1.1").value();
    EXPECT_THAT(sent(QueryPower{}), testing::StartsWith(bytesOf("08005000 03000908")));
    EXPECT_EQ(sent(Query{onRBus}), bytesOf("05008100 00"));
    EXPECT_EQ(sent(Query{Z21Profile::parseDetector("R11.1").value()}), bytesOf("05008100 01"));
    auto group = codec.messagesIn(bytesOf("0F008000 00 04000000000000000000"));
    EXPECT_EQ(group.size(), 10 * 8);
    std::erase_if(group, [](const FieldMessage& each) { return !std::get<Occupancy>(each).occupied; });
    EXPECT_EQ(spelt(group), spelt({Occupancy{onRBus, true}}));

    EXPECT_EQ(sent(Query{onLocoNet}), bytesOf("0700A400 800000  0700A400 81F803"));
    codec.expectBothWays(Occupancy{onLocoNet, true}, "0800A400 01070001");
    codec.expectBothWays(VehicleSeen{onLocoNet, 300}, "0900A400 0207002C01");

    EXPECT_EQ(sent(Query{onCan}), bytesOf("0700C400 0000D0"));
    codec.expectBothWays(Occupancy{onCan, true}, "0E00C400 01D0 0100 00 01 0011 0000");
    EXPECT_EQ(
        codec.read("0E00C400 01D0 0100 00 01 0000 0000  0E00C400 01D0 0100 00 01 0001 0000  "
                   "0E00C400 01D0 0100 00 01 0010 0000  0E00C400 01D0 0100 00 01 0212 0000"),
        spelt({Occupancy{onCan, false}, Occupancy{onCan, false}, Occupancy{onCan, true}, Occupancy{onCan, true}}));
    // Vehicle 5 forward is 0x8005, and 300 in reverse 0xC12C.
    EXPECT_EQ(codec.read("0E00C400 01D0 0100 00 11 0580 2CC1"),
              spelt({VehicleSeen{onCan, 5}, VehicleSeen{onCan, 300}}));
    EXPECT_THAT(codec.read("0E00C400 01D0 0100 00 11 0000 0000"), testing::IsEmpty());
}

TEST_F(Z21Alone, NamesItsDetectorsAsTheyAreRead)
{
    for (const char* name : {"R1.1", "R20.8", "L1", "L4096", "C0.1", "C65535.8"}) {
        EXPECT_EQ(Z21Profile::nameDetector(Z21Profile::parseDetector(name).value()), name);
    }
    for (const char* name : {"", "R", "R0.1", "R21.1", "R1.9", "R1.0", "R1", "L1.1", "C1", "X1.1"}) {
        EXPECT_FALSE(Z21Profile::parseDetector(name)) << name;
    }
}

TEST_F(Z21Alone, IsAskedForItsLockAndIsLeft)
{
    EXPECT_EQ(sent(field::Ping{}), bytesOf("04001800"));
    for (const auto& [hex, isLocked] :
         {std::pair("05001800 00", false), {"05001800 01", true}, {"05001800 02", false}}) {
        EXPECT_EQ(std::get<field::Alive>(codec.messagesIn(bytesOf(hex)).at(0)).isLocked, isLocked) << hex;
    }
    EXPECT_EQ(codec.bytes(profile.logOff()), bytesOf("04003000"));
}

/// The commands follow the parser of CommandStation-EX 5.6.
struct DccEx : testing::Test {
    [[nodiscard]] std::string sent(const FieldMessage& message) const { return codec.bytes(profile.encode(message)); }
    [[nodiscard]] Texts heard(const char* text) const { return spelt(codec.messagesIn(text)); }

    DccExProfile profile{wiringWithAspects(5)};
    Codec codec{profile, BusAddress::Kind::DccEx};
};

TEST_F(DccEx, WorksThePowerAndTheVehicles)
{
    using namespace field;
    EXPECT_EQ(sent(SetPower{true}) + sent(SetPower{false}) + sent(field::StopAll{}), "<1><0><!>");
    EXPECT_EQ(heard("<p1>\n<p1 MAIN>\n<p0 PROG>\n<p0>\n"),
              spelt({PowerState{TrackPower::On}, PowerState{TrackPower::On}, PowerState{TrackPower::Off}}));
    EXPECT_EQ(sent(SetSpeed{3, 50, false}), "<t 3 50 1>");
    EXPECT_EQ(heard("<l 3 0 179 0>"), spelt({SpeedState{3, 50, false}})); // 179 is 128 + 50 + 1.
    // An unchanged speed gets no answer, so it is asked for.
    EXPECT_EQ(sent(EmergencyStop{3, false}), "<t 3 -1 1><t 3>");
    EXPECT_EQ(heard("<l 3 0 129 0>"), spelt({SpeedState{3, 0, false}}));
    EXPECT_EQ(sent(SetFunction{3, 0, true}), "<F 3 0 1>");
}

TEST_F(DccEx, DefinesItsTurnoutsAndSensorsBeforeItUsesThem)
{
    using namespace field;
    EXPECT_EQ(sent(SetSwitch{7, true}), "<T 7 DCC 7><T 7 1><JT 7>");
    EXPECT_EQ(heard("<O><H 7 1>"), spelt({SwitchState{7, true, false}, SignalState{7, {}}}));
    EXPECT_EQ(heard(R"(<jT 7 C "">)"), spelt({SwitchState{7, false, false}, SignalState{7, {true}}}));
    EXPECT_EQ(sent(SetSignal{5, {true}}), "<A 5 16>");
    EXPECT_EQ(codec.bytes(profile.setUpDetector(22)) + sent(Query{22}), "<S 22 22 1><Q>");
    EXPECT_EQ(heard("<Q 9><q 9>"), spelt({Occupancy{9, true}, Occupancy{9, false}}));
}

TEST_F(DccEx, PassesOverDiagnosticsFailuresAndWhatIsTorn)
{
    EXPECT_EQ(heard("<* Sensor <Q 4> added *>\n<X><iDCC-EX V-5.6.0 / MEGA / STANDARD_MOTOR_SHIELD G-devel><Q 3<Q 9>"),
              spelt({field::Occupancy{9, true}}));
    std::string unread = "junk<Q 2";
    EXPECT_THAT(unpack(unread, codec.kind), testing::IsEmpty());
    EXPECT_EQ(codec.bytes(unpack(unread += "2>\n", codec.kind)), "<Q 22>");
}

/// The frames follow the CS2's protocol description, and the power query the station basrcpd.
TEST(Marklin, SetsUpAndStopsEachVehicleAndAsksForThePower)
{
    using namespace field;
    SpeedSteps decoders;
    decoders.set(0xC004, 28);
    decoders.set(0xC005, 14);
    decoders.set(0xC100, 28);
    const MarklinProfile profile(decoders);
    const Codec codec{profile, BusAddress::Kind::Udp};
    codec.expectBothWays(EmergencyStop{0x4005, false}, "00004711 05 00004005 03000000");
    codec.expectBothWays(QueryPower{}, "00004711 04 00000000 00000000");
    codec.expectBothWays(SetFunction{0xC00A, 0, true}, "000C4711 06 0000C00A 00010000");
    EXPECT_EQ(codec.write(SetSwitch{0x3800, false}), bytesOf("00164711 08 00003800 01010014"));
    for (const auto& [vehicle, hex] : {std::pair(0xC003U, "00004711 06 0000C003 05020000"),
                                       {0xC004, "00004711 06 0000C004 05000000"},
                                       {0xC005, "00004711 06 0000C005 05010000"},
                                       {0xC100, "00004711 06 0000C100 05030000"},
                                       {0xC080, "00004711 06 0000C080 05040000"},
                                       {0x4005, ""}}) {
        EXPECT_EQ(codec.bytes(profile.setUpVehicle(vehicle)), bytesOf(hex)) << vehicle;
    }
    const auto answer = std::get<PowerState>(codec.messagesIn(bytesOf("00019B01 05 47430001 01000000")).at(0));
    EXPECT_EQ(std::pair(answer.state, answer.booster), std::pair(TrackPower::On, 0x47430001U));
}

TEST(Marklin, ItsEmulatorDrivesWith28StepsUntilItIsTold)
{
    const MarklinProfile control;
    const auto station = marklinStation().makeEmulator({}, {.ignoresHalt = true});
    const auto stepFor = [&](std::uint8_t step) {
        return std::get<field::SetSpeed>(
                   station->decode(control.encode(field::SetSpeed{0xC003, step, false}).back()).at(0))
            .step;
    };
    EXPECT_EQ(stepFor(6), 9); // The second of 28 steps is 2 * 126 / 28.
    EXPECT_THAT(station->decode(control.setUpVehicle(0xC003).at(0)), testing::IsEmpty());
    EXPECT_EQ(stepFor(6), 6);
    EXPECT_THAT(station->decode(control.encode(field::StopAll{}).at(0)), testing::IsEmpty());
}

TEST(AspectCodes, FallBackToWhatIsSafe)
{
    const AspectCodes codes = *AspectCodes::parse("Stop=0 clear=16 slow=4 60=6");
    EXPECT_EQ(codes.codeOf({true, 60}), 6);
    EXPECT_EQ(codes.codeOf({true, 80}), 4);
    EXPECT_EQ(codes.codeOf({false, 40}), 0); // An order.
    EXPECT_TRUE(codes.aspectOf(99).proceed);
    for (const char* text : {"", "stop=0", "stop=0 clear=0", "stop=0 clear=256", "stop=0 clear=1 green=2"}) {
        EXPECT_FALSE(AspectCodes::parse(text)) << text;
    }
}

} // namespace
} // namespace raillab
