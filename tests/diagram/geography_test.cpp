// Diagrams of layouts whose track has coordinates.

#include "overlaps.h"
#include "raillab/diagram/track_map.h"
#include "raillab/formats/layout_file.h"
#include "support/sketch.h"

#include <gmock/gmock.h>

#include <numbers>

namespace raillab {
namespace {

/// Each section of the sketch runs through its points, in metres east and north. Then all is turned to the left.
Infrastructure onGround(std::string_view sketch, const std::vector<std::vector<Point>>& lines, double degrees = 0)
{
    Diagnostics diagnostics;
    Layout layout = readLayout({"sketch", xmlOf(sketch)}, diagnostics);
    const double sine = std::sin(degrees * std::numbers::pi / 180);
    const double cosine = std::cos(degrees * std::numbers::pi / 180);
    for (const SectionId id : layout.sections.ids()) {
        const std::vector<Point>& line = lines.at(id.index());
        const Length length = layout.elements[layout.sections[id].last].offset;
        for (const auto& [x, y] : line) {
            layout.sections[id].shape.push_back(
                {length * ((x - line.front().x) / (line.back().x - line.front().x)),
                 displaced({50, 10}, {metres(x * cosine - y * sine), metres(x * sine + y * cosine)})});
        }
    }
    return Infrastructure(std::move(layout));
}

double laneOfSignal(const Infrastructure& infrastructure, const Schematic& schematic, const char* name)
{
    return schematic.points[infrastructure.find<Signal>(StationId(0), name).value()].y;
}

/// A loop on one side of the main track, and on the other a track that is joined to neither.
Infrastructure loopAndSiding(double loopNorth, double degrees)
{
    return onGround(R"(
A: 0 bumper, 100 toe W1
A: 100 straight W1, 500 track 1, 800 signal> N1, 900 straight W2
A: 100 diverging W1, 500 track 2, 800 signal> N2, 900 diverging W2
A: 900 toe W2, 1000 bumper
A: 300 bumper, 500 track 3, 600 signal> N3, 700 bumper)",
                    {{{0, 0}, {100, 0}},
                     {{100, 0}, {900, 0}},
                     {{100, 0}, {150, loopNorth}, {850, loopNorth}, {900, 0}},
                     {{900, 0}, {1000, 0}},
                     {{300, -loopNorth}, {700, -loopNorth}}},
                    degrees);
}

TEST(Geography, TracksLieSideBySideInTheirOrderOnTheGroundWhicheverWayTheStationRuns)
{
    for (const double degrees : {0, 50, 89, 140, 180, 275}) {
        for (const double side : {1, -1}) {
            SCOPED_TRACE(std::to_string(degrees) + ' ' + std::to_string(side));
            const Infrastructure infrastructure = loopAndSiding(5 * side, degrees);
            const Schematic schematic = arrange(infrastructure);
            const auto lane = [&](const char* name) { return laneOfSignal(infrastructure, schematic, name); };
            // The left of a train that runs to the right is at the top, and lanes count downward.
            const double left = schematic.rightward[ElementId(0)] == Direction::Up ? -1 : 1;
            EXPECT_EQ(lane("N2") - lane("N1"), side * left);
            EXPECT_EQ(lane("N3") - lane("N1"), -side * left);
            EXPECT_THAT(overlapsIn(infrastructure, schematic.strokes), testing::IsEmpty());
        }
    }
}

TEST(Geography, ATrackChangesSidesAtABridge)
{
    const Infrastructure infrastructure =
        onGround("A: 0 bumper, 100 signal> A1, 900 signal> N1, 1000 bumper\n"
                 "A: 0 bumper, 100 signal> A2, 900 signal> N2, 1000 bumper",
                 {{{0, 0}, {1000, 0}}, {{0, 20}, {400, 20}, {600, -40}, {1000, -40}}});
    const Schematic schematic = arrange(infrastructure);
    const auto lane = [&](const char* name) { return laneOfSignal(infrastructure, schematic, name); };
    EXPECT_EQ(lane("A2") - lane("A1"), -1);
    EXPECT_EQ(lane("N2") - lane("N1"), 1);
    EXPECT_TRUE(lane("A1") == lane("N1") || lane("A2") == lane("N2")); // Otherwise it would look like two switches.
}

TEST(Geography, AtAJunctionTheLineToTheNearerStationGoesOn)
{
    const Infrastructure infrastructure = onGround(R"(
A: 0 bumper, 50 track 1, 100 toe W1
A: 100 straight W1, 500 border X
A: 100 diverging W1, 500 border Y
B: 500 border X, 8000 track 1, 9000 bumper
C: 500 border Y, 2000 track 1, 3000 bumper)",
                                                   {{{0, 0}, {100, 0}},
                                                    {{100, 0}, {500, 0}},
                                                    {{100, 0}, {500, 40}},
                                                    {{500, 0}, {9000, 0}},
                                                    {{500, 40}, {3000, 300}}});
    const Schematic schematic = arrange(infrastructure);
    std::vector<std::string> cuts;
    for (const Continuation& each : schematic.continuations) {
        if (each.isCut) {
            cuts.push_back(infrastructure[each.station].code + " to " + each.label);
        }
    }
    EXPECT_THAT(cuts, testing::UnorderedElementsAre("A to B", "B to A"));
    EXPECT_THAT(overlapsIn(infrastructure, schematic.strokes), testing::IsEmpty());
}

TEST(Geography, AnOvalAndAReversingLoopAreCut)
{
    for (const Infrastructure& infrastructure :
         {onGround("A: 0 border X, 100 signal> N1, 500 counter, 900 border X", {{{0, 0}, {900, 0}}}),
          onGround("A: 0 bumper, 100 signal> N1, 200 toe W1\nA: 200 straight W1, 300 counter, 900 diverging W1",
                   {{{0, 0}, {200, 0}}, {{200, 0}, {900, 0}}})}) {
        const Schematic schematic = arrange(infrastructure);
        EXPECT_THAT(schematic.continuations, testing::Contains(testing::Field(&Continuation::isCut, true)));
        EXPECT_THAT(overlapsIn(infrastructure, schematic.strokes), testing::IsEmpty());
    }
}

TEST(TrackMap, CountsMetresEastAndSouth)
{
    const Infrastructure infrastructure = loopAndSiding(5, 90); // It runs 1,000 m to the north.
    const TrackMap map(infrastructure);
    EXPECT_NEAR(map.size().x, 10, 0.1);
    EXPECT_NEAR(map.size().y, 1000, 0.1);
    const auto [point, ahead] =
        map.positionOf({infrastructure.find<Signal>(StationId(0), "N2").value(), Direction::Up}, 20_m).value();
    EXPECT_NEAR(point.x, 0, 0.1);
    EXPECT_NEAR(point.y, 1000 - 820, 0.1);
    EXPECT_NEAR(ahead.y, -1, 0.01);
    // Each of the two switches shows both its legs.
    EXPECT_EQ(std::ranges::count_if(map.lines(), [](const auto& line) { return line.stroke.leg.has_value(); }), 4);
}

} // namespace
} // namespace raillab
