#pragma once

#include "raillab/editing/timetable_new_trains.h"
#include "support/lab_bench.h"

namespace raillab {

/// Of a bundled scenario, or of one in the checkout, with no runs.
[[nodiscard]] inline TimetableDraft emptyDraftOf(const std::string& scenario)
{
    const std::string name = scenario.starts_with("tests/") ? inProject(scenario).string() : scenario;
    Diagnostics diagnostics;
    const auto lab = loadScenario(
        {.file = *findScenario(name, inProject("resources/scenarios")), .isForPlanning = true}, diagnostics);
    throwOnError(diagnostics);
    return {lab.value(), ""};
}

/// On `threeStations`, with the railcars RB 1 and RB 2 and the freight train RF.
[[nodiscard]] inline TimetableDraft threeStationDraft(const std::string& csv = "")
{
    const auto network = networkOf(threeStations, {plainVehicle("RB 1"), plainVehicle("RB 2"),
                                                   plainVehicle("RF", 100_m, TrainClass::LocalFreight)});
    LoadedScenario lab{.scenario = {.network = network}, .withoutOutside = network};
    lab.scenario.settings.virtualLab.speedErrors = Table<VehicleId, double>(network->fleet.size());
    return {lab, csv};
}

[[nodiscard]] inline NewTrain trainBetween(const TimetableDraft& draft, const std::string& vehicle,
                                           const std::vector<std::string>& stations, const char* departure)
{
    const Network& network = draft.router().network();
    NewTrain train{.round = {.vehicle = *vehicleFor(network.fleet, vehicle), .departure = at(departure)}};
    for (const std::string& code : stations) {
        train.round.way.stations.push_back(network.infrastructure.findStation(code).value());
    }
    if (network.fleet[train.round.vehicle].traffic() == Traffic::Freight) {
        train.round.way.stops = RunWay::Stops::Nowhere;
    }
    return train;
}

[[nodiscard]] inline NewTrain andBack(NewTrain train)
{
    train.round.turnaround = 5min;
    return train;
}

/// Its notes, or `refused: ` and the cause.
[[nodiscard]] inline std::string toldBy(const TimetableEdit& edit)
{
    if (!edit) {
        return "refused: " + toString(edit.error());
    }
    std::string notes;
    for (const Phrase& note : *edit) {
        notes += (notes.empty() ? "" : " ") + toString(note);
    }
    return notes;
}

/// Each as `station arrival departure track`, with a dash for an empty cell.
[[nodiscard]] inline std::vector<std::string> writtenCallsOf(const TimetableDraft& draft, const char* number)
{
    std::vector<std::string> calls;
    for (const CallRow& call : draft.rows().runs[draft.find(number).value()].calls) {
        std::string& line = calls.emplace_back(call.station);
        for (const std::string& cell : {call.arrival, call.departure, call.track}) {
            line += ' ' + (cell.empty() ? "-" : cell);
        }
    }
    return calls;
}

/// Runs it on the virtual lab. A train that has time to spare comes up to six seconds off its arrival.
inline void expectToRunOnTime(const TimetableDraft& draft)
{
    ASSERT_EQ(draft.scenario().timetable.runs.size(), draft.rows().runs.size()) << draft.text();
    EXPECT_TRUE(draft.outlook().forecast.conflicts.empty()) << draft.text();
    Scenario scenario = draft.scenario();
    const Network& network = *scenario.network;
    scenario.routeSettingPlan = deriveRouteSettingPlan(network.infrastructure, network.routes, network.fleet,
                                                       scenario.settings.control.routeSetUp);
    LabBench bench(scenario);
    bench.runToEnd();
    EXPECT_THAT(bench.troubles(), testing::IsEmpty());
    for (const RunId id : scenario.timetable.runs.ids()) {
        const Run& run = scenario.timetable.runs[id];
        for (std::size_t call = 0; call < run.calls.size(); ++call) {
            if (run.isScoredAt(call)) {
                EXPECT_LE(bench.lab.results()[id].calls[call].arrival.value(), *run.calls[call].arrival + 10s)
                    << run.number << " in\n"
                    << draft.text();
            }
        }
    }
}

} // namespace raillab
