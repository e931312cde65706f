#include "raillab/formats/csv.h"
#include "raillab/formats/delay_table.h"
#include "raillab/formats/timetable_file.h"
#include "raillab/formats/trains_file.h"
#include "support/lab_bench.h"

#include <fmt/format.h>

namespace raillab {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using namespace std::string_view_literals;

TEST(Csv, ReadsATableAsSpreadsheetsSaveIt)
{
    for (const std::string_view bytes : {
             "train,min\nKöln 1,\"1,5\"\n"sv,
             "\xEF\xBB\xBFTrain;Min [s]\r\nKöln 1;1,5\r\n;\r\n"sv,
             "Delays\r\rtrain\tmin\rK\xF6ln 1\t 1,5 "sv,
             "sep=;\n# remark\nmin;train\n1,5;\"Köln 1\"\n"sv,
             "\xFF\xFEt\0r\0a\0i\0n\0;\0m\0i\0n\0\n\0K\0\xF6\0l\0n\0 \0001\0;\0001\0,\0005\0"sv,
         }) {
        Diagnostics diagnostics;
        const CsvTable table =
            readCsv(decodeSource("t.csv", bytes, diagnostics).value(), {"train", "min"}, diagnostics).value();
        ASSERT_EQ(table.rows.size(), 1U) << bytes;
        EXPECT_EQ(table.rows[0].cells[table.column("train").value()], "Köln 1");
        EXPECT_EQ(table.rows[0].cells[table.column("min").value()], "1,5");
        EXPECT_THAT(messages(diagnostics), testing::Conditional(bytes.starts_with("Delays"),
                                                                ElementsAre(HasSubstr("Windows-1252")), IsEmpty()));
    }
}

TEST(Csv, ASpreadsheetsErrorIsNoComment)
{
    Diagnostics diagnostics;
    EXPECT_FALSE(readSpeedLevels({"l", "level,speed\n#1,10\n#DIV/0!,20\n3,30\n"}, diagnostics));
    EXPECT_THAT(messages(diagnostics), ElementsAre(HasSubstr("l:3: error: the level is \"#DIV/0!\"")));
}

TEST(Csv, UsersTextStaysTextAndComesBack)
{
    EXPECT_EQ(csvCell("=SUM(A1)"), "'=SUM(A1)");
    for (const std::string text : {"=1+1", "@x", "a,\"b\"", "#1", "two\nlines"}) {
        Diagnostics diagnostics;
        EXPECT_EQ(readCsv({"t", "train\n" + csvCell(text)}, {"train"}, diagnostics).value().rows.at(0).cells.at(0),
                  text);
    }
}

TEST(Source, WhatIsNoTextIsRefused)
{
    Diagnostics diagnostics;
    for (const std::string_view bytes : {"PK\x03\x04..."sv, "abc\0def"sv, " \n"sv}) {
        EXPECT_FALSE(decodeSource("f", bytes, diagnostics));
    }
    EXPECT_THAT(messages(diagnostics),
                ElementsAre(HasSubstr("save the table as CSV"), HasSubstr("not a text"), HasSubstr("empty")));
}

struct Files : testing::Test {
    std::shared_ptr<Network> network =
        networkOf(threeStations, {plainVehicle("RB"), plainVehicle("RF", 100_m, TrainClass::LocalFreight)});
    Diagnostics diagnostics;

    Timetable read(std::string text)
    {
        return resolveTimetable(readTimetable({"t", std::move(text)}, diagnostics), network->infrastructure,
                                network->fleet, {}, diagnostics);
    }

