#include "files/listed_fleet.h"

#include "files/xml_text.h"
#include "raillab/formats/spare_vehicles.h"

#include <set>

namespace raillab {

std::optional<std::filesystem::path> ownTrainsFile(const LabFiles& files)
{
    for (const auto& path : files.named(LabFile::Role::Trains)) {
        if (!xmlRecords(files.source(path).text, "Train").empty()) {
            return path;
        }
    }
    return std::nullopt;
}

Fleet listedFleet(const LabFiles& files)
{
    Fleet fleet;
    const auto path = ownTrainsFile(files);
    for (const XmlRecord& train : xmlRecords(path ? files.source(*path).text : "", "Train")) {
        fleet.add({.name = train.value("Train_number")});
    }
    return fleet;
}

std::vector<std::filesystem::path> filesNamingVehicles(const LabFiles& files)
{
    using Role = LabFile::Role;
    const std::pair trains(ownTrainsFile(files).value_or(""), Role::Trains);
    std::set<std::filesystem::path> found;
    for (const auto& [path, file] : files.all) {
        const auto named = file.role == Role::Scenario ? files.namedBy(path) : decltype(files.namedBy(path))();
        if (file.role != Role::Addresses && path != files.scenario && std::ranges::count(named, trains) == 0) {
            continue;
        }
        found.insert(path);
        for (const auto& [other, role] : named) {
            if (files.all.contains(other)) {
                found.insert(other);
            }
        }
    }
    return {found.begin(), found.end()};
}

bool isSpareVehicle(const std::string& name)
{
    Fleet spares;
    addSpareVehicles({.runs = {{.vehicle = name}}}, spares);
    return !spares.empty();
}

} // namespace raillab
