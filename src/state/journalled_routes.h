#pragma once

#include "change_list.h"

namespace raillab {

/// The routes that a journal says are set, with the locks, switches and aspects that go with them.
class JournalledRoutes {
public:
    explicit JournalledRoutes(ChangeList& changes) : m_changes(changes) {}

    /// The one from the signal that waits for a train, if there is one.
    [[nodiscard]] RoutePtr setByHandFrom(ElementId signal) const;

    /// Without a vehicle it is set by hand. With one, it takes the place of such a route.
    void lock(const RoutePtr& route, std::optional<VehicleId> vehicle);
    /// Also those that continue it. Returns its train, if it has one.
    std::optional<VehicleId> cancel(ElementId signal);
    void releaseAllOf(VehicleId vehicle);
    void enter(CircuitId circuit, VehicleId vehicle);
    void leave(CircuitId circuit, VehicleId vehicle);
    /// Releases the overlaps whose time is up by then.
    void advanceTo(LabTime time);

private:
    struct Held {
        RoutePtr route;
        std::optional<VehicleId> vehicle;
        std::size_t entered = 0;  ///< Sections that the train has reached,
        std::size_t released = 0; ///< and those that it has left.
        LabTime overlapUntil = LabTime::max();
        bool holdsOverlap = true;
    };

    [[nodiscard]] std::vector<Held>::iterator notEnteredFrom(ElementId signal);
    void remove(std::vector<Held>::iterator held);
    void restoreSignals(const Held& held, std::size_t sections);
    /// Makes the locks on the route's track those that the routes now hold.
    void showLocks(const Route& route);
    void showLock(CircuitId circuit);
    void showLock(SwitchSetting setting);

    ChangeList& m_changes;
    std::vector<Held> m_held; ///< In the order in which they were locked.
};

} // namespace raillab
