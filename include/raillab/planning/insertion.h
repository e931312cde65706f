#pragma once

#include "raillab/planning/macro_plan.h"

namespace raillab {

/// The ways in which a vehicle can make one round, as a graph from stop to stop. Lengths are in slots.
struct Service {
    /// A stop on one track, or the yard.
    struct Node {
        std::optional<MacroPlan::ShapeId> stand;
        std::size_t leastStay = 0;
        double waitCost = 0; ///< Of each slot beyond that.
        bool beginsRound = false;
        bool beginsWayBack = false;
    };

    struct Arc {
        std::size_t from = 0;
        std::size_t to = 0; ///< A later node, or one that begins a round.
        MacroPlan::ShapeId shape;
        std::size_t length = 0;
        double cost = 0;
    };

    std::vector<Node> nodes;
    std::vector<Arc> arcs;
};

/// What each arc and each node of a service costs at each slot; infinite where it is not free.
struct ServiceCosts {
    std::vector<std::vector<double>> arcs;
    std::vector<std::vector<double>> stands; ///< Empty for the yard.
};

[[nodiscard]] ServiceCosts costsOf(const Service& service, const MacroPlan& plan, VehicleId vehicle,
                                   MacroPlan::Shyness shyness);

/// When a vehicle's rounds should begin.
struct Rhythm {
    std::vector<std::size_t> ideals;
    std::size_t tolerance = 0;
    double deviationCost = 0; ///< Of a slot.
    double cancellationCost = 1e7;
    double positioningCost = 0; ///< If the vehicle cannot stand on its first track from the start.
    /// How long after its ideal each round should start back. It may be beyond the tolerance, at a cost.
    std::optional<std::size_t> wayBack;
    double irregularityCost = 0;
};

struct Insertion {
    struct Departure {
        std::size_t arc;
        std::size_t slot;
    };

    double cost = 0;
    std::vector<std::vector<Departure>> rounds; ///< One that is cancelled is empty.
    bool standsFromStart = false;
};

/// The cheapest way through all rounds, by the dynamic programme of ON-TIME's D3.1, §4.
[[nodiscard]] Insertion cheapestInsertion(const Service& service, const ServiceCosts& costs, const Rhythm& rhythm,
                                          std::size_t slotCount);

} // namespace raillab
