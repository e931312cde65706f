#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/vehicle.h"

#include <map>

namespace raillab {

/// A locomotive, multiple unit, coach or wagon, as a data sheet has it.
struct StockUnit {
    Traffic traffic = Traffic::Freight; ///< That of a locomotive too.
    Length length;
    Mass emptyMass;
    Mass load;
    Speed topSpeed = Speed::unlimited();
    double massFactor = 1.06;
    Resistance resistance; ///< Loaded.
    std::function<Force(Speed)> effort;
    std::optional<Acceleration> braking;
    std::optional<Drive> drive;
};

/// A train as a file describes it. What is given here overrides what follows from its units.
struct Formation {
    std::string name;
    Place place;
    std::vector<std::string> units;
    std::optional<TrainClass> trainClass;
    Length length; ///< What the units lack of this,
    Mass mass;     ///< and of this, is hauled.
    Length hauledLength;
    Mass hauledMass;
    Speed topSpeed = Speed::unlimited();
    std::optional<Acceleration> braking;
    ProtectionSystem protection = ProtectionSystem::Pzb;
    std::string vehicle; ///< Of the fleet, if that has one of this name.
    /// By Traffic, where neither it nor a unit has a braking of its own. By default it is that of the class.
    std::optional<std::array<Acceleration, 2>> usualBraking;
    bool isSpare = false; ///< A powered unit by itself, which counts only if no file has a train.
};

/// The units and trains of other programs' files: railtoolkit, TTOBench, XML-ISS, railML and RailJSON.
struct RollingStock {
    /// For a running time, a vehicle needs no speed levels and can brake as its forces allow.
    enum class Purpose : std::uint8_t { Lab, RunningTime };

    std::map<std::string, StockUnit> units;
    std::vector<Formation> trains;

    /// What no unit tells comes from the class, with a note.
    [[nodiscard]] Vehicle vehicleOf(const Formation& formation, Diagnostics& diagnostics,
                                    Purpose purpose = Purpose::Lab) const;
    /// The trains. A unit that no file has is an error.
    [[nodiscard]] std::vector<Vehicle> vehicles(Diagnostics& diagnostics, Purpose purpose = Purpose::Lab) const;
};

/// railtoolkit's YAML, TTOBench's JSON or the master data of XML-ISS.
void readRollingStock(const Source& source, RollingStock& stock, Diagnostics& diagnostics);

/// By the usual beginnings of German train numbers and categories, such as `ICE` or `NGz`.
[[nodiscard]] std::optional<TrainClass> classNamed(std::string_view name);

} // namespace raillab
