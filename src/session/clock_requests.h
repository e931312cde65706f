#pragma once

#include "raillab/lab/pacer.h"
#include "raillab/state/request.h"

namespace raillab {

[[nodiscard]] published::Clock clockOf(const Pacer& pacer);

/// Carries out a request that is about the clock. Nothing if it is about something else.
[[nodiscard]] std::optional<Outcome> steerClock(Pacer& pacer, const Scheduler& scheduler, const Request& request);

} // namespace raillab
