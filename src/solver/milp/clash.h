#pragma once

#include "raillab/core/result.h"
#include "raillab/solver/problem.h"

#include <optional>
#include <span>

namespace raillab::solver {

struct TrainOperation {
    std::size_t train = 0;
    std::size_t operation = 0;

    friend auto operator<=>(TrainOperation, TrainOperation) = default;
};

/// Operations of two trains that share a resource. As an order, the first ends before the second starts.
struct Clash {
    TrainOperation first;
    TrainOperation second;

    [[nodiscard]] Clash reversed() const { return {second, first}; }
    /// The same for both orders.
    [[nodiscard]] Clash unordered() const { return first < second ? *this : reversed(); }

    friend auto operator<=>(const Clash&, const Clash&) = default;
};

/// Orders that no trains can keep. Each is of a train that is kept from ending its operation by the next order.
using OrderCircle = std::vector<Clash>;

/// Paths, and the order of some clashes on them.
struct PartialPlan {
    std::vector<std::vector<std::size_t>> paths;
    std::vector<Clash> orders;
};

/// How long after the first has ended the second may start. Nothing if they share no resource.
[[nodiscard]] std::optional<Time> headwayOf(const Problem& problem, const Clash& order);

/// The earliest starts that keep the plan's orders, by time. Other clashes are ignored.
[[nodiscard]] Result<std::vector<Start>, OrderCircle> earliestStarts(const Problem& problem, const PartialPlan& plan);

/// The clashes whose blocking times overlap when each is longer by the margin. Each is in the order of its starts.
[[nodiscard]] std::vector<Clash> overlapsIn(const Problem& problem, std::span<const Start> starts, Time margin);

} // namespace raillab::solver
