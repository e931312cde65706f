// The desk on a line that is imported from a small map and feed.

#include "desk_bench.h"
#include "raillab/desk/graph/corridor_chooser.h"
#include "raillab/desk/map/map_view.h"
#include "raillab/desk/track/track_menu.h"

#include <fmt/format.h>

#include <fstream>

namespace raillab {
namespace {

struct MappedLine : DeskBench {
    static constexpr int halts = 30;

    [[nodiscard]] static std::string haltName(int number) { return fmt::format("Obertal an der Ache {}", number); }

    /// A single track to the north-east without any signal, and a train that calls at the first three of its halts.
    [[nodiscard]] QStringList files()
    {
        std::string nodes;
        std::string way;
        std::string stops = "stop_id,stop_name,stop_lat,stop_lon\n";
        for (int node = 0; node <= 2 * halts; ++node) {
            const double latitude = 50 + node * 0.005;
            const double longitude = 10 + node * 0.01;
            const bool isHalt = node % 2 == 1;
            const std::string name = haltName(node / 2 + 1);
            nodes += fmt::format(R"(<node id="{}" lat="{}" lon="{}">{}</node>)", node + 1, latitude, longitude,
                                 isHalt ? R"(<tag k="railway" v="halt"/><tag k="name" v=")" + name + R"("/>)" : "");
            way += fmt::format(R"(<nd ref="{}"/>)", node + 1);
            stops += isHalt ? fmt::format("{},{},{},{}\n", node / 2 + 1, name, latitude, longitude) : "";
        }
        std::filesystem::create_directories(folder / "feed");
        for (const auto& [name, content] : std::map<std::string, std::string>{
                 {"stops", stops},
                 {"routes", "route_id,route_short_name,route_type\nr,RB,2\n"},
                 {"trips", "route_id,service_id,trip_id,trip_short_name\nr,s,t,1\n"},
                 {"calendar_dates", "service_id,date,exception_type\ns,20260105,1\n"},
                 {"stop_times", "trip_id,arrival_time,departure_time,stop_id,stop_sequence\nt,08:00:00,08:00:00,1,1\n"
                                "t,08:04:00,08:05:00,2,2\nt,08:09:00,08:09:00,3,3\n"}}) {
            std::ofstream(folder / ("feed/" + name + ".txt")) << content;
        }
        std::ofstream(folder / "valley.osm") << R"(<osm version="0.6">)" << nodes << R"(<way id="1">)" << way
                                             << R"(<tag k="railway" v="rail"/><tag k="usage" v="main"/></way></osm>)";
        return {text(folder / "feed"), text(folder / "valley.osm")};
    }

