#include "raillab/model/route_setting_plan.h"
#include "support/lab_bench.h"

namespace raillab {
namespace {

using testing::ElementsAre;

std::string switchesOf(const Infrastructure& infrastructure, const Route& route)
{
    std::string text;
    for (const auto [toe, position] : switchesOn(infrastructure, route.path)) {
        text += infrastructure[toe].name + (position == SwitchPosition::Straight ? "= " : "/ ");
    }
    return text + infrastructure[route.end].name;
}

//                              /------ B
//  A --- 1 --------- 4 ----- 5 ------- C
//         \         /
//          2 ----- 3 ----------------- D
TEST(RouteSearch, FindsTheRoutesOfFigure21RankedByDivergingSwitches)
{
    const auto network = networkOf(R"(
        S: 0 bumper, 100 signal> A, 200 toe 1
        S: 200 straight 1, 500 straight 4
        S: 200 diverging 1, 250 diverging 2
        S: 0 bumper, 250 straight 2
        S: 250 toe 2, 450 toe 3
        S: 450 straight 3, 900 signal> D, 1000 bumper
        S: 450 diverging 3, 500 diverging 4
        S: 500 toe 4, 600 toe 5
        S: 600 straight 5, 900 signal> C, 1000 bumper
        S: 600 diverging 5, 900 signal> B, 1000 bumper)");
    const Names names(*network);
    const auto describe = [&](const std::vector<RoutePtr>& routes) {
        std::vector<std::string> lines(routes.size());
        std::ranges::transform(routes, lines.begin(),
                               [&](const RoutePtr& route) { return switchesOf(network->infrastructure, *route); });
        return lines;
    };
    EXPECT_THAT(describe(network->routes.between(names.element("S A"), names.element("S B"))),
                ElementsAre("1= 4= 5/ B", "1/ 2/ 3/ 4/ 5/ B"));
    EXPECT_THAT(describe(searchRoutes(network->infrastructure, names.element("S A"))),
                ElementsAre("1= 4= 5= C", "1= 4= 5/ B", "1/ 2/ 3= D", "1/ 2/ 3/ 4/ 5= C", "1/ 2/ 3/ 4/ 5/ B"));
}

TEST(RouteSearch, EndsInAReversingLoopWithoutSignals)
{
    const auto network = networkOf(R"(
        S: 0 bumper, 100 signal> A, 200 toe W1
        S: 200 straight W1, 900 diverging W1)");
    EXPECT_THAT(network->routes.from(Names(*network).element("S A")), testing::IsEmpty());
}

TEST(RouteSearch, TakesAStationBorderAsDestination)
{
    const auto network = networkOf(threeStations);
    const Names names(*network);
    const Path path = names.path({"A N2", "B A"});
    const auto border = std::ranges::find_if(path, [&](const PathPoint& point) {
        return network->infrastructure[point.heading.element].as<Joint>() != nullptr;
    });
    EXPECT_THAT(network->routes.between(names.element("A N2"), border->heading.element),
                ElementsAre(names.route("A N2", "B A")));
    EXPECT_EQ(names.route("A N2", "B A")->speedAspect, 60_kmh);
    EXPECT_EQ(names.route("A N1", "B A")->speedAspect, std::nullopt);
}

TEST(RouteSettingPlan, TriggersFromTheLastCircuitBeyondTheBrakingDistance)
{
    // At 160 km/h, 44.4 m/s, braking at 0.5 m/s² takes 1975 m, and 5 s to set the route another 222 m.
    const auto network = networkOf(threeStations, {plainVehicle("RB")});
    const Names names(*network);
    const auto plan = deriveRouteSettingPlan(network->infrastructure, network->routes, network->fleet, 5s);

    // For A at 4500, the counter at 2501 is too near and the one at 1500 is not.
    ASSERT_EQ(plan[names.element("B A")].size(), 1U);
    EXPECT_EQ(plan[names.element("B A")][0].distance, 3000_m);
    EXPECT_EQ(plan[names.element("B A")][0].conditionSignal, std::nullopt);

    // For N1 at 5200 it is the one at 2501. That lies before A, which so becomes the condition.
    ASSERT_EQ(plan[names.element("B N1")].size(), 1U);
    EXPECT_EQ(plan[names.element("B N1")][0].distance, 2699_m);
    EXPECT_EQ(plan[names.element("B N1")][0].conditionSignal, names.element("B A"));
}

} // namespace
} // namespace raillab
