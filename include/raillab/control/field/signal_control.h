#pragma once

#include "raillab/control/field/accessory_queue.h"
#include "raillab/control/field/bus_timing.h"

namespace raillab {

/// Sets the signals, and knows what they show. Until one has reported, it may not be passed and is not proved at stop.
class SignalControl : public QObject {
    Q_OBJECT

public:
    SignalControl(const Infrastructure& infrastructure, const FieldSetup& setup, Scheduler& scheduler, FieldLink& bus,
                  AccessoryQueue& queue);

    void showAspect(ElementId signal, Aspect aspect);
    /// No train passes a withheld signal, whatever it shows: its route is not yet, or no longer, that train's.
    void withhold(ElementId signal, bool isWithheld);
    /// While this is on, a command to show stop bars the signal to trains, but is not yet sent.
    void delayReplacement(ElementId signal, bool on);
    void take(const field::SignalState& report);

    /// Sends again what may have been lost.
    void insist();
    /// Its report of a change may have been lost. It is asked or, on a bus that has no such question, told again.
    void confirm(ElementId signal);
    /// A signal may be clear from an earlier run, so it is put to stop.
    void takeCharge(const Device& device);
    /// Each that has been sent an aspect since then.
    void showAgain(LabTime since);
    /// It is then kept at stop, as if its lamp for proceed had failed.
    void playFailure(ElementId signal, bool on);
    /// Whether all have had their turn at takeCharge().
    void setInCharge(bool isInCharge) { m_isInCharge = isInCharge; }

    [[nodiscard]] Aspect aspect(ElementId signal) const { return m_signals[signal].aspect; }
    [[nodiscard]] Aspect commanded(ElementId signal) const { return m_signals[signal].commanded; }
    [[nodiscard]] bool mayPass(ElementId signal) const;
    /// It has been told to let a train pass, and does not.
    [[nodiscard]] bool failsToClear(ElementId signal) const;
    /// On a bus that carries no reports of signals, the command must stand for one.
    [[nodiscard]] bool isProvedAtStop(ElementId signal) const;
    /// Those that are not, or not yet, as they should be, with since when.
    [[nodiscard]] const std::map<ElementId, LabTime>& unsettled() const { return m_unsettled; }
    /// Whether what it reports may still be the echo of a command, or left over from an earlier run.
    [[nodiscard]] bool isSettling(ElementId signal) const;

signals:
    /// A report that changes something, before it does.
    void heard(const raillab::FieldMessage& message);
    /// Its aspect, or whether it may be passed.
    void changed(raillab::ElementId signal);
    /// Whether it is proved at stop.
    void proofChanged(raillab::ElementId signal);

private:
    struct State {
        Aspect aspect;
        Aspect commanded;
        Aspect sent; ///< The commanded one, unless its replacement is delayed.
        std::optional<LabTime> sentAt;
        bool isWithheld = false;
        bool isReplacementDelayed = false;
        bool isOrderTakenBack = false; ///< It has shown the order to pass, and a lever has put it to stop.
        bool isReported = false;
        bool hasReports = true;
        bool playsFailure = false;
        bool isBeingReplaced = false; ///< It has been sent stop after proceed.

        [[nodiscard]] Aspect onTheBus() const { return playsFailure && sent.proceed ? Aspect() : sent; }
    };

    void light(ElementId signal, AccessoryQueue::Urgency urgency = AccessoryQueue::Urgency::InTurn);
    void send(ElementId signal, AccessoryQueue::Urgency urgency, bool isNew);
    void assumeShown(ElementId signal);

    const FieldSetup& m_setup;
    Scheduler& m_scheduler;
    FieldLink& m_bus;
    AccessoryQueue& m_queue;
    Table<ElementId, State> m_signals;
    std::map<ElementId, LabTime> m_unsettled;
    bool m_isInCharge = false;
};

} // namespace raillab
