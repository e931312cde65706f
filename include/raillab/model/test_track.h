#pragma once

#include "raillab/model/itinerary.h"

namespace raillab {

/// Two axle counters on track without a switch, with room beyond both for a vehicle to pass them and turn.
struct TestTrack {
    /// From the head to the counter, when it sets off.
    static constexpr Length runUp = 60_m;

    Heading from;
    Heading to;
    Length length;
    Placement start;
};

/// Between the counters of these labels or, where they are empty, the nearest two that are far enough apart to time.
[[nodiscard]] Result<TestTrack> findTestTrack(const Infrastructure& infrastructure, const Vehicle& vehicle,
                                              std::string_view from = {}, std::string_view to = {});

} // namespace raillab
