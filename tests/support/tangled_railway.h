#pragma once

#include "support/random_railway.h"

#include <set>

namespace raillab {

/// A model railway's kind of layout, as a user's files: a ring, or a line whose ends are bumpers, open borders or
/// reversing loops, perhaps with a wye. Its trains, some longer than the tracks, go where chance takes them, so that
/// many a timetable cannot be worked.
struct TangledRailway {
    explicit TangledRailway(Choices choices);
    explicit TangledRailway(std::uint64_t seed);

    std::string sketch;
    std::string trains; ///< As XML.
    std::string timetable;
    std::set<std::string> usedFeatures; ///< By a train: "ring", "loop", "wye", "open border" and "long train".
};

} // namespace raillab
