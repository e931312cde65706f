#include "raillab/core/text.h"
#include "raillab/dispatch/impossible_times.h"
#include "raillab/formats/open_scenario.h"
#include "support/map_sketch.h"
#include "support/samples.h"

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// A feed for MapSketch::valley(). `W` and `E` lie beyond its ends. 2026-11-02 is a Monday.
struct FeedImport : testing::Test {
    FeedImport()
    {
        std::string stops = "stop_id,stop_name,stop_lat,stop_lon,parent_station,platform_code\nA2,Gleis 2,,,A,2\n";
        for (const auto& [id, name, x] : {std::tuple("W", "Westend", -9000.0),
                                          {"A", "\"Aheim, Bf\"", 1400.0},
                                          {"M", "Mitte", 5000.0},
                                          {"B", "Bedorf(Tal)Hbf", 9400.0},
                                          {"E", "Ostend", 20000.0}}) {
            const auto [latitude, longitude] = MapSketch::locationOf({x, 30});
            stops += fmt::format("{},{},{},{},,\n", id, name, latitude, longitude);
        }
        write("stops.txt", stops);
        write("routes.txt", "route_id,route_short_name,route_type\nrb,RB 1,106\nfast,X,101\nbus,7,3\n");
        write("calendar.txt",
              "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
              "week,1,1,1,1,1,0,0,20261101,20261130\n");
    }

    void write(const std::string& table, const std::string& text) const { folder.write("feed/" + table, text); }

    /// Each is `number,route,service,block`, and then its calls as `stop,arrival,departure`.
    void writeTrips(const std::vector<std::vector<std::string>>& trips) const
    {
        std::string list = "trip_id,trip_short_name,route_id,service_id,block_id\n";
        std::string times = "trip_id,stop_sequence,stop_id,arrival_time,departure_time\n";
        for (std::size_t id = 0; id < trips.size(); ++id) {
            list += fmt::format("t{},{}\n", id, trips[id][0]);
            for (std::size_t call = trips[id].size() - 1; call > 0; --call) {
                times += fmt::format("t{},{},{}\n", id, 10 * call, trips[id][call]);
            }
        }
        write("trips.txt", list);
        write("stop_times.txt", times);
    }

    const Timetable& load(const std::string& day = "2026-11-02")
    {
        diagnostics = {};
        open = openScenario(map, {.settings = {"day=" + day}, .companions = {folder / "feed"}}, diagnostics);
        throwOnError(diagnostics);
        return open->loaded.scenario.timetable;
    }

    [[nodiscard]] const raillab::Run& run(std::string_view number) const
    {
        const Timetable& timetable = open->loaded.scenario.timetable;
        return timetable.runs[timetable.find(number).value()];
    }

    [[nodiscard]] std::vector<std::string> numbers() const
    {
        std::vector<std::string> all;
        std::ranges::transform(open->loaded.scenario.timetable.runs, std::back_inserter(all), &raillab::Run::number);
        return all;
    }

    ScratchFolder folder;
    std::string map = folder.write("valley.osm", MapSketch::valley().xml());
    Diagnostics diagnostics;
    std::optional<OpenScenario> open;
};

TEST_F(FeedImport, BothCalendarsChooseTheTrainsAndBusesAreLeftOut)
{
    write("calendar_dates.txt", "service_id,date,exception_type\nweek,20261103,2\nextra,20261103,1\n");
    writeTrips({{"1,rb,week,", "A,8:00:00,8:00:00", "B,8:10:00,8:10:00"},
                {"2,rb,extra,", "A,9:00:00,9:00:00", "B,9:10:00,9:10:00"},
                {"3,bus,week,", "A,10:00:00,10:00:00", "B,10:10:00,10:10:00"}});
    load();
    EXPECT_THAT(numbers(), ElementsAre("1"));
    load("2026-11-03");
    EXPECT_THAT(numbers(), ElementsAre("2"));
    EXPECT_THAT([&] { load("2026-11-07"); },
                testing::ThrowsMessage<std::exception>(HasSubstr("no train runs on 2026-11-07")));
}

