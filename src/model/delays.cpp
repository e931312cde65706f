#include "raillab/model/delays.h"

#include "raillab/core/random.h"

namespace raillab {
namespace {

struct Distribution {
    double probability;
    double meanMinutes; ///< Of the trains that are delayed.
};

/// By TrainClass, then by Utilisation.
using Distributions = std::array<std::array<Distribution, 2>, 6>;

// From DB's guideline 405, as Liebhold's tables 19 and 20 quote it.
constexpr Distributions atEntry = {{
    {{{0.50, 5.0}, {0.50, 5.0}}},
    {{{0.50, 5.0}, {0.50, 5.0}}},
    {{{0.50, 2.0}, {0.60, 4.5}}},
    {{{0.20, 1.3}, {0.25, 2.0}}},
    {{{0.50, 20}, {0.60, 10}}},
    {{{0.40, 20}, {0.60, 10}}},
}};
constexpr Distributions atStops = {{
    {{{0.05, 1.0}, {0.10, 2.0}}},
    {{{0.05, 1.0}, {0.10, 2.0}}},
    {{{0.05, 0.5}, {0.10, 1.0}}},
    {{{0.05, 0.2}, {0.10, 0.5}}},
    {{{0.10, 5.0}, {0.10, 5.0}}},
    {{{0.10, 5.0}, {0.10, 5.0}}},
}};

} // namespace

Delays noDelays(const Timetable& timetable)
{
    Delays delays;
    for (const Run& run : timetable.runs) {
        delays.add({.primary = std::vector<Duration>(run.calls.size())});
    }
    return delays;
}

std::optional<std::size_t> firstStopAt(const Run& run, StationId station)
{
    for (std::size_t call = 0; call < run.calls.size(); ++call) {
        if (run.calls[call].station == station && canBeDelayed(run.calls[call])) {
            return call;
        }
    }
    return std::nullopt;
}

Duration meanDelayAtStop(TrainClass trainClass, const DelayModel& model)
{
    return toDuration(
        seconds(60 * pick(atStops[static_cast<std::size_t>(trainClass)], model.stations).meanMinutes * model.scale));
}

Delays drawDelays(const Timetable& timetable, const Fleet& fleet, const DelayModel& model, std::uint64_t seed)
{
    Random random(seed);
    const auto draw = [&](Distribution distribution) {
        const bool delayed = random.chance(distribution.probability);
        const double minutes = random.exponential(distribution.meanMinutes) * model.scale;
        return delayed ? Duration(std::llround(minutes * 100) * 600) : Duration();
    };
    Delays delays = noDelays(timetable);
    for (const RunId id : timetable.runs.ids()) {
        const Run& run = timetable.runs[id];
        const auto row = static_cast<std::size_t>(fleet[run.vehicle].trainClass);
        if (run.comesFromYard()) {
            delays[id].entry = draw(pick(atEntry[row], model.accessRoutes));
        }
        for (std::size_t call = 0; call < run.calls.size(); ++call) {
            if (firstStopAt(run, run.calls[call].station) == call) {
                delays[id].primary[call] = draw(pick(atStops[row], model.stations));
            }
        }
    }
    return delays;
}

} // namespace raillab
