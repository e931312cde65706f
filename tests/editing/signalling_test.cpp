#include "raillab/editing/signalling.h"

#include "raillab/diagram/schematic.h"
#include "raillab/editing/element_edits.h"
#include "raillab/editing/first_outlines.h"
#include "raillab/editing/locking_table.h"
#include "raillab/editing/track_checks.h"
#include "raillab/editing/track_edits.h"
#include "raillab/formats/layout_file.h"
#include "support/drawn_lab.h"
#include "support/lab_bench.h"

namespace raillab {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

///   |--1--  ....  --*--1--*--  ....  --*--1--|
///     A               \-2-/             \-2--|
///                       B                 C
DrawnLab drawnLine()
{
    using enum ReadyPart::Kind;
    DrawnLab lab;
    lab.put({.kind = Terminus, .tracks = 1, .isMirrored = true}, {0, 0}, "A")
        .put({PassingLoop}, {20, 0}, "B")
        .put({Terminus}, {40, 0}, "C");
    lab.draw({{6, 0}, {13, 0}}).draw({{27, 0}, {33, 0}});
    return lab;
}

/// Along the track, from the first element to the second.
Length wayBetween(const DrawnLab& lab, std::string_view from, std::string_view to)
{
    const Infrastructure infrastructure(lab.layout);
    Path path{{{lab.element(from), facingOf(infrastructure[lab.element(from)]).value()}, {}}};
    while (path.back().heading.element != lab.element(to) && extend(infrastructure, path)) {
    }
    return path.back().at;
}

TEST(SignallingByRule, PlacesAndNamesSignalsAsTheGuideSays)
{
    DrawnLab lab = drawnLine();
    EXPECT_THAT(lab.findings(), Contains("B has track that is not signalled yet"));
    lab.signal();
    EXPECT_THAT(lab.findings(), IsEmpty());
    EXPECT_THAT(lab.labels<Signal>(),
                ElementsAre("A F", "A N1", "B A", "B F", "B N1", "B N2", "B P1", "B P2", "C A", "C P1", "C P2"));
    EXPECT_THAT(lab.labels<DistantSignal>(), Contains("B VA"));
    EXPECT_EQ(wayBetween(lab, "B A", "B W1"), 250_m);
    EXPECT_EQ(wayBetween(lab, "B VA", "B A"), 700_m); // For 100 km/h.
    EXPECT_EQ(wayBetween(lab, "B N1", "B W2"), 60_m);
    EXPECT_EQ(lab.layout.elements[lab.element("B A")].as<Signal>()->overlap, 200_m);
    // A train on track 1 is protected from track 2 by that one's exit signal.
    EXPECT_THAT(
        pick(lab.layout.elements[lab.element("B W1")].as<Switch>()->flank, SwitchPosition::Straight).signalsAtStop,
        ElementsAre(lab.element("B P2")));
}

TEST(SignallingByRule, ChangesNothingTheSecondTime)
{
    DrawnLab lab = drawnLine();
    const std::string once = writeLayout(lab.signal().layout);
    EXPECT_EQ(writeLayout(lab.signal().layout), once);
}

TEST(SignallingByRule, LeavesWhatWasChangedByHand)
{
    DrawnLab lab = drawnLine();
    lab.signal().take(withName(lab.layout, lab.element("B N1"), "Exit"));
    lab.take(withOffset(lab.layout, lab.element("B P1"), 100_m));
    lab.take(withProperties(lab.layout, lab.element("B A"), Signal{Signal::Kind::Main, Direction::Up, 70_m}));
    lab.take(without(lab.layout, Selection::of(lab.layout, lab.element("B VF"))));
    lab.take(without(lab.layout, Selection::of(lab.layout, lab.element("B P2"))));
    lab.take(withFlankToggled(Infrastructure(lab.layout), {lab.element("B W2"), SwitchPosition::Straight},
                              lab.element("B N2")));
    const std::uint32_t address = lab.layout.elements[lab.element("B N2")].address;

    Diagnostics diagnostics;
    lab.layout = readLayout({"saved.xml", writeLayout(lab.layout)}, diagnostics);
    lab.signal();
    EXPECT_THAT(lab.labels<Signal>(),
                ElementsAre("A F", "A N1", "B A", "B Exit", "B F", "B N2", "B P1", "C A", "C P1", "C P2"));
    EXPECT_THAT(lab.labels<DistantSignal>(), Not(Contains("B VF")));
    EXPECT_EQ(lab.layout.elements[lab.element("B P1")].offset, 100_m);
    EXPECT_EQ(lab.layout.elements[lab.element("B A")].as<Signal>()->overlap, 70_m);
    EXPECT_THAT(
        pick(lab.layout.elements[lab.element("B W2")].as<Switch>()->flank, SwitchPosition::Straight).signalsAtStop,
        IsEmpty());
    EXPECT_EQ(lab.layout.elements[lab.element("B N2")].address, address);
}

TEST(SignallingByRule, MovesAnEntrySignalOutBeforeANewSwitch)
{
    DrawnLab lab = drawnLine();
    lab.signal().draw({{14, 0}, {15, -1}, {22, -1}}).signal();
    EXPECT_EQ(wayBetween(lab, "B A", "B W3"), 250_m);
    EXPECT_THAT(lab.labels<Signal>(), Contains("B P3"));
    EXPECT_THAT(lab.findings(), IsEmpty());
}

TEST(SignallingByRule, LeavesTheRestOfAnOpenedLayoutAlone)
{
    DrawnLab lab;
    lab.layout = withOutlines(bundled("elva/concept-2").network->infrastructure.layout());
    const Layout before = lab.layout;
    EXPECT_THAT(lab.findings(), IsEmpty());
    EXPECT_THAT(refusalOf(signalled(lab.layout)), HasSubstr("no track is new"));
    lab.put({}, {0, -40}, "NEW").signal();
    EXPECT_EQ(lab.layout.elements.size() -
                  Infrastructure(lab.layout).elementsOf(StationId(before.stations.size())).size(),
              before.elements.size());
}

TEST(TrackChecks, OfferARemedyThatMendsEachFinding)
{
    for (const char* lost : {"B A", "B N2"}) {
        DrawnLab lab = drawnLine();
        lab.signal().take(without(lab.layout, Selection::of(lab.layout, lab.element(lost))));
        const Infrastructure infrastructure(lab.layout);
        const TrackFinding finding = checkTrack(infrastructure, RouteTable(infrastructure)).at(0);
        EXPECT_THAT(toString(finding.cause), testing::ContainsRegex("B has no (entry|exit) signal"));
        EXPECT_THAT(lab.take(withRemedy(infrastructure, finding.element, finding.remedies.at(0))).findings(),
                    IsEmpty());
    }
    DrawnLab lab = drawnLine();
    lab.signal();
    const ElementId counter = Infrastructure(lab.layout).counterBehind(lab.element("B N1")).value();
    lab.take(without(lab.layout, Selection::of(lab.layout, counter)));
    EXPECT_THAT(lab.findings(), Contains("signal B N1 needs an axle counter behind it"));
    EXPECT_THAT(lab.take(withRemedy(Infrastructure(lab.layout), lab.element("B N1"), Remedy::AddCounter)).findings(),
                IsEmpty());
}

TEST(TrackChecks, FindFlankProtectionThatARouteCannotGive)
{
    DrawnLab lab = drawnLine();
    const ElementId toe = lab.signal().element("B W1");
    lab.take(withFlankToggled(Infrastructure(lab.layout), {toe, SwitchPosition::Straight}, lab.element("B A")));
    EXPECT_THAT(lab.findings(), ElementsAre("the flank protection of B W1 contradicts a route from B A"));
    const Infrastructure infrastructure(lab.layout);
    const RouteTable routes(infrastructure);
    for (const RouteSection& section : routes.from(lab.element("B A")).front()->sections) {
        EXPECT_THAT(section.flank.signalsAtStop, Not(Contains(lab.element("B A"))));
    }
    EXPECT_THAT(lab.take(withRemedy(infrastructure, toe, Remedy::DeriveFlank)).findings(), IsEmpty());
}

TEST(TrackChecks, FindANameThatAFileHasTwice)
{
    DrawnLab lab = drawnLine();
    const ElementId second = lab.signal().element("B W2");
    lab.layout.elements[second].name = "W1";
    EXPECT_THAT(lab.findings(), ElementsAre("B W1 needs a name of its own"));
    EXPECT_THAT(lab.take(withRemedy(Infrastructure(lab.layout), second, Remedy::NameByRule)).findings(), IsEmpty());
}

TEST(TheLockingTable, SaysWhatTheInterlockingRefuses)
{
    DrawnLab lab = drawnLine();
    const Infrastructure infrastructure(lab.signal().layout);
    const RouteTable routes(infrastructure);
    const LockingTable table(infrastructure, routes);
    const RoutePtr& route = routes.from(lab.element("C P1")).at(0);
    EXPECT_EQ(table.nameOf(*route), "C P1-B F");
    EXPECT_EQ(table.switchesOf(*route), "W1+");
    std::vector<std::string> excluded;
    std::ranges::transform(table.excludedBy(route), std::back_inserter(excluded),
                           [&](const RoutePtr& each) { return table.nameOf(*each); });
    // All that need the single track or C's throat. Those into B from A have their overlaps short of it.
    EXPECT_THAT(excluded, testing::IsSupersetOf({"B N1-C A", "B N2-C A", "C A-G1", "C A-G2", "C P2-B F"}));
    EXPECT_THAT(excluded, Not(Contains("A N1-B A")));
    EXPECT_THAT(table.toCsv(), HasSubstr("\nB A-N2,B,A,B N2,690,40,W1-,")); // 250 + 500 - 60 m.
}

TEST(TheDesk, ShowsALabAsItIsDrawn)
{
    DrawnLab lab = drawnLine();
    const Schematic schematic = arrange(Infrastructure(lab.signal().layout));
    EXPECT_TRUE(coincide(schematic.points[lab.element("B W1")], {16, 0}));
    EXPECT_EQ(schematic.points[lab.element("B N2")].y, 1);
}

} // namespace
} // namespace raillab
