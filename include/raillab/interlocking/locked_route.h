#pragma once

#include "raillab/interlocking/events.h"
#include "raillab/interlocking/indications.h"

#include <map>

namespace raillab {

/// The track beyond a route's end signal that is kept clear for a train that fails to stop.
struct Overlap {
    RoutePtr source; ///< Keeps the sections alive.
    std::span<const RouteSection> sections;

    /// The route's own, which takes facing switches straight.
    [[nodiscard]] static Overlap of(const RoutePtr& route) { return {route, route->overlap}; }
    /// Swung onto the beginning of the route that leads on from the signal. It ends with that route at the latest.
    [[nodiscard]] static Overlap along(const Infrastructure& infrastructure, const RoutePtr& onward);
};

/// A route from its locking to its release.
struct LockedRoute {
    RoutePtr route;
    Overlap overlap;          ///< Empty once it is released.
    std::size_t entered = 0;  ///< Sections that the train has reached,
    std::size_t released = 0; ///< and those that it has left.
    std::size_t restored = 0; ///< Signals that are back at stop for good.
    bool isCleared = false;   ///< Its other signals have been told to clear.
    bool isCancelled = false;
    /// The moving train from which the route was taken. Until that has come to rest, it may still run into it.
    std::optional<VehicleId> takenFrom;

    [[nodiscard]] bool isEntered() const { return entered > route->approachSections; }
    [[nodiscard]] bool isInLastSection() const { return entered == route->sections.size(); }
    [[nodiscard]] std::span<const RouteSection> sectionsLeft() const
    {
        return std::span(route->sections).subspan(released);
    }
    [[nodiscard]] std::span<const RouteSignal> signalsLeft() const
    {
        return std::span(route->clearedSignals).subspan(restored);
    }

    /// Whether its signals may show proceed.
    [[nodiscard]] bool isSafe(const Indications& field) const;
    /// How many of its signals have a train behind them, be it the route's own or not.
    [[nodiscard]] std::size_t signalsPassed(const Indications& field) const;
};

/// For each holder, in the order in which the train takes them. No entry is empty.
using LockedRoutes = std::map<RouteHolder, std::vector<LockedRoute>>;

/// The one that the train takes last, or the one that is set by hand or cancelled at the signal. Null if there is none.
[[nodiscard]] const LockedRoute* lastRouteOf(const LockedRoutes& routes, RouteHolder holder);

} // namespace raillab
