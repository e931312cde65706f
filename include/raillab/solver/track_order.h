#pragma once

#include "raillab/solver/problem.h"

#include <limits>
#include <span>

namespace raillab::solver {

using StayId = Id<struct StayTag>;

/// Stands at both ends of each resource's list. An optional would double the size of the links.
inline constexpr StayId noStay{std::numeric_limits<std::uint32_t>::max()};

/// One train's unbroken use of one resource. Steps count along the train's path.
struct Stay {
    ResourceId resource;
    std::uint32_t train = 0;
    std::uint32_t firstStep = 0;
    std::uint32_t endStep = 0; ///< The first without the resource.
    StayId ahead = noStay;
    StayId behind = noStay;
    Time from = 0;
    Time until = 0; ///< With the release.
};

/// A plan as Liang has it: each train's path, and the list of trains on each resource.
class TrackOrder {
public:
    /// Lists the trains as they take each resource in the sequence, which need not be feasible.
    TrackOrder(const Problem& problem, std::span<const Start> sequence);

    [[nodiscard]] const Problem& problem() const { return *m_problem; }
    /// As it was given.
    [[nodiscard]] std::span<const Start> sequence() const { return m_sequence; }
    [[nodiscard]] std::span<const Start> path(std::size_t train) const { return m_runs[train].path; }
    [[nodiscard]] const Operation& operation(std::size_t train, std::size_t step) const
    {
        return m_problem->trains[train][path(train)[step].operation];
    }
    /// When the train could take the step if no other were in its way.
    [[nodiscard]] Time ready(std::size_t train, std::size_t step) const;

    [[nodiscard]] const Stay& operator[](StayId stay) const { return m_stays[stay]; }
    [[nodiscard]] StayId lastOn(ResourceId resource) const { return m_last[resource]; }
    [[nodiscard]] auto staysBegun(std::size_t train, std::size_t step) const
    {
        const auto& firstStays = m_runs[train].firstStays;
        return std::views::iota(firstStays[step], firstStays[step + 1]) |
               std::views::transform([](std::size_t index) { return StayId(index); });
    }

    /// The ticks that one pass over the plan takes.
    [[nodiscard]] std::size_t size() const { return m_sequence.size() + m_stays.size(); }

    /// Exchanges a stay with the one ahead of it. Times stay as they were.
    void moveUp(StayId stay);

private:
    struct Run {
        std::vector<Start> path;
        std::vector<std::size_t> firstStays; ///< By step, and one more. The stays of a step are numbered in a row.
    };

    void addStays(std::size_t train, Table<ResourceId, StayId>& latest);
    void link(StayId ahead, StayId behind, ResourceId resource);

    const Problem* m_problem;
    std::vector<Start> m_sequence;
    std::vector<Run> m_runs;
    Table<StayId, Stay> m_stays;
    Table<ResourceId, StayId> m_last;
};

} // namespace raillab::solver
