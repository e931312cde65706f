#include "raillab/control/field/distant_signals.h"

namespace raillab {

DistantSignals::DistantSignals(const Infrastructure& infrastructure, const FieldSetup& setup, AccessoryQueue& queue,
                               const SwitchControl& switches, const SignalControl& mainSignals)
    : m_infrastructure(infrastructure), m_queue(queue), m_switches(switches), m_mainSignals(mainSignals)
{
    for (const Device& device : setup.distantSignals) {
        m_lamps.push_back({device});
    }
}

void DistantSignals::follow()
{
    for (Lamp& lamp : m_lamps) {
        const ElementId id = std::get<ElementId>(lamp.device.part);
        const auto main = mainSignalAhead(m_infrastructure, {id, m_infrastructure[id].as<DistantSignal>()->facing},
                                          [&](ElementId toe) { return m_switches.position(toe); });
        const Aspect aspect = main && m_mainSignals.aspect(*main).proceed ? m_mainSignals.aspect(*main) : Aspect();
        const bool isNews = lamp.aspect && lamp.aspect != aspect;
        if (isNews || (!m_queue.holds(id) && (!lamp.aspect || !lamp.isRepeated))) {
            lamp.isRepeated = std::exchange(lamp.aspect, aspect) == aspect;
            m_queue.send(id, isNews ? AccessoryQueue::Urgency::InTurn : AccessoryQueue::Urgency::WhenIdle, [&lamp] {
                return field::SetSignal{lamp.device.address, *lamp.aspect};
            });
        }
    }
}

} // namespace raillab
