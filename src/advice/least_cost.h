#pragma once

#include "raillab/advice/strategy.h"

namespace raillab {

/// Finds the run that costs least if each second costs so much energy.
///
/// By Pontryagin's principle such a run only ever runs flat out, coasts, or holds one of two speeds that follow from
/// the price: one under power and one by braking. A dynamic programme over places and speeds decides where.
class LeastCost {
public:
    explicit LeastCost(const DrivingTask& task);

    [[nodiscard]] Guidance at(Power price) const;
    /// Less what its speed at the end is worth.
    [[nodiscard]] Energy energyOf(const SpeedCurve& run) const;

private:
    struct Span {
        Length from;
        Length length;
        double gradient;
        Speed exitSpeed; ///< Flat out, which no run can exceed.
    };

    struct Choice {
        Regime regime;
        Speed exitSpeed;
        Energy cost = Energy::unlimited();
    };

    class CostToGo;

    [[nodiscard]] Regime holdingAt(Power price) const;
    [[nodiscard]] Energy worthOf(Speed speed) const;
    [[nodiscard]] Choice choose(const Span& span, Speed speed, Power price, Regime holds, const CostToGo& after) const;

    const DrivingTask& m_task;
    const Vehicle& m_vehicle;
    std::vector<Slope> m_slopes;
    std::vector<Span> m_spans;
};

} // namespace raillab
