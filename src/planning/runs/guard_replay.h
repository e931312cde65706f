#pragma once

#include "raillab/planning/routed_timetable.h"

namespace raillab {

/// The first train that the lab's deadlock guard would hold back, if all asked for their routes as forecast. That can
/// happen without any conflict: the guard also keeps the way free for vehicles that may have to be stabled later.
[[nodiscard]] std::optional<Conflict::Party> firstHeldByDeadlockGuard(const RoutedTimetable& routed);

} // namespace raillab
