#pragma once

#include "proof/world.h"

namespace raillab::proof {

struct Finding {
    std::size_t states = 0;
    std::size_t moves = 0; ///< Between them.
    std::size_t depth = 0; ///< The most moves that any state needs from the start.
    safety::Breach breach;
    std::vector<std::string> story; ///< The moves that lead to the breach. There is no shorter way to one.
};

/// Makes every move in every state that can be reached, breadth first, until it meets a breach.
[[nodiscard]] Finding search(const Network& network, const World& start, const std::vector<Move>& moves);

} // namespace raillab::proof
