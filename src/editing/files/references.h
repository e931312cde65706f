#pragma once

#include "raillab/editing/lab_files.h"

#include <functional>

namespace raillab {

/// Where one of the lab's files names something of the track, or a vehicle.
struct Reference {
    enum class Kind : std::uint8_t {
        Station,
        DelayHeading, ///< A station, perhaps among other words.
        Way,          ///< A track, a station path or a route.
        Route,        ///< The same, but no station path.
        Signal,
        SwitchOrSignal,
        Circuit,
        Part,        ///< Of a disruption: any of those three, a track or a line.
        Device,      ///< Of the track, as in `switch NE W1`.
        Vehicle,     ///< As vehicleFor() finds it. The kinds from here on name vehicles.
        VehicleName, ///< Its exact name.
        TrainOrVehicle
    };

    Kind kind = Kind::Station;
    std::string station;
    std::string name;
    int line = 0;

    friend bool operator==(const Reference&, const Reference&) = default;
};

/// May change the names.
using ReferenceVisitor = std::function<void(Reference&)>;

/// Shows the visitor each reference in the file. Returns its text with what the visitor has changed, if anything.
std::optional<std::string> visitReferences(const LabFiles& files, const std::filesystem::path& path,
                                           const ReferenceVisitor& visitor);

/// Makes the visitor's changes in the file. A workbook is marked as out of date instead.
void changeReferences(LabFiles& files, const std::filesystem::path& path, const ReferenceVisitor& visitor);

/// The name that a reference gets when what it stood for is gone, and something else would be taken for that.
[[nodiscard]] inline std::string markedAsDeleted(const std::string& name)
{
    return name + "_deleted";
}

} // namespace raillab
