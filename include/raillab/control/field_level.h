#pragma once

#include "raillab/bus/field_link.h"
#include "raillab/model/itinerary.h"

#include <map>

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

    /// No train passes a withheld signal, whatever it shows: its route is not yet, or no longer, that train's.
    void withhold(ElementId signal, bool isWithheld);
    void restrict(CircuitId circuit, std::optional<Speed> speed);

    [[nodiscard]] bool mayPass(ElementId signal) const
    {
        return aspect(signal).proceed && !m_elements[signal].isWithheld;
    }
    /// Whether the switch has lost its position without being thrown.
    [[nodiscard]] bool hasFailed(ElementId toe) const { return m_elements[toe].hasFailed; }
    [[nodiscard]] const std::map<CircuitId, Speed>& restrictions() const { return m_restrictions; }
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
    /// Follows the switchChanged() that it comes with.
    void failureChanged(raillab::ElementId toe);
    void signalChanged(raillab::ElementId signal);
    void axlePassed(raillab::Heading counter);
    void trainEntered(raillab::CircuitId circuit, raillab::VehicleId vehicle);
    /// Became occupied or vacant. Follows the axlePassed() that caused it.
    void circuitChanged(raillab::CircuitId circuit);

private:
    struct ElementState {
        std::optional<SwitchPosition> position;
        std::optional<SwitchPosition> awaited;
        bool hasFailed = false;
        Aspect aspect;
        bool isWithheld = false;
    };

    struct CircuitState {
        int axles = 0;
        std::optional<Occupant> occupant;
    };

    void receive(const FieldMessage& message);
    void detect(ElementId toe, std::optional<SwitchPosition> position);
    void countAxle(Heading counter);
    void announce(CircuitId circuit);

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    FieldLink& m_link;
    Table<ElementId, ElementState> m_elements;
    Table<CircuitId, CircuitState> m_circuits;
    std::map<CircuitId, Speed> m_restrictions;
};

} // namespace raillab
