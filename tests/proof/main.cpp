#include "proof/layouts.h"
#include "proof/search.h"
#include "support/sketch.h"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include <iostream>

namespace raillab::proof {
namespace {

/// Returns whether it is safe.
bool prove(const SmallLayout& layout, std::size_t trains, Bounds bounds)
{
    const auto network = networkOf(layout.sketch, std::vector(trains, plainVehicle("train")));
    std::vector<ElementId> starts;
    for (const std::string_view signal : std::span(layout.starts).first(trains)) {
        starts.push_back(Names(*network).element(signal));
    }
    const Finding finding = search(*network, World(*network, starts, bounds), movesOn(*network, layout.doTrainsTurn));
    fmt::print("{}: {} trains, {} interventions and {} irregularities at once: {} states, {} moves, depth {}: {}\n",
               layout.name, trains, bounds.interventions, bounds.irregularities, finding.states, finding.moves,
               finding.depth, finding.breach.value_or("safe"));
    for (const std::string& move : finding.story) {
        fmt::print("    {}\n", move);
    }
    return !finding.breach;
}

} // namespace
} // namespace raillab::proof

int main(int argc, char** argv)
try {
    using namespace raillab::proof;
    std::vector<std::string> all(smallLayouts.size());
    std::ranges::transform(smallLayouts, all.begin(), &SmallLayout::name);
    std::vector<std::string> names = all;
    std::size_t trains = 2;
    Bounds bounds;
    CLI::App app("Searches every state of the interlocking on small layouts. The status is 1 if one is unsafe.");
    app.add_option("layouts", names, "All by default")->check(CLI::IsMember(all));
    app.add_option("--trains", trains)->check(CLI::Range(1, 3))->capture_default_str();
    app.add_option("--irregularities", bounds.irregularities, "Faults, levers and blocks at once")
        ->capture_default_str();
    app.add_option("--interventions", bounds.interventions, "Of an operator, at once")->capture_default_str();
    CLI11_PARSE(app, argc, argv);
    const auto isSafe = [&](const SmallLayout& layout) {
        return std::ranges::count(names, layout.name) == 0 || prove(layout, trains, bounds);
    };
    return std::ranges::all_of(smallLayouts, isSafe) ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
