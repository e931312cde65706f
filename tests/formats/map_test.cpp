#include "raillab/core/text.h"
#include "raillab/formats/file_check.h"
#include "raillab/formats/layout_file.h"
#include "raillab/formats/open_scenario.h"
#include "support/map_sketch.h"
#include "support/samples.h"
#include "support/sketch.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::UnorderedElementsAre;

struct MapImport : testing::Test {
    const Infrastructure& load(const MapSketch& map, MapChoice part = {})
    {
        diagnostics = {};
        loaded = loadScenario({.file = folder.write("map.osm", map.xml()), .map = std::move(part)}, diagnostics);
        throwOnError(diagnostics);
        return track();
    }

    [[nodiscard]] const Infrastructure& track() const { return loaded->withoutOutside->infrastructure; }

    template <typename Kind>
    [[nodiscard]] std::vector<ElementId> all(const std::function<bool(const Element&)>& fits = {}) const
    {
        std::vector<ElementId> ids;
        std::ranges::copy_if(track().elements().ids(), std::back_inserter(ids),
                             [&](ElementId id) { return track()[id].is<Kind>() && (!fits || fits(track()[id])); });
        return ids;
    }

    /// In whole metres.
    [[nodiscard]] std::vector<long> eastingsOf(const std::vector<ElementId>& ids) const
    {
        std::vector<long> places;
        places.reserve(ids.size());
        for (const ElementId id : ids) {
            places.push_back(
                std::lround(displacement(MapSketch::locationOf({}), *track().locationOf(id)).east.metres()));
        }
        return places;
    }

    [[nodiscard]] std::vector<long> endsOfKind(TrackEnd::Kind kind) const
    {
        return eastingsOf(all<TrackEnd>([&](const Element& each) { return each.as<TrackEnd>()->kind == kind; }));
    }

    [[nodiscard]] std::vector<std::string> stations() const
    {
        std::vector<std::string> names;
        std::ranges::transform(track().stations(), std::back_inserter(names), &Station::code);
        return names;
    }

    ScratchFolder folder;
    Diagnostics diagnostics;
    std::optional<LoadedScenario> loaded;
};

TEST(Locations, ADegreeOfLongitudeShrinksWithTheCosineOfTheLatitude)
{
    // 6371.009 km * pi / 180 = 111.195 km, and cos 60° is a half.
    EXPECT_NEAR(distanceBetween({60, 10}, {61, 10}).metres(), 111195, 1);
    EXPECT_NEAR(distanceBetween({60, 179.5}, {60, -179.5}).metres(), 111195 / 2.0, 1);
}

TEST_F(MapImport, StopsMakeStationsWithBordersHalfwayAlongThePlainLine)
{
    load(MapSketch::valley());
    EXPECT_THAT(stations(), UnorderedElementsAre("Aheim", "Mitte", "Bedorf (Tal) Hauptbahnhof"));
    // Between Aheim's last switch and the halt, (1800 + 5000) / 2; and then (5000 + 9000) / 2.
    EXPECT_THAT(eastingsOf(all<Joint>()), UnorderedElementsAre(3400, 3400, 7000, 7000));
    EXPECT_THAT(endsOfKind(TrackEnd::Kind::OpenBorder), UnorderedElementsAre(0, 12000));
    EXPECT_THAT(track().tracksOf(*track().findStation("Aheim")), testing::ElementsAre("1", "2"));
}

TEST_F(MapImport, TheSidingDivergesToTheSideOnWhichItLies)
{
    load(MapSketch::valley());
    const auto leading = [&](bool right) {
        return eastingsOf(
            all<SwitchLeg>([&](const Element& each) { return each.as<SwitchLeg>()->leadsRight == right; }));
    };
    // The loops lie to the north: on the left from the west, and on the right from the east.
    EXPECT_THAT(leading(false), UnorderedElementsAre(1000, 9000));
    EXPECT_THAT(leading(true), UnorderedElementsAre(1800, 9800));
    EXPECT_NEAR(track()[all<Switch>().front()].as<Switch>()->divergingSpeed.kmh(), 100.0 / 2, 1e-6);
}

