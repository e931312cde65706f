#pragma once

#include "raillab/lab/modules.h"

namespace raillab {

/// What is yet to happen in a branch of a lab.
enum class Future : std::uint8_t {
    Drawn,    ///< What has not shown is drawn anew, and no further disruption comes.
    Punctual, ///< The same without any further primary delay.
    Fresh,    ///< Every delay is drawn anew that can be, even if it has been announced. Disruptions stay.
    Same,
};

inline constexpr std::array<std::string_view, 4> futureNames{"drawn", "punctual", "fresh", "same"};

/// Draws the lab's uncertainty anew, and returns the commands that do the same for its delays.
[[nodiscard]] std::vector<command::SetDelay> redrawDelays(Modules& lab, Future future, std::uint64_t seed);

} // namespace raillab
