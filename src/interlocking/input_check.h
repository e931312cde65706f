#pragma once

#include "raillab/interlocking/interlocking.h"

namespace raillab {

/// Why the interlocking refuses the input in this state.
[[nodiscard]] std::optional<Obstacle> obstacleTo(const Interlocking& state, const interlocking::Input& input);

} // namespace raillab
