#pragma once

#include "raillab/dynamics/blocking_time.h"

namespace raillab {

/// The indices of two blocking times of one circuit.
struct Meeting {
    std::size_t own;
    std::size_t other;
};

/// Follows the track back from a meeting, for as long as the other train is yet to come over it the other way.
[[nodiscard]] Meeting startOfSingleTrack(const Stairway& own, const Stairway& other, Meeting meeting);

} // namespace raillab
