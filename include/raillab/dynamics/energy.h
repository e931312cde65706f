#pragma once

#include "raillab/dynamics/speed_curve.h"

namespace raillab {

/// Part of a run, over which the speed goes from one value to another.
struct Stretch {
    Speed from;
    Speed to;
    Length length;
    Length rise;
};

/// Where a full-size train's energy goes. The first three are work at the wheels, and the others are electrical.
struct EnergyBalance {
    Energy traction;
    Energy regenerative;
    Energy friction;
    Energy drawn;
    Energy fedBack;

    /// By their names in results.
    static constexpr auto parts()
    {
        return std::array{std::pair("traction_kwh", &EnergyBalance::traction),
                          std::pair("regenerative_braking_kwh", &EnergyBalance::regenerative),
                          std::pair("friction_braking_kwh", &EnergyBalance::friction),
                          std::pair("drawn_kwh", &EnergyBalance::drawn),
                          std::pair("fed_back_kwh", &EnergyBalance::fedBack)};
    }

    [[nodiscard]] Energy net() const { return drawn - fedBack; }

    EnergyBalance& operator+=(const EnergyBalance& other)
    {
        for (const auto& [name, part] : parts()) {
            this->*part += other.*part;
        }
        return *this;
    }
};

/// The share of the electrical power that reaches the wheels, for a vehicle without data of its own.
[[nodiscard]] double poweringEfficiency(Speed speed);

[[nodiscard]] EnergyBalance energyOver(const Vehicle& vehicle, const Stretch& stretch);
[[nodiscard]] EnergyBalance energyOver(const Vehicle& vehicle, const SpeedCurve& curve, std::span<const Slope> slopes);

} // namespace raillab