    [[nodiscard]] bool importEnds()
    {
        return QTest::qWaitFor([&] { return widget("importProgress").isHidden(); }, 60'000);
    }

    void runLineTo(const char* clock)
    {
        desk->findChild<StartPage*>()->openFiles(files());
        ASSERT_TRUE(importEnds());
        begin(desk->findChild<StartPage*>()->choice().scenario, "", clock);
    }

    [[nodiscard]] MapView& map() { return widget<MapView>("mapView"); }
    [[nodiscard]] StationId halt(int number) { return names().station(haltName(number)); }
};

TEST_F(MappedLine, IsImportedInTheBackgroundIntoAScenarioOfItsOwn)
{
    desk->findChild<StartPage*>()->openFiles(files());
    EXPECT_TRUE(widget("importProgress").isVisible());
    EXPECT_FALSE(widget("start").isEnabled());
    ASSERT_TRUE(importEnds());
    EXPECT_TRUE(widget("start").isEnabled());
    EXPECT_THAT(desk->findChild<StartPage*>()->choice().scenario, testing::StartsWith(folder / "runs/imports"));
    EXPECT_THAT(rowsOf("faultTable"), testing::Contains(testing::HasSubstr("invented")));
    EXPECT_THAT(rowsOf("scenarios"), testing::Each(testing::Not(testing::HasSubstr("valley.osm"))));
}

TEST_F(MappedLine, ABrokenMapIsNamedWithItsFault)
{
    desk->findChild<StartPage*>()->openFiles({text(folder.write("torn.osm", R"(<osm version="0.6"><node)"))});
    ASSERT_TRUE(importEnds());
    EXPECT_THAT(rowsOf("faultTable"), testing::Contains(testing::StartsWith("error|torn.osm")));
    EXPECT_FALSE(widget("start").isEnabled());
    clickRow("scenarios", "example");
    EXPECT_TRUE(widget("start").isEnabled());
}

TEST_F(MappedLine, AClickOnTheMapShowsAStationOrSelectsATrainInAReplayToo)
{
    runLineTo("08:02");
    const auto expectClicksToWork = [&] {
        click(map(), map().pointOf(halt(20)).value());
        EXPECT_EQ(widget<QComboBox>("area").currentText(), text(haltName(20)));
        map().showStation(halt(1));
        emit place().sought(VehicleId(0));
        EXPECT_EQ(place().selectedVehicle(), std::nullopt);
        click(map(), map().pointOf(VehicleId(0)).value());
        EXPECT_EQ(place().selectedVehicle(), VehicleId(0));
    };
    expectClicksToWork();
    runTo("08:03");
    const std::string stored = state().session.folder;
    desk->closeRun();
    begin(stored, "", "08:02");
    ASSERT_TRUE(state().session.isReplaying);
    expectClicksToWork();
}

TEST_F(MappedLine, ExportsCarryTheCreditAndInventedSignalsSaySo)
{
    runLineTo("08:02");
    const auto exported = [&](const char* chart) {
        EXPECT_EQ(widget<Chart>(chart).save(text(folder / "chart.svg")), std::nullopt);
        return readFile(folder / "chart.svg");
    };
    for (const char* chart : {"mapView", "trackView", "graphView", "occupationChart"}) {
        EXPECT_THAT(exported(chart), testing::HasSubstr("OpenStreetMap")) << chart;
    }
    const auto& elements = place().infrastructure().elementsOf(halt(1));
    const auto signal =
        std::ranges::find_if(elements, [&](ElementId id) { return place().infrastructure()[id].is<Signal>(); });
    ASSERT_NE(signal, elements.end());
    EXPECT_THAT(describe(place(), *signal).toStdString(), testing::EndsWith("Invented by the import"));
    map().showStation(halt(1));
    widget<TrackView>("trackView").showStation(halt(1));
    for (const char* chart : {"mapView", "trackView"}) {
        EXPECT_THAT(exported(chart), testing::HasSubstr("Invented by the import")) << chart;
    }
}

TEST_F(MappedLine, TheGraphBetweenItsEndsNamesAllThirtyStations)
{
    runLineTo("08:02");
    CorridorChooser& chooser = *desk->findChild<CorridorChooser*>();
    chooser.choose(halt(halts), std::nullopt, halt(1));
    settle();
    auto& graph = widget<GraphView>("graphView");
    EXPECT_GT(graph.pointOf(RunId(0), 1, false).value().x(), graph.width() * 0.75);
    const StationAxis axis(place().infrastructure(), chooser.corridor().value(), 0, graph.width(), graph.font());
    ASSERT_EQ(axis.names().size(), halts);
    for (std::size_t i = 1; i < halts; ++i) {
        // Letters of 10 pixels, slanted by 35 degrees, need 10 / sin 35° = 17.4 pixels.
        EXPECT_GT(axis.names()[i].x - axis.names()[i - 1].x, 17.4);
    }
}

TEST_F(MappedLine, ALayoutWithoutCoordinatesHasNoMap)
{
    begin("example", "none", "08:02");
    EXPECT_FALSE(desk->view()->showPanel("map"));
}

} // namespace
} // namespace raillab
