// Compares the forecast at each scale with the microscopic one, at moments of a run. It prints rows for
// docs/figures.md#forecast-scales.

#include "raillab/core/print_diagnostics.h"
#include "raillab/dispatch/multi_scale.h"
#include "raillab/formats/open_scenario.h"
#include "raillab/lab/lab.h"

#include <fmt/format.h>

namespace raillab {
namespace {

using Stopwatch = std::chrono::steady_clock;
using Milliseconds = std::chrono::duration<double, std::milli>;

/// Sums over the moments, for the hour after each.
struct Tally {
    std::string name;
    std::function<MultiScale::Result(const TrafficState&)> forecast;
    Milliseconds time{};
    std::size_t stations = 0;
    std::size_t fineStations = 0;
    std::vector<Seconds> errors; ///< Of the calls' times.
    std::size_t conflicts = 0;
    std::size_t found = 0;
    std::size_t invented = 0;
};

/// The pairs of vehicles whose blocking times overlap by so much.
std::set<std::pair<VehicleId, VehicleId>> pairsIn(const Forecast& forecast, LabTime until, Seconds leastOverlap)
{
    std::set<std::pair<VehicleId, VehicleId>> pairs;
    for (const Conflict& conflict : forecast.conflicts) {
        if (conflict.begin <= until && conflict.overlap >= leastOverlap) {
            pairs.insert(std::minmax(conflict.first.vehicle, conflict.second.vehicle));
        }
    }
    return pairs;
}

void compare(const TrafficState& traffic, const Forecast& exact, Tally& tally)
{
    constexpr int rounds = 5;
    MultiScale::Result result;
    Milliseconds least = Milliseconds::max();
    for (int round = 0; round < rounds; ++round) {
        const auto began = Stopwatch::now();
        result = tally.forecast(traffic);
        least = std::min<Milliseconds>(least, Stopwatch::now() - began);
    }
    tally.time += least;
    const Forecast& forecast = result.forecast;
    tally.stations += result.scale.stations.size();
    tally.fineStations += static_cast<std::size_t>(std::ranges::count(result.scale.stations, Detail::Microscopic));

    const LabTime until = traffic.now() + 1h;
    for (const RunId run : exact.runs.ids()) {
        for (std::size_t call = 0; const CallResult& times : exact.runs[run].calls) {
            const CallResult& coarse = forecast.runs[run].calls[call++];
            for (const auto event : {&CallResult::arrival, &CallResult::departure}) {
                if (times.*event >= traffic.now() && times.*event <= until && coarse.*event) {
                    tally.errors.push_back(abs(toSeconds(*(coarse.*event) - *(times.*event))));
                }
            }
        }
    }
    // An overlap of a few seconds costs no train anything, and is neither missed nor made up.
    for (const auto& pair : pairsIn(exact, until, seconds(10))) {
        ++tally.conflicts;
        tally.found += pairsIn(forecast, until + 5min, {}).count(pair);
    }
    for (const auto& pair : pairsIn(forecast, until, seconds(10))) {
        tally.invented += 1 - pairsIn(exact, until + 5min, {}).count(pair);
    }
}

void print(Tally& tally, const Tally& exact, std::size_t moments)
{
    std::ranges::sort(tally.errors);
    fmt::print("| {} | {} % | {:.1f} ms | {:.1f} | {:.1f} s | {:.0f} s | {} of {} | {} |\n", tally.name,
               100 * tally.fineStations / tally.stations, tally.time.count() / static_cast<double>(moments),
               exact.time / tally.time, tally.errors[tally.errors.size() * 99 / 100].seconds(),
               tally.errors.back().seconds(), tally.found, tally.conflicts, tally.invented);
}

int measure(const std::string& name, const std::string& delays)
{
    Diagnostics diagnostics;
    const auto open = openScenario(name, {.delays = delays}, diagnostics);
    if (!open) {
        printDiagnostics(diagnostics);
        return 1;
    }
    const Scenario& scenario = open->loaded.scenario;
    const auto began = Stopwatch::now();
    const MultiScale model(scenario, open->plan);
    fmt::print("Merging and rating took {:.0f} ms\n", Milliseconds(Stopwatch::now() - began).count());
    std::vector<Tally> tallies{
        {"Microscopic",
         [](const TrafficState& traffic) {
             return MultiScale::Result{{Table<StationId, Detail>(1)}, forecastOf(traffic)};
         }},
        {"Mesoscopic", [&](const TrafficState& traffic) { return model.uniform(traffic, Detail::Mesoscopic); }},
        {"Macroscopic", [&](const TrafficState& traffic) { return model.uniform(traffic, Detail::Macroscopic); }}};
    for (const int percent : {0, 25, 50}) {
        tallies.push_back({fmt::format("Mixed, budget {} %", percent), [&, percent](const TrafficState& traffic) {
                               return model.mixed(traffic, percent / 100.0);
                           }});
    }

    Lab lab(scenario, open->plan);
    TrafficState traffic(scenario, open->plan);
    QObject::connect(&lab.reporter(), &Reporter::reported,
                     [&](const Message& message) { traffic.overhear(message, lab.now()); });
    std::size_t moments = 0;
    for (LabTime time(6h + 30min); time <= LabTime(8h + 30min); time += 15min, ++moments) {
        lab.scheduler().runUntil(time);
        traffic.advanceTo(time);
        const Forecast exact = forecastOf(traffic);
        std::ranges::for_each(tallies, [&](Tally& tally) { compare(traffic, exact, tally); });
    }
    std::ranges::for_each(tallies, [&](Tally& tally) { print(tally, tallies.front(), moments); });
    return 0;
}

} // namespace
} // namespace raillab

int main(int count, char** words)
{
    const std::vector<std::string> arguments(words + 1, words + count);
    if (arguments.size() != 2) {
        fmt::print(stderr, "Usage: scale_benchmark SCENARIO DELAYS\n");
        return 2;
    }
    return raillab::measure(arguments[0], arguments[1]);
}
