#include "raillab/control/train/shunting.h"

#include <algorithm>

namespace raillab {

Shunting::Shunting(const Network& network, const Vehicle& vehicle, const RouteList& list, Length head)
    : m_network(network), m_vehicle(vehicle), m_list(list), m_origin(list.end()), m_gap(list.path().back().at - head)
{
}

bool Shunting::isBack(Length head) const
{
    const Infrastructure& infrastructure = m_network.infrastructure;
    const Path& path = m_list.path();
    const bool isOnOneTrack = std::none_of(path.begin(), std::prev(path.end()), [&](const PathPoint& point) {
        const bool endsTrack = infrastructure.isSwitch(point.heading.element) ||
                               infrastructure.isMainSignal(point.heading) ||
                               infrastructure.isMainSignal(point.heading.reversed());
        return endsTrack && point.at > doubtfulRear(head);
    });
    if (m_list.end() == m_origin) {
        return isOnOneTrack || path.back().at - head <= m_gap + 1_m;
    }
    return isOnOneTrack && m_list.signalBehind(head) == m_origin;
}

std::optional<Heading> Shunting::signalBehind(Length head) const
{
    const auto signal = m_list.signalBehind(head, true);
    return signal && !locate(m_list.path(), signal->element, doubtfulRear(head)) ? signal : std::nullopt;
}

Length Shunting::doubtfulRear(Length head) const
{
    return head - m_vehicle.length - m_network.rules.drift(m_network.infrastructure, m_list.path(), head);
}

} // namespace raillab
