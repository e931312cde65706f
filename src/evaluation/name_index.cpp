#include "raillab/evaluation/name_index.h"

namespace raillab {

NameIndex::NameIndex(const Scenario& scenario)
{
    const Infrastructure& infrastructure = scenario.network->infrastructure;
    for (const ElementId id : infrastructure.elements().ids()) {
        elements.emplace(infrastructure.label(id), id);
    }
    for (const CircuitId id : infrastructure.circuits().ids()) {
        circuits.emplace(infrastructure.label(id), id);
    }
    for (const StationId id : infrastructure.stations().ids()) {
        stations.emplace(infrastructure[id].code, id);
    }
    for (const VehicleId id : scenario.network->fleet.ids()) {
        vehicles.emplace(scenario.network->fleet[id].name, id);
    }
    for (const RunId id : scenario.timetable.runs.ids()) {
        runs.emplace(scenario.timetable.runs[id].number, id);
    }
}

} // namespace raillab
