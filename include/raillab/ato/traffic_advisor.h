#pragma once

#include "raillab/control/messages/reporter.h"
#include "raillab/control/train/onboard_advisor.h"
#include "raillab/dispatch/traffic_state.h"

namespace raillab {

/// The traffic management system of Liebhold's chapter 7. It hears the lab's messages and the trains' positions, and
/// gives the trains their corridors.
class TrafficAdvisor {
public:
    /// The lab must not have started. `delays` are read only if the settings say so.
    TrafficAdvisor(const Scenario& scenario, const WorkingPlan& plan, const Delays& delays, const Reporter& reporter,
                   OnboardAdvisor& onboard, const Scheduler& scheduler);

    void hear(const Message& message) { m_traffic.overhear(message, m_scheduler.now()); }
    void update();

private:
    const Scenario& m_scenario;
    const Delays& m_delays;
    const Reporter& m_reporter;
    OnboardAdvisor& m_onboard;
    const Scheduler& m_scheduler;
    TrafficState m_traffic;
};

} // namespace raillab
