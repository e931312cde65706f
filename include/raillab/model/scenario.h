#pragma once

#include "raillab/model/connection.h"
#include "raillab/model/exercise.h"
#include "raillab/model/route_setting_plan.h"
#include "raillab/model/settings.h"
#include "raillab/model/trip.h"

namespace raillab {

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
};

} // namespace raillab
