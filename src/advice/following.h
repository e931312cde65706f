#pragma once

#include "raillab/advice/envelope.h"

namespace raillab {

/// A circuit that one train is to have next after another that goes the same way.
struct Following {
    /// A path, and the index in its stairway.
    struct Party {
        std::size_t path;
        std::size_t index;
    };

    Party leader;
    Party follower;
};

/// `stairways` has one for each path; their times do not matter.
[[nodiscard]] std::vector<Following> followingsOf(std::span<const TrainPath> paths,
                                                  std::span<const Stairway> stairways);

} // namespace raillab
