#pragma once

#include "raillab/core/lab_time.h"
#include "raillab/core/result.h"
#include "raillab/model/element.h"

#include <functional>
#include <string_view>

namespace raillab {

enum class TrainClass : std::uint8_t { HighSpeed, LongDistance, RegionalExpress, Local, LongFreight, LocalFreight };

/// Running resistance per mille of the train's weight: a + b v + c v², with v in km/h.
struct Resistance {
    double a = 0;
    double b = 0;
    double c = 0;

    /// The force per mass.
    [[nodiscard]] Acceleration at(Speed speed) const
    {
        const double v = speed.kmh();
        return gravity * ((a + b * v + c * v * v) / 1000);
    }
};

/// A tractive effort that is constant at first and then limited by power.
struct Traction {
    Force force;
    Power power;

    [[nodiscard]] Force operator()(Speed speed) const { return speed * force > power ? power / speed : force; }
};

/// What the drive draws and feeds back, where a vehicle's data tell.
struct Drive {
    double efficiency = 1;
    double regenerativeEfficiency = 0;
    Traction regeneration{Force::unlimited(), Power::unlimited()}; ///< Braking beyond this is by friction.
    Force friction = Force::unlimited();
};

/// What is assumed of a class of train where the trains file says no more.
struct ClassDefaults {
    TrainClass trainClass;
    std::string_view name;  ///< In the trains file.
    std::string_view label; ///< In results.
    Traffic traffic;
    double weight; ///< Of a second of delay.
    Mass mass;
    Traction traction;
    Resistance resistance;
    Acceleration braking;
};

[[nodiscard]] const std::array<ClassDefaults, 6>& trainClasses();
[[nodiscard]] const ClassDefaults& defaultsOf(TrainClass trainClass);

/// The acceleration on level track from one speed up to that of the next band.
struct AccelerationBand {
    Speed from;
    Acceleration acceleration;
};

struct SpeedLevel {
    std::uint8_t step = 0; ///< What the decoder is sent.
    Speed speed;
};

/// A vehicle's usable speed levels by rising speed. Index 0 is standstill.
class SpeedLevels {
public:
    SpeedLevels() = default;
    /// `moving` holds at least one level, and its steps and speeds rise.
    explicit SpeedLevels(const std::vector<SpeedLevel>& moving);

    /// For a vehicle that has not been measured: evenly spaced from 10 km/h.
    [[nodiscard]] static SpeedLevels evenlySpaced(Speed top);

    [[nodiscard]] std::size_t size() const { return m_levels.size(); }
    [[nodiscard]] const SpeedLevel& operator[](std::size_t index) const { return m_levels[index]; }
    /// The fastest level that does not exceed `limit`.
    [[nodiscard]] std::size_t atMost(Speed limit) const;
    /// The speed of that level; but a train may always creep at its lowest level, unless it is to stop.
    [[nodiscard]] Speed within(Speed limit) const;
    /// Steps between two measured ones run at the lower one's speed.
    [[nodiscard]] Speed speedOfStep(std::uint8_t step) const;

private:
    std::vector<SpeedLevel> m_levels{SpeedLevel{}};
};

struct Vehicle {
    std::uint32_t address = 0;
    std::string name; ///< Its line, as train numbers begin.
    TrainClass trainClass = TrainClass::Local;
    double weight = 1;
    Speed topSpeed;
    ProtectionSystem protection = ProtectionSystem::Pzb;
    int axles = 2;
    Length length;
    Mass mass;
    double massFactor = 1.06; ///< Allows for the parts that rotate.
    Resistance resistance;
    std::vector<AccelerationBand> acceleration; ///< From standstill up.
    Acceleration braking;
    SpeedLevels levels;
    std::optional<Drive> drive;
    std::string levelsFile; ///< Empty if it has none.
    std::optional<ElementId> initialSignal;
    bool startsBackward = false;

    [[nodiscard]] Traffic traffic() const { return defaultsOf(trainClass).traffic; }
    /// From the head. The first axle is at the head and the last at the rear.
    [[nodiscard]] Length axleOffset(int axle) const { return length * axle / (axles - 1); }
    /// How many axles have passed a place that lies `distance` behind the head.
    [[nodiscard]] int axlesPast(Length distance) const;
};

using Fleet = Table<VehicleId, Vehicle>;

/// Turns forces into bands by the micro-step method: each gets the mean of the accelerations at its ends.
[[nodiscard]] std::vector<AccelerationBand>
accelerationBands(const Vehicle& vehicle, const std::function<Force(Speed)>& effort, Speed width = 5_kmh);

/// The vehicle named by what precedes the slash (`ICE 1` for `ICE 1/4`), or else the only one that shares the
/// first word (`IC 1` for `IC 2/4`).
[[nodiscard]] Result<VehicleId> vehicleFor(const Fleet& fleet, std::string_view trainNumber);

} // namespace raillab
