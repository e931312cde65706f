#pragma once

#include "raillab/control/field/field_level.h"
#include "raillab/control/routesetting/obstacle.h"

#include <set>

namespace raillab {

/// Who holds which circuit, switch and signal, and whether a route would go against any of that.
class LockTable {
public:
    /// An overlap gives way to its own train's next route.
    enum class Use : std::uint8_t { Route, Overlap };

    LockTable(const Infrastructure& infrastructure, const FieldLevel& field);

    /// Who asks for a route, and whose locks give way to it. A route with an approach replaces all that its vehicle
    /// holds.
    struct Applicant {
        VehicleId vehicle;
        std::optional<VehicleId> predecessor; ///< Of the route before, whose overlap gives way.
        std::optional<VehicleId> replaced;    ///< Of the same route, set by hand.
        bool needsOverlap = true;
        bool replacesAll = false;
    };

    /// The first thing in the route's way.
    [[nodiscard]] std::optional<Obstacle> obstacleTo(const Route& route, const Applicant& applicant) const;
    [[nodiscard]] std::optional<Obstacle> obstacleToThrowing(ElementId toe) const;

    void lock(const RouteSection& section, VehicleId vehicle, Use use);
    void unlock(const RouteSection& section, VehicleId vehicle, Use use);
    void lockClear(ElementId signal, VehicleId vehicle);
    void unlockClear(ElementId signal, VehicleId vehicle);

    using Place = std::variant<CircuitId, ElementId>;
    void block(Place place, bool isBlocked);
    void lockByHand(ElementId toe, bool isLocked);

    [[nodiscard]] bool isBlocked(Place place) const { return m_blocked.contains(place); }
    [[nodiscard]] const std::set<Place>& blocked() const { return m_blocked; }
    [[nodiscard]] bool isLockedByHand(ElementId toe) const { return m_lockedByHand.contains(toe); }
    [[nodiscard]] bool isHeld(ElementId element) const { return !m_claims[element].empty(); }
    /// In which routes hold the switch.
    [[nodiscard]] std::optional<SwitchPosition> lockedPosition(ElementId toe) const;
    [[nodiscard]] bool isOverlap(CircuitId circuit) const
    {
        return m_circuits[circuit] && m_circuits[circuit]->holder.use == Use::Overlap;
    }
    /// The axle counter by which the circuit's route comes in.
    [[nodiscard]] std::optional<Heading> entry(CircuitId circuit) const
    {
        return m_circuits[circuit] ? m_circuits[circuit]->entry : std::nullopt;
    }
    [[nodiscard]] std::optional<VehicleId> holder(CircuitId circuit) const;
    [[nodiscard]] std::vector<VehicleId> holders(ElementId element) const;

private:
    enum class State : std::uint8_t { Straight, Diverging, Stop, Clear };

    struct Holder {
        VehicleId vehicle;
        Use use;

        friend bool operator==(Holder, Holder) = default;
    };

    struct CircuitLock {
        Holder holder;
        std::optional<Heading> entry;
    };

    /// Several routes may hold an element, as long as they want the same of it.
    struct Claim {
        Holder holder;
        State state;

        friend bool operator==(Claim, Claim) = default;
    };

    [[nodiscard]] static bool mustRespect(const Applicant& applicant, Holder holder);
    template <typename Action>
    static void forEachElement(const RouteSection& section, Action action);

    [[nodiscard]] std::optional<Obstacle> obstacleIn(const RouteSection& section, const Applicant& applicant,
                                                     bool isApproach) const;
    [[nodiscard]] std::optional<Obstacle> obstacleAt(ElementId element, State wanted, const Applicant& applicant) const;
    [[nodiscard]] std::optional<Obstacle> immobility(ElementId toe) const;
    [[nodiscard]] std::optional<Obstacle> occupation(CircuitId circuit) const;
    void drop(ElementId element, Claim claim);

    const Infrastructure& m_infrastructure;
    const FieldLevel& m_field;
    Table<CircuitId, std::optional<CircuitLock>> m_circuits;
    Table<ElementId, std::vector<Claim>> m_claims;
    std::set<Place> m_blocked;
    std::set<ElementId> m_lockedByHand;
};

} // namespace raillab