TEST_F(FeedImport, AThroughTrainComesAndGoesByTheBordersThatLeadToItsOtherStops)
{
    writeTrips({{"7,fast,week,", "E,23:50:00,23:50:00", "M,24:05:00,24:05:00", "W,24:20:00,24:20:00"}});
    load();
    const auto& calls = run("7").calls;
    const Network& network = *open->loaded.scenario.network;
    ASSERT_EQ(calls.size(), 3);
    EXPECT_EQ(network.infrastructure[calls[0].station].name, "Bedorf (Tal) Hauptbahnhof");
    EXPECT_EQ(calls[0].route.from, (LineTrack{"OUT", "East1"}));
    EXPECT_EQ(calls[2].route.to, (LineTrack{"OUT", "West1"}));
    EXPECT_FALSE(calls[0].stops());
    // The feed gives no dwell, so the train arrives half a minute before it leaves.
    EXPECT_EQ(calls[1].arrival, at("24:04:30"));
    EXPECT_EQ(calls[1].departure, at("24:05:00"));
    EXPECT_THAT(messages(diagnostics), testing::Contains(HasSubstr("stops without a dwell")));
    EXPECT_EQ(network.fleet[run("7").vehicle].trainClass, TrainClass::HighSpeed);
    EXPECT_THAT(impossibleTimesOf(open->plan), testing::IsEmpty());
}

TEST_F(FeedImport, APlatformIsKeptAndATrainThatMeetsItTakesTheOther)
{
    writeTrips({{"1,rb,week,", "W,7:50:00,7:50:00", "A2,8:00:00,8:03:00", "B,8:12:00,8:12:00"},
                {"2,rb,week,", "B,7:51:00,7:51:00", "A,8:01:00,8:04:00", "W,8:15:00,8:15:00"}});
    load();
    EXPECT_TRUE(open->loaded.scenario.network->infrastructure.findStation("Bedorf(Tal)Hbf"));
    EXPECT_EQ(run("1").calls.front().route.track, "2");
    EXPECT_EQ(run("2").calls.back().route.track, "1");
}

TEST_F(FeedImport, AStopThatTheMapLacksIsPassed)
{
    const auto [latitude, longitude] = MapSketch::locationOf({3000, 400});
    write("stops.txt", readFile(folder / "feed/stops.txt") + fmt::format("O,Abseits,{},{},,\n", latitude, longitude));
    writeTrips({{"1,rb,week,", "A,8:00:00,8:00:00", "O,8:03:00,8:03:00", "B,8:12:00,8:12:00"}});
    EXPECT_EQ(load().runs.size(), 1);
    EXPECT_EQ(run("1").calls.back().arrival, at("08:12:00"));
    EXPECT_THAT(messages(diagnostics), testing::Contains(HasSubstr("which trains therefore pass: Abseits")));
}

TEST_F(FeedImport, OnDoubleTrackATrainShuntsBeyondItsTerminusToComeBackOnTheRightLine)
{
    MapSketch line;
    for (const double y : {0.0, 5.0}) {
        line.way({{0, y}, {800, y}, {900, y}, {1400, y}, {9400, y}, {9900, y}, {10000, y}, {11000, y}});
        line.node({1400, y}, "railway=stop,name=Aheim").node({9400, y}, "railway=stop,name=Bedorf");
    }
    map = folder.write(
        "double.osm",
        line.way({{800, 0}, {900, 5}}, "service=crossover").way({{9900, 5}, {10000, 0}}, "service=crossover").xml());
    writeTrips({{"1,rb,week,", "A,8:00:00,8:00:00", "B,8:10:00,8:10:00"},
                {"2,rb,week,", "B,8:30:00,8:30:00", "A,8:40:00,8:40:00"}});
    load();
    EXPECT_EQ(run("2").vehicle, run("1").vehicle);
    EXPECT_NE(run("2").calls.front().route.to->track, run("1").calls.back().route.from->track);
}

