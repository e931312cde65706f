#pragma once

#include "raillab/bus/field_link.h"
#include "raillab/virtuallab/watchdog.h"

#include <memory>
#include <unordered_map>

namespace raillab {

/// A simulated model railway. It shares nothing with the control side but the frames on its link.
class VirtualLab : public QObject, private ModelTrain::Observer {
    Q_OBJECT

public:
    VirtualLab(const Network& network, Scheduler& scheduler, FieldLink& link, Duration switchThrowTime);

    /// Puts a vehicle on the track, and sets the switches under it. `speedError` is the share by which it runs
    /// faster than its table says.
    void place(VehicleId vehicle, const Placement& placement, double speedError);

    /// A failed switch is not detected in either position. A failed signal can go to stop, but not clear.
    void setFailed(ElementId element, bool hasFailed);

    [[nodiscard]] const ModelTrain& train(VehicleId vehicle) const { return *m_trains[vehicle]; }
    [[nodiscard]] const Trackside& trackside() const { return m_trackside; }

signals:
    /// By the first axle.
    void circuitEntered(raillab::CircuitId circuit, raillab::VehicleId vehicle);
    /// By the last axle.
    void circuitLeft(raillab::CircuitId circuit, raillab::VehicleId vehicle);
    void violated(const raillab::Violation& violation);

private:
    void receive(const FieldMessage& message);
    void drive(const field::SetSpeed& command);
    void throwSwitch(ElementId toe, SwitchPosition position);
    void showAspect(ElementId signal, Aspect aspect);
    void reportState(ElementId element);

    void headPassed(const ModelTrain& train, const PathPoint& point) override;
    void axlePassed(const ModelTrain& train, Heading counter, int axle) override;

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    Scheduler& m_scheduler;
    FieldLink& m_link;
    Duration m_switchThrowTime;
    Trackside m_trackside;
    Table<ElementId, std::unique_ptr<Alarm>> m_switchMotors;
    Watchdog m_watchdog;
    Table<VehicleId, std::unique_ptr<ModelTrain>> m_trains;
    std::unordered_map<std::uint32_t, VehicleId> m_byAddress;
};

} // namespace raillab
