#pragma once

#include "raillab/model/scenario.h"
#include "raillab/traffic/working_plan.h"

namespace raillab {

/// The least final delay that any dispatcher can leave a run with. The run has the network and a punctual vehicle to
/// itself, takes the fastest tracks, drops what stops it may, and is cancelled if that costs less.
class DelayBound {
public:
    /// The trip is the run's planned one.
    DelayBound(std::shared_ptr<const Network> network, const Settings& settings, Run run, const Trip& trip);

    [[nodiscard]] Seconds under(const RunDelays& delays, std::span<const Disruption> disruptions) const;

private:
    /// The way to a call that cannot be left out without counting as missed.
    struct Leg {
        std::size_t call;
        Seconds least = Seconds::unlimited();
    };

    void measure(const Trip& trip, std::span<const Call> calls, bool hasAllCalls);
    /// When the leg is open to a train that can set off at this time.
    [[nodiscard]] Seconds openingOf(std::size_t leg, Seconds ready, std::span<const Disruption> disruptions) const;

    std::shared_ptr<const Network> m_network;
    Run m_run;
    Seconds m_missed;
    Seconds m_mostEarly;
    double m_speedError;       ///< The share by which its vehicle is faster than calculated.
    Seconds m_plannedApproach; ///< From asking for a route in the yard to the first call.
    std::vector<Leg> m_legs;
};

} // namespace raillab
