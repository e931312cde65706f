#pragma once

#include "raillab/core/result.h"
#include "raillab/solver/problem.h"

#include <map>
#include <optional>
#include <span>

namespace raillab {

/// From one place where a vehicle can wait to the next.
struct Move {
    std::vector<ResourceId> needs; ///< No other vehicle may hold these.
    std::vector<ResourceId> holds; ///< While the vehicle waits afterwards.
    std::int64_t due = 0;          ///< Guides the search only: earlier moves are tried first.
};

struct Journey {
    std::vector<ResourceId> holds; ///< At the start.
    std::vector<Move> moves;
};

struct Progress {
    VehicleId vehicle;
    std::size_t movesMade = 0;

    friend auto operator<=>(Progress, Progress) = default;
};

/// Vehicles that cannot all finish from where they are, whatever they and the others do.
/// Empty if the search gave up before it knew.
using Deadlock = std::vector<Progress>;

/// Allows a move only if every vehicle can still finish its journey afterwards.
///
/// The guard keeps one order of all remaining moves that is known to work. Most moves fit into that order at once.
/// For the others it searches for a way back into the order, and remembers each dead end that it proves, so that
/// no set of vehicles is tried twice in the same places. The problem is NP-hard, hence the search is bounded; a move
/// is then refused though it may be harmless. The first move of the known order is never refused.
class DeadlockGuard {
public:
    [[nodiscard]] static Result<DeadlockGuard, Deadlock> create(Table<VehicleId, Journey> journeys);

    /// Makes the vehicle's next move, or changes nothing and names who is in the way or would be stuck.
    Result<Done, Deadlock> advance(VehicleId vehicle);

    /// Takes the vehicle's last move back, or changes nothing.
    Result<Done, Deadlock> retreat(VehicleId vehicle) { return retreatBy(vehicle, 1); }
    /// Takes all of so many moves back, or changes nothing.
    Result<Done, Deadlock> retreatBy(VehicleId vehicle, std::size_t moves);

    /// Gives vehicles journeys that begin with the moves they have made, or changes nothing.
    Result<Done, Deadlock> replace(std::map<VehicleId, Journey> journeys);

    [[nodiscard]] std::size_t movesLeft(VehicleId vehicle) const;

    /// Drops the last moves of the vehicle's journey, unless another has yet to pass where it would then end.
    bool shorten(VehicleId vehicle, std::size_t moves);

private:
    using Rank = std::int64_t;

    struct State {
        Journey journey;
        std::size_t made = 0;
        std::vector<Rank> ranks;                        ///< Of each move, in the known order.
        std::vector<std::vector<std::size_t>> deadEnds; ///< By moves made: the deadlocks that this is part of.
        std::optional<std::uint64_t> gaveUpAt;          ///< The version at which a search for its next move gave up.
    };

    /// A vehicle that has moved in the current search.
    struct Mover {
        VehicleId vehicle;
        std::size_t made;
        std::optional<Progress> hindered; ///< The first move that needs what it holds there.
    };

    /// The moves in which one vehicle needs a resource.
    struct Demand {
        VehicleId vehicle;
        std::vector<std::size_t> moves;
    };

    struct Resource {
        std::vector<VehicleId> holders;
        std::vector<Demand> demands;
        std::size_t uses = 0; ///< The moves in those demands.
    };

    explicit DeadlockGuard(Table<VehicleId, Journey> journeys);

    void exchange(VehicleId vehicle, Journey& journey, std::optional<std::size_t> made = std::nullopt);
    template <typename Swap>
    Result<Done, Deadlock> reorderAfter(Swap swap);
    Result<Done, Deadlock> orderAllMoves(std::size_t effortPerMove);
    void forgetDeadlocks();
    template <typename Chooser>
    Result<Done, Deadlock> search(std::size_t mostEffort, Chooser mustMove);
    void moveToRefuge(VehicleId vehicle);
    Result<Done, Deadlock> backtrack(Deadlock deadlock);
    void undoTrail();
    void adoptTrail();

    [[nodiscard]] bool isFinished(VehicleId vehicle) const;
    [[nodiscard]] Rank nextRank(VehicleId vehicle) const;
    [[nodiscard]] std::span<const ResourceId> held(VehicleId vehicle, std::size_t made) const;
    [[nodiscard]] std::optional<Progress> firstToNeed(std::span<const ResourceId> resources, VehicleId other) const;
    [[nodiscard]] std::optional<VehicleId> firstHindered();
    [[nodiscard]] std::size_t nextRefuge(VehicleId vehicle) const;
    [[nodiscard]] std::optional<VehicleId> holderAgainst(VehicleId vehicle, std::size_t move) const;
    [[nodiscard]] VehicleId bestMover(VehicleId vehicle) const;
    [[nodiscard]] std::optional<std::vector<VehicleId>> blockers(VehicleId vehicle) const;
    [[nodiscard]] Result<VehicleId, Deadlock> wayMaker(VehicleId vehicle) const;
    void setProgress(VehicleId vehicle, std::size_t made);

    Table<VehicleId, State> m_vehicles;
    Table<ResourceId, Resource> m_resources;
    std::vector<Deadlock> m_deadlocks;
    std::vector<VehicleId> m_trail; ///< Who has moved in the current search, in order.
    std::vector<Mover> m_movers;    ///< Of the trail, each once. It is made anew when moves are taken back.
    std::size_t m_moversSeen = 0;   ///< How much of the trail it covers.
    Rank m_firstRank = 0;
    std::uint64_t m_version = 0;      ///< Rises whenever a vehicle has moved or got another journey.
    mutable std::size_t m_effort = 0; ///< Spent in the current search: moves, demands and deadlocks looked at.
};

} // namespace raillab
