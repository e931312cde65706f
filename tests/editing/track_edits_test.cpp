#include "raillab/editing/track_edits.h"

#include "raillab/editing/element_edits.h"
#include "raillab/editing/lengths.h"
#include "raillab/formats/file_check.h"
#include "support/drawn_lab.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using PartKind = ReadyPart::Kind;

///      /--------\          .
///   --*----------*--       .
DrawnLab drawnLoop()
{
    DrawnLab lab;
    lab.draw({{0, 0}, {20, 0}}).draw({{5, 0}, {6, -1}, {14, -1}, {15, 0}});
    return lab;
}

TEST(DrawnTrack, MeasuresFiftyMetresForEachCell)
{
    DrawnLab lab;
    lab.draw({{0, 0}, {4, 0}, {6, 2}}).draw({{6, 2}, {10, 2}});
    EXPECT_EQ(lab.layout.sections.size(), 1);
    EXPECT_EQ(lab.lengthAt({2, 0}), 500_m); // 4 + 2 + 4 cells.
}

TEST(DrawnTrack, GetsASwitchWhereItLeavesAnother)
{
    const DrawnLab lab = drawnLoop();
    EXPECT_THAT(lab.labels<Switch>(), ElementsAre("A W1", "A W2"));
    EXPECT_EQ(lab.layout.sections.size(), 4);
    const Switch& toe = *lab.layout.elements[lab.element("A W1")].as<Switch>();
    const Element& diverging = lab.layout.elements[pick(toe.legs, SwitchPosition::Diverging)];
    EXPECT_EQ(Selection::of(lab.layout, diverging.section), lab.trackAt({10, -1}));
    EXPECT_EQ(diverging.as<SwitchLeg>()->leadsRight, false); // Heading right, up the page is left.
}

TEST(DrawnTrack, GetsACrossingWhereItRunsThroughAnother)
{
    DrawnLab lab;
    lab.draw({{0, 0}, {10, 0}}).draw({{3, -2}, {5, 0}});
    EXPECT_EQ(lab.labels<Switch>().size(), 1);
    lab.draw({{5, 0}, {7, 2}});
    EXPECT_THAT(lab.labels<Switch>(), IsEmpty());
    EXPECT_EQ(lab.labels<Crossing>().size(), 2);
    EXPECT_EQ(lab.layout.sections.size(), 2);

    lab.take(withSlip(lab.layout, lab.elementAt<Crossing>({5, 0})));
    EXPECT_EQ(lab.labels<Switch>().size(), 4);
    // Without one of its four arms, a double slip is a plain switch.
    lab.take(without(lab.layout, lab.trackAt({6, 1})));
    EXPECT_EQ(lab.labels<Switch>().size(), 1);
    EXPECT_THAT(lab.labels<Crossing>(), IsEmpty());
}

TEST(DrawnTrack, IsRefusedWhereNoTrainCouldRun)
{
    const DrawnLab lab = drawnLoop();
    const auto drawn = [&](const std::vector<Point>& corners) {
        return refusalOf(withTrackDrawn(lab.layout, corners));
    };
    EXPECT_THAT(drawn({{2, 0}, {2, 3}}), HasSubstr("at a slant"));
    EXPECT_THAT(drawn({{20, 0}, {18, 2}}), HasSubstr("sharp"));
    EXPECT_THAT(drawn({{5, 0}, {6, 1}}), HasSubstr("too many"));
    EXPECT_THAT(drawn({{1, 0}, {3, 0}}), HasSubstr("already"));
}

TEST(DrawnTrack, CanBeARing)
{
    DrawnLab lab;
    lab.draw({{0, 0}, {10, 0}, {11, 1}, {11, 3}, {10, 4}, {0, 4}, {-1, 3}, {-1, 1}, {0, 0}});
    EXPECT_THAT(lab.labels<TrackEnd>(), IsEmpty());
    EXPECT_EQ(lab.lengthAt({5, 0}), 1400_m); // 10 + 1 + 2 + 1 cells, twice.
}

