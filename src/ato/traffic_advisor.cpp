#include "raillab/ato/traffic_advisor.h"

#include "raillab/dispatch/time_corridors.h"

namespace raillab {

TrafficAdvisor::TrafficAdvisor(const Scenario& scenario, const WorkingPlan& plan, const Delays& delays,
                               const Reporter& reporter, OnboardAdvisor& onboard, const Scheduler& scheduler)
    : m_scenario(scenario), m_delays(delays), m_reporter(reporter), m_onboard(onboard), m_scheduler(scheduler),
      m_traffic(scenario, plan)
{
    m_traffic.expectNoDetours();
}

void TrafficAdvisor::update()
{
    const AdviceSettings& settings = m_scenario.settings.advice;
    if (settings.knowsDelays) {
        m_traffic.foresee(m_delays);
    }
    m_traffic.advanceTo(m_scheduler.now());
    for (const VehicleId vehicle : m_scenario.network->fleet.ids()) {
        if (const auto position = m_reporter.positionOf(vehicle)) {
            m_traffic.overhear(*position, m_scheduler.now());
        }
    }
    std::vector<SignalCorridor> corridors =
        timeCorridorsOf(m_traffic, settings, m_onboard.corridors().unadvisedBrakings());
    std::erase_if(corridors, [&](const SignalCorridor& each) {
        return settings.kind != AdviceSettings::Kind::Corridor && !each.isCrossing;
    });
    m_onboard.follow(corridors);
}

} // namespace raillab
