#pragma once

#include "raillab/model/route.h"

namespace raillab {

/// Who holds a route: a train or, for a route that is set by hand or cancelled, its start signal.
using RouteHolder = std::variant<VehicleId, ElementId>;
/// What can be blocked.
using TrackPlace = std::variant<CircuitId, ElementId>;

struct RouteRequest {
    RoutePtr route;
    VehicleId vehicle;
};

/// All that goes into the interlocking, and all that comes out.
namespace interlocking {

/// @name Reports, which are never refused
/// @{
struct CircuitReport {
    CircuitId circuit;
    bool isOccupied;                ///< Unless it is known to be vacant.
    std::optional<VehicleId> train; ///< That is known to be in it.
};

struct SwitchReport {
    ElementId toe;
    std::optional<SwitchPosition> position; ///< None while it moves or is not detected.
    bool hasFailed = false;
};

struct SignalReport {
    ElementId signal;
    bool isProvedAtStop;
};

struct TrainReport {
    VehicleId vehicle;
    bool isAtRest; ///< For certain, and in a known place.
};

struct TimeOut {
    enum class Kind : std::uint8_t { TimeLock, Overlap };

    Kind kind;
    RouteHolder holder;
    ElementId start; ///< Of the route.

    friend auto operator<=>(const TimeOut&, const TimeOut&) = default;
};
/// @}

/// @name Commands
/// @{
/// For the train that is next at its start signal. A route with an approach replaces all that the train holds.
struct SetRoute {
    RoutePtr route;
    VehicleId vehicle;
};

/// Routes that lie end to end. No train passes their signals until it has taken them over by a SetRoute.
struct SetByHand {
    std::vector<RoutePtr> routes;
};

/// The route at the signal, and those that continue it.
struct Cancel {
    ElementId signal;
};

/// Ends the time lock of a cancelled route early.
struct Release {
    ElementId start;
};

/// Frees the vacant track behind a train that has a route from there, though it was never seen in that track.
struct ReleaseBehind {
    ElementId start;
};

/// Frees all that a vehicle holds, if it has come by a shunting route.
struct EndShunting {
    VehicleId vehicle;
};

/// To its other position.
struct ThrowByHand {
    ElementId toe;
};

struct LockByHand {
    ElementId toe;
    bool on;
};

struct Block {
    TrackPlace place;
    bool on;
};

/// Lets a train pass a signal whose route is safe, but whose lamps do not clear.
struct PassOnOrder {
    ElementId signal;
};
/// @}

using Input = std::variant<CircuitReport, SwitchReport, SignalReport, TrainReport, TimeOut, SetRoute, SetByHand, Cancel,
                           Release, ReleaseBehind, EndShunting, ThrowByHand, LockByHand, Block, PassOnOrder>;

/// Also for one that lies so already.
struct ThrowSwitch {
    SwitchSetting setting;
};

struct ShowAspect {
    enum class Kind : std::uint8_t { Stop, Proceed, OnOrder };

    ElementId signal;
    Kind kind = Kind::Stop;
    std::optional<Speed> speed;
};

/// No train passes a withheld signal, whatever it shows: its route is not yet, or no longer, that train's.
struct Withhold {
    ElementId signal;
    bool on;
};

/// It replaces a timer that runs for the same time-out.
struct StartTimer {
    TimeOut timeOut;
    Duration after;
};

/// For a train; not by hand, and not for shunting.
struct RouteLocked {
    RouteRequest request;
};

/// A route that was refused may now be possible.
struct Freed {};

using Output = std::variant<ThrowSwitch, ShowAspect, Withhold, StartTimer, RouteLocked, Freed>;
using Outputs = std::vector<Output>;

} // namespace interlocking
} // namespace raillab
