#pragma once

#include "raillab/control/field/bus_timing.h"
#include "raillab/model/itinerary.h"

#include <set>

namespace raillab {

struct Occupant {
    VehicleId vehicle;
    std::string trainNumber;
};

/// Reads the detectors, and knows which circuits are occupied. The Tracker says which train is where. Until its
/// detectors have answered, a circuit is occupied.
class TrainDetection : public QObject {
    Q_OBJECT

public:
    TrainDetection(const Network& network, const FieldSetup& setup, FieldLink& bus);

    /// Counts in a vehicle that has been put on the railway.
    void place(VehicleId vehicle, const Placement& placement);
    void take(const field::AxlePassed& axle);
    void take(const field::AxleCount& count);
    void take(const field::Occupancy& occupancy);
    void take(const field::VehicleSeen& seen);
    /// It has got another address.
    void startAnew(Device::Part detector);
    /// On the operator's word, for a detector that cannot be asked.
    void assume(Device::Part detector, bool isOccupied);
    /// A counter that only sends pulses cannot be asked, so any sign of life speaks for it.
    void takeSignOfLife();

    void query(Device::Part detector);
    /// Asks those that have yet to report. `turn` rises with each call.
    void queryUnheard(std::size_t turn);
    /// One that seems closed would miss the next train.
    void queryClosedContacts();
    /// Every circuit is unknown again.
    void forget();

    /// Names the train whose head has just entered the circuit.
    void identify(CircuitId circuit, Occupant occupant);
    /// A train that is present keeps the circuit occupied, whatever the detectors say.
    void setPresent(CircuitId circuit, bool isPresent);
    /// Something has been detected that no train explains. The circuit stays occupied until reset().
    void disturb(CircuitId circuit);
    /// Returns false if its detector says that it is occupied, and could be asked again.
    bool reset(CircuitId circuit);

    /// Unless it is known to be vacant.
    [[nodiscard]] bool isOccupied(CircuitId circuit) const;
    /// By a known train.
    [[nodiscard]] bool isEntered(CircuitId circuit) const { return m_circuits[circuit].isPresent; }
    /// That train.
    [[nodiscard]] std::optional<VehicleId> trainIn(CircuitId circuit) const
    {
        return isEntered(circuit) ? std::optional(occupant(circuit).value().vehicle) : std::nullopt;
    }
    [[nodiscard]] const std::optional<Occupant>& occupant(CircuitId circuit) const
    {
        return m_circuits[circuit].occupant;
    }
    [[nodiscard]] bool isKnown(CircuitId circuit) const { return m_circuits[circuit].unheard == 0; }
    /// The count, which a miscount can make negative. For an occupancy detector it is 0 or 1.
    [[nodiscard]] int axlesIn(CircuitId circuit) const { return m_circuits[circuit].axles; }
    [[nodiscard]] bool isDisturbed(CircuitId circuit) const { return m_circuits[circuit].isDisturbed; }
    /// The detectors that have yet to report.
    [[nodiscard]] const std::set<Device::Part>& unheard() const { return m_unheard; }

signals:
    /// A report that changes something, before it does.
    void heard(const raillab::FieldMessage& message);
    void axlePassed(raillab::Heading counter);
    /// An occupancy detector has changed.
    void detected(raillab::Device::Part detector, bool isOccupied);
    /// A decoder has reported from a circuit in which its vehicle is not known to be.
    void seenElsewhere(raillab::VehicleId vehicle, raillab::CircuitId circuit);
    void trainEntered(raillab::CircuitId circuit, raillab::VehicleId vehicle);
    /// Became occupied, entered or vacant. Follows the axlePassed() or detected() that caused it.
    void circuitChanged(raillab::CircuitId circuit);

private:
    struct State {
        int axles = 0;
        int unheard = 0; ///< Of its detectors.
        std::optional<Occupant> occupant;
        bool isPresent = false;
        bool isDisturbed = false;
        std::optional<std::pair<bool, bool>> announced = std::pair(true, false); ///< Occupied and entered.
    };

    void countAxle(Heading counter);
    void queryAll(std::span<const Device::Part> detectors);
    [[nodiscard]] std::vector<CircuitId> circuitsOf(Device::Part detector) const;
    void hear(Device::Part detector);
    void unhear(Device::Part detector);
    void announce(CircuitId circuit);

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    const FieldSetup& m_setup;
    FieldLink& m_bus;
    Table<CircuitId, State> m_circuits;
    Table<ElementId, std::optional<std::array<std::uint8_t, 2>>> m_counts; ///< Of each counter, by Direction.
    std::set<Device::Part> m_unheard;
    std::set<Device::Part> m_closedContacts;
};

} // namespace raillab
