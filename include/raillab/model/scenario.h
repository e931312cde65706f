#pragma once

#include "raillab/model/connection.h"
#include "raillab/model/disruption.h"
#include "raillab/model/estimator.h"
#include "raillab/model/exercise.h"
#include "raillab/model/passengers.h"
#include "raillab/model/route_setting_plan.h"
#include "raillab/model/settings.h"
#include "raillab/model/trip.h"

namespace raillab {

/// A line of a train's log. Its odometer reads zero where the trip begins.
struct LoggedSpeed {
    Seconds time;
    Length at;
    Speed speed;
};

using SpeedTraces = std::map<RunId, std::vector<LoggedSpeed>>;

/// All that is needed to operate a lab once.
struct Scenario {
    std::string name;
    Settings settings;
    std::shared_ptr<const Network> network;
    RouteSettingPlan routeSettingPlan;
    Timetable timetable;
    Delays delays;
    std::vector<Connection> connections;
    Exercise exercise;
    SpeedTraces traces;
    Estimator estimator;
    std::optional<std::chrono::sys_days> day;
    std::vector<Disruption> disruptions;
    std::vector<PassengerGroup> passengers;
    std::uint64_t seed = 1; ///< Of its uncertainty.
};

} // namespace raillab
