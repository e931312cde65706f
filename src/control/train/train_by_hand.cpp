#include "raillab/control/train/train.h"
#include "raillab/control/train/train_control.h"

#include <algorithm>

namespace raillab {

// The part of Train that an operator drives and watches.

void Train::setThrottle(std::optional<Speed> throttle)
{
    m_throttle = throttle;
    m_replan.setNow();
}

void Train::beginShunting()
{
    m_berth = {m_list.end(), m_list.path().back().at - m_position};
    m_orders = {};
    m_throttle = Speed();
    release(false);
}

bool Train::isBackFromShunting() const
{
    if (!m_berth || !isStanding()) {
        return false;
    }
    const Infrastructure& infrastructure = m_network.infrastructure;
    const Path& path = m_list.path();
    const bool isOnOneTrack = std::none_of(path.begin(), std::prev(path.end()), [&](const PathPoint& point) {
        const bool endsTrack = infrastructure.isSwitch(point.heading.element) ||
                               infrastructure.isMainSignal(point.heading) ||
                               infrastructure.isMainSignal(point.heading.reversed());
        return endsTrack && point.at > doubtfulRear();
    });
    if (m_list.end() == m_berth->signal) {
        return isOnOneTrack || path.back().at - m_position <= m_berth->gap + 1_m;
    }
    return isOnOneTrack && m_list.signalBehind(m_position) == m_berth->signal;
}

void Train::endShunting()
{
    if (m_list.end() != m_berth->signal) {
        turn(m_berth->signal, Length::unlimited()); // Its timetable may want it to turn again.
    }
    m_ordersFrom = m_list.path().back().at;
    m_berth.reset();
    m_throttle.reset();
    hold();
}

Placement Train::berth() const
{
    constexpr Length clearance = 10_m;
    Length head = position();
    if (head > m_list.nextCounter() - clearance) {
        const auto& counters = m_list.counters();
        const auto next =
            std::ranges::find(counters, m_list.nextCounter(), [](const auto& each) { return each.point.at; });
        const Length last = next == counters.begin() ? -Length::unlimited() : std::prev(next)->point.at;
        head = std::max(next->point.at - clearance, (last + next->point.at) / 2);
    }
    return {m_list.path(), head};
}

void Train::relocate()
{
    m_position = berth().head;
    m_list.recount(m_position);
    m_control.m_field.place(m_id, {m_list.path(), m_position});
}

std::optional<Heading> Train::signalToShuntBack() const
{
    const auto signal = m_list.signalBehind(m_position, true);
    const bool isPast = signal && isStanding() && !locate(m_list.path(), signal->element, doubtfulRear());
    return isPast ? signal : std::nullopt;
}

DrivingMode Train::mode() const
{
    if (m_phase != Phase::Moving) {
        return m_phase == Phase::Standing   ? DrivingMode::Standing
               : m_phase == Phase::Starting ? DrivingMode::Accelerating
                                            : DrivingMode::Braking;
    }
    const Speed gain = pointAt(m_curve, position() + 10_m).speed - motion().speed;
    const Regime regime = regimeAt(m_guidance, position());
    const bool brakes = brakingDistance(motion().speed, motion().speed + gain, m_vehicle.braking) > 5_m;
    if (!m_throttle && !brakes && motion().speed > regime.cruise + kmh(0.01)) {
        return DrivingMode::Coasting;
    }
    return abs(gain) < kmh(0.01) ? DrivingMode::Cruising
           : gain > Speed()      ? DrivingMode::Accelerating
                                 : DrivingMode::Braking;
}

/// As far back as it may be.
Length Train::doubtfulRear() const
{
    return m_position - m_vehicle.length - m_network.rules.drift(m_network.infrastructure, m_list.path(), m_position);
}

} // namespace raillab
