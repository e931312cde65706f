#pragma once

#include "raillab/interlocking/claims.h"
#include "raillab/interlocking/events.h"

#include <set>

namespace raillab {

/// Who holds which circuit, switch and signal, and what the operator has blocked or locked. It refuses nothing.
class LockTable {
public:
    enum class Use : std::uint8_t { Route, Overlap };

    struct CircuitLock {
        RouteHolder holder;
        std::optional<Heading> entry; ///< The axle counter by which the route comes in.
    };

    struct ElementLock {
        RouteHolder holder;
        Use use;
        RouteClaim::State state;

        friend bool operator==(const ElementLock&, const ElementLock&) = default;
    };

    explicit LockTable(const Infrastructure& infrastructure);

    void lock(std::span<const RouteSection> sections, RouteHolder holder, Use use);
    void unlock(std::span<const RouteSection> sections, RouteHolder holder, Use use);
    void lock(RouteClaim claim, RouteHolder holder, Use use = Use::Route);
    void unlock(RouteClaim claim, RouteHolder holder, Use use = Use::Route);
    void block(TrackPlace place, bool isBlocked);
    void lockByHand(ElementId toe, bool isLocked);

    /// A circuit has both kinds of lock where an overlap lies along the route that continues it.
    [[nodiscard]] const std::optional<CircuitLock>& on(CircuitId circuit, Use use) const
    {
        return pick(m_circuits[circuit], use);
    }
    /// That of a route, or else that of an overlap.
    [[nodiscard]] const std::optional<CircuitLock>& on(CircuitId circuit) const
    {
        return on(circuit, isOverlap(circuit) ? Use::Overlap : Use::Route);
    }
    [[nodiscard]] const std::vector<ElementLock>& on(ElementId element) const { return m_elements[element]; }

    /// And part of no route.
    [[nodiscard]] bool isOverlap(CircuitId circuit) const
    {
        return !on(circuit, Use::Route) && on(circuit, Use::Overlap);
    }
    [[nodiscard]] bool isHeld(ElementId element) const { return !m_elements[element].empty(); }
    /// In which routes hold the switch.
    [[nodiscard]] std::optional<SwitchPosition> lockedPosition(ElementId toe) const;
    [[nodiscard]] bool isBlocked(TrackPlace place) const { return m_blocked.contains(place); }
    [[nodiscard]] const std::set<TrackPlace>& blocked() const { return m_blocked; }
    [[nodiscard]] bool isLockedByHand(ElementId toe) const { return m_lockedByHand.contains(toe); }
    [[nodiscard]] const std::set<ElementId>& lockedByHand() const { return m_lockedByHand; }

private:
    Table<CircuitId, std::array<std::optional<CircuitLock>, 2>> m_circuits; ///< By Use.
    Table<ElementId, std::vector<ElementLock>> m_elements;
    std::set<TrackPlace> m_blocked;
    std::set<ElementId> m_lockedByHand;
};

} // namespace raillab