    /// As table 13 lists them.
    [[nodiscard]] std::vector<std::string> itemsOf(const raillab::Run& run) const
    {
        std::vector<std::string> items;
        for (const Call& call : run.calls) {
            const auto add = [&](std::string_view event, LabTime time) {
                items.push_back(fmt::format("{} {} {} {}", event, formatClock(time),
                                            network->infrastructure[call.station].code, toString(call.route)));
            };
            if (call.arrival && call.stops()) {
                add(call.departure ? "arrival" : "end", *call.arrival);
            }
            if (call.departure) {
                add(call.stops() ? (call.arrival ? "departure" : "start") : "passing", *call.departure);
            }
        }
        return items;
    }
};

std::string servicePoint(std::string_view code, std::string_view route, std::string_view more)
{
    return fmt::format("<sequenceServicePoint><servicePoint>{}</servicePoint><trackSystem>{}</trackSystem>{}"
                       "</sequenceServicePoint>",
                       code, route, more);
}

TEST_F(Files, RailmlOfAppendixCGivesTheItemsOfTable13)
{
    network = networkOf(R"(
        OS1: 0 bumper, 1 track 1, 2 bumper
        OS2: 0 bumper, 1 track 2, 2 bumper
        OS3: 0 bumper, 1 track 1, 2 bumper
        OS4: 0 bumper, 1 track 1, 2 bumper)",
                        {plainVehicle("RB")});
    const auto times = [](std::string_view arrival, std::string_view departure) {
        return fmt::format("<arrival><time>{}</time></arrival><departure><time>{}</time></departure>", arrival,
                           departure);
    };
    const Timetable timetable =
        read("<railml><timetable version='1.00'><train><fineConstruction><constructionTrain>"
             "<trainNumber><mainNumber>RB 1/2</mainNumber></trainNumber>"
             "<sequence><breakin>false</breakin><breakout>false</breakout><sequenceServicePoints>" +
             servicePoint("OS1", "OS0(1) - 1 - OS2(2)", times("07:55:00.00", "08:00:00.00")) +
             servicePoint("OS2", "OS1(2) - 2 - OS3(2)",
                          times("08:15:30", "08:18:00") + "<minStopTime>PT1M5S</minStopTime>") +
             servicePoint("OS3", "OS2(2) - 1 - OS4(1)", "<departure><time>08:25:12.08</time></departure>") +
             servicePoint("OS4", "OS3(1) – 1 – OS5(0)", times("08:33:40", "08:35:00")) +
             "</sequenceServicePoints></sequence></constructionTrain></fineConstruction></train></timetable></railml>");
    ASSERT_THAT(messages(diagnostics), IsEmpty());
    EXPECT_THAT(itemsOf(timetable.runs[RunId()]),
                ElementsAre("start 08:00:00 OS1 1 - OS2(2)", "arrival 08:15:30 OS2 OS1(2) - 2 - OS3(2)",
                            "departure 08:18:00 OS2 OS1(2) - 2 - OS3(2)", "passing 08:25:12 OS3 OS2(2) - 1 - OS4(1)",
                            "end 08:33:40 OS4 OS3(1) - 1"));
    EXPECT_EQ(timetable.runs[RunId()].calls[1].minimumDwell, 65s);
}

TEST_F(Files, ATimetableReportsEveryFaultWithItsLine)
{
    read("train,station,arrival,departure,track\n"
         "RB/1,A,,8\to'clock,1\n"
         "RB/2,A,,08:10,7.0\n"
         "RB/2,BB,08:05,,1\n"
         "TGV/1,A,,08:10,1\n"
         ",A,,08:10,1\n");
    EXPECT_THAT(messages(diagnostics),
                testing::UnorderedElementsAre(
                    "t:2: error: the departure is \"8\\x09o'clock\", but must be a time such as 06:30 or 06:30:15",
                    "t:3: error: A has no track 7; its tracks are 1, 2",
                    "t:4: error: RB/2 reaches BB at 08:05:00, which is before its previous time, 08:10:00",
                    "t:4: error: unknown station \"BB\"; did you mean \"B\"?",
                    "t:5: error: no vehicle in the trains file works \"TGV/1\"", "t:6: error: the row names no train"));
}

TEST_F(Files, RunsOnBothSidesOfMidnightAreJoined)
{
    const Timetable timetable =
        read("train,station,arrival,departure\nRB/2,B,,00:10\nRB/2,A,00:15,\nRB/1,A,,23:50\nRB/1,B,23:55,\n");
    EXPECT_EQ(timetable.runs[RunId()].calls[0].departure, at("24:10"));
    EXPECT_THAT(messages(diagnostics), ElementsAre(HasSubstr("taken to follow midnight")));
}

