#include "scenario/exercise_file.h"

#include <algorithm>

namespace raillab {
namespace {

using DisturbanceKind = ListedDisturbance::Kind;

ListedDisturbance readDisturbance(Keys& keys, const std::string& prefix, Diagnostics& diagnostics)
{
    using enum ListedDisturbance::Kind;
    ListedDisturbance listed{keys.placeOf(keys.keysUnder(prefix).front()),
                             keys.time(prefix + "at").value_or(LabTime())};
    const auto required = [&](const std::string& key) {
        const auto text = keys.text(prefix + key);
        if (!text) {
            diagnostics.error(listed.place, fmt::format("this disturbance needs the key {}", key));
        }
        return text.value_or("");
    };
    required("at");
    required("kind");
    keys.choose(prefix + "kind", listed.kind,
                {{"delay", Delay},
                 {"fail", Fail},
                 {"repair", Repair},
                 {"block", Block},
                 {"unblock", Unblock},
                 {"restrict", Restrict}});
    if (listed.kind == Delay) {
        listed.train = required("train");
        listed.station = keys.text(prefix + "station").value_or("");
        required("minutes");
        keys.read(prefix + "minutes", listed.delay, inMinutes, 0, 1440);
        return listed;
    }
    listed.station = required("station");
    listed.part = required("part");
    if (listed.kind == Restrict) {
        required("speed_kmh");
        keys.read(prefix + "speed_kmh", listed.speed, kmh, 10, 1000);
    }
    return listed;
}

Result<Command> delayFor(const ListedDisturbance& listed, const Scenario& scenario, std::optional<StationId> station)
{
    const auto id = scenario.timetable.find(listed.train);
    if (!id) {
        return Refusal{scenario.timetable.unknownTrain(listed.train)};
    }
    const Run& run = scenario.timetable.runs[*id];
    const auto call = station               ? firstStopAt(run, *station)
                      : run.comesFromYard() ? std::nullopt
                                            : std::optional<std::size_t>(0);
    if (station && !call) {
        return Refusal{fmt::format("{} does not stop and leave again at {}", run.number, listed.station)};
    }
    return Command(command::SetDelay{*id, call, listed.delay});
}

Result<Command> commandFor(const ListedDisturbance& listed, const Scenario& scenario)
{
    const Infrastructure& infrastructure = scenario.network->infrastructure;
    const auto station = infrastructure.findStation(listed.station);
    if (!station && (!listed.station.empty() || listed.kind != DisturbanceKind::Delay)) {
        return Refusal{infrastructure.unknownStation(listed.station)};
    }
    if (listed.kind == DisturbanceKind::Delay) {
        return delayFor(listed, scenario, station);
    }
    if (listed.kind == DisturbanceKind::Fail || listed.kind == DisturbanceKind::Repair) {
        const auto toe = infrastructure.find<Switch>(*station, listed.part);
        if (const auto element = toe ? toe : infrastructure.find<Signal>(*station, listed.part)) {
            return Command(command::Fail{*element, listed.kind == DisturbanceKind::Fail});
        }
        return Refusal{fmt::format("{} has no switch or signal \"{}\"", listed.station, listed.part)};
    }
    const auto circuit = infrastructure.findCircuit(*station, listed.part);
    if (!circuit) {
        return Refusal{fmt::format("{} has no circuit \"{}\"", listed.station, listed.part)};
    }
    return listed.kind == DisturbanceKind::Restrict
               ? Command(command::Restrict{*circuit, listed.speed})
               : Command(command::Block{*circuit, listed.kind == DisturbanceKind::Block});
}

} // namespace

void readExercise(Keys& keys, ScenarioFile& file, Diagnostics& diagnostics)
{
    file.exercise = {.briefing = std::string(trimmed(keys.text("exercise.briefing").value_or(""))),
                     .pauses = keys.times("exercise.pauses")};
    std::ranges::sort(file.exercise.pauses);
    for (int number = 1;; ++number) {
        const std::string prefix = fmt::format("exercise.disturbance.{}.", number);
        if (keys.keysUnder(prefix).empty()) {
            return;
        }
        file.disturbances.push_back(readDisturbance(keys, prefix, diagnostics));
    }
}

std::vector<Exercise::Disturbance> resolveDisturbances(std::span<const ListedDisturbance> listed,
                                                       const Scenario& scenario,
                                                       const std::vector<std::string>& absentTrains,
                                                       Diagnostics& diagnostics)
{
    std::vector<Exercise::Disturbance> disturbances;
    for (const ListedDisturbance& each : listed) {
        if (const auto command = commandFor(each, scenario)) {
            disturbances.push_back({each.time, *command});
        } else if (scenario.timetable.find(each.train) || std::ranges::count(absentTrains, each.train) == 0) {
            diagnostics.error(each.place, command.error().reason);
        }
    }
    std::ranges::stable_sort(disturbances, {}, &Exercise::Disturbance::time);
    return disturbances;
}

} // namespace raillab
