#include "raillab/formats/passenger_table.h"

#include "raillab/core/text.h"
#include "table_time.h"

namespace raillab {
namespace {

Result<PassengerGroup> groupIn(const CsvTable& table, const CsvRow& row, const Scenario& scenario)
{
    constexpr double mostPassengers = 1e6;
    const Infrastructure& infrastructure = scenario.network->infrastructure;
    const auto origin = infrastructure.findStation(table.cell(row, "origin"));
    const auto destination = infrastructure.findStation(table.cell(row, "destination"));
    const auto time = timeInCell(table, row, "time", scenario.timetable);
    const double count = parseNumber(table.cell(row, "count")).value_or(-1);
    if (!origin || !destination) {
        return Refusal{infrastructure.unknownStation(table.cell(row, origin ? "destination" : "origin"))};
    }
    if (!time || !*time) {
        return time ? Refusal{"time is empty, but must be one such as 07:10:00"} : time.error();
    }
    if (count < 0 || count > mostPassengers) {
        return Refusal{fmt::format("count is \"{}\", but must be a number from 0 to {}", table.cell(row, "count"),
                                   mostPassengers)};
    }
    if (origin == destination) {
        return Refusal{"the destination is the origin"};
    }
    return PassengerGroup{*origin, *destination, **time, count, row.line};
}

} // namespace

std::vector<PassengerGroup> readPassengers(const Source& source, const Scenario& scenario, Diagnostics& diagnostics)
{
    std::vector<PassengerGroup> groups;
    std::vector<int> unserved;
    const auto table = readCsv(source, {"origin", "destination", "time", "count"}, diagnostics);
    const std::vector<Ride> rides = plannedRides(scenario.timetable, scenario.network->fleet);
    for (const CsvRow& row : table ? table->rows : std::span<const CsvRow>()) {
        if (const auto group = groupIn(*table, row, scenario); !group) {
            diagnostics.error(source.at(row.line), group.error().reason);
        } else if (quickestJourney(rides, *group, scenario.settings.score.transfer).empty()) {
            unserved.push_back(row.line);
        } else {
            groups.push_back(*group);
        }
    }
    if (!unserved.empty()) {
        diagnostics.warn(source.at(unserved.front()),
                         fmt::format("the timetable does not take these passengers to their destination; such rows are "
                                     "left out, and there are {}",
                                     unserved.size()));
    }
    return groups;
}

} // namespace raillab
