#include "gtfs/feed_fleet.h"

#include "raillab/formats/rolling_stock.h"

namespace raillab {

std::vector<Vehicle> usualVehiclesOf(TrainClass trainClass)
{
    struct Model {
        TrainClass trainClass;
        Speed topSpeed;
        Length length;
        Mass mass;
        Traction traction;
    };
    using enum TrainClass;
    // Rounded from European multiple units, and from a locomotive with seven coaches.
    const std::array<Model, 7> models{
        {{HighSpeed, 230_kmh, 185_m, tonnes(400), {kilonewtons(200), kilowatts(4000)}},
         {HighSpeed, 300_kmh, 200_m, tonnes(440), {kilonewtons(300), kilowatts(8000)}},
         {LongDistance, 200_kmh, 205_m, tonnes(440), {kilonewtons(300), kilowatts(6400)}},
         {LongDistance, 300_kmh, 200_m, tonnes(440), {kilonewtons(300), kilowatts(8000)}},
         {RegionalExpress, 160_kmh, 105_m, tonnes(220), {kilonewtons(200), kilowatts(3600)}},
         {Local, 120_kmh, 55_m, tonnes(100), {kilonewtons(110), kilowatts(1200)}},
         {Local, 160_kmh, 70_m, tonnes(140), {kilonewtons(160), kilowatts(2600)}}}};
    const ClassDefaults& usual = defaultsOf(trainClass);
    std::vector<Vehicle> vehicles;
    for (const Model& model : models) {
        if (model.trainClass != (usual.traffic == Traffic::Passenger ? trainClass : Local)) {
            continue;
        }
        RollingStock stock;
        stock.units["unit"] = {.traffic = Traffic::Passenger,
                               .length = model.length,
                               .emptyMass = model.mass,
                               .topSpeed = model.topSpeed,
                               .resistance =
                                   defaultsOf(model.topSpeed > 200_kmh ? HighSpeed : model.trainClass).resistance,
                               .effort = model.traction};
        Diagnostics none;
        vehicles.push_back(stock.vehicleOf(
            {.name = std::string(defaultsOf(model.trainClass).label),
             .units = {"unit"},
             .trainClass = model.trainClass,
             .protection = model.topSpeed > 160_kmh ? ProtectionSystem::EtcsLevel2 : ProtectionSystem::Pzb},
            none));
    }
    return vehicles;
}

} // namespace raillab