TEST_F(MapImport, MappedSignalsAreKeptAndTheMissingOnesAreMarkedAsInvented)
{
    load(
        MapSketch::valley()
            .node({3000, 0}, "railway=signal,railway:signal:combined=DE-ESO:ks,railway:signal:direction=backward,ref=F")
            .node({7500, 0},
                  "railway=signal,railway:signal:train_protection=DE-ESO:ne14,railway:signal:direction=forward"));
    const auto mapped = all<Signal>([](const Element& each) { return !each.isInvented; });
    EXPECT_THAT(eastingsOf(mapped), UnorderedElementsAre(3000, 7500));
    const Heading entry = track().facing(Names(*loaded->withoutOutside).element("Aheim F"));
    EXPECT_THAT(eastingsOf({*mainSignalAhead(track(), *track().next(entry),
                                             [](ElementId) { return SwitchPosition::Straight; })}),
                testing::ElementsAre(1400 - 300));
    // Two loops of two tracks with two exits each, and an entry from each open border. The halt has none.
    EXPECT_EQ(all<Signal>([](const Element& each) { return each.isInvented; }).size(), 2 * 2 * 2 + 2);
    const std::string written = writeLayout(track().layout());
    EXPECT_THAT(written, testing::AllOf(HasSubstr("Invented=\"true\""), HasSubstr("OpenStreetMap contributors")));
}

TEST_F(MapImport, FourTracksAtOneNodeAreACrossingOrASlip)
{
    for (const auto& [tags, switches] : {std::pair("railway=railway_crossing", 0U),
                                         {"railway=switch,railway:switch=single_slip", 2U},
                                         {"railway=switch,railway:switch=double_slip", 4U}}) {
        load(MapSketch::valley().way({{2100, -100}, {3000, 0}, {3900, 100}}).node({3000, 0}, tags));
        EXPECT_EQ(all<Crossing>().size(), 2);
        EXPECT_EQ(all<Switch>([](const Element& each) { return each.as<Switch>()->isOfSlip; }).size(), switches)
            << tags;
    }
}

TEST_F(MapImport, AGapIsClosedOnlyWhereTheEndsLineUp)
{
    load(MapSketch::valley().way({{12030, 0}, {15000, 0}}));
    EXPECT_THAT(endsOfKind(TrackEnd::Kind::OpenBorder), UnorderedElementsAre(0, 15000));
    EXPECT_THAT(messages(diagnostics), Contains(HasSubstr("gaps closed")));
    load(MapSketch::valley().way({{12030, 5}, {15000, 5}}));
    EXPECT_THAT(endsOfKind(TrackEnd::Kind::OpenBorder), Contains(12000));
}

TEST_F(MapImport, ABufferStopEndsTheTrackAndALevelCrossingIsAMark)
{
    load(MapSketch::valley()
             .way({{12000, 0}, {12010, 0}})
             .node({12000, 0}, "railway=buffer_stop")
             .node({3000, 0}, "railway=level_crossing"));
    EXPECT_THAT(endsOfKind(TrackEnd::Kind::Bumper), UnorderedElementsAre(12000));
    EXPECT_THAT(eastingsOf(all<Landmark>()), UnorderedElementsAre(3000));
}

TEST_F(MapImport, YardsTramsAndDisusedTrackAreLeftOutUnlessAskedFor)
{
    using enum MapChoice::Extra;
    for (const auto& [tags, extra] :
         {std::pair("service=yard", Yards), {"railway=tram", Trams}, {"railway=disused", Disused}}) {
        const MapSketch map = MapSketch::valley().way({{3000, 0}, {3300, -20}}, tags);
        load(map);
        EXPECT_EQ(all<Switch>().size(), 4) << tags;
        load(map, {.extras = {extra}});
        EXPECT_EQ(all<Switch>().size(), 5) << tags;
    }
}

TEST_F(MapImport, APlatformBesideTheTrackMakesAStopWithItsLength)
{
    load(MapSketch::valley()
             .way({{6900, -4}, {7100, -4}}, "railway=platform,ref=7")
             .node({7000, -40}, "railway=halt,name=Sieben"));
    const StationId halt = *track().findStation("Sieben");
    EXPECT_THAT(track().tracksOf(halt), testing::ElementsAre("7"));
    EXPECT_THAT(eastingsOf(all<StoppingPosition>([&](const Element& each) { return each.station == halt; })),
                UnorderedElementsAre(6900, 7100));
}

