#pragma once

#include "raillab/control/field_level.h"
#include "raillab/control/obstacle.h"

namespace raillab {

/// Who holds which circuit, switch and signal, and whether a route would go against any of that.
class LockTable {
public:
    /// An overlap gives way to its own train's next route.
    enum class Use : std::uint8_t { Route, Overlap };

    LockTable(const Infrastructure& infrastructure, const FieldLevel& field);

    /// The first thing in the route's way. A route with an approach replaces all that its vehicle holds.
    [[nodiscard]] std::optional<Obstacle> obstacleTo(const Route& route, VehicleId vehicle) const;

    void lock(const RouteSection& section, VehicleId vehicle, Use use);
    void unlock(const RouteSection& section, VehicleId vehicle, Use use);
    void lockClear(ElementId signal, VehicleId vehicle);
    void unlockClear(ElementId signal, VehicleId vehicle);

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

    struct Applicant {
        VehicleId vehicle;
        bool replacesAll;

        [[nodiscard]] bool mustRespect(Holder holder) const
        {
            return holder.vehicle != vehicle || (holder.use == Use::Route && !replacesAll);
        }
    };

    template <typename Action>
    static void forEachElement(const RouteSection& section, Action action);

    [[nodiscard]] std::optional<Obstacle> obstacleIn(const RouteSection& section, Applicant applicant,
                                                     bool isApproach) const;
    [[nodiscard]] std::optional<Obstacle> obstacleAt(ElementId element, State wanted, Applicant applicant) const;
    [[nodiscard]] std::optional<Obstacle> occupation(CircuitId circuit) const;
    void drop(ElementId element, Claim claim);

    const Infrastructure& m_infrastructure;
    const FieldLevel& m_field;
    Table<CircuitId, std::optional<CircuitLock>> m_circuits;
    Table<ElementId, std::vector<Claim>> m_claims;
};

} // namespace raillab
