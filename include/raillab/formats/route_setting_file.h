#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/route_setting_plan.h"

namespace raillab {

/// Reads route setting XML. Names are looked up only if the infrastructure has elements.
[[nodiscard]] RouteSettingPlan readRouteSettingPlan(const Source& source, const Infrastructure& infrastructure,
                                                    Diagnostics& diagnostics);

} // namespace raillab
