#pragma once

#include "disruptions/duty_search.h"
#include "raillab/dispatch/dispatcher.h"

namespace raillab {

/// Decides which runs are cancelled, turned short or given another vehicle while a disruption lasts, and puts them back
/// when it is shorter than was thought. The order of the trains and their tracks are left to the search that follows.
class RunPlanner {
public:
    RunPlanner(const PlannedScenario& scenario, const ArrivalWeights& weights)
        : m_settings(scenario.settings.dispatch), m_weights(weights)
    {
    }

    /// Without `changesRuns`, it only works out the holds.
    [[nodiscard]] std::vector<Decision> decide(const TrafficState& traffic, Closures& closures, bool changesRuns);
    /// See DutyPlan::holds.
    [[nodiscard]] const std::map<RunId, LabTime>& holds() const { return m_holds; }

private:
    class Round;

    const DispatchSettings& m_settings;
    const ArrivalWeights& m_weights;
    std::map<RunId, LabTime> m_holds;
    /// What was sent at the last request, and is refused if it is not in force at this one.
    std::vector<Working> m_sent;
    std::map<std::pair<RunId, std::size_t>, LabTime> m_bans; ///< With until when.
    std::map<VehicleId, LabTime> m_restsUntil;               ///< After all that was tried for it has failed.
    std::optional<LabTime> m_lastTrouble;
    std::set<RunId> m_own; ///< The runs that it has changed. Others' changes stand.
};

} // namespace raillab
