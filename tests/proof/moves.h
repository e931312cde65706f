#pragma once

#include "raillab/interlocking/events.h"
#include "raillab/model/itinerary.h"

/// The exhaustive search of the interlocking's states. docs/reference/proof.md says what it shows.
namespace raillab::proof {

/// Something that is not as usual, from the move that brings it about until the same move takes it back.
struct Irregularity {
    enum class Kind : std::uint8_t {
        SwitchUndetected,
        SwitchMovedByLever,
        SignalClearedByLever,
        FalseOccupation,
        TrainUndetected, ///< In the circuit of its head, while its rear is in the one before.
        Blocked,         ///< A switch. To block a signal or circuit only refuses routes, and so leads to no new state.
        LockedByHand
    };

    Kind kind;
    TrackPlace place;

    friend auto operator<=>(const Irregularity&, const Irregularity&) = default;
};

struct TrainMove {
    enum class Kind : std::uint8_t { Start, Halt, EnterCircuit, LeaveCircuit };

    Kind kind;
    VehicleId vehicle;
};

struct SwitchArrives {
    ElementId toe;
};

/// The inputs are commands and time-outs. Reports follow from the other moves.
using Move = std::variant<interlocking::Input, TrainMove, SwitchArrives, Irregularity>;

/// All that could ever happen on the layout.
[[nodiscard]] std::vector<Move> movesOn(const Network& network, bool doTrainsTurn);

[[nodiscard]] std::string describe(const Network& network, const Move& move);

/// From the axle counter or track end where the signal's circuit begins, or nothing if a switch lies between.
[[nodiscard]] std::optional<Path> berthBefore(const Infrastructure& infrastructure, ElementId signal);

} // namespace raillab::proof
