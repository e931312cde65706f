#include "raillab/control/train/lineside_authority.h"

#include <utility>

namespace raillab {

LinesideAuthority::LinesideAuthority(const Network& network, VehicleId vehicle, RouteList& list,
                                     const FieldLevel& field, Watchers& watchers)
    : m_network(network), m_vehicle(vehicle), m_list(list), m_field(field), m_watchers(watchers)
{
    watch(list.path());
}

MovementAuthority LinesideAuthority::current() const
{
    MovementAuthority authority{m_list.path(), m_list.conditions()};
    if (m_onOrder) {
        authority.restrictions.push_back(*m_onOrder);
    }
    const auto& restricted = m_field.restrictions();
    const auto sections =
        restricted.empty() ? std::vector<RouteSection>() : sectionsOn(m_network.infrastructure, m_list.path());
    for (std::size_t i = 0; i < sections.size(); ++i) {
        if (const auto found = restricted.find(sections[i].circuit); found != restricted.end()) {
            const Length end = i + 1 < sections.size() ? sections[i + 1].from : m_list.path().back().at;
            authority.restrictions.push_back(
                {sections[i].from, end + m_network.fleet[m_vehicle].length, found->second});
        }
    }
    return authority;
}

LinesideAuthority::Change LinesideAuthority::signalChanged(ElementId signal, Length head)
{
    if (m_field.aspects().mayPass(signal)) {
        if (m_turningSignal && m_turningSignal->element == signal) {
            return Change::MayTurn;
        }
        return m_list.end().element == signal ? Change::MayExtend : Change::None;
    }
    if (!m_list.reduce(signal, head)) {
        return Change::None;
    }
    watch({});
    return Change::Shortened;
}

void LinesideAuthority::extend(Length head)
{
    m_list.trim(head);
    watch(m_list.extend(m_field));
    if (std::exchange(m_isOnOrder, false)) {
        m_onOrder = {head, m_list.path().back().at, speedOnOrder};
    }
}

void LinesideAuthority::awaitTurn(std::optional<Heading> signal)
{
    m_turningSignal = signal;
    if (signal) {
        m_watchers.assign(*signal, m_vehicle);
    }
}

void LinesideAuthority::turn(Length head, Heading signal, Length kept)
{
    m_list.turn(head, signal, kept);
    m_turningSignal.reset();
    watch(m_list.path());
}

void LinesideAuthority::watch(PathView points)
{
    for (const PathPoint& point : points) {
        m_watchers.assign(point.heading, m_vehicle);
    }
    if (const auto counter = m_list.overrunCounter()) {
        m_watchers.assign(*counter, m_vehicle);
    }
}

} // namespace raillab
