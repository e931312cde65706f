#pragma once

#include "raillab/control/field/accessory_queue.h"
#include "raillab/control/field/train_detection.h"

namespace raillab {

/// Throws the switches, and knows how they lie. Until one has reported, or had its throw time, it is undetected.
class SwitchControl : public QObject {
    Q_OBJECT

public:
    SwitchControl(const Infrastructure& infrastructure, const FieldSetup& setup, Scheduler& scheduler, FieldLink& bus,
                  AccessoryQueue& queue, const TrainDetection& detection);

    void throwSwitch(SwitchSetting setting);
    /// A vehicle has been put on the switch as it lies so.
    void assume(SwitchSetting setting) { m_switches[setting.toe].lastThrown = setting.position; }
    void take(const field::SwitchState& report);

    /// Sends again what may have been lost, unless the switch's circuit is occupied.
    void insist();
    /// Asks for its position, if the bus can, since its report of a change may have been lost.
    void confirm(ElementId toe);
    /// A switch that does not report lies as it was last told, so it is told again.
    void takeCharge(const Device& device);
    /// Those that do not report are undetected again.
    void forget();
    /// The same for those of them that were thrown, or on their way, at any time since then. They are thrown again.
    void throwAgain(LabTime since);
    /// Treats it as one that is not detected, and neither throws it nor hears it. Afterwards it is thrown as before.
    void playFailure(ElementId toe, bool on);

    /// Nothing unless the switch is detected in an end position.
    [[nodiscard]] std::optional<SwitchPosition> position(ElementId toe) const { return m_switches[toe].position; }
    [[nodiscard]] SwitchPosition lastThrown(ElementId toe) const { return m_switches[toe].lastThrown; }
    [[nodiscard]] bool isAwaited(ElementId toe) const { return m_switches[toe].awaited.has_value(); }
    /// Whether the switch has lost its position without being thrown, or does not arrive.
    [[nodiscard]] bool hasFailed(ElementId toe) const { return m_switches[toe].hasFailed; }
    /// Those that are not, or not yet, as they should be, with since when.
    [[nodiscard]] const std::map<ElementId, LabTime>& unsettled() const { return m_unsettled; }

signals:
    /// A report that changes something, before it does.
    void heard(const raillab::FieldMessage& message);
    void changed(raillab::ElementId toe);
    /// Follows the changed() that it comes with.
    void failureChanged(raillab::ElementId toe);

private:
    struct State {
        std::optional<SwitchPosition> position;
        std::optional<SwitchPosition> awaited;
        SwitchPosition lastThrown = SwitchPosition::Straight;
        std::optional<LabTime> arrival; ///< Of a switch that has a throw time.
        std::optional<LabTime> sentAt;
        bool hasFailed = false;
        bool isReported = false;
        bool playsFailure = false;
    };

    void send(ElementId toe, AccessoryQueue::Urgency urgency);
    void forget(ElementId toe);
    void awaitArrival(ElementId toe);
    void detect(ElementId toe, std::optional<SwitchPosition> position);
    [[nodiscard]] bool maySendAgain(ElementId toe) const;

    const Infrastructure& m_infrastructure;
    const FieldSetup& m_setup;
    Scheduler& m_scheduler;
    FieldLink& m_bus;
    AccessoryQueue& m_queue;
    const TrainDetection& m_detection;
    Table<ElementId, State> m_switches;
    std::map<ElementId, LabTime> m_unsettled;
};

} // namespace raillab
