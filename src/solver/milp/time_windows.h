#pragma once

#include "raillab/solver/problem.h"

#include <optional>

namespace raillab::solver {

/// When an operation can start. It is closed if the operation is out of the question.
struct TimeWindow {
    Time earliest = never;
    Time latest = 0;
    std::vector<std::size_t> predecessors; ///< Those that are open and leave time to get here.
    std::vector<std::size_t> successors;

    [[nodiscard]] bool isOpen() const { return earliest <= latest; }
};

/// By train and operation.
template <typename Value>
using PerOperation = std::vector<std::vector<Value>>;

struct TimeWindows {
    PerOperation<TimeWindow> trains;
    Cost leastCost = 0; ///< If every train had the network to itself.
};

/// Windows that hold every solution which keeps to the allowed operations, costs less than the cutoff, and starts
/// each operation as early as its order permits. Nothing if there can be no such solution.
[[nodiscard]] std::optional<TimeWindows> timeWindowsOf(const Problem& problem, const PerOperation<bool>& allowed,
                                                       std::optional<Cost> cutoff);

} // namespace raillab::solver
