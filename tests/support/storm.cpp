#include "support/storm.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {

std::string senselessMeasure(const Scenario& scenario, LabTime now, Random& random)
{
    const Infrastructure& infrastructure = scenario.network->infrastructure;
    const Run* run = nullptr;
    const Call* call = nullptr;
    for (int tries = 0; tries < 8 && (call == nullptr || std::chrono::abs(call->firstTime() - now) > 20min); ++tries) {
        run = &scenario.timetable.runs[RunId(random.below(scenario.timetable.runs.size()))];
        call = &run->calls[random.below(run->calls.size())];
    }
    const std::string subject = run->number + '|' + infrastructure[call->station].code;
    if (random.chance(0.2)) {
        const auto passage = [&](const Run& of) {
            const auto& elements = infrastructure.elements();
            const StationId station = of.calls[random.below(of.calls.size())].station;
            ElementId signal(random.below(elements.size()));
            for (std::size_t tries = 0; tries < 20 * elements.size() &&
                                        (elements[signal].station != station || infrastructure.isSwitch(signal) ||
                                         scenario.network->routes.from(signal).empty());
                 ++tries) {
                signal = ElementId(random.below(elements.size()));
            }
            return fmt::format("{}|{}|{}", of.number, infrastructure[station].code, infrastructure.nameOf(signal));
        };
        const std::string first = passage(scenario.timetable.runs[RunId(random.below(scenario.timetable.runs.size()))]);
        const std::string second = passage(*run);
        return fmt::format("0|{}|{}|{}", random.chance(0.9) ? "orderChange" : "orderCancel", first, second);
    }
    if (random.chance(0.5)) {
        const LabTime arrival = (random.chance(0.5) ? now : call->firstTime() - 2min) + Duration(random.below(300'000));
        const LabTime departure = arrival + Duration(random.chance(0.5) ? random.below(200'000) : 0);
        return fmt::format("0|timeChange|{}|{}|{}", subject, formatClockExactly(timeOfDay(arrival)),
                           formatClockExactly(timeOfDay(departure)));
    }
    const auto line = [&](const Call* other) {
        return fmt::format("{}({})", infrastructure[other->station].code, 1 + random.below(2));
    };
    const auto tracks = infrastructure.tracksOf(call->station);
    const bool namesFrom = call != run->calls.data() && random.chance(0.3);
    const bool namesTo = call != &run->calls.back() && random.chance(0.3);
    return fmt::format("0|routeChange|{}|{}{}{}", subject, namesFrom ? line(call - 1) + " - " : "",
                       tracks[random.below(tracks.size())], namesTo ? " - " + line(call + 1) : "");
}

std::vector<std::string> senselessRunChanges(const Scenario& scenario, LabTime now, Random& random)
{
    const Infrastructure& infrastructure = scenario.network->infrastructure;
    const auto anyRun = [&]() -> const Run& {
        return scenario.timetable.runs[RunId(random.below(scenario.timetable.runs.size()))];
    };
    const auto stationOf = [&](const Run& run) {
        return infrastructure[run.calls[random.below(run.calls.size())].station].code;
    };
    const auto vehicle = [&] {
        return scenario.network->fleet[VehicleId(random.below(scenario.network->fleet.size()))].name;
    };
    std::vector<std::string> lines(1 + random.below(3));
    for (std::string& line : lines) {
        const Run& run = anyRun();
        const std::string own = stationOf(run);
        const std::string other = stationOf(anyRun());
        const LabTime soon = now + Duration(random.below(1'200'000));
        const std::array all{
            fmt::format("0|endRunAt|{}|{}", run.number, own),
            fmt::format("0|startRunAt|{}|{}", run.number, own),
            fmt::format("0|assignVehicle|{}|{}", run.number, vehicle()),
            fmt::format("0|divertRun|{}|{},{},{}", run.number, own, other,
                        infrastructure[run.calls.back().station].code),
            fmt::format("0|divertRun|{}|{},{}", run.number, own, other),
            fmt::format("0|addRun|X {}|{}|{},{}|{}|{}", random.below(6), vehicle(), own, other,
                        formatClock(timeOfDay(soon)), formatClock(timeOfDay(soon + 10min))),
            fmt::format("0|cancelRun|{}", random.chance(0.5) ? run.number : fmt::format("X {}", random.below(6)))};
        line = all[random.below(all.size())];
    }
    return lines;
}

std::string garbage(const Scenario& scenario, LabTime now, Random& random)
{
    std::string line = senselessMeasure(scenario, now, random);
    line.resize(random.chance(0.05) ? 5000 : 1 + random.below(line.size() + 3), '|');
    for (std::size_t count = random.below(4); count > 0; --count) {
        line[random.below(line.size())] = static_cast<char>(random.below(256));
    }
    std::ranges::replace(line, '\n', '\0');
    return line;
}

} // namespace raillab
