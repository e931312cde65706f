#pragma once

#include "raillab/virtuallab/command_station.h"
#include "raillab/virtuallab/detectors.h"

#include <memory>

namespace raillab {

/// A simulated model railway. It shares nothing with the control side but the frames on its links.
class VirtualLab : public QObject, private ModelTrain::Observer {
    Q_OBJECT

public:
    /// The command station may be on the bus itself.
    VirtualLab(const Network& network, const FieldSetup& setup, Scheduler& scheduler, FieldLink& bus,
               FieldLink& station, Duration switchThrowTime);

    /// Puts a vehicle on the track, and sets the switches under it. `speedError` is the share by which it runs
    /// faster than its table says.
    void place(VehicleId vehicle, const Placement& placement, double speedError);
    /// Lifts a vehicle and puts it down elsewhere, unnoticed by the axle counters.
    void carry(VehicleId vehicle, const Placement& placement, bool backward);

    /// A failed switch is not detected in either position. A failed signal can go to stop, but not clear.
    void setFailed(ElementId element, bool hasFailed);
    void setStuck(ElementId toe, bool isStuck);
    /// A switch whose coil is one too many is acknowledged, but stays as it lies.
    void limitCoils(int most) { m_mostCoils = most; }
    /// As a lever does, behind control's back.
    void throwSwitch(ElementId toe, SwitchPosition position);
    void showAspect(ElementId signal, Aspect aspect);

    [[nodiscard]] CommandStation& station() { return m_station; }
    [[nodiscard]] Detectors& detectors() { return m_detectors; }
    /// Those on the track.
    [[nodiscard]] const std::vector<VehicleId>& vehicles() const { return m_vehicles; }
    [[nodiscard]] const ModelTrain& train(VehicleId vehicle) const { return *m_trains[vehicle]; }
    [[nodiscard]] const TracksideStates& trackside() const { return m_trackside; }
    [[nodiscard]] const std::vector<VehicleId>& vehiclesIn(CircuitId circuit) const { return m_occupants[circuit]; }

signals:
    /// By the first axle.
    void circuitEntered(raillab::CircuitId circuit, raillab::VehicleId vehicle);
    /// By the last axle.
    void circuitLeft(raillab::CircuitId circuit, raillab::VehicleId vehicle);
    void violated(const raillab::Violation& violation);

private:
    void receive(const FieldMessage& message);
    void commandSwitch(const Device& device, bool isDiverging);
    void commandSignal(const Device& device, Aspect aspect);
    [[nodiscard]] bool reachesAccessories() const;
    [[nodiscard]] bool pullsCoil();
    void nameVehiclesIn(CircuitId circuit);
    void driveSwitch(ElementId toe, SwitchPosition position);
    void lightSignal(ElementId signal, Aspect aspect);
    void report(const Device& device);
    void enter(CircuitId circuit, VehicleId vehicle);
    void leave(CircuitId circuit, VehicleId vehicle);

    void headPassed(const ModelTrain& train, const PathPoint& point) override;
    void axlePassed(const ModelTrain& train, Heading counter, int axle) override;

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    const FieldSetup& m_setup;
    const AddressMap& m_addresses;
    Scheduler& m_scheduler;
    FieldLink& m_bus;
    Duration m_switchThrowTime;
    TracksideStates m_trackside;
    Table<ElementId, std::unique_ptr<Timer>> m_switchMotors;
    Watchdog m_watchdog;
    Detectors m_detectors;
    CommandStation m_station;
    std::vector<VehicleId> m_vehicles;
    Table<VehicleId, std::unique_ptr<ModelTrain>> m_trains;
    Table<CircuitId, std::vector<VehicleId>> m_occupants;
    std::optional<int> m_mostCoils;
    std::deque<LabTime> m_coilsPulled;
};

} // namespace raillab
