#include "raillab/lab/simulated_operator.h"

namespace raillab {

void SimulatedOperator::attend(LabTime now)
{
    if (now < m_nextRound || hasGivenUp()) {
        return;
    }
    m_nextRound = now + 5s;
    for (const auto& [alarm, report] : std::map(m_alarms.open())) {
        if (now - report.since >= m_delay && m_alarms.open().contains(alarm)) {
            remedy(alarm);
        }
    }
    std::erase_if(m_stranded, [&](const auto& each) {
        return now - each.second >= m_delay && m_desk(command::SetAutomatic{each.first, true});
    });
}

void SimulatedOperator::remedy(const FaultAlarm& alarm)
{
    using enum FaultAlarm::Kind;
    VirtualLab& lab = m_railway.lab;
    if (alarm.kind >= Closed && alarm.kind <= BrokenDown) { // It ends by itself.
        return;
    }
    if (alarm.kind == SwitchLate || alarm.kind == SwitchLost) {
        m_railway.injector->repair(*alarm.part);
    } else if (alarm.kind == LeverConflict) {
        lab.showAspect(std::get<ElementId>(*alarm.part), {});
    } else if (const auto* circuit = alarm.part ? std::get_if<CircuitId>(&*alarm.part) : nullptr;
               circuit != nullptr && !lab.vehiclesIn(*circuit).empty()) {
        m_desk(command::PlaceVehicle{lab.vehiclesIn(*circuit).front()});
    } else if (const auto command = commandFor(alarm); command && !m_desk(*command) && alarm.kind == SwitchWrong) {
        // A train has stopped too close for the desk to throw it.
        const ElementId toe = std::get<ElementId>(*alarm.part);
        if (std::ranges::none_of(lab.vehicles(), [&](VehicleId each) { return lab.train(each).standsOn(toe); })) {
            lab.throwSwitch(toe, opposite(lab.trackside()[toe].position));
        }
    }
}

} // namespace raillab
