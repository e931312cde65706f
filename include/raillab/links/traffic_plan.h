#pragma once

#include "raillab/lab/lab.h"
#include "raillab/protocol/ato_message.h"

namespace raillab {

/// The routes, orders and times that route setting and the envelopes follow at this moment.
[[nodiscard]] ato::TrafficPlan trafficPlanOf(const Lab& lab);

/// What makes that plan into the wanted one, where that says anything. It is refused whole if the lab would refuse any
/// part, or if it has another version than the plan in force.
[[nodiscard]] Result<std::vector<Message>> measuresFor(const Lab& lab, const ato::TrafficPlan& wanted);

/// The same for a train's estimates.
[[nodiscard]] Result<std::vector<Message>> measuresFor(const Lab& lab, const ato::StatusReport& report);

} // namespace raillab
