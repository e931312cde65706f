#pragma once

#include "raillab/control/routesetting/route_allocator.h"
#include "raillab/control/train/corridor_keeper.h"
#include "raillab/model/route_setting_plan.h"

namespace raillab {

/// Automatic route setting. It asks for each train's next route at the last moment that spares the train from
/// braking, so that dispatching measures count for as long as possible. A route that is set by hand comes before the
/// plan, if the train can go on from there.
class RouteSetter {
public:
    RouteSetter(const Scenario& scenario, LiveTimetable& timetable, const TrainControl& trains,
                const CorridorKeeper& corridors, const Interlocking& interlocking, RouteAllocator& allocator,
                Scheduler& scheduler);

    /// Requests the vehicle's next route if it is due, or else works out when it will be.
    void consider(VehicleId vehicle);
    /// Where it is not automatic, a train waits for a route that is set by hand.
    void setAutomatic(std::variant<VehicleId, StationId> scope, bool isAutomatic);
    /// Only for the train's next route.
    void awaitHand(VehicleId vehicle) { m_awaitsHand.insert(vehicle); }
    [[nodiscard]] bool isAutomatic(VehicleId vehicle) const
    {
        return !m_manual.contains(vehicle) && !m_awaitsHand.contains(vehicle);
    }
    [[nodiscard]] bool isAutomatic(StationId station) const { return !m_manual.contains(station); }

    void routeLocked(VehicleId vehicle) { m_awaitsHand.erase(vehicle); }
    void circuitEntered(CircuitId circuit, VehicleId vehicle) { m_entries[circuit] = {vehicle, m_scheduler.now()}; }

private:
    struct Entry {
        VehicleId vehicle;
        LabTime time;
    };

    /// The step that may be requested, sooner or later.
    [[nodiscard]] const Step* stepToSet(VehicleId vehicle);
    /// Nothing while the train has yet to enter a triggering circuit.
    [[nodiscard]] std::optional<LabTime> triggeredFrom(VehicleId vehicle, ElementId signal) const;

    const Network& m_network;
    const RouteSettingPlan& m_rules;
    Duration m_setUpTime;
    LiveTimetable& m_timetable;
    const TrainControl& m_trains;
    const CorridorKeeper& m_corridors;
    const Interlocking& m_interlocking;
    RouteAllocator& m_allocator;
    Scheduler& m_scheduler;
    Table<CircuitId, std::optional<Entry>> m_entries; ///< The latest of each.
    Table<VehicleId, std::unique_ptr<Timer>> m_timers;
    std::set<std::variant<VehicleId, StationId>> m_manual;
    std::set<VehicleId> m_awaitsHand;
};

/// The least time from entering a triggering circuit until a train could have to brake for the signal (§6.6).
[[nodiscard]] Seconds timeBeforeBraking(const RouteSettingRule& rule, Speed topSpeed, Acceleration braking);

} // namespace raillab