TEST_F(FeedImport, FrequenciesRepeatATripAndItsVehiclesGoToAndFro)
{
    writeTrips({{"out,rb,week,", "A,0:00:00,0:00:00", "M,,", "B,0:12:00,0:12:00"},
                {"back,rb,week,", "B,0:00:00,0:00:00", "A,0:10:00,0:10:00"}});
    write("frequencies.txt",
          "trip_id,start_time,end_time,headway_secs\nt0,6:00:00,9:00:00,3600\nt1,6:30:00,9:00:00,3600\n");
    load();
    EXPECT_THAT(numbers(), ElementsAre("out", "back", "out/2", "back/2", "out/3", "back/3"));
    EXPECT_EQ(run("out/3").calls[1].departure, at("08:06:00")); // Halfway between 8:00 and 8:12.
    EXPECT_EQ(open->loaded.scenario.network->fleet.size(), 1);
}

TEST_F(FeedImport, ABlockKeepsItsVehicleThoughAnotherHasWaitedLonger)
{
    writeTrips({{"1,rb,week,", "A,8:00:00,8:00:00", "B,8:10:00,8:10:00"},
                {"2,rb,week,x", "A,8:15:00,8:15:00", "B,8:25:00,8:25:00"},
                {"3,rb,week,x", "B,8:35:00,8:35:00", "A,8:45:00,8:45:00"}});
    load();
    EXPECT_EQ(run("3").vehicle, run("2").vehicle);
    EXPECT_NE(run("3").vehicle, run("1").vehicle);
}

TEST_F(FeedImport, TheImportRunsAsTheFilesDoAndItsRunIsReplayedWithoutThem)
{
    writeTrips({{"1,rb,week,", "W,7:50:00,7:50:00", "A,8:00:00,8:01:00", "M,8:05:00,8:05:00", "B,8:12:00,8:12:00"},
                {"2,rb,week,", "B,8:20:00,8:20:00", "A,8:30:00,8:31:00", "W,8:45:00,8:45:00"}});
    ASSERT_EQ(execute(RAILLAB_PYTHON, {"-m", "zipfile", "-c", folder / "feed.zip", folder / "feed"}).status, 0);
    ASSERT_EQ(raillab({"import", folder / "feed.zip", map, "--out", folder / "lab"}).status, 0);
    EXPECT_THAT(raillab({"run", folder / "lab", "--out", folder / "a"}).out,
                HasSubstr("Runs completed: 2 of 2. Safety violations: 0"));
    ASSERT_EQ(raillab({"run", map, folder / "feed", "--out", folder / "b"}).status, 0);
    EXPECT_EQ(readFile(folder / "a/calls.csv"), readFile(folder / "b/calls.csv"));
    EXPECT_THAT(readFile(folder / "lab/notes.txt"), HasSubstr("Open Database License"));
    std::filesystem::remove(map);
    EXPECT_EQ(raillab({"replay", folder / "b", "--check"}).status, 0);
}

TEST_F(FeedImport, PlanAddsLinesWithSpareVehiclesThatARunThenFinds)
{
    writeTrips({{"1,rb,week,", "W,7:50:00,7:50:00", "M,8:05:00,8:05:00", "E,8:25:00,8:25:00"}});
    ASSERT_EQ(raillab({"import", map, folder / "feed", "--out", folder / "lab"}).status, 0);
    const std::string lines = folder.write(
        "lines.toml", "from = 07:00:00\nuntil = 10:00:00\ncandidates = 1\n[[line]]\nname = \"RE 5\"\nclass = \"RE\"\n"
                      "stations = [\"Aheim\", \"Bedorf (Tal) Hauptbahnhof\"]\nturns = true\nperiod_min = 60\n");
    const Finished planned = raillab({"plan", folder / "lab", "--keep", "--lines", lines, "--out", folder / "plan"});
    ASSERT_EQ(planned.status, 0) << planned.err;
    // Three rounds out and back, and the feed's train.
    EXPECT_THAT(raillab({"run", folder / "lab", "--timetable", folder / "plan/timetable.csv"}).out,
                HasSubstr("Runs completed: 7 of 7"));
}

