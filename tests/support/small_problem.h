#pragma once

#include "raillab/solver/first_come.h"

namespace raillab::solver {

/// One stretch of a train's way. In `a+x|b`, one operation uses a and x, and its alternative uses b.
struct Stretch {
    std::string tracks;
    Time duration = 0;
    Time release = 0;
};

struct TrainOutline {
    std::vector<Stretch> stretches;
    Time ready = 0;
    Cost rate = 1;       ///< For each second by which it leaves later than it could alone.
    bool stands = false; ///< On its first stretch, from time 0. Otherwise operation 0 is outside the network.
};

[[nodiscard]] Problem problemOf(const std::vector<TrainOutline>& trains);

/// Ten trains of three speeds within an hour, both ways over a single line with three loops.
[[nodiscard]] Problem busyLine(std::uint64_t seed);

/// Each train's first alternatives, without turns.
[[nodiscard]] std::vector<std::vector<Wish>> firstPaths(const Problem& problem);

/// On their first paths, with each train behind those of lower numbers.
[[nodiscard]] Solution inOrderOfNumbers(const Problem& problem);

/// The trains in the order in which they take the resource.
[[nodiscard]] std::vector<std::size_t> trainsOn(std::string_view resource, const Problem& problem,
                                                const Solution& plan);

/// The cost as text, or why the verifier refuses the solution.
[[nodiscard]] std::string verdictOn(const Problem& problem, const Solution& solution);

} // namespace raillab::solver
