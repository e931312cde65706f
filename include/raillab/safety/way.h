#pragma once

#include "raillab/model/path.h"

#include <functional>

/// The rules of safe signalling. They are found by walking the track, and use neither the routes nor the interlocking,
/// so that a mistake in those is not made here too.
namespace raillab::safety {

/// How each switch lies.
using SwitchPositions = std::function<SwitchPosition(ElementId toe)>;

/// What a movement along a path needs.
struct Way {
    std::vector<Heading> entries; ///< The axle counters by which it comes into circuits.
    std::vector<SwitchSetting> switches;
    FlankProtection flank;
};

[[nodiscard]] Way wayAlong(const Infrastructure& infrastructure, PathView path);

/// From a signal to the next that stops the movement, or to the end of the track.
[[nodiscard]] Path pathFrom(const Infrastructure& infrastructure, ElementId signal, bool isShunting,
                            const SwitchPositions& positions);

/// As far as a train may slide past the signal, but not past the next main signal.
[[nodiscard]] Path overlapBeyond(const Infrastructure& infrastructure, Heading signal,
                                 const SwitchPositions& positions);

} // namespace raillab::safety
