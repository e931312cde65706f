#include "raillab/control/train/train.h"

#include "raillab/control/train/train_control.h"

#include <algorithm>

namespace raillab {
namespace {

constexpr Length justBeyond = metres(0.01);

} // namespace

Train::Train(TrainControl& control, VehicleId id, const Itinerary& itinerary)
    : m_control(control), m_network(control.m_network), m_scheduler(control.m_scheduler), m_id(id),
      m_vehicle(m_network.fleet[id]), m_number(m_vehicle.name),
      m_list(m_network.infrastructure, m_vehicle, itinerary.placement),
      m_ordersFrom(locate(m_list.path(), itinerary.start.at.element).value_or(itinerary.placement.head) + justBeyond),
      m_backward(m_vehicle.startsBackward), m_position(itinerary.placement.head),
      m_next(m_scheduler, [this] { wake(); }), m_replan(m_scheduler, [this] { replan(); })
{
    watch(m_list.path());
}

void Train::setOrders(Orders orders)
{
    // Amended orders keep their origin: a stop may be cancelled when the timing point is already behind the train.
    if (!m_orders.stop && !m_orders.timingPoint) {
        m_ordersFrom = std::max(m_ordersFrom, position() - m_vehicle.length);
    }
    m_orders = orders;
    m_timingAt = Length::unlimited();
    m_replan.setNow();
}

void Train::release(bool turn)
{
    m_held = turn;
    m_turningSignal = !turn ? std::nullopt : m_berth ? signalToShuntBack() : m_list.signalBehind(m_position);
    if (m_turningSignal) {
        m_control.assign(*m_turningSignal, m_id);
        signalChanged(m_turningSignal->element);
    }
    m_replan.setNow();
}

void Train::hold()
{
    m_held = true;
    m_turningSignal.reset();
    m_replan.setNow();
}

void Train::recommend(Guidance guidance, Speed passing)
{
    if (guidance != m_guidance || passing != m_passingLimit) {
        m_guidance = std::move(guidance);
        m_passingLimit = passing;
        m_replan.setNow();
    }
}

void Train::emergencyStop(const Phrase& cause, Restraint restraint)
{
    m_restraints.insert(restraint);
    reckon();
    setLevel(0);
    m_next.cancel();
    if (std::exchange(m_phase, Phase::Standing) != Phase::Standing) {
        emit m_control.stoppedInEmergency(m_id, cause);
    }
}

void Train::resume(Restraint restraint)
{
    m_restraints.erase(restraint);
    m_replan.setNow();
}

void Train::axlePassed(Heading counter, Length beyond)
{
    const Infrastructure& infrastructure = m_network.infrastructure;
    const auto place = m_list.countAxle(counter);
    if (!place && m_list.overrunCounter() != counter) {
        return;
    }
    if (infrastructure.delimitsCircuits(counter.element)) {
        m_control.m_field.identify(infrastructure.circuitAhead(counter), {m_id, m_number});
    }
    if (!place) {
        emergencyStop(phrase("passed signal %1 at stop", infrastructure.label(m_list.end().element)));
        return;
    }

    // A train that is ahead of its reckoning skips to the level for this place. One that was behind has kept its
    // level, because the reckoning waits at each counter.
    reckon();
    m_position = std::min(*place + beyond, m_list.nextCounter());
    const Path& path = m_list.path();
    auto point = std::ranges::find_if(path, [&](const PathPoint& p) { return p.heading == counter && p.at == *place; });
    while (point != path.begin() && infrastructure[(--point)->heading.element].as<AxleCounter>() == nullptr) {
        if (infrastructure.isMainSignal(point->heading) && !m_berth) {
            emit m_control.reachedSignal(m_id, point->heading.element);
        }
    }
    if (m_phase == Phase::Moving) {
        drive();
    }
    emit m_control.located(m_id);
}

void Train::signalChanged(ElementId signal)
{
    if (!m_control.m_field.mayPass(signal)) {
        reckon();
        if (m_list.reduce(signal, m_position)) {
            watch({});
            m_replan.setNow();
        }
    } else if (m_turningSignal && m_turningSignal->element == signal) {
        turn(*m_turningSignal);
    } else if (m_list.end().element == signal) {
        extendRoute();
    }
}

Length Train::position() const
{
    const Length reckoned = m_position + speed() * toSeconds(m_scheduler.now() - m_reckonedAt);
    return std::max(m_position, std::min(reckoned, m_list.nextCounter()));
}

Motion Train::motion() const
{
    const Length at = position();
    return {at, m_phase == Phase::Moving ? pointAt(m_curve, at).speed : Speed()};
}

LabTime Train::motionTime() const
{
    return m_phase == Phase::Starting ? m_startedAt : m_scheduler.now();
}

Seconds Train::timeUntilBraking() const
{
    if (m_phase == Phase::Standing || m_phase == Phase::Stopping) {
        return {};
    }
    const Seconds elapsed = pointAt(m_curve, position()).time + toSeconds(m_scheduler.now() - motionTime());
    return std::max(brakingPoint(m_curve, m_vehicle.braking).time - elapsed, Seconds());
}

bool Train::canStopAt(ElementId stop) const
{
    const PathPoint* point = find(stop);
    return point == nullptr || !needsEmergencyBraking(fastestRun(m_vehicle, profileTo(*point), motion()));
}

void Train::extendRoute()
{
    reckon();
    m_list.trim(m_position);
    watch(m_list.extend(m_control.m_field));
    if (std::exchange(m_hasHalted, false) && isStanding()) {
        m_restartAt = m_scheduler.now() + m_network.rules.restart;
    }
    if (std::exchange(m_isOnOrder, false)) {
        m_slowUntil = m_list.path().back().at;
    }
    m_replan.setNow();
    emit m_control.routeExtended(m_id);
}

void Train::watch(PathView points)
{
    for (const PathPoint& point : points) {
        m_control.assign(point.heading, m_id);
    }
    if (const auto counter = m_list.overrunCounter()) {
        m_control.assign(*counter, m_id);
    }
}

void Train::turn(Heading signal, Length kept)
{
    m_list.turn(m_position, signal, kept);
    m_turningSignal.reset();
    m_held = false;
    m_ordersFrom = m_position;
    m_backward = !m_backward;
    m_control.m_field.drive(m_id, 0, m_backward);
    watch(m_list.path());
    extendRoute();
}

/// Draws a new curve from where the train is on the old one, to its stop or to the end of its route list.
void Train::replan()
{
    if (m_phase == Phase::Stopping) {
        return; // comeToRest() will.
    }
    if (m_throttle == Speed() && m_phase == Phase::Starting) {
        m_phase = Phase::Standing;
        m_next.cancel();
    }
    const bool isRestarting = m_scheduler.now() < m_restartAt;
    if (isRestarting) {
        m_replan.set(m_restartAt);
    }
    if (m_held || isRestarting || (isImmobile() && isStanding())) {
        emit m_control.replanned(m_id);
        return;
    }
    reckon();
    const PathPoint* stop = find(m_orders.stop);
    const PathPoint* timingPoint = find(m_orders.timingPoint);
    SpeedProfile profile = profileTo(stop != nullptr ? *stop : m_list.path().back());
    SpeedCurve curve = curveOver(profile, timingPoint);
    if (needsEmergencyBraking(curve)) {
        emergencyStop(phrase("the route was taken back within the braking distance"));
        resume();
        return;
    }
    m_slopes = std::move(profile.slopes);
    m_curve = std::move(curve);
    m_plan = toLevels(m_curve, m_vehicle.levels, m_level);
    m_timingAt = timingPoint != nullptr ? timingPoint->at : Length::unlimited();

    if (m_phase == Phase::Moving) {
        drive();
    } else if (m_phase == Phase::Starting) {
        m_next.set(m_startedAt + toDuration(m_plan.leadIn));
    } else if (stop != nullptr ||
               (!m_plan.stages.empty() && m_curve.back().at - m_position > (m_berth ? 1_m : shortestApproach))) {
        m_phase = Phase::Starting;
        m_startedAt = m_scheduler.now();
        m_next.set(m_startedAt + toDuration(m_plan.leadIn));
        emit m_control.started(m_id);
    }
    emit m_control.replanned(m_id);
}

/// Sets the level for the present place, and the alarm for the next place at which something is to be done.
void Train::drive()
{
    m_next.cancel();
    const std::size_t stage = stageAt(m_plan, m_position);
    if (stage == m_plan.stages.size()) {
        setLevel(0);
        m_phase = Phase::Stopping;
        m_next.set(m_scheduler.now() + toDuration(m_plan.runOut));
    } else {
        setLevel(m_plan.stages[stage].level);
        const Length next = std::min(m_plan.stages[stage].until, m_timingAt);
        if (next <= m_list.nextCounter()) {
            m_next.set(m_scheduler.now() + roundedUp((next - m_position) / speed()));
        }
    }
    if (m_position >= m_timingAt - justBeyond) {
        m_ordersFrom = std::exchange(m_timingAt, Length::unlimited()) + justBeyond;
        m_orders.timingPoint.reset();
        emit m_control.passedTimingPoint(m_id);
    }
}

void Train::wake()
{
    reckon();
    if (m_phase == Phase::Stopping) {
        comeToRest();
    } else {
        m_phase = Phase::Moving;
        drive();
    }
}

void Train::comeToRest()
{
    m_phase = Phase::Standing;
    m_replan.setNow();
    const PathPoint* stop = find(m_orders.stop);
    // The stop may have come into the route list only while the train was stopping for a signal before it.
    if (stop != nullptr && profileTo(*stop).limits.back().from < m_curve.back().at + 1_m) {
        m_held = true;
        m_ordersFrom = stop->at + justBeyond;
        m_orders = {};
        emit m_control.arrived(m_id);
    } else {
        m_hasHalted = true;
        emit m_control.halted(m_id);
    }
}

void Train::reckon()
{
    const Length reached = position();
    m_height += rise(m_slopes, m_position, reached);
    m_position = reached;
    m_reckonedAt = m_scheduler.now();
}

void Train::setLevel(std::size_t level)
{
    if (std::exchange(m_level, level) != level) {
        m_control.m_field.drive(m_id, m_vehicle.levels[level].step, m_backward);
        emit m_control.levelChanged(m_id, {speed(), m_position, m_height});
    }
}

const PathPoint* Train::find(std::optional<ElementId> element) const
{
    const Path& path = m_list.path();
    const auto found = std::ranges::find_if(
        path, [&](const PathPoint& point) { return point.heading.element == element && point.at >= m_ordersFrom; });
    return found == path.end() ? nullptr : &*found;
}

SpeedProfile Train::profileTo(const PathPoint& target) const
{
    SpeedProfile profile = drivingProfile(m_network, m_vehicle, m_list.path(), m_list.conditions(), target);
    if (const Length until = std::min(m_slowUntil, target.at); position() < until) {
        imposeLimit(profile, position(), until, m_vehicle.levels.within(speedOnOrder));
    }
    const auto& restrictions = m_control.m_field.restrictions();
    const auto sections =
        restrictions.empty() ? std::vector<RouteSection>() : sectionsOn(m_network.infrastructure, m_list.path());
    for (std::size_t i = 0; i < sections.size(); ++i) {
        if (const auto found = restrictions.find(sections[i].circuit); found != restrictions.end()) {
            // One that is imposed within the braking distance is reached as soon as service braking can.
            const Speed speed = m_vehicle.levels.within(found->second);
            const Length from =
                std::max(sections[i].from, position() + brakingDistance(motion().speed, speed, m_vehicle.braking));
            const Length to = (i + 1 < sections.size() ? sections[i + 1].from : target.at) + m_vehicle.length;
            if (from < to) {
                imposeLimit(profile, from, to, speed);
            }
        }
    }
    return profile;
}

SpeedCurve Train::curveOver(SpeedProfile& profile, const PathPoint* timingPoint) const
{
    if (!m_throttle) {
        if (timingPoint != nullptr) {
            slowFor(profile, m_vehicle, motion(), timingPoint->at, m_passingLimit);
        }
        return fastestRun(m_vehicle, profile, motion(), m_guidance);
    }
    if (m_throttle > Speed()) {
        const Speed wanted = m_berth ? std::min(*m_throttle, shuntingSpeed) : *m_throttle;
        return fastestRun(m_vehicle, profile, motion(), cruisingAt(m_vehicle.levels.within(wanted)));
    }
    const Length rest = position() + brakingDistance(motion().speed, {}, m_vehicle.braking);
    if (rest < profile.limits.back().from) {
        std::erase_if(profile.limits, [&](const SpeedLimit& limit) { return limit.from >= rest; });
        profile.limits.push_back({rest, {}});
    }
    return fastestRun(m_vehicle, profile, motion());
}

/// A new curve may begin a little slower than the train is: it then drops a level or two at once.
bool Train::needsEmergencyBraking(const SpeedCurve& curve) const
{
    return motion().speed > curve.front().speed + 10_kmh;
}

} // namespace raillab
