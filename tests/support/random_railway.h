#pragma once

#include "raillab/core/random.h"
#include "raillab/model/scenario.h"

namespace raillab {

/// 100, unless RAILLAB_SEEDS asks for a longer search.
[[nodiscard]] std::uint64_t seedCount();

/// Where a generator gets its choices.
struct Choices {
    std::function<std::size_t(std::size_t count)> below;
    std::function<bool(double probability)> chance;
};

/// A single-track line of a few stations, with trains that shuttle on it to a timetable full of conflicts.
/// It may have a fiddle yard, a dead-end branch, block signals, overlaps, flank protection and gradients.
struct RandomRailway {
    explicit RandomRailway(std::uint64_t seed);
    explicit RandomRailway(Choices choices);

    std::string sketch;
    std::string timetable;
    Scenario scenario;
    bool usesBranch = false;
    bool stopsOnAShortTrack = false; ///< Some train stops on a track that is shorter than itself.
};

} // namespace raillab
