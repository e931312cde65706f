#pragma once

#include "raillab/core/id.h"

#include <string>

namespace raillab {

/// Anything that one vehicle can hold and another may need, numbered from zero.
using ResourceId = Id<struct ResourceTag>;

/// The dispatching problem in the shape of DISPLIB (Kloster, Luteberget, Mannino and Sartor, arXiv:2509.12254).
namespace solver {

/// In whole seconds.
using Time = std::int64_t;
using Cost = std::int64_t;

/// Later than any time of a problem or its solutions.
inline constexpr Time never = Time{1} << 40;

struct Use {
    ResourceId resource;
    Time release = 0; ///< How long it is kept from other trains after the operation has ended.
};

struct DelayCost {
    Time threshold = 0;
    Cost rate = 0;      ///< For each second by which the operation starts after the threshold.
    Cost increment = 0; ///< Once, if it starts at the threshold or later.

    [[nodiscard]] Cost at(Time start) const { return start < threshold ? 0 : rate * (start - threshold) + increment; }
};

/// It ends when the train's next one starts. A train's last operation never ends.
struct Operation {
    Time earliest = 0;
    Time latest = never;
    Time duration = 0; ///< The least.
    std::vector<Use> uses;
    std::vector<std::size_t> successors; ///< The alternatives, each with a higher index. Only the last has none.
    std::vector<DelayCost> costs;
    /// What braking and restarting cost at most if the train has to wait for this operation. DISPLIB has no such term.
    Time restart = 0;

    /// When it starts if the train is `ready` then, and other trains keep its resources until `vacant`. A short wait
    /// costs little speed.
    [[nodiscard]] Time startAfter(Time ready, Time vacant) const
    {
        return vacant <= ready ? ready : vacant + std::min((vacant - ready) / 2, restart);
    }

    [[nodiscard]] Cost costAt(Time start) const
    {
        Cost sum = 0;
        for (const DelayCost& cost : costs) {
            sum += cost.at(start);
        }
        return sum;
    }
};

/// It goes from its first operation to its last.
using Operations = std::vector<Operation>;

struct Problem {
    std::vector<Operations> trains;
    Table<ResourceId, std::string> resources; ///< Their names.
};

struct Start {
    Time time = 0;
    std::size_t train = 0;
    std::size_t operation = 0;

    friend bool operator==(Start, Start) = default;
};

struct Solution {
    Cost cost = 0;
    /// In order of time. A train takes a resource only after the start that frees it, so the order of equal times
    /// matters, and two trains cannot swap places.
    std::vector<Start> starts;

    friend bool operator==(const Solution&, const Solution&) = default;
};

} // namespace solver
} // namespace raillab
