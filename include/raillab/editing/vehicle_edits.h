#pragma once

#include "raillab/editing/lab_draft.h"

namespace raillab {

// Each edit is one step of the draft, and changes only its own words in the trains file. Runs keep their vehicles:
// where a train number would no longer tell the right one, the timetable gets its name.

/// By the names of the trains file, such as `Length_m`, and as it has them. One that is left to the class is absent.
using VehicleFields = std::map<std::string, std::string>;

/// In the order of the trains file. An edit names a vehicle by its index here.
[[nodiscard]] std::vector<VehicleFields> vehiclesOf(const LabDraft& draft);

[[nodiscard]] TrainClass classOf(const VehicleFields& vehicle);
/// What holds for each field that a vehicle of the class leaves out.
[[nodiscard]] VehicleFields usualFieldsOf(TrainClass trainClass);

/// It comes last, with a free name such as `RB 2` and a free address, and is short enough for a lab's stations.
Result<Done, Phrase> addVehicle(LabDraft& draft, TrainClass trainClass);
/// The same, but like another. It has no track of its own.
Result<Done, Phrase> copyVehicle(LabDraft& draft, std::size_t index);
/// What still names it is among the draft's loose references.
void removeVehicle(LabDraft& draft, std::size_t index);
/// Sets these fields, and takes away those that are empty. It refuses what the trains file could not hold.
Result<Done, Phrase> changeVehicle(LabDraft& draft, std::size_t index, const VehicleFields& changes);

/// A track of a fiddle yard that a vehicle can have as its own.
struct YardTrack {
    std::string station;
    std::string signal;
    std::string track;
};

/// One for each main signal in a fiddle yard that ends such a track.
[[nodiscard]] std::vector<YardTrack> yardTracksOf(const Infrastructure& infrastructure);

} // namespace raillab
