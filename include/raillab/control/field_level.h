#pragma once

#include "raillab/bus/field_link.h"
#include "raillab/model/itinerary.h"

namespace raillab {

struct Occupant {
    VehicleId vehicle;
    std::string trainNumber;
};

/// Control's picture of the railway, built from the bus, and its only way to change anything there.
class FieldLevel : public QObject {
    Q_OBJECT

public:
    FieldLevel(const Network& network, FieldLink& link);

    /// Counts in a vehicle that stands on the railway at the start.
    void place(VehicleId vehicle, const Placement& placement);
    /// Asks for the state of all elements. Until they answer, switches are undetected and signals at stop.
    void start();

    void throwSwitch(SwitchSetting setting);
    void showAspect(ElementId signal, Aspect aspect);
    void drive(VehicleId vehicle, std::uint8_t step, bool backward);
    /// Names the train whose head has just entered the circuit.
    void identify(CircuitId circuit, Occupant occupant);

    /// Nothing unless the switch is detected in an end position.
    [[nodiscard]] std::optional<SwitchPosition> position(ElementId toe) const { return m_elements[toe].position; }
    [[nodiscard]] Aspect aspect(ElementId signal) const { return m_elements[signal].aspect; }
    [[nodiscard]] bool isOccupied(CircuitId circuit) const { return m_circuits[circuit].axles != 0; }
    [[nodiscard]] const std::optional<Occupant>& occupant(CircuitId circuit) const
    {
        return m_circuits[circuit].occupant;
    }

signals:
    void switchChanged(raillab::ElementId toe);
    void signalChanged(raillab::ElementId signal);
    void axlePassed(raillab::Heading counter);
    void trainEntered(raillab::CircuitId circuit, raillab::VehicleId vehicle);
    /// Became occupied or vacant. Follows the axlePassed() that caused it.
    void circuitChanged(raillab::CircuitId circuit);

private:
    struct ElementState {
        std::optional<SwitchPosition> position;
        Aspect aspect;
    };

    struct CircuitState {
        int axles = 0;
        std::optional<Occupant> occupant;
    };

    void receive(const FieldMessage& message);
    void countAxle(Heading counter);
    void announce(CircuitId circuit);

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    FieldLink& m_link;
    Table<ElementId, ElementState> m_elements;
    Table<CircuitId, CircuitState> m_circuits;
};

} // namespace raillab
