#pragma once

#include "raillab/model/timetable.h"

#include <span>

namespace raillab {

/// The stops from which trains leave one track for one next station, as runs and calls in their planned order.
using PlatformOrder = std::vector<std::pair<RunId, std::size_t>>;

[[nodiscard]] std::vector<PlatformOrder>
platformOrdersOf(const Timetable& timetable, const std::function<std::span<const CallResult>(RunId)>& tracksOf);

} // namespace raillab
