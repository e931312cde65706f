#include "raillab/diagram/sheet.h"
#include "support/lab_bench.h"
#include "support/random_railway.h"

#include <cmath>

namespace raillab {
namespace {

double sideOf(const Stroke& line, Point point)
{
    const double side =
        (line.to.x - line.from.x) * (point.y - line.from.y) - (line.to.y - line.from.y) * (point.x - line.from.x);
    return std::abs(side) < 1e-9 ? 0 : side;
}

/// The pairs of strokes that cross, or lie on top of each other for a stretch.
std::vector<std::string> overlapsIn(const Infrastructure& infrastructure, const std::vector<Stroke>& strokes)
{
    const auto describe = [&](const Stroke& each) {
        return infrastructure.label(each.circuit) +
               testing::PrintToString(std::array{each.from.x, each.from.y, each.to.x, each.to.y});
    };
    std::vector<std::string> found;
    for (auto a = strokes.begin(); a != strokes.end(); ++a) {
        for (auto b = strokes.begin(); b != a; ++b) {
            if (std::min(a->to.x, b->to.x) - std::max(a->from.x, b->from.x) < 1e-3) {
                continue;
            }
            const bool crosses =
                sideOf(*a, b->from) * sideOf(*a, b->to) < 0 && sideOf(*b, a->from) * sideOf(*b, a->to) < 0;
            if (crosses || (sideOf(*a, b->from) == 0 && sideOf(*a, b->to) == 0)) {
                found.push_back(describe(*a) + " and " + describe(*b));
            }
        }
    }
    return found;
}

void expectClean(const Infrastructure& infrastructure, double aspect)
{
    const Schematic schematic = arrange(infrastructure);
    const Sheet sheet = Sheet::ofNetwork(infrastructure, schematic, aspect);
    EXPECT_THAT(overlapsIn(infrastructure, sheet.strokes()), testing::IsEmpty());
    std::vector<std::pair<ElementId, Point>> symbols;
    for (const ElementId id : infrastructure.elements().ids()) {
        const Point point = sheet.map(schematic.points[id]);
        EXPECT_TRUE(point.x > 0 && point.x < sheet.size().x && point.y > 0 && point.y < sheet.size().y)
            << infrastructure.label(id);
        if (infrastructure[id].as<Signal>() != nullptr || infrastructure[id].as<Switch>() != nullptr) {
            for (const auto& [other, place] : symbols) {
                EXPECT_GT(std::hypot(point.x - place.x, point.y - place.y), 0.7)
                    << infrastructure.label(id) << ", " << infrastructure.label(other);
            }
            symbols.emplace_back(id, point);
        }
    }
}

TEST(Schematic, TheBundledLayoutsHaveNoOverlapsInAnyWindow)
{
    for (const char* name : {"example", "elva/concept-2"}) {
        for (const double aspect : {0.5, 1.8, 4.5, 30.0}) {
            SCOPED_TRACE(name + (' ' + std::to_string(aspect)));
            expectClean(bundled(name).network->infrastructure, aspect);
        }
    }
}

TEST(Schematic, RandomRailwaysHaveNoOverlaps)
{
    for (std::uint64_t seed = 1; seed <= seedCount() && !HasFailure(); ++seed) {
        const RandomRailway railway(seed);
        SCOPED_TRACE(railway.sketch);
        expectClean(railway.scenario.network->infrastructure, 3);
    }
}

TEST(Schematic, TracksLieOnTheSideThatTheFileSays)
{
    const Scenario scenario = bundled("elva/concept-2");
    const Names names(*scenario.network);
    const Schematic schematic = arrange(scenario.network->infrastructure);
    const auto lane = [&](const char* signal) { return schematic.points[names.element(signal)].y; };
    EXPECT_THAT(
        (std::array{lane("NM N2") - lane("NM N1"), lane("NM N3") - lane("NM N2"), lane("NM N4") - lane("NM N3")}),
        testing::Each(1));
}

TEST(Schematic, AnOvalAndAReversingLoopAreCutOnce)
{
    for (const char* sketch :
         {"A: 0 border X, 100 signal> N1, 500 counter, 900 border X",
          "A: 0 bumper, 100 signal> N1, 200 toe W1\nA: 200 straight W1, 300 counter, 600 counter, 900 diverging W1"}) {
        const auto network = networkOf(sketch);
        const Schematic schematic = arrange(network->infrastructure);
        EXPECT_THAT(schematic.continuations, testing::Contains(testing::Field(&Continuation::isCut, true)));
        EXPECT_THAT(overlapsIn(network->infrastructure, schematic.strokes), testing::IsEmpty());
    }
}

} // namespace

} // namespace raillab
