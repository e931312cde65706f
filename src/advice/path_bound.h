#pragma once

#include "raillab/advice/envelope.h"

namespace raillab {

/// One way to drive a whole train path, with its blocking times. A leg is worked out again only if it has changed.
class PathBound {
public:
    /// How a leg is driven.
    struct Manner {
        Strategy strategy = Strategy::Cruising;
        Seconds postponement; ///< Of its departure.
        std::vector<Gate> gates;

        friend bool operator==(const Manner&, const Manner&) = default;
    };

    PathBound(const Network& network, const TrainPath& path, const EnvelopeRules& rules, Strategy strategy);

    [[nodiscard]] const Manner& manner(std::size_t leg) const { return m_legs[leg].manner; }
    void drive(std::size_t leg, Manner manner);

    [[nodiscard]] const Trajectory& operator[](std::size_t leg) const { return m_legs[leg].trajectory; }
    [[nodiscard]] Seconds arrival(std::size_t leg) const { return (*this)[leg].curve.back().time; }
    /// If it ran flat out from its start, and through every gate.
    [[nodiscard]] Seconds soonestArrival(std::size_t leg) const;
    [[nodiscard]] const Stairway& stairway() const { return m_stairway; }

private:
    struct DrivenLeg {
        Manner manner;
        CurvePoint start;
        Trajectory trajectory; ///< Empty while it is to be worked out.
    };

    [[nodiscard]] TimedRun runOf(std::size_t leg) const;
    void redraw();

    const Network& m_network;
    const TrainPath& m_path;
    const EnvelopeRules& m_rules;
    std::vector<DrivenLeg> m_legs;
    Stairway m_stairway;
};

} // namespace raillab
