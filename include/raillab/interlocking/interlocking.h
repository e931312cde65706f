#pragma once

#include "raillab/interlocking/lock_table.h"
#include "raillab/interlocking/locked_route.h"
#include "raillab/interlocking/obstacle.h"

namespace raillab {

/// A locked route, as an operator sees it.
struct RouteState {
    RoutePtr route;
    std::optional<VehicleId> vehicle; ///< None while it is set by hand, or cancelled.
    bool isCleared = false;           ///< Its signals have been told to clear.
    bool isEntered = false;
    bool isCancelled = false;
    Overlap overlap; ///< As it is held now.
};

/// Sets and releases routes so that no two trains are let onto the same track. It is a value without a clock or a
/// railway of its own, so that the proof can copy it and try every input in every state.
///
/// A route is checked as a whole and locked; then its switches are thrown. Its signals clear once those are detected
/// and its flank signals are seen at stop. A signal returns to stop when the track behind it is occupied. Sections are
/// released in order behind the train.
class Interlocking {
public:
    /// How long a cancelled route stays locked at least, if a train approaches.
    static constexpr Duration timeLock = 90s;

    Interlocking(const Infrastructure& infrastructure, std::size_t vehicles);

    /// Why the input would be refused.
    [[nodiscard]] std::optional<Obstacle> check(const interlocking::Input& input) const;
    /// Takes the input and appends what is to be done, or changes nothing.
    Result<Done, Obstacle> step(const interlocking::Input& input, interlocking::Outputs& outputs);

    /// The route that has yet to restore the signal, or the cancelled one from there.
    [[nodiscard]] std::optional<RouteState> routeAt(ElementId signal) const;
    /// The route from the signal that waits for a train, if there is one.
    [[nodiscard]] RoutePtr setByHandFrom(ElementId signal) const;
    /// In the order in which it takes them.
    [[nodiscard]] std::vector<RoutePtr> routesOf(VehicleId vehicle) const;
    /// Those that a Cancel at the signal would take back, beginning with the route that is there.
    [[nodiscard]] std::vector<RoutePtr> cancelledWith(ElementId signal) const;
    /// Whether a moving train may run up to the signal or past it, so that its route must not be freed.
    [[nodiscard]] bool isApproached(ElementId start) const;
    [[nodiscard]] bool isTimeLocked(CircuitId circuit) const;
    /// The train for which a ReleaseBehind would free something.
    [[nodiscard]] std::optional<VehicleId> trainWithVacantTrackBehind(ElementId start) const;

    [[nodiscard]] const Infrastructure& infrastructure() const { return *m_infrastructure; }
    [[nodiscard]] const LockTable& locks() const { return m_locks; }
    [[nodiscard]] const Indications& indications() const { return m_field; }
    [[nodiscard]] const LockedRoutes& routes() const { return m_routes; }

private:
    const Infrastructure* m_infrastructure;
    Indications m_field;
    LockTable m_locks;
    LockedRoutes m_routes;
};

/// Equal for equal states, and for different ones only by a chance of 2⁻⁶⁴.
[[nodiscard]] std::size_t hashOf(const Interlocking& interlocking);

} // namespace raillab
