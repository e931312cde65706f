#include "raillab/diagram/schematic.h"
#include "raillab/editing/drawing_board.h"
#include "raillab/formats/layout_file.h"
#include "raillab/model/outside.h"
#include "support/clicks.h"
#include "support/drawn_lab.h"
#include "support/random_railway.h"

namespace raillab {
namespace {

std::shared_ptr<Network> networkToRun(const Layout& layout, const Timetable& timetable)
{
    Fleet fleet;
    for (const Length length : {40_m, 120_m, 250_m, 60_m}) {
        fleet[fleet.add(plainVehicle("V" + std::to_string(fleet.size()), length))].address =
            static_cast<std::uint32_t>(fleet.size() + 1);
    }
    auto network = std::make_shared<Network>(
        needsOutside(layout) ? withOutside(Infrastructure(layout), timetable, fleet) : layout, DrivingRules());
    network->fleet = std::move(fleet);
    return network;
}

/// Four vehicles run between stations at random, all at much the same time. Only runs that find a way are kept.
std::optional<Scenario> trafficOn(const Layout& layout, Random& random)
{
    Timetable timetable;
    std::array<std::optional<StationId>, 4> places;
    for (int attempt = 0; attempt < 16; ++attempt) {
        const std::size_t vehicle = random.below(places.size());
        const StationId from = places.at(vehicle).value_or(StationId(random.below(layout.stations.size())));
        const StationId to(random.below(layout.stations.size()));
        const LabTime time(8h + attempt * 20s);
        if (from == to || layout.stations[from].fiddleYard || layout.stations[to].fiddleYard) {
            continue;
        }
        Timetable longer = timetable;
        longer.runs.add({"V" + std::to_string(vehicle) + '/' + std::to_string(attempt),
                         VehicleId(vehicle),
                         {{from, {}, time}, {to, time + 10s, {}}}});
        if (Diagnostics why; WorkingPlan::create(*networkToRun(layout, longer), longer, why) && why.errorCount() == 0) {
            timetable = longer;
            places.at(vehicle) = to;
        }
    }
    if (timetable.runs.empty()) {
        return std::nullopt;
    }
    const auto network = networkToRun(layout, timetable);
    Scenario scenario{.name = "drawn", .network = network, .timetable = timetable, .delays = noDelays(timetable)};
    scenario.settings.virtualLab.speedErrors = Table<VehicleId, double>(network->fleet.size());
    scenario.routeSettingPlan = deriveRouteSettingPlan(network->infrastructure, network->routes, network->fleet,
                                                       scenario.settings.control.routeSetUp);
    return scenario;
}

/// Returns how many runs were made.
std::size_t expectSafeOperation(const Layout& layout, Random& random)
{
    auto scenario = trafficOn(layout, random);
    if (!scenario) {
        return 0;
    }
    LabBench bench(std::move(*scenario));
    for (int click = random.chance(0.5) && std::ranges::any_of(layout.elements, &Element::is<Switch>) ? 40 : 0;
         click > 0; --click) {
        bench.lab.scheduler().runUntil(bench.lab.now() + 15s);
        bench.command(senselessCommand(bench.lab, random));
    }
    bench.runUntil("11:00");
    for (const auto& [time, violation] : bench.events<Violation>()) {
        ADD_FAILURE() << nameOf(violation.kind) << ' ' << violation.detail;
    }
    return bench.scenario.timetable.runs.size();
}

/// Returns the file.
std::string expectReadable(const Layout& layout)
{
    Diagnostics diagnostics;
    std::string file = writeLayout(layout);
    const Layout read = layout.sections.empty() ? layout : readLayout({"drawn.xml", file}, diagnostics);
    EXPECT_THAT(messages(diagnostics), testing::IsEmpty());
    EXPECT_TRUE(writeLayout(read) == file);
    return file;
}

TEST(RandomEdits, CanBeUndoneExactlyAndAreSafeWhereTheChecksPass)
{
    std::size_t runs = 0;
    for (std::uint64_t seed = 1; seed <= seedCount() / 10; ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        LabDraft draft = LabDraft::blank("Drawn");
        DrawingBoard board(draft);
        std::vector files{writeLayout(board.layout())};
        for (int step = 1; step <= 80; ++step) {
            SCOPED_TRACE(step);
            if (board.apply(randomTrackEdit(board.infrastructure(), random))) {
                files.push_back(expectReadable(board.layout()));
            }
            if (step % 16 == 0 && board.isSound() && !board.layout().sections.empty()) {
                EXPECT_FALSE(arrange(board.infrastructure()).strokes.empty());
                runs += expectSafeOperation(board.layout(), random);
            }
        }
        for (; files.size() > 1; files.pop_back()) {
            ASSERT_TRUE(writeLayout(draft.infrastructure().layout()) == files.back());
            draft.undo();
        }
        EXPECT_FALSE(draft.canUndo());
    }
    EXPECT_GT(runs, seedCount() / 10);
    RecordProperty("runs", static_cast<int>(runs));
}

} // namespace
} // namespace raillab
