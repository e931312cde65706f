#pragma once

#include "support/lab_bench.h"

namespace raillab {

/// The bundled corridor with three trains: RB 1/1 leaves at 06:00, IC 1/1 `headway` later, and IC 4/1 at 06:37.
[[nodiscard]] Scenario corridorWith(Duration headway, const std::vector<std::string>& settings = {});

} // namespace raillab
