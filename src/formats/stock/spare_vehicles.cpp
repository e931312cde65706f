#include "raillab/formats/spare_vehicles.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

/// Returns false if the fleet has it already.
bool addSpare(const ClassDefaults& usual, std::uint32_t number, Fleet& fleet)
{
    const std::string name = fmt::format("{} spare {}", usual.label, number);
    if (std::ranges::any_of(fleet, [&](const Vehicle& each) { return sameName(each.name, name); })) {
        return false;
    }
    Diagnostics saidByTheName;
    Vehicle vehicle = RollingStock().vehicleOf({.name = name, .trainClass = usual.trainClass}, saidByTheName);
    vehicle.address = fleet.empty() ? 1 : std::ranges::max_element(fleet, {}, &Vehicle::address)->address + 1;
    fleet.add(std::move(vehicle));
    return true;
}

} // namespace

void addSpareVehicles(const ListedTimetable& listed, Fleet& fleet)
{
    for (const ListedRun& run : listed.runs) {
        const auto words = split(run.vehicle, ' ');
        const auto number = words.size() == 3 && sameName(words[1], "spare") ? parseCount(words[2]) : std::nullopt;
        for (const ClassDefaults& usual : trainClasses()) {
            if (number && sameName(words[0], usual.label)) {
                addSpare(usual, *number, fleet);
            }
        }
    }
}

void addSpareVehicles(TrainClass trainClass, std::size_t count, Fleet& fleet)
{
    for (std::uint32_t number = 1; count > 0; ++number) {
        count -= addSpare(defaultsOf(trainClass), number, fleet) ? 1U : 0U;
    }
}

} // namespace raillab
