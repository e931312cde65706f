#pragma once

#include "raillab/dispatch/forecast.h"

namespace raillab {

/// What decides how finely a station is modelled (Liang's §4.1).
struct Significance {
    bool isInScope = false;             ///< A late or hindered train comes there.
    Seconds error;                      ///< Of its conflicts, if it is mesoscopic.
    std::array<std::size_t, 3> units{}; ///< By detail.
};

/// Coarsens stations until their units are within the budget: those out of scope first, and among equals those with the
/// least error. None of a group is macroscopic before all are mesoscopic.
[[nodiscard]] Table<StationId, Detail> chooseDetails(const Table<StationId, Significance>& stations,
                                                     std::size_t budget);

/// Forecasts a large network finely only where a disturbance reaches.
class MultiScale {
public:
    struct Result {
        Scale scale;
        Forecast forecast;
    };

    /// Merges the units and rates the stations, which takes as long as some dozens of forecasts. The network must
    /// outlive it.
    MultiScale(const PlannedScenario& scenario, const WorkingPlan& plan);

    /// The same everywhere, but where the track is restricted.
    [[nodiscard]] Result uniform(const TrafficState& traffic, Detail detail) const;
    /// Microscopic in the scope of the next hour's delays. The rest has `budget` of the way from its macroscopic to its
    /// microscopic number of units, from 0 to 1.
    [[nodiscard]] Result mixed(const TrafficState& traffic, double budget) const;

private:
    [[nodiscard]] Scale scaleOf(Table<StationId, Detail> details, const TrafficState& traffic) const;
    void rateErrors(const PlannedScenario& scenario, TrafficState traffic);

    const Infrastructure& m_infrastructure;
    std::array<Table<CircuitId, Scale::Unit>, 3> m_units; ///< By detail.
    Table<StationId, Significance> m_stations;
};

} // namespace raillab