TEST(DrawnTrack, BetweenTwoStationsIsALineOnWhichTrainsKeepRight)
{
    DrawnLab lab;
    lab.put({.kind = PartKind::Halt, .isDouble = {true}}, {0, 0}, "A")
        .put({.kind = PartKind::Halt, .isDouble = {true}}, {20, 0}, "B");
    lab.draw({{6, 0}, {14, 0}}).draw({{6, 1}, {14, 1}});
    const Infrastructure infrastructure(lab.layout);
    // From each platform's middle 6 cells of 50 m, and 2 km between.
    EXPECT_EQ(distanceAcross(infrastructure, lab.elementAt<Joint>({10, 0})), 2600_m);
    EXPECT_TRUE(infrastructure.isWrongLine(StationId(0), StationId(1), "1"));
    EXPECT_TRUE(infrastructure.isWrongLine(StationId(1), StationId(0), "2"));
    EXPECT_FALSE(infrastructure.isWrongLine(StationId(0), StationId(1), "2"));

    lab.take(withDistanceAcross(infrastructure, lab.elementAt<Joint>({10, 0}), 7000_m));
    EXPECT_NEAR(distanceAcross(Infrastructure(lab.layout), lab.elementAt<Joint>({10, 1})).metres(), 7000, 0.01);
}

TEST(DrawnTrack, BesideALineIsAsLongAsThat)
{
    DrawnLab lab;
    lab.put({.isDouble = {true, true}}, {0, 0}, "A")
        .put({.isDouble = {true, true}}, {30, 0}, "B")
        .draw({{10, 0}, {20, 0}});
    lab.take(withDistanceAcross(Infrastructure(lab.layout), lab.elementAt<Joint>({15, 0}), 6000_m))
        .draw({{10, 1}, {20, 1}});
    EXPECT_NEAR(distanceAcross(Infrastructure(lab.layout), lab.elementAt<Joint>({15, 1})).metres(), 6000, 0.01);
}

TEST(ADistance, LeavesSomeLengthToATrackThatTurnsBackToTheSameStation)
{
    DrawnLab lab;
    lab.draw({{0, 0}, {10, 0}}).draw({{0, 2}, {10, 2}}).draw({{20, 0}, {22, 0}, {22, 2}, {20, 2}});
    lab.draw({{10, 0}, {20, 0}}).draw({{10, 2}, {20, 2}});
    EXPECT_THAT(refusalOf(withDistanceAcross(Infrastructure(lab.layout), lab.elementAt<Joint>({15, 0}), 100_m)),
                HasSubstr("to a point"));
}

TEST(MovingTrack, LeavesACrossingAtItsPlaceOnBothTracks)
{
    DrawnLab lab;
    lab.draw({{0, 0}, {10, 0}}).draw({{3, -2}, {7, 2}});
    const Selection slanting = lab.trackAt({6, 1});
    lab.take(withMoved(lab.layout, slanting, {3, 1}));
    std::vector<Length> offsets;
    for (const ElementId id : lab.layout.elements.ids()) {
        if (lab.layout.elements[id].is<Crossing>()) {
            EXPECT_TRUE(coincide(pointOf(lab.layout, id), {7, 0}));
            offsets.push_back(lab.layout.elements[id].offset);
        }
    }
    EXPECT_THAT(offsets, ElementsAre(250_m, 100_m)); // 5 and 2 cells, as they were drawn.
    EXPECT_THAT(refusalOf(withMoved(lab.layout, slanting, {0, 9})), HasSubstr("pull a crossing apart"));
}

TEST(DeletingTrack, TakesItsSwitchesAwayAndLeavesTheLineWhole)
{
    DrawnLab lab = drawnLoop();
    lab.take(without(lab.layout, lab.trackAt({10, -1})));
    EXPECT_EQ(lab.layout.elements.size(), 2);
    EXPECT_EQ(lab.lengthAt({10, 0}), 1000_m);
    lab.take(without(lab.layout, lab.trackAt({10, 0})));
    EXPECT_TRUE(lab.layout.stations.empty());
}

