#pragma once

#include "raillab/model/fault_plan.h"
#include "raillab/virtuallab/virtual_lab.h"

namespace raillab {

/// Brings about a fault plan on a virtual lab.
class FaultInjector : public QObject {
    Q_OBJECT

public:
    struct Strike {
        InjectedFault::Kind kind;
        std::optional<Device::Part> part;
        std::optional<LabTime> until;
    };

    /// The links are the railway's ends.
    FaultInjector(const FaultPlan& plan, const Network& network, const FieldSetup& setup, Scheduler& scheduler,
                  VirtualLab& railway, FieldLink& bus, FieldLink& station);

    void stop() { m_next.cancel(); }
    /// Ends those of its faults that have no set length, but for a drift.
    void repair(Device::Part part);
    /// Those that have not ended.
    [[nodiscard]] const std::vector<Strike>& strikes() const { return m_strikes; }

signals:
    void struck(const raillab::FaultInjector::Strike& strike, bool begins);

private:
    void pass(const std::function<void()>& frame, bool isCut);
    void wake();
    void strike(const InjectedFault& mishap);
    void end(const std::function<bool(const Strike&)>& isOver);
    void apply(const Strike& strike, bool on, double share = 0);
    [[nodiscard]] std::optional<Device::Part> victim(Device::Kind kind, bool mayStand);
    [[nodiscard]] bool isOn(InjectedFault::Kind kind) const;
    [[nodiscard]] LabTime afterAWhile(double perHour);

    const FaultPlan& m_plan;
    const Infrastructure& m_infrastructure;
    const FieldSetup& m_setup;
    Scheduler& m_scheduler;
    VirtualLab& m_railway;
    Random m_random;
    Random m_frameLuck;         ///< Apart, so that the mishaps' times do not depend on the traffic.
    std::vector<LabTime> m_due; ///< By mishap.
    std::vector<Strike> m_strikes;
    Timer m_next;
};

} // namespace raillab
