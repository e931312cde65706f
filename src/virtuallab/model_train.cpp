#include "raillab/virtuallab/model_train.h"

#include <algorithm>

namespace raillab {
namespace {

constexpr Length rounding = metres(1e-6);

bool matters(const Infrastructure& infrastructure, Heading at)
{
    const Element& element = infrastructure[at.element];
    const auto* sign = element.as<SpeedSign>();
    return infrastructure.isSwitch(at.element) || infrastructure.signalAt(at) != nullptr ||
           (sign != nullptr && sign->facing == at.direction) || element.as<AxleCounter>() != nullptr ||
           element.as<TrackEnd>() != nullptr;
}

} // namespace

ModelTrain::ModelTrain(const Network& network, VehicleId id, const TracksideStates& trackside, Scheduler& scheduler,
                       Observer& observer)
    : m_infrastructure(network.infrastructure), m_id(id), m_vehicle(network.fleet[id]), m_trackside(trackside),
      m_scheduler(scheduler), m_observer(observer), m_timer(scheduler, [this] { move(); })
{
}

void ModelTrain::put(const Placement& placement, bool backward)
{
    m_path = placement.path;
    m_head = placement.head;
    m_backward = backward;
    m_speed = {};
    m_wrecked = false;
    m_crossings.clear();
    m_timer.cancel();
    std::erase_if(m_path, [&](const PathPoint& point) { return point.at > m_head; });
    for (const PathPoint& point : m_path) {
        const int past = m_vehicle.axlesPast(m_head - point.at);
        if (m_infrastructure[point.heading.element].as<AxleCounter>() != nullptr && past < m_vehicle.axles) {
            m_crossings.push_back({point, past});
        }
    }
    lookAhead();
}

bool ModelTrain::drive(Speed speed, bool backward)
{
    catchUp();
    if (m_wrecked) {
        return false;
    }
    const bool turns = std::exchange(m_backward, backward) != backward;
    if (turns) {
        turn();
    }
    m_speed = speed;
    move();
    return turns;
}

void ModelTrain::wreck()
{
    m_head = std::min(head(), m_path.back().at);
    m_speed = {};
    m_wrecked = true;
    m_timer.cancel();
}

bool ModelTrain::standsOn(ElementId element) const
{
    const auto at = locate(m_path, element, head() - m_vehicle.length);
    return at && *at <= head();
}

std::vector<ElementId> ModelTrain::countersUnder() const
{
    std::vector<ElementId> counters(m_crossings.size());
    std::ranges::transform(m_crossings, counters.begin(),
                           [](const Crossing& each) { return each.counter.heading.element; });
    return counters;
}

std::vector<Extent> ModelTrain::extents() const
{
    std::vector<Extent> result;
    for (std::size_t i = 1; i < m_path.size(); ++i) {
        const PathPoint& point = m_path[i - 1];
        const Length from = std::max(point.at, head() - m_vehicle.length);
        const Length to = std::min(m_path[i].at, head());
        if (from <= to) {
            const Element& element = m_infrastructure[point.heading.element];
            const double sign = point.heading.direction == Direction::Up ? 1 : -1;
            const Length a = element.offset + (from - point.at) * sign;
            const Length b = element.offset + (to - point.at) * sign;
            result.push_back({element.section, std::min(a, b), std::max(a, b)});
        }
    }
    return result;
}

void ModelTrain::move()
{
    const Length next = catchUp();
    m_speed > Speed() ? m_timer.set(m_movedAt + roundedUp((next - m_head) / m_speed)) : m_timer.cancel();
}

/// With the clock, event by event. Returns where the next is, if the train moves.
Length ModelTrain::catchUp()
{
    m_head = head();
    m_movedAt = m_scheduler.now();
    while (m_speed > Speed()) {
        const Length next = nextEvent();
        if (next > m_head + rounding) {
            return next;
        }
        const auto crossing = std::ranges::find(m_crossings, next, [&](const Crossing& c) { return headWhenDue(c); });
        if (crossing == m_crossings.end()) {
            passPoint();
            continue;
        }
        const Heading counter = crossing->counter.heading;
        const int axle = crossing->nextAxle++;
        if (crossing->nextAxle == m_vehicle.axles) {
            m_crossings.erase(crossing);
        }
        m_observer.axlePassed(*this, counter, axle);
    }
    return m_head;
}

void ModelTrain::passPoint()
{
    const PathPoint point = m_path.back();
    if (m_infrastructure[point.heading.element].as<AxleCounter>() != nullptr) {
        m_crossings.push_back({point, 0});
    } else {
        m_observer.headPassed(*this, point);
    }
    if (!m_wrecked) {
        const auto behindRear = std::ranges::lower_bound(m_path, m_head - m_vehicle.length - 1_m, {}, &PathPoint::at);
        m_path.erase(m_path.begin(), behindRear == m_path.begin() ? behindRear : std::prev(behindRear));
        lookAhead();
    }
}

/// A facing switch is read only when the head is on it.
void ModelTrain::lookAhead()
{
    while (extend(m_infrastructure, m_path, m_trackside[m_path.back().heading.element].position) &&
           !matters(m_infrastructure, m_path.back().heading)) {
    }
}

void ModelTrain::turn()
{
    const Length mirror = 2 * m_head - m_vehicle.length;
    m_path = reversed(m_path, mirror);
    std::erase_if(m_path, [&](const PathPoint& point) {
        const bool beingCrossed = std::ranges::any_of(
            m_crossings, [&](const Crossing& each) { return each.counter.heading.element == point.heading.element; });
        return point.at > m_head - rounding && !beingCrossed;
    });
    for (Crossing& crossing : m_crossings) {
        crossing = {{crossing.counter.heading.reversed(), mirror - crossing.counter.at},
                    m_vehicle.axles - crossing.nextAxle};
    }
    lookAhead();
}

Length ModelTrain::nextEvent() const
{
    Length next = m_path.back().at;
    for (const Crossing& crossing : m_crossings) {
        next = std::min(next, headWhenDue(crossing));
    }
    return next;
}

Length ModelTrain::headWhenDue(const Crossing& crossing) const
{
    return crossing.counter.at + m_vehicle.axleOffset(crossing.nextAxle);
}

} // namespace raillab