TEST(MovingTrack, KeepsItsLengthsAndJoinsLooseEnds)
{
    DrawnLab lab = drawnLoop();
    lab.take(withMoved(lab.layout, Selection::of(lab.layout, lab.element("A W2")), {3, 0}));
    EXPECT_TRUE(coincide(pointOf(lab.layout, lab.element("A W2")), {18, 0}));
    EXPECT_EQ(lab.lengthAt({17, -1}), 500_m);

    lab.draw({{30, 4}, {40, 4}});
    lab.take(withMoved(lab.layout, lab.trackAt({35, 4}), {-10, -4}));
    EXPECT_EQ(lab.labels<Joint>(), (std::vector<std::string>{"A ", "B "}));
}

TEST(MirroredTrack, JoinsTheLineAgainWithItsSwitchesTheOtherWay)
{
    DrawnLab lab = drawnLoop();
    lab.take(withMirrored(lab.layout, Selection::within(lab.layout, {{4, -2}, {16, 1}}), Mirror::LeftAndRight));
    EXPECT_EQ(lab.labels<Switch>().size(), 2);
    lab.take(withMirrored(lab.layout, Selection::of(lab.layout, StationId(0)), Mirror::TopAndBottom));
    const Switch& toe = *lab.layout.elements[lab.elementAt<Switch>({5, -1})].as<Switch>();
    EXPECT_EQ(lab.layout.elements[pick(toe.legs, SwitchPosition::Diverging)].as<SwitchLeg>()->leadsRight, true);
}

TEST(PastedTrack, IsAStationOfItsOwnWithTheSameNamesAndOtherIds)
{
    DrawnLab lab;
    lab.put({}, {0, 0}, "A").signal();
    const std::size_t count = lab.layout.elements.size();
    lab.take(withPasted(lab.layout, excerptOf(lab.layout, Selection::of(lab.layout, StationId(0))), {0, 6}));
    EXPECT_THAT(lab.labels<Switch>(), ElementsAre("A W1", "A W2", "A2 W1", "A2 W2"));
    std::set<std::uint32_t> addresses;
    std::ranges::for_each(lab.layout.elements, [&](const Element& each) { addresses.insert(each.address); });
    EXPECT_EQ(addresses.size(), 2 * count);
    EXPECT_THAT(refusalOf(withPasted(lab.layout, excerptOf(lab.layout, lab.selection), {1, 0})), HasSubstr("already"));
}

TEST(ANewStation, TakesItsSwitchesAndHalfOfTheLinesToThem)
{
    DrawnLab lab = drawnLoop();
    lab.draw({{20, 0}, {40, 0}}).draw({{25, 0}, {26, 1}, {34, 1}, {35, 0}});
    lab.take(withStationOf(lab.layout, lab.trackAt({30, 1})));
    EXPECT_THAT(lab.labels<Switch>(), ElementsAre("A W1", "A W2", "B W3", "B W4"));
    EXPECT_NO_THROW(std::ignore = lab.elementAt<Joint>({20, 0}));
}