TEST_F(MapImport, ASpeedMayBeInMilesAndHoldForOneDirection)
{
    load(MapSketch::valley().way({{12000, 0}, {15000, 0}}, "usage=main,maxspeed:forward=50 mph,maxspeed:backward=60"));
    const auto signsOf = [&](double speed) {
        return eastingsOf(all<SpeedSign>([&](const Element& each) {
            return std::abs(each.as<SpeedSign>()->speed.kmh() - speed) < 0.01 && !each.isInvented;
        }));
    };
    EXPECT_THAT(signsOf(50 * 1.609344), UnorderedElementsAre(12000));
    EXPECT_THAT(signsOf(60), UnorderedElementsAre(15000));
}

TEST_F(MapImport, ACutEndsInOpenBorders)
{
    load(MapSketch::valley(), {.area = {{MapSketch::locationOf({-100, -100}), MapSketch::locationOf({7100, 100})}}});
    EXPECT_THAT(endsOfKind(TrackEnd::Kind::OpenBorder), UnorderedElementsAre(0, 7000));
    load(MapSketch::valley(), {.corridor = {"mitte", "Bedorf(Tal)Hbf"}, .corridorReach = 2100_m});
    EXPECT_THAT(stations(), UnorderedElementsAre("Mitte", "Bedorf (Tal) Hauptbahnhof"));
    EXPECT_THAT(endsOfKind(TrackEnd::Kind::OpenBorder), Contains(3000));
}

TEST_F(MapImport, DoubleTrackWithoutADirectionKeepsRightAndGetsBlockSignals)
{
    MapSketch map;
    for (const double y : {0.0, 5.0}) {
        map.way({{0, y}, {1000, y}, {1100, y}, {2000, y}, {12000, y}, {13000, y}, {13100, y}, {14000, y}});
        map.node({2000, y}, "railway=stop,name=West").node({12000, y}, "railway=stop,name=East");
    }
    load(map.way({{1000, 0}, {1100, 5}}, "service=crossover").way({{13000, 0}, {13100, 5}}, "service=crossover"));
    for (const ElementId id : all<Joint>([&](const Element& each) { return track()[each.station].code == "West"; })) {
        const bool isSouthern = track().locationOf(id)->latitude < MapSketch::locationOf({0, 2}).latitude;
        EXPECT_EQ(track().leavesSection({id, track()[id].as<Joint>()->regular.value()}), isSouthern);
    }
    EXPECT_THAT(messages(diagnostics), Contains(HasSubstr("block signals invented")));
}

TEST_F(MapImport, AWayThatWasDeletedInTheEditorIsLeftOut)
{
    const std::string edited = replaced(MapSketch::valley().xml(), "<way id=\"2\"", "<way id='2' action='delete'");
    loaded = loadScenario({.file = folder.write("edited.osm", edited)}, diagnostics);
    EXPECT_THAT(eastingsOf(all<Switch>()), UnorderedElementsAre(9000, 9800));
}

TEST_F(MapImport, ABadMapIsRefusedWithItsNameAndTheCause)
{
    const std::string whole = MapSketch::valley().xml();
    const std::string pbf = readFile(inProject("tools/fuzzing/map.osm.pbf"));
    for (const auto& [bytes, cause] :
         {std::pair(whole.substr(0, whole.size() / 2), "damaged or cut short"),
          {pbf.substr(0, pbf.size() - 20), "damaged or cut short"},
          {replaced(pbf, "siding", std::string_view("si\0ing", 6)), "a tag holds a zero byte"},
          {MapSketch().way({{0, 0}, {900, 0}}, "railway=tram").xml(), "no railway track"}}) {
        const Finished done = raillab({"check", folder.write("bad.osm", bytes)});
        EXPECT_EQ(done.status, 2);
        EXPECT_THAT(done.err, testing::AllOf(HasSubstr("bad.osm: error"), HasSubstr(cause)));
    }
    EXPECT_THAT(raillab({"check", folder.write("map.osm", whole), "--corridor", "Aheim", "Mite"}).err,
                HasSubstr("no station \"Mite\"; did you mean \"Mitte\"?"));
}

} // namespace
} // namespace raillab