TEST_F(FeedImport, ABadFeedIsRefusedWithItsPlaceAndTheCause)
{
    const auto errorOf = [&](const std::string& feed) { return raillab({"check", map, feed}).err; };
    writeTrips({{"1,rb,week,", "A,8:00:00,8:00:00", "B,8:61:00,8:61:00"}});
    EXPECT_THAT(errorOf(folder / "feed"), HasSubstr("stop_times.txt:2: error: the arrival_time is \"8:61:00\""));
    write("stop_times.txt", "trip_id,stop_sequence,stop_id\nt0,1,\"A");
    EXPECT_THAT(errorOf(folder / "feed"), HasSubstr("stop_times.txt:2: error: a quotation mark is never closed"));
    write("trips.txt", "trip_id,route_id\n");
    EXPECT_THAT(errorOf(folder / "feed"), HasSubstr("trips.txt:1: error: the header has no service_id"));
    EXPECT_THAT(errorOf(folder.write("cut.zip", "PK\x03\x04 and no more")),
                HasSubstr("cut.zip: error: the archive is damaged or cut short"));
    const std::string pack = "import sys, zipfile\nwith zipfile.ZipFile(sys.argv[1], 'w', zipfile.ZIP_DEFLATED) as z:\n"
                             "    z.writestr('stops.txt', '')\n    z.writestr('routes.txt', '\\n' * 70000000)";
    ASSERT_EQ(execute(RAILLAB_PYTHON, {"-c", pack, folder / "large.zip"}).status, 0);
    EXPECT_THAT(errorOf(folder / "large.zip"), HasSubstr("unpacks to more than 200 times"));
}

TEST(ErfurtToHalle, AllTrainsOfTheFeedsDayRunSafelyAndCanKeepTheirTimes)
{
    const auto map = publicFile("osm/erfurt-halle.osm.pbf");
    const auto feed = publicFile("gtfs/db-long-distance-2019.zip");
    if (!exists(map) || !exists(feed)) {
        GTEST_SKIP() << "the public map and feed are absent";
    }
    const ScratchFolder folder;
    ASSERT_EQ(raillab({"import", map, feed, "--day", "2019-03-13", "--out", folder / "lab"}).status, 0);
    Diagnostics diagnostics;
    const auto open = openScenario(folder / "lab", {}, diagnostics);
    ASSERT_TRUE(open);
    const Scenario& scenario = open->loaded.scenario;
    const auto between = [&](const char* from, const char* to) {
        return std::ranges::count_if(scenario.timetable.runs, [&](const raillab::Run& run) {
            const Infrastructure& infrastructure = scenario.network->infrastructure;
            return infrastructure[run.calls.front().station].name == from &&
                   infrastructure[run.calls.back().station].name == to;
        });
    };
    // As the data's own description counts them.
    EXPECT_EQ(between("Erfurt Hbf", "Halle(Saale)Hbf"), 12);
    EXPECT_EQ(between("Halle(Saale)Hbf", "Erfurt Hbf"), 17);
    EXPECT_THAT(impossibleTimesOf(open->plan), testing::IsEmpty());
    const auto summary = nlohmann::json::parse(raillab({"run", folder / "lab", "--json"}).out);
    EXPECT_EQ(summary["runs_completed"], scenario.timetable.runs.size());
    EXPECT_EQ(summary["safety_violations"], 0);
}

} // namespace
} // namespace raillab