TEST(ReadyParts, HaveTheTracksAndSwitchesThatTheyPromise)
{
    // A ladder has a switch for each further track, and a double line two crossovers of two switches each.
    const std::vector<std::tuple<ReadyPart, std::size_t, std::size_t>> cases{
        {{PartKind::ThroughStation, 2}, 2, 2},
        {{PartKind::ThroughStation, 5}, 5, 4 + 4},
        {{PartKind::ThroughStation, 4, {false, true}}, 4, 3 + 2 + 4},
        {{PartKind::Terminus, 1}, 1, 0},
        {{PartKind::Terminus, 4, {true}}, 4, 2 + 4},
        {{PartKind::FiddleYard, 20}, 20, 19},
        {{.kind = PartKind::FiddleYard, .tracks = 3, .isOpenAtBothEnds = true}, 3, 4},
        {{PartKind::PassingLoop}, 2, 2},
        {{PartKind::PassingLoop, 2, {true}}, 3, 2},
        {{PartKind::Junction}, 0, 1},
        {{PartKind::Junction, 2, {true}}, 0, 2},
        {{PartKind::Crossover}, 0, 2},
        {{PartKind::Halt}, 1, 0}};
    for (auto [part, tracks, switches] : cases) {
        for (const bool isFlipped : {false, true}) {
            part.isMirrored = part.isUpsideDown = isFlipped;
            DrawnLab lab;
            lab.take(withPart(lab.layout, part, {3, 2}));
            EXPECT_EQ(Infrastructure(lab.layout).tracksOf(StationId(0)).size(), tracks) << static_cast<int>(part.kind);
            EXPECT_EQ(lab.labels<Switch>().size(), switches) << static_cast<int>(part.kind);
            EXPECT_THAT(lab.signal().findings(), IsEmpty()) << static_cast<int>(part.kind);
        }
    }
}

TEST(ReadyParts, OnALineBecomeAStationBetweenTheTwo)
{
    DrawnLab lab;
    lab.put({.kind = PartKind::Halt}, {0, 0}, "A").put({.kind = PartKind::Halt}, {70, 0}, "B").draw({{6, 0}, {64, 0}});
    lab.put({.kind = PartKind::PassingLoop, .trackLength = 750_m}, {18, 0}, "N");
    EXPECT_THAT(lab.labels<Joint>(), ElementsAre("A ", "B ", "N ", "N "));
    EXPECT_EQ(lab.lengthAt({18, 0}), 750_m);
    EXPECT_EQ(lab.lengthAt({18, 1}), 750_m);
    EXPECT_THAT(refusalOf(withPart(lab.layout, {}, {22, 0})), HasSubstr("too near to the tracks of N"));
}

TEST(ALength, LeavesSignalsAtTheirDistanceFromTheSwitches)
{
    DrawnLab lab = drawnLoop();
    lab.signal().take(withLength(lab.layout, lab.trackAt({10, 0}), 800_m));
    EXPECT_EQ(lab.layout.elements[lab.element("A P2")].offset, 60_m);
    EXPECT_EQ(lab.layout.elements[lab.element("A N2")].offset, 740_m);
    EXPECT_EQ(lab.layout.elements[lab.elementAt<ReferencePoint>({10, 0})].offset, 400_m);
}

TEST(ALength, IsTypedForTheRailwayOrForTheModel)
{
    EXPECT_EQ(*parseLength("750", 1), 750_m);
    EXPECT_EQ(*parseLength("3,5 km", 87), 3500_m);
    EXPECT_EQ(*parseLength("2.5", 200), 500_m);
    EXPECT_EQ(*parseLength("250 cm", 160), 400_m);
    for (const char* wrong : {"", "-3", "far", "3 miles", "250 cm", "1e999"}) {
        EXPECT_FALSE(parseLength(wrong, 1)) << wrong;
    }
}

TEST(AName, MustBeFreeAndFitForRoutes)
{
    DrawnLab lab = drawnLoop();
    EXPECT_THAT(refusalOf(withName(lab.layout, lab.element("A W1"), "W2")), HasSubstr("A has a W2 already"));
    EXPECT_THAT(refusalOf(withName(lab.layout, lab.element("A W1"), "W(1)")), HasSubstr("without any of"));
    EXPECT_THAT(refusalOf(withStationChanged(lab.layout, StationId(0), {"OUT", "A"})), HasSubstr("already"));
    lab.take(withStationChanged(lab.layout, StationId(0), {"A", "Mühlbach"}));
    EXPECT_EQ(lab.layout.stations[StationId(0)].code, "MU");
}

} // namespace
} // namespace raillab
