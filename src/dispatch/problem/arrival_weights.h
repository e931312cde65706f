#pragma once

#include "raillab/model/planned_scenario.h"

namespace raillab {

/// What a second of lateness at each arrival counts for under the dispatcher's objective, as a share of the train's
/// weight.
class ArrivalWeights {
public:
    explicit ArrivalWeights(const PlannedScenario& scenario);

    /// Of a run as it is promised now. The arrivals of an added run count as if it had been planned.
    [[nodiscard]] double shareOf(RunId id, const Run& run, std::size_t call) const;
    [[nodiscard]] double sumOf(RunId id, const Run& run) const;

private:
    const Fleet& m_fleet;
    const Timetable& m_planned;
    DispatchSettings m_settings;
    std::map<std::pair<RunId, std::size_t>, double> m_alighting; ///< Passengers, by planned call.
};

} // namespace raillab
