#include "raillab/formats/address_table.h"
#include "raillab/formats/fault_file.h"
#include "support/lab_bench.h"

#include <fmt/format.h>

namespace raillab {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

struct HardwareFile : testing::Test {
    /// Returns the faults.
    std::vector<std::string> read(const std::string& text, const std::string& map = "")
    {
        Diagnostics diagnostics;
        InputFiles files;
        folder.write("map.csv", map);
        hardware = readHardwareFile({folder / "lab.toml", (map.empty() ? "" : "addresses = 'map.csv'\n") + text}, {},
                                    *network, files, diagnostics);
        return messages(diagnostics);
    }

    std::string templateFor(const std::string& text)
    {
        EXPECT_THAT(read(text), IsEmpty());
        return writeAddresses(hardware.setup.addresses.devices());
    }

    static std::string withRow(std::string map, const std::string& start, const std::string& row)
    {
        const std::size_t at = map.find(start + ',');
        return map.replace(at, map.find('\n', at) - at, row);
    }

    ScratchFolder folder;
    std::shared_ptr<Network> network = networkOf(threeStations, {plainVehicle("RB")});
    Hardware hardware;
};

TEST_F(HardwareFile, TheTemplateReadsBackWithWhatIsFilledIn)
{
    const std::string map = withRow(templateFor(""), "switch,B W1", "Switch, b w1 ,0xFFF,Yes,\"1,5\",");
    EXPECT_THAT(read("", map), IsEmpty());
    const Device& toe = hardware.setup.addresses[Names(*network).element("B W1")];
    EXPECT_EQ(std::tuple(toe.address, toe.isReversed, toe.throwTime), std::tuple(4095, true, 1500ms));
}

TEST_F(HardwareFile, NamesGapsClashesAndStrangers)
{
    const std::string marklin = "profile = 'marklin'\nthrow_time_s = 2\n";
    const std::string map = templateFor(marklin);
    EXPECT_THAT(read(marklin, withRow(map, "switch,B W1", "")),
                ElementsAre(HasSubstr("map.csv: error: there is no address for switch B W1;")));
    EXPECT_THAT(read(marklin, withRow(map, "switch,B W1", "switch,B W1,")),
                ElementsAre(HasSubstr("there is no address for switch B W1;")));
    // A switch and a signal are both accessories, and the first is 0x3800.
    EXPECT_THAT(read(marklin, withRow(map, "signal,B A", "signal,B A,0x3800")),
                ElementsAre(HasSubstr("signal B A has address 14336, as switch A W2 has")));
    EXPECT_THAT(read(marklin, map + "switch,B W3,1\n"),
                ElementsAre(HasSubstr("the scenario has no switch B W3; did you mean")));
    EXPECT_THAT(read(marklin, map + "switch,A W2,1\n"), ElementsAre(HasSubstr("switch A W2 is already in line 2")));
    EXPECT_THAT(
        read(marklin, withRow(map, "switch,B W1", "switch,B W1,70000")),
        ElementsAre(HasSubstr(
            "map.csv:3: error: the address must be from 0x3800 to 0x3ffb or from 0x3000 to 0x33ff: switch B W1")));
    EXPECT_THAT(read(marklin, withRow(map, "signal,B A", "signal,B A,7,,2")),
                ElementsAre(HasSubstr("throw_time_s is \"2\", but must be empty for signal B A")));
}

TEST_F(HardwareFile, RefusesWhatTheHardwareCannotDo)
{
    for (const auto& [text, cause] :
         {std::pair("profile = 'marklin'", "throw_time_s must say how long it takes: switch A W2, "),
          {"profile = 'marklin'\ndetection = 'axle-counts'", "no frame for this kind of detection"},
          {"z21 = '127.0.0.1'\nspeed_steps = 28", "levels above the decoder's 28 speed_steps: vehicle RB"},
          {"\nbus = 'can0'", "lab.toml:2: error: \"can0\" is none of virtual, can:PLUGIN:INTERFACE"},
          {"profil = 'custom'", "unknown key \"profil\"; did you mean \"profile\"?"},
          {"profile = 'custom'\n[frames.set_switch]\nbytes = 'address'", "set_switch: it needs an identifier"},
          {"bus = 'z21:127.0.0.1'\nprofile = 'marklin'\nthrow_time_s = 1", "z21 on this bus, or be left out"},
          {"bus = 'udp:127.0.0.1:1'\nprofile = 'dcc-ex'", "dcc-ex:HOST for this profile"},
          {"detectors_answer = false", "unless the detection is by occupancy"},
          {"bus = 'can:peakcan:usb0'", "runs at 500 kbit/s unless bit_rate says otherwise"},
          {"version = 2", "must be 1 for this RailLab"}}) {
        EXPECT_THAT(read(text), ElementsAre(HasSubstr(cause)));
    }
}

TEST_F(HardwareFile, GivesAnAdapterTheBitRateOfMarklin)
{
    EXPECT_THAT(read("bus = 'can:tinycan:can0.0'\nprofile = 'marklin'\nthrow_time_s = 2"), IsEmpty());
    EXPECT_EQ(hardware.bus.bitRate, 250'000);
}

TEST_F(HardwareFile, HoldsEachStationsAddressesToItsRanges)
{
    for (const auto& [profile, start, row, cause] :
         {std::tuple("marklin", "vehicle,RB", "vehicle,RB,0xE800", "must be from 0xc001 to 0xe7ff"),
          {"marklin", "vehicle,RB", "vehicle,RB,0xC080,,,14", "a long address cannot have 14"},
          {"marklin", "signal,B A", "signal,B A,0x3900,,,,stop=0 clear=1", "only a Z21 or DCC-EX"},
          {"z21", "switch,B W1", "switch,B W1,0", "must be from 1 to 2040"},
          {"z21", "signal,B A", "signal,B A,99,,,,stop=0", "aspects is \"stop=0\", but must be"},
          {"z21", "vehicle,RB", "vehicle,RB,3,,,,,F29", "F0 to F28"},
          {"dcc-ex", "signal,B A", "signal,B A,99,,,,stop=0 clear=32", "must not be above 31"}}) {
        const std::string text = fmt::format("profile = '{}'\nthrow_time_s = 2\n", profile);
        EXPECT_THAT(read(text, withRow(templateFor(text), start, row)), testing::Contains(HasSubstr(cause))) << row;
    }
}

TEST_F(HardwareFile, ALearntAddressChangesOneCellOfTheMap)
{
    const std::string before =
        "# Ours\nnote;Kind;name;address\n\"left;\nof it\";detector;X;7\nold;switch;B W1; 0x10 \n";
    const std::array learnt{Device{.kind = Device::Kind::Detector, .name = "X", .address = 11},
                            Device{.kind = Device::Kind::Switch, .name = "B W1", .address = 5}};
    ASSERT_TRUE(saveAddresses(folder.write("ours.csv", before), &z21Station(), learnt));
    EXPECT_EQ(readFile(folder / "ours.csv"),
              "# Ours\nnote;Kind;name;address\n\"left;\nof it\";detector;X;R2.3\nold;switch;B W1;5\n");
    EXPECT_FALSE(saveAddresses(folder.write("other.csv", "kind,name,address\n"), nullptr, learnt));
}

TEST_F(HardwareFile, ACustomProfileWithReversedWiringAndNoReportsRunsATimetable)
{
    const std::string custom = R"(profile = "custom"
throw_time_s = 2.5
[frames]
little_endian = true
set_speed = {identifier = 0x20, bytes = "address backward=0x80/0 step"}
set_switch = {identifier = 0x21, bytes = "1 address address diverging"}
set_signal = {identifier = 0x21, bytes = "2 address address proceed"}
set_power = {identifier = 0x01, bytes = "on"}
axle_passed = {identifier = 0x10000, identifiers = 4096, bytes = "down"}
ping = {identifier = 0x02}
alive = {identifier = 0x03}
)";
    ASSERT_THAT(read(custom, withRow(templateFor(custom), "switch,B W1", "switch,B W1,999,yes")), IsEmpty());
    LabBench lab(scenarioOf(network, "RB/1,A,,08:00,1\nRB/1,B,08:04,08:05,2\nRB/1,C,08:10,,1\n"), hardware);
    lab.runToEnd();
    EXPECT_THAT(lab.troubles(), IsEmpty());
    EXPECT_EQ(lab.lab.results().alarms(), 0) << lab.story();
}

TEST_F(HardwareFile, AFaultsFileNamesWhatIsWrongWithIt)
{
    for (const auto& [text, cause] :
         {std::pair("kind = 'stal'\nat = '08:00'", "faults:2: error: fault.1.kind is \"stal\", but must be"),
          {"kind = 'stall'", "a fault needs a kind, and at or per_hour"},
          {"kind = 'stall'\nat = 'soon'", "a time such as"},
          {"kind = 'stall'\nat = 08:00:00\nname = 'RBB'",
           "faults:4: error: there is no vehicle \"RBB\"; did you mean \"RB\"?"},
          {"kind = 'power-cut'\nper_hour = 1\nname = 'RB'", "strikes nothing that has a name"}}) {
        Diagnostics diagnostics;
        InputFiles files;
        std::ignore = readFaultFile({"faults", std::string("[[fault]]\n") + text}, 1,
                                    devicesOf(*network, Detection::AxleCounts), files, diagnostics);
        EXPECT_THAT(messages(diagnostics), ElementsAre(HasSubstr(cause)));
    }
}

} // namespace
} // namespace raillab
