#pragma once

#include "raillab/safety/way.h"

namespace raillab::safety {

/// A railway at one moment.
struct Situation {
    enum class Cleared : std::uint8_t { No, ForTrain, ForShunting };

    struct OfCircuit {
        bool isOccupied = false;        ///< As it is detected.
        std::optional<VehicleId> train; ///< That is truly there.
    };

    struct OfElement {
        SwitchPosition commanded = SwitchPosition::Straight;
        std::optional<SwitchPosition> detected;
        bool isMoving = false;  ///< On command.
        bool isSecured = false; ///< Blocked or locked by hand.
        Cleared cleared = Cleared::No;
        bool showsProceed = false; ///< By a lever, this may be so though it is not cleared.
    };

    struct Train {
        VehicleId vehicle;
        Path path;                 ///< As far as it may run, whether by right or because it cannot stop.
        bool needsOverlap = false; ///< It may still be running up to the signal at the end of that.
    };

    explicit Situation(const Infrastructure& infrastructure)
        : circuits(infrastructure.circuits().size()), elements(infrastructure.elements().size())
    {
    }

    Table<CircuitId, OfCircuit> circuits;
    Table<ElementId, OfElement> elements;
    std::vector<Train> trains;
};

/// The rule that is broken, and where.
using Breach = std::optional<std::string>;

/// The rules that hold at every moment:
/// - The way and the overlap of a cleared signal are vacant, their switches detected, and their flanks protected.
/// - No other train is in a train's way or overlap, and no switch or flank there is given up.
/// - No two ways or overlaps share a circuit, unless one continues the other. No shunting way continues an overlap.
/// - No two signals are cleared into one unbranched line from both ends.
[[nodiscard]] Breach breachIn(const Infrastructure& infrastructure, const Situation& situation);

/// A signal that has just cleared does not even have a moving switch in its overlap.
[[nodiscard]] Breach breachByClearing(const Infrastructure& infrastructure, const Situation& situation,
                                      ElementId signal);

/// No switch is told to move while it is secured, or its circuit is occupied.
[[nodiscard]] Breach breachByThrowing(const Infrastructure& infrastructure, const Situation& situation, ElementId toe);

} // namespace raillab::safety
