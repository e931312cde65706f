#pragma once

#include "raillab/bus/field_link.h"
#include "raillab/core/scheduler.h"
#include "raillab/model/address_map.h"
#include "raillab/model/itinerary.h"

#include <map>
#include <set>

namespace raillab {

struct Occupant {
    VehicleId vehicle;
    std::string trainNumber;
};

/// Control's picture of the railway, built from the bus, and its only way to change anything there.
class FieldLevel : public QObject {
    Q_OBJECT

public:
    /// The command station may be on the bus itself.
    FieldLevel(const Network& network, const FieldSetup& setup, Scheduler& scheduler, FieldLink& bus,
               FieldLink& station);

    /// Counts in a vehicle that has been put on the railway.
    void place(VehicleId vehicle, const Placement& placement);
    /// Asks for the state of everything. Until it answers, a switch is undetected, a signal at stop and a circuit
    /// occupied.
    void start();
    void receive(const FieldMessage& message);

    void throwSwitch(SwitchSetting setting);
    void showAspect(ElementId signal, Aspect aspect);
    void drive(VehicleId vehicle, std::uint8_t step, bool backward);
    /// Names the train whose head has just entered the circuit.
    void identify(CircuitId circuit, Occupant occupant);

    /// No train passes a withheld signal, whatever it shows: its route is not yet, or no longer, that train's.
    void withhold(ElementId signal, bool isWithheld);
    void restrict(CircuitId circuit, std::optional<Speed> speed);

    [[nodiscard]] bool mayPass(ElementId signal) const;
    /// Whether the switch has lost its position without being thrown, or does not arrive.
    [[nodiscard]] bool hasFailed(ElementId toe) const { return m_elements[toe].hasFailed; }
    [[nodiscard]] const std::map<CircuitId, Speed>& restrictions() const { return m_restrictions; }
    /// Nothing unless the switch is detected in an end position.
    [[nodiscard]] std::optional<SwitchPosition> position(ElementId toe) const { return m_elements[toe].position; }
    [[nodiscard]] Aspect aspect(ElementId signal) const { return m_elements[signal].aspect; }
    /// Unless it is known to be vacant.
    [[nodiscard]] bool isOccupied(CircuitId circuit) const;
    /// By a train, as far as is known.
    [[nodiscard]] bool isEntered(CircuitId circuit) const;
    [[nodiscard]] const std::optional<Occupant>& occupant(CircuitId circuit) const
    {
        return m_circuits[circuit].occupant;
    }

    /// @name For a railway that can fail
    /// @{
    /// Sends again what may have been lost, and asks for what is not known. It is called a few times a second.
    void insist();
    /// Brings a few more signals, and switches that do not report, into a known state.
    void takeCharge();
    void query(Device::Part detector);
    /// Every circuit is unknown again, and so is every switch that does not report.
    void forget();
    /// Sends every vehicle level 0, on the track or not.
    void stopVehicles();

    /// A train that is present keeps the circuit occupied, whatever the detectors say.
    void setPresent(CircuitId circuit, bool isPresent);
    /// Something has been detected that no train explains. The circuit stays occupied until reset().
    void disturb(CircuitId circuit);
    /// Returns false if its detector says that it is occupied.
    bool reset(CircuitId circuit);

    [[nodiscard]] const FieldSetup& setup() const { return m_setup; }
    [[nodiscard]] bool isKnown(CircuitId circuit) const { return m_circuits[circuit].unheard == 0; }
    /// The count, which a miscount can make negative. For an occupancy detector it is 0 or 1.
    [[nodiscard]] int axlesIn(CircuitId circuit) const { return m_circuits[circuit].axles; }
    [[nodiscard]] bool isDisturbed(CircuitId circuit) const { return m_circuits[circuit].isDisturbed; }
    /// The switches and signals that are not, or not yet, as they should be, with since when.
    [[nodiscard]] const std::map<ElementId, LabTime>& unsettled() const { return m_unsettled; }
    /// The detectors that have yet to report.
    [[nodiscard]] const std::set<Device::Part>& unheard() const { return m_unheard; }
    [[nodiscard]] bool isAwaited(ElementId toe) const { return m_elements[toe].awaited.has_value(); }
    [[nodiscard]] Aspect commanded(ElementId signal) const { return m_elements[signal].commanded; }
    /// Whether what it reports may still be the echo of a command.
    [[nodiscard]] bool isSettling(ElementId element) const;
    /// @}

signals:
    /// A report that changes something, before it does.
    void heard(const raillab::FieldMessage& message);
    void switchChanged(raillab::ElementId toe);
    /// Follows the switchChanged() that it comes with.
    void failureChanged(raillab::ElementId toe);
    void signalChanged(raillab::ElementId signal);
    void axlePassed(raillab::Heading counter);
    /// An occupancy detector has changed.
    void detected(raillab::Device::Part detector, bool isOccupied);
    void trainEntered(raillab::CircuitId circuit, raillab::VehicleId vehicle);
    /// Became occupied, entered or vacant. Follows the axlePassed() or detected() that caused it.
    void circuitChanged(raillab::CircuitId circuit);

private:
    struct ElementState {
        std::optional<SwitchPosition> position;
        std::optional<SwitchPosition> awaited;
        SwitchPosition lastThrown = SwitchPosition::Straight;
        std::optional<LabTime> arrival; ///< Of a switch that has a throw time.
        bool hasFailed = false;
        Aspect aspect;
        Aspect commanded;
        bool isWithheld = false;
        bool isReported = false;
        std::optional<LabTime> sentAt;
        std::optional<std::array<std::uint8_t, 2>> counts; ///< Of a counter, by Direction.
    };

    struct CircuitState {
        int axles = 0;
        int unheard = 0; ///< Of its detectors.
        std::optional<Occupant> occupant;
        bool isPresent = false;
        bool isDisturbed = false;
        std::pair<bool, bool> announced{true, false}; ///< Occupied and entered.
    };

    struct Throttle {
        std::uint8_t step = 0;
        bool backward = false;
        int beats = 0; ///< Of insist(), since it has changed.
    };

    void take(const field::Alive& /*alive*/) { m_hasAnswered = true; }
    void take(const field::SwitchState& state);
    void take(const field::SignalState& state);
    void take(const field::AxlePassed& axle);
    void take(const field::AxleCount& count);
    void take(const field::Occupancy& occupancy);
    void detect(ElementId toe, std::optional<SwitchPosition> position);
    void awaitArrival(ElementId toe);
    void noteSettled(ElementId element, bool isSettled);
    void countAxle(Heading counter);
    [[nodiscard]] std::vector<CircuitId> circuitsOf(Device::Part detector) const;
    void hear(Device::Part detector);
    void announce(CircuitId circuit);
    void sendSwitch(ElementId toe);
    void sendSignal(ElementId signal);
    void sendSpeed(VehicleId vehicle);
    void insistOn(ElementId element, Duration unsettledFor);
    void takeCharge(const Device& device);

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    const FieldSetup& m_setup;
    Scheduler& m_scheduler;
    FieldLink& m_bus;
    FieldLink& m_station;
    Table<ElementId, ElementState> m_elements;
    Table<CircuitId, CircuitState> m_circuits;
    Table<VehicleId, Throttle> m_throttles;
    std::map<CircuitId, Speed> m_restrictions;
    std::map<ElementId, LabTime> m_unsettled;
    std::set<Device::Part> m_unheard;
    std::set<Device::Part> m_closedContacts;
    std::size_t m_inCharge = 0; ///< Of so many devices.
    std::size_t m_beats = 0;
    bool m_hasAnswered = false; ///< A ping, since the last beat.
};

} // namespace raillab
