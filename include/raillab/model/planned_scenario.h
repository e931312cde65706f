#pragma once

#include "raillab/model/scenario.h"

namespace raillab {

/// The part of a scenario that is known before the day, and so all that a dispatcher is given. It has neither the
/// delays, nor the disruptions and the exercise's disturbances, nor the logs of how trains were driven. The scenario
/// must outlive it.
struct PlannedScenario {
    /// Implicit, so that a Scenario can be passed wherever this is wanted.
    PlannedScenario(const Scenario& scenario)
        : network(scenario.network.get()), timetable(scenario.timetable), settings(scenario.settings),
          connections(scenario.connections), estimator(scenario.estimator), passengers(scenario.passengers)
    {
    }

    const Network* network;
    const Timetable& timetable;
    const Settings& settings;
    const std::vector<Connection>& connections;
    const Estimator& estimator;
    const std::vector<PassengerGroup>& passengers;
};

} // namespace raillab
