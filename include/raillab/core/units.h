#pragma once

#include <cmath>
#include <compare>
#include <limits>

namespace raillab {

/// A physical quantity, held in SI units. The parameters are the exponents of kilogram, metre and second.
/// All lengths and speeds are those of the full-size railway, never those of the model.
template <int Kg, int M, int S>
class Quantity {
public:
    constexpr Quantity() = default;

    [[nodiscard]] static constexpr Quantity fromSi(double value) { return Quantity(value); }
    [[nodiscard]] static constexpr Quantity unlimited() { return Quantity(std::numeric_limits<double>::infinity()); }

    [[nodiscard]] constexpr double si() const { return m_si; }
    [[nodiscard]] constexpr double metres() const { return in<0, 1, 0>(1); }
    [[nodiscard]] constexpr double seconds() const { return in<0, 0, 1>(1); }
    [[nodiscard]] constexpr double kmh() const { return in<0, 1, -1>(3.6); }
    [[nodiscard]] constexpr double kwh() const { return in<1, 2, -2>(1 / 3.6e6); }

    constexpr Quantity& operator+=(Quantity other) { return *this = *this + other; }
    constexpr Quantity& operator-=(Quantity other) { return *this = *this - other; }

    friend constexpr Quantity operator+(Quantity a, Quantity b) { return Quantity(a.m_si + b.m_si); }
    friend constexpr Quantity operator-(Quantity a, Quantity b) { return Quantity(a.m_si - b.m_si); }
    friend constexpr Quantity operator-(Quantity a) { return Quantity(-a.m_si); }
    friend constexpr Quantity operator*(Quantity a, double factor) { return Quantity(a.m_si * factor); }
    friend constexpr Quantity operator*(double factor, Quantity a) { return a * factor; }
    friend constexpr Quantity operator/(Quantity a, double divisor) { return Quantity(a.m_si / divisor); }
    friend constexpr double operator/(Quantity a, Quantity b) { return a.m_si / b.m_si; }
    friend constexpr auto operator<=>(Quantity, Quantity) = default;
    friend constexpr Quantity abs(Quantity a) { return a.m_si < 0 ? -a : a; }

private:
    constexpr explicit Quantity(double value) : m_si(value) {}

    template <int UnitKg, int UnitM, int UnitS>
    [[nodiscard]] constexpr double in(double unitsPerSi) const
    {
        static_assert(UnitKg == Kg && UnitM == M && UnitS == S, "this unit measures another quantity");
        return m_si * unitsPerSi;
    }

    double m_si = 0;
};

template <int Kg1, int M1, int S1, int Kg2, int M2, int S2>
constexpr auto operator*(Quantity<Kg1, M1, S1> a, Quantity<Kg2, M2, S2> b)
{
    return Quantity<Kg1 + Kg2, M1 + M2, S1 + S2>::fromSi(a.si() * b.si());
}

template <int Kg1, int M1, int S1, int Kg2, int M2, int S2>
    requires(Kg1 != Kg2 || M1 != M2 || S1 != S2)
constexpr auto operator/(Quantity<Kg1, M1, S1> a, Quantity<Kg2, M2, S2> b)
{
    return Quantity<Kg1 - Kg2, M1 - M2, S1 - S2>::fromSi(a.si() / b.si());
}

using Length = Quantity<0, 1, 0>;
using Seconds = Quantity<0, 0, 1>;
using Mass = Quantity<1, 0, 0>;
using Speed = Quantity<0, 1, -1>;
using SpeedSquared = Quantity<0, 2, -2>;
using Acceleration = Quantity<0, 1, -2>;
using Force = Quantity<1, 1, -2>;
using Energy = Quantity<1, 2, -2>;
using Power = Quantity<1, 2, -3>;

/// Rounding can leave a difference of squares just below zero; that counts as standstill.
inline Speed sqrt(SpeedSquared square)
{
    return Speed::fromSi(square.si() > 0 ? std::sqrt(square.si()) : 0);
}

// clang-format off
constexpr Length metres(double value) { return Length::fromSi(value); }
constexpr Seconds seconds(double value) { return Seconds::fromSi(value); }
constexpr Mass tonnes(double value) { return Mass::fromSi(value * 1000); }
constexpr Speed kmh(double value) { return Speed::fromSi(value / 3.6); }
constexpr Acceleration mps2(double value) { return Acceleration::fromSi(value); }
constexpr Force kilonewtons(double value) { return Force::fromSi(value * 1000); }
constexpr Power kilowatts(double value) { return Power::fromSi(value * 1000); }

constexpr Length operator""_m(unsigned long long value) { return metres(static_cast<double>(value)); }
constexpr Speed operator""_kmh(unsigned long long value) { return kmh(static_cast<double>(value)); }
constexpr Acceleration operator""_mps2(long double value) { return mps2(static_cast<double>(value)); }
// clang-format on

inline constexpr Acceleration gravity = 9.81_mps2;

} // namespace raillab
