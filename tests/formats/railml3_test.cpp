#include "raillab/core/text.h"
#include "raillab/formats/file_check.h"
#include "raillab/formats/infrastructure_file.h"
#include "support/lab_bench.h"
#include "support/samples.h"

#include <fmt/format.h>

namespace raillab {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsSupersetOf;
using testing::Not;
using testing::Pair;
using testing::UnorderedElementsAre;

struct Railml3 : testing::Test {
    Diagnostics diagnostics;
    std::string text = readFile(sample("railml3.railml"));

    void change(std::string_view from, std::string_view to) { text = replaced(text, from, to); }

    Infrastructure read()
    {
        InputFiles files;
        return Infrastructure(readInfrastructure({"f", text}, files, diagnostics).layout);
    }

    /// The end, length and speed of each.
    std::vector<std::string> routesFrom(std::string_view station, std::string_view signal)
    {
        const Infrastructure layout = read();
        std::vector<std::string> routes;
        for (const RoutePtr& route : searchRoutes(layout, *layout.lookUpSignal(station, signal))) {
            routes.push_back(fmt::format("{} {:.0f} m {:.0f}", layout.nameOf(route->end), route->length().metres(),
                                         route->speedAspect.value_or(Speed()).kmh()));
        }
        return routes;
    }

    static const FlankProtection& flankOf(const Infrastructure& layout, std::string_view name, SwitchPosition position)
    {
        return pick(layout[layout.find<Switch>(*layout.findStation("AA"), name).value()].as<Switch>()->flank, position);
    }
};

TEST_F(Railml3, RoutesFollowTheNavigableRelationsAtTheSpeedsOfTheBranches)
{
    // 300 m to the switch, and 550 m beyond it.
    EXPECT_THAT(routesFrom("AA", "A"), ElementsAre("N1 850 m 0", "N2 850 m 60"));
    // The buffer stop stands 80 m into the spur of 100 m.
    EXPECT_THAT(routesFrom("AA", "N2"), ElementsAre("end_spur 130 m 0", "B 2800 m 40"));
    EXPECT_THAT(messages(diagnostics), Not(Contains(HasSubstr("warning"))));
}

TEST_F(Railml3, ASlipHasTheCurvesThatItsRelationsAllow)
{
    EXPECT_THAT(routesFrom("BB", "B"), ElementsAre("end_b1 800 m 0", "end_b2 800 m 50"));
    EXPECT_THAT(routesFrom("BB", "Q1"), ElementsAre("F 2750 m 0", "end_x 250 m 50"));
    change(R"("x_b1" positionOnA="1" positionOnB="0" navigability="Both")",
           R"("x_b1" positionOnA="1" positionOnB="0" navigability="None")");
    EXPECT_THAT(routesFrom("BB", "Q1"), ElementsAre("F 2750 m 0"));
}

TEST_F(Railml3, AThreeWaySwitchBecomesTwoSwitches)
{
    change(R"(<elementA ref="x"/><elementB ref="b1"/>)", R"(<elementA ref="e"/><elementB ref="b1"/>)");
    change(R"(<elementA ref="x"/><elementB ref="b2"/>)", R"(<elementA ref="e"/><elementB ref="x"/>)");
    change(R"(<straightBranch netRelationRef="x_b2"/>)", "");
    change(R"(netElementRef="x" pos="0")", R"(netElementRef="x" pos="200")");
    EXPECT_THAT(routesFrom("BB", "B"), UnorderedElementsAre("end_b1 800 m 0", "end_b2 800 m 50", "end_x 500 m 40"));
}

TEST_F(Railml3, AnOverlapHasItsLengthOrReachesToItsLimit)
{
    const Infrastructure layout = read();
    EXPECT_EQ(layout[*layout.lookUpSignal("AA", "N1")].as<Signal>()->overlap, 50_m);
    EXPECT_EQ(layout[*layout.lookUpSignal("AA", "A")].as<Signal>()->overlap, 1880_m - 1700_m);
}

TEST_F(Railml3, RelatedSwitchesAndARoutesRelationsProtectFlanks)
{
    const Infrastructure layout = read();
    const SwitchSetting intoSpur{layout.find<Switch>(*layout.findStation("AA"), "W3").value(),
                                 SwitchPosition::Straight};
    EXPECT_THAT(flankOf(layout, "W2", SwitchPosition::Straight).switches, ElementsAre(intoSpur));
    EXPECT_THAT(flankOf(layout, "W2", SwitchPosition::Diverging).switches, IsEmpty());
    EXPECT_THAT(flankOf(layout, "W1", SwitchPosition::Straight).signalsAtStop,
                ElementsAre(*layout.lookUpSignal("AA", "P2")));
}

TEST_F(Railml3, WarnsOfARouteThatTheLayoutLacks)
{
    change("inPosition=\"left\"", "inPosition=\"right\"");
    read();
    EXPECT_THAT(messages(diagnostics), Contains(HasSubstr("warning: the layout lacks the route A_N1: no way leads")));
}

TEST_F(Railml3, SpeedsAndGradientsHoldInTheirDirections)
{
    const Infrastructure layout = read();
    const ElementId road = layout.find<Landmark>(*layout.findStation("BB"), "Mill Lane").value();
    const Direction east = layout.facing(*layout.lookUpSignal("AA", "F")).reversed().direction;
    const LineConditions out = conditionsAt(layout, {road, east}, {});
    const LineConditions back = conditionsAt(layout, {road, opposite(east)}, {});
    EXPECT_EQ(out.lineSpeed, 100_kmh);
    EXPECT_EQ(back.lineSpeed, 160_kmh);
    EXPECT_DOUBLE_EQ(out.gradient, -0.005); // The curve does not keep the orientation of its net element.
    EXPECT_DOUBLE_EQ(back.gradient, 0.005);
    EXPECT_THAT(layout.tracksOf(*layout.findStation("Bergen")), ElementsAre("7", "8"));
}

TEST_F(Railml3, TheLengthsTellWhichCoordinateIsTheLatitude)
{
    for (int turn = 0; turn < 2; ++turn) {
        const Infrastructure layout = read();
        const Location signal = layout.locationOf(*layout.lookUpSignal("AA", "A")).value();
        EXPECT_NEAR(signal.latitude, 50, 1e-6);
        EXPECT_NEAR(signal.longitude, 8 + 0.028 * 1700 / 2000, 1e-6);
        text = replaced(replaced(replaced(text, " x=", " z="), " y=", " x="), " z=", " y=");
    }
}

TEST_F(Railml3, ReadsUtmCoordinates)
{
    // Zone 32 has its middle at 9° east. From the equator to 45° north it is 4984944.4 m, which UTM scales by 0.9996.
    change("epsg:4326", "epsg:25832");
    change(R"(x="8.0" y="50.0")", R"(x="500000" y="4982950.4")");
    const Infrastructure layout = read();
    const Location border = layout.locationOf(layout.find<TrackEnd>(*layout.findStation("AA"), "West").value()).value();
    EXPECT_NEAR(border.latitude, 45, 1e-5);
    EXPECT_NEAR(border.longitude, 9, 1e-5);
}

TEST_F(Railml3, NamesTheLineOfAReferenceToNothing)
{
    change(R"(netElementRef="e" pos="1500")", R"(netElementRef="ee" pos="1500")");
    const auto line = 1 + std::ranges::count(text.substr(0, text.find("\"ee\"")), '\n');
    read();
    EXPECT_THAT(messages(diagnostics),
                ElementsAre(fmt::format(
                    "f:{}: error: <spotLocation> refers to \"ee\", but there is no such <netElement>", line)));
}

TEST_F(Railml3, ASampleTrainRunsSafely)
{
    LabBench bench(loadScenario({.file = sample("railml3.railml")}, diagnostics).value().scenario);
    bench.runToEnd();
    EXPECT_THAT(bench.troubles(), IsEmpty());
}

TEST_F(Railml3, TheSimpleExampleHasTheCountsOfItsSourceAndAllItsRoutes)
{
    const auto file = publicFile("railml3/simple-example.railml");
    if (!exists(file)) {
        GTEST_SKIP() << file << " is absent";
    }
    EXPECT_THAT(checkFile({"f", readFile(file)}, diagnostics),
                IsSupersetOf({Pair("stations", 2), Pair("switches", 3), Pair("signals_and_boards", 13),
                              Pair("detectors", 13), Pair("buffer_stops", 5), Pair("routes", 3), Pair("overlaps", 2)}));
    EXPECT_EQ(diagnostics.count(Diagnostic::Severity::Warning) + diagnostics.errorCount(), 0);
}

} // namespace
} // namespace raillab
