#include "raillab/control/field/signal_replacement.h"

namespace raillab {

void SignalReplacement::delay(VehicleId vehicle, Length hindmost, Length reported)
{
    for (const auto& [heading, at] : m_trains[vehicle].routeList().path()) {
        if (at > hindmost && at <= reported && m_infrastructure.signalAt(heading) != nullptr &&
            m_aspects.mayPass(heading.element)) {
            m_delays[heading.element] = {vehicle, reported + (at - hindmost)};
            m_aspects.delayReplacement(heading.element, true);
        }
    }
}

void SignalReplacement::pulse()
{
    for (auto each = m_delays.begin(); each != m_delays.end();) {
        const auto [signal, delay] = *each;
        if (const Train& train = m_trains[delay.vehicle]; train.position() < delay.until && !train.isAtRest()) {
            ++each;
        } else {
            each = m_delays.erase(each);
            m_aspects.delayReplacement(signal, false);
        }
    }
}

} // namespace raillab
