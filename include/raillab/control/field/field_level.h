#pragma once

#include "raillab/control/field/distant_signals.h"
#include "raillab/control/field/throttles.h"

namespace raillab {

/// Control's picture of the railway, built from the bus, and its only way to change anything there.
class FieldLevel {
public:
    /// The command station may be on the bus itself.
    FieldLevel(const Network& network, const FieldSetup& setup, Scheduler& scheduler, FieldLink& bus,
               FieldLink& station);

    [[nodiscard]] SwitchControl& switches() { return m_switches; }
    [[nodiscard]] const SwitchControl& switches() const { return m_switches; }
    [[nodiscard]] SignalControl& aspects() { return m_aspects; }
    [[nodiscard]] const SignalControl& aspects() const { return m_aspects; }
    [[nodiscard]] TrainDetection& detection() { return m_detection; }
    [[nodiscard]] const TrainDetection& detection() const { return m_detection; }
    [[nodiscard]] Throttles& throttles() { return m_throttles; }
    /// No command waits, and no coil is yet to be switched off.
    [[nodiscard]] bool areAccessoriesAtRest() const { return m_queue.isIdle() && m_queue.areCoilsOff(); }
    [[nodiscard]] const FieldSetup& setup() const { return m_setup; }

    /// For a vehicle that has been put on the railway.
    void place(VehicleId vehicle, const Placement& placement);
    /// Asks for the state of everything.
    void start();
    /// A report that repeats what is known changes nothing.
    void receive(const FieldMessage& message);

    /// Makes up for what a command station may not have passed on, or may have forgotten, while it had no power.
    void powerReturned(std::optional<LabTime> offSince);
    /// Of a switch or signal, on a railway that cannot be made to fail.
    void playFailure(ElementId element, bool on);

    void restrict(CircuitId circuit, std::optional<Speed> speed);
    [[nodiscard]] const std::map<CircuitId, Speed>& restrictions() const { return m_restrictions; }

    /// @name For a railway that can fail
    /// @{
    /// Sends again what may have been lost, and asks for what is not known. It is called a few times a second.
    void insist();
    /// Brings a few more signals, and switches that do not report, into a known state.
    void takeCharge();
    /// Every circuit is unknown again, and so is every switch that does not report.
    void forget();
    /// @}

private:
    const Network& m_network;
    const FieldSetup& m_setup;
    const Scheduler& m_scheduler;
    FieldLink& m_bus;
    AccessoryQueue m_queue;
    TrainDetection m_detection;
    SwitchControl m_switches;
    SignalControl m_aspects;
    DistantSignals m_distantSignals;
    Throttles m_throttles;
    std::map<CircuitId, Speed> m_restrictions;
    std::size_t m_devicesTakenOver = 0;
    std::size_t m_beats = 0;
    bool m_hasAnswered = false; ///< A ping, since the last beat.
};

} // namespace raillab
