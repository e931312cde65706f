#include "raillab/core/text.h"
#include "raillab/protocol/marklin.h"
#include "raillab/protocol/z21.h"
#include "support/codec.h"

namespace raillab {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(OwnFrames, HaveTheDocumentedBytes)
{
    using namespace field;
    // 5012 is 0x1394, and 300 is 0x12C.
    const std::vector<std::pair<FieldMessage, std::string>> examples = {
        {SetSpeed{7, 42, true}, "100#000000072A01"},
        {AxlePassed{5012, false}, "110#0000139400"},
        {field::AxleCount{5012, 255, 2}, "111#00001394FF02"},
        {Occupancy{9, true}, "112#0000000901"},
        {Query{9}, "151#00000009"},
        {SetSignal{5012, {true, 300}}, "120#0000139401012C"},
        {SignalState{0x01020304, {}}, "121#01020304000000"},
        {SetSwitch{9, true}, "130#0000000901"},
        {SwitchState{9, true, false}, "131#000000090100"},
        {CircuitState{9, true, 300}, "140#0000000901012C"},
        {ReportAll{}, "150#"},
        {Ping{10}, "090#000A"},
        {Alive{}, "091#"},
        {field::StopAll{}, "081#"},
        {SetPower{true}, "080#01"},
        {QueryPower{}, "092#"},
        {PowerState{TrackPower::ShortCircuit}, "082#03"},
        {EmergencyStop{7, true}, "083#0000000701"},
        {SetFunction{7, 2, true}, "160#000000070201"},
        {QueryVehicle{7}, "152#00000007"},
        {SpeedState{7, 42, true}, "101#000000072A01"},
        {VehicleSeen{9, 300}, "113#00000009012C"},
        {BusTrouble{true}, "093#01"},
    };
    ASSERT_EQ(examples.size(), std::variant_size_v<FieldMessage>);
    for (const auto& [message, frame] : examples) {
        EXPECT_THAT(spelt({message}), ElementsAre(frame));
        EXPECT_THAT(spelt(FrameTable::own().decode(parseFrame(frame).value())), ElementsAre(frame));
    }
}

TEST(OwnFrames, ThatAreNotExactlyRightMeanNothing)
{
    for (const char* frame : {"7FF#", "130#00000009", "130#0000000902", "00000130#0000000901", "082#04"}) {
        EXPECT_THAT(FrameTable::own().decode(parseFrame(frame).value()), IsEmpty()) << frame;
    }
}

TEST(CustomFrames, HaveConstantsCodesEitherByteOrderAndAddressesInTheIdentifier)
{
    FrameTable table;
    ASSERT_TRUE(table.add({.message = "set_switch",
                           .identifier = 0x200,
                           .bytes = "0x01 address address diverging=0/255",
                           .isLittleEndian = true}));
    ASSERT_TRUE(table.add({.message = "switch_state", .identifier = 0x200, .bytes = "2 address address diverging"}));
    ASSERT_TRUE(table.add({.message = "axle_passed", .identifier = 0x700, .bytes = "- down", .identifiers = 512}));
    EXPECT_THAT(spelt({field::SetSwitch{0x1234, true}, field::AxlePassed{0x123, true}}, table),
                ElementsAre("200#013412FF", "00000823#0001"));
    const auto read = [&](const char* frame) { return spelt(table.decode(parseFrame(frame).value())); };
    EXPECT_EQ(read("00000823#7701"), spelt({field::AxlePassed{0x123, true}}));
    EXPECT_EQ(read("200#02000901"), spelt({field::SwitchState{9, true, true}}));
    EXPECT_THAT(read("200#01341201"), IsEmpty());
    EXPECT_THAT(read("00000900#0001"), IsEmpty());
    EXPECT_EQ(table.highestAddress(field::SetSwitch{}), 65535);
    EXPECT_EQ(table.highestAddress(field::AxlePassed{}), 511);

    for (const auto& [bytes, cause] : {std::pair("address", "needs a byte for \"proceed\""),
                                       {"adress proceed", "\"adress\" is no byte"},
                                       {"address proceed proceed", "too many bytes"},
                                       {"address proceed=1", "a code for each"},
                                       {"- - - - - - - address proceed", "at most 8"},
                                       {"- address address proceed", "taken for set_switch"}}) {
        EXPECT_THAT(table.add({.message = "set_signal", .identifier = 0x200, .bytes = bytes}).error().reason,
                    HasSubstr(cause));
    }
}

/// The frames are from the CS2's protocol description, and from captures in G. Bertelsmann's railroad project.
TEST(Marklin, ReadsAndWritesThePublishedFrames)
{
    using namespace field;
    const MarklinProfile profile;
    const Codec codec{profile, BusAddress::Kind::Udp};
    codec.expectBothWays(SetPower{false}, "00004711 05 00000000 00000000");
    codec.expectBothWays(SetPower{true}, "00004711 05 00000000 01000000");
    codec.expectBothWays(field::StopAll{}, "00004711 05 00000000 02000000");
    codec.expectBothWays(Ping{}, "00304711 00 00000000 00000000");
    // Step n is 1 + 8 (n - 1), so 800 lies within step 100, which begins at 793 = 0x319.
    EXPECT_EQ(codec.read("00084711 06 00004001 03200000"), spelt({SetSpeed{0x4001, 100, false}}));
    codec.expectBothWays(SetSpeed{0x4001, 100, false}, "00084711 06 00004001 03190000");
    EXPECT_EQ(codec.read("000A4711 05 0000C005 02000000"), spelt({SetSpeed{0xC005, 0, true}}));
    EXPECT_EQ(packed(profile.encode(SetSpeed{0xC005, 0, true}).front(), codec.kind),
              bytesOf("000A4711 05 0000C005 02000000"));
    EXPECT_EQ(codec.read("00084711 06 0000C003 00090000 00004711 05 0000C003 03000000"),
              spelt({SetSpeed{0xC003, 2, false}, EmergencyStop{0xC003, false}}));
    // 0x70 is 112, which lies within step 14, from 1 + 8 * 13 = 105.
    EXPECT_EQ(codec.read("0009533C 06 00004005 00700000"), spelt({SpeedState{0x4005, 14, false}}));
    EXPECT_EQ(codec.read("00164711 06 00003000 01010000"),
              spelt({SetSwitch{0x3000, false}, SetSignal{0x3000, {true}}}));
    EXPECT_EQ(codec.write(SetSwitch{0x3000, false}),
              bytesOf("00164711 08 00003000 01010014")); // With 0.2 s for the coil.
    EXPECT_EQ(codec.read("00239B01 08 00000005 00010064"), spelt({Occupancy{5, true}}));
    EXPECT_EQ(codec.read("00239B01 08 00000005 00FF0064"), spelt({Occupancy{5, true}}));
    EXPECT_EQ(codec.read("00319B01 08 53384039 01000040"), spelt({Alive{}}));
}

TEST(Marklin, TheTopStepOfEachDecoderIsAThousandOrJustAbove)
{
    // 1 + 13 * 77 = 1002, 1 + 27 * 37 = 1000 and 1 + 125 * 8 = 1001.
    for (const auto& [steps, speed] : {std::pair(14, "03EA"), {28, "03E8"}, {126, "03E9"}}) {
        SpeedSteps decoders;
        decoders.set(3, steps);
        EXPECT_EQ(spelt({field::SetSpeed{3, static_cast<std::uint8_t>(steps), false}}, MarklinProfile(decoders)).back(),
                  std::string("00084711#00000003") + speed);
    }
}

TEST(Marklin, FramesMayBeSplitAcrossSegmentsAndPaddedWithAnything)
{
    std::string unread = bytesOf("00304711 00 DEADBEEF DEADBEEF 00004711 09 00000000 00000000 0000");
    EXPECT_THAT(unpack(unread, BusAddress::Kind::Tcp), ElementsAre(parseFrame("00304711#")));
    EXPECT_THAT(unpack(unread += bytesOf("4711 05 00000000 01000000"), BusAddress::Kind::Tcp),
                ElementsAre(parseFrame("00004711#0000000001")));
    EXPECT_EQ(unread, "");
}

/// The records are from Roco's LAN protocol specification.
TEST(Z21, ReadsAndWritesThePublishedRecords)
{
    using namespace field;
    SpeedSteps decoders;
    decoders.set(14, 14);
    decoders.set(28, 28);
    const Z21Profile profile(decoders);
    const Codec codec{profile, BusAddress::Kind::Z21};
    codec.expectBothWays(SetSpeed{5, 14, false}, "0A 00 40 00 E4 13 00 05 8F 7D");
    codec.expectBothWays(field::StopAll{}, "06 00 40 00 80 80");
    codec.expectBothWays(SetPower{true}, "07 00 40 00 21 81 A0");
    codec.expectBothWays(SetPower{false}, "07 00 40 00 21 80 A1");
    codec.expectBothWays(QueryPower{}, "07 00 40 00 21 24 05");
    codec.expectBothWays(PowerState{TrackPower::ShortCircuit}, "08 00 40 00 62 22 04 44");
    codec.expectBothWays(SetSpeed{1234, 0, true}, "0A 00 40 00 E4 13 C4 D2 00 E1"); // 1234 is 0x4D2.
    codec.expectBothWays(SetSpeed{14, 14, true}, "0A 00 40 00 E4 10 00 0E 0F F5");
    // Of 28 steps, 1 is 0 0010, 2 is 1 0010 and 28 is 1 1111.
    codec.expectBothWays(SetSpeed{28, 1, true}, "0A 00 40 00 E4 12 00 1C 02 E8");
    codec.expectBothWays(SetSpeed{28, 2, true}, "0A 00 40 00 E4 12 00 1C 12 F8");
    codec.expectBothWays(SetSpeed{28, 28, true}, "0A 00 40 00 E4 12 00 1C 1F F5");
    EXPECT_EQ(codec.read("0A 00 40 00 E4 13 00 05 81 73"), spelt({EmergencyStop{5, false}}));
    EXPECT_EQ(codec.read("07 00 40 00 61 00 61  07 00 40 00 61 08 69  07 00 40 00 81 00 81  07 00 40 00 61 01 60"),
              spelt({PowerState{TrackPower::Off}, PowerState{TrackPower::ShortCircuit}, PowerState{TrackPower::Stopped},
                     PowerState{TrackPower::On}}));
    EXPECT_THAT(codec.read("07 00 40 00 21 81 A1  00 00 40 00 80 80"), IsEmpty()); // A wrong checksum, and no length.
}

TEST(BusAddress, ReadsBackAsItIsWritten)
{
    for (const char* text :
         {"virtual", "can:socketcan:can0", "can:virtualcan:tcp://127.0.0.1:4000/can0", "udp:10.0.0.1:15731:15730",
          "udp:[::1]:15731", "tcp:cs3:15731", "dcc-ex:10.0.0.1:2560", "dcc-ex:/dev/ttyACM0"}) {
        EXPECT_EQ(toString(*parseBusAddress(text)), text);
    }
    EXPECT_EQ(toString(*parseBusAddress("z21:192.168.0.111")), "z21:192.168.0.111:21105");
    for (const char* text :
         {"", "can0", "can:socketcan", "can::x", "udp:15731", "udp:a:1:0", "tcp:a:1:2", "udp:a:70000", "virtual:x"}) {
        EXPECT_FALSE(parseBusAddress(text)) << text;
    }
}

} // namespace
} // namespace raillab
