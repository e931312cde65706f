#pragma once

#include "raillab/interlocking/interlocking.h"

namespace raillab {

/// A route that is asked for, and whose locks give way to it.
struct RouteApplication {
    RoutePtr route;
    RouteHolder holder;
    Overlap overlap;
    std::optional<RouteHolder> predecessor; ///< Of the route before, whose overlap gives way.
    std::optional<RouteHolder> replaced;    ///< Of the same route, set by hand or cancelled.
    std::optional<RouteHolder> onward;      ///< Of the route set by hand that the overlap lies along.

    /// A route with an approach takes a train from where it stands, in place of all that the train holds.
    [[nodiscard]] bool replacesAll() const { return route->approachSections > 0; }
};

/// Finds what stands in the way of a route or a switch. It only reads.
class RouteCheck {
public:
    explicit RouteCheck(const Interlocking& state)
        : m_infrastructure(state.infrastructure()), m_field(state.indications()), m_locks(state.locks()),
          m_routes(state.routes())
    {
    }

    [[nodiscard]] RouteApplication applicationFor(const RoutePtr& route, RouteHolder holder) const;
    /// The first thing in the route's way.
    [[nodiscard]] std::optional<Obstacle> obstacleTo(const RoutePtr& route, RouteHolder holder) const;
    [[nodiscard]] std::optional<Obstacle> obstacleToThrowing(ElementId toe) const;

private:
    enum class Part : std::uint8_t { Approach, Route, Overlap };

    [[nodiscard]] std::optional<RouteHolder> predecessorOf(const Route& route, RouteHolder holder) const;
    [[nodiscard]] std::optional<Obstacle> obstacleIn(const RouteSection& section, Part part,
                                                     const RouteApplication& application) const;
    [[nodiscard]] std::optional<Obstacle> lockAgainst(RouteClaim claim, Part part,
                                                      const RouteApplication& application) const;
    [[nodiscard]] std::optional<Obstacle> hindranceTo(RouteClaim claim) const;
    [[nodiscard]] std::optional<Obstacle> immobility(ElementId toe) const;
    [[nodiscard]] std::optional<Obstacle> occupation(CircuitId circuit) const;
    [[nodiscard]] std::optional<Obstacle> trainAt(ElementId toe) const;
    [[nodiscard]] Obstacle heldBy(RouteHolder holder, Obstacle obstacle) const;
    [[nodiscard]] static bool givesWay(RouteHolder holder, LockTable::Use use, Part part,
                                       const RouteApplication& application);

    const Infrastructure& m_infrastructure;
    const Indications& m_field;
    const LockTable& m_locks;
    const LockedRoutes& m_routes;
};

} // namespace raillab
