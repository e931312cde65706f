#include "raillab/lab/attendant.h"

namespace raillab {

void Attendant::attend(LabTime now)
{
    if (now < m_nextRound) {
        return;
    }
    m_nextRound = now + 5s;
    for (const auto& [trouble, report] : std::map(m_troubles.open())) {
        if (now - report.since >= m_delay && m_troubles.open().contains(trouble)) {
            remedy(trouble);
        }
    }
}

void Attendant::remedy(const Trouble& trouble)
{
    using enum Trouble::Kind;
    VirtualLab& lab = m_railway.lab;
    if (trouble.kind == SwitchLate || trouble.kind == SwitchLost) {
        m_railway.injector->repair(*trouble.part);
    } else if (trouble.kind == LeverConflict) {
        lab.showAspect(std::get<ElementId>(*trouble.part), {});
    } else if (const auto* circuit = trouble.part ? std::get_if<CircuitId>(&*trouble.part) : nullptr;
               circuit != nullptr && !lab.vehiclesIn(*circuit).empty()) {
        m_desk(command::PlaceVehicle{lab.vehiclesIn(*circuit).front()});
    } else if (const auto command = commandFor(trouble); command && !m_desk(*command) && trouble.kind == SwitchWrong) {
        // A train has stopped too close for the desk to throw it.
        const ElementId toe = std::get<ElementId>(*trouble.part);
        if (std::ranges::none_of(lab.vehicles(), [&](VehicleId each) { return lab.train(each).standsOn(toe); })) {
            lab.throwSwitch(toe, opposite(lab.trackside()[toe].position));
        }
    }
}

} // namespace raillab