TEST_F(Files, DelaysComeBackAsTheyWereWrittenAndTheirFaultsAreNamed)
{
    const Timetable timetable =
        read("train,station,arrival,departure\nRF/1,A,8:00,8:01\nRF/1,B,8:05,8:05\nRF/1,C,8:10,8:11\n");
    const auto readBack = [&](std::string text) {
        return readDelays({"d", std::move(text)}, network->infrastructure, timetable, {}, diagnostics);
    };
    const Delays delays = readBack("train;entry;C\nrf/1;1,5;0,01\n");
    EXPECT_EQ(delays[RunId()].entry, 90s);
    EXPECT_THAT(delays[RunId()].primary, ElementsAre(0s, 0s, 600ms));
    EXPECT_EQ(writeDelays(delays, network->infrastructure, timetable), "train,entry,A,C\nRF/1,1.5,0,0.01\n");

    readBack("train,entry,B,Z,Remarks\nRF/1,-1,2,3,snow\nRF/7\n");
    EXPECT_THAT(messages(diagnostics),
                ElementsAre(HasSubstr("d:1: error: unknown station \"Z\""),
                            HasSubstr("d:1: warning: the column \"Remarks\" is ignored"),
                            HasSubstr("d:2: error: the delay at entry is \"-1\""),
                            HasSubstr("d:2: warning: RF/1 does not stop"),
                            HasSubstr("d:3: error: unknown train \"RF/7\"; did you mean \"RF/1\"?")));
}

TEST_F(Files, TrainsOfAppendixBGetTheRestFromTheirClassAndTheirTables)
{
    const ScratchFolder folder;
    folder.write("tables/levels.csv", "level,speed\n1,0\n3,14\n4,15\n");
    folder.write("tables/acceleration.csv", "speed,acceleration\n0,0.503\n5.00,0.498\n160,0\n");
    InputFiles files;
    const Fleet fleet = readFleet({folder / "trains.xml", R"(<Trains>
        <Train Address="21" Train_number="IC 1" Initial_operating_station="B" Initial_signal="N2"
            Initial_running_direction="Backward" Maximum_velocity_kmh="160" Protection_system="LZB"
            Train_class="Long_distance_passenger_train" Number_of_axes="8" Length_m="180"
            Speed_levels="tables\levels.csv" Acceleration_table="tables/acceleration.csv"/></Trains>)"},
                                  network->infrastructure, files, diagnostics);
    ASSERT_THAT(messages(diagnostics), IsEmpty());
    const Vehicle& vehicle = fleet[VehicleId()];
    EXPECT_EQ(vehicle.weight, 6.765); // Table 21.
    EXPECT_EQ(vehicle.braking, 0.7_mps2);
    EXPECT_EQ(vehicle.initialSignal, Names(*network).element("B N2"));
    EXPECT_TRUE(vehicle.startsBackward);
    EXPECT_THAT(vehicle.levels[1], testing::FieldsAre(3, 14_kmh));
    EXPECT_THAT(vehicle.acceleration[1], testing::FieldsAre(5_kmh, 0.498_mps2));
}

TEST_F(Files, TrainsAndTheirTablesReportEveryFault)
{
    InputFiles files;
    std::ignore = readFleet({"v", R"(<Trains>
        <Train Address="1" Train_number="A" Maximum_velocity_kmh="80" Train_class="RB" Number_of_axes="4" Lenght_m="9"/>
        <Train Address="1" Train_number="B" Maximum_velocity_kmh="-1" Train_class="RB" Number_of_axes="4" Length_m="9"
            Speed_levels="absent.csv"/></Trains>)"},
                            network->infrastructure, files, diagnostics);
    EXPECT_FALSE(readSpeedLevels({"l", "level,speed\n1,20\n2,10\n"}, diagnostics));
    EXPECT_THAT(readAccelerationTable({"a", "speed,acceleration\n5,1\n"}, diagnostics), IsEmpty());
    EXPECT_THAT(messages(diagnostics),
                ElementsAre("v:2: error: <Train> has no Length_m", HasSubstr("did you mean \"Length_m\"?"),
                            HasSubstr("v:3: error: Maximum_velocity_kmh is \"-1\""),
                            HasSubstr("v:3: error: cannot read \"absent.csv\""),
                            "v:3: error: address 1 is already that of A", HasSubstr("l:3: error: the speed must not"),
                            HasSubstr("a:2: error: the table must begin at speed 0")));
}

} // namespace
} // namespace raillab
