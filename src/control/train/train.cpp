#include "raillab/control/train/train.h"

#include "raillab/control/train/train_control.h"

#include <algorithm>
#include <utility>

namespace raillab {
namespace {

/// For so long a train keeps its level for a counter's report that may only be late. Braking would have taken off
/// about 1 km/h.
constexpr Seconds reportGrace = seconds(0.5);

} // namespace

Train::Train(TrainControl& control, const Network& network, Scheduler& scheduler, FieldLevel& field, Watchers& watchers,
             VehicleId id, const Itinerary& itinerary)
    : m_control(control), m_network(network), m_scheduler(scheduler), m_field(field), m_id(id),
      m_vehicle(network.fleet[id]), m_number(m_vehicle.name),
      m_list(network.infrastructure, m_vehicle, itinerary.placement),
      m_reckoning(scheduler, m_list, itinerary.placement.head), m_authority(network, id, m_list, field, watchers),
      m_orders(locate(m_list.path(), itinerary.start.at.element).value_or(itinerary.placement.head)),
      m_driver(m_vehicle), m_lastLocated(itinerary.placement.head), m_backward(m_vehicle.startsBackward),
      m_next(scheduler, [this] { wake(); }), m_replan(scheduler, [this] { replan(); }), m_rollOut(scheduler, [this] {
          announceRest();
          m_replan.setNow(); // It may now take a route that it was refused.
      })
{
}

void Train::setOrders(Orders orders)
{
    m_orders.give(orders, position() - m_vehicle.length);
    m_replan.setNow();
}

void Train::release(bool turn)
{
    m_held = turn;
    m_authority.awaitTurn(!turn ? std::nullopt : m_shunting ? signalToShuntBack() : m_list.signalBehind(position()));
    if (const auto signal = m_authority.turningSignal()) {
        signalChanged(signal->element);
    }
    m_replan.setNow();
}

void Train::hold()
{
    m_held = true;
    m_authority.awaitTurn(std::nullopt);
    m_replan.setNow();
}

void Train::recommend(Guidance guidance, Speed passing)
{
    if (m_driver.recommend(std::move(guidance), passing)) {
        m_replan.setNow();
    }
}

void Train::emergencyStop(const Phrase& cause, Restraint restraint)
{
    const bool wasDriven = !isStanding();
    m_restraints.insert(restraint);
    if (speed() > Speed()) {
        m_rollOut.set(m_scheduler.now() + roundedUp(speed() / m_reckoning.weakestBraking(m_vehicle)));
        setLevel(0);
        m_field.throttles().stopAtOnce(m_id);
    }
    m_next.cancel();
    setPhase(Phase::Standing);
    if (wasDriven) {
        emit m_control.stoppedInEmergency(m_id, cause);
    }
}

void Train::resume(Restraint restraint)
{
    m_restraints.erase(restraint);
    m_replan.setNow();
    announceRest();
}

void Train::relocate()
{
    m_reckoning.correct(berth().head);
    m_list.recount(position());
    m_field.place(m_id, {m_list.path(), position()});
    m_rollOut.cancel();
    m_mayBeBehind = {};
    // It may now stand before a signal that has returned to stop while it was thought to be past.
    for (const auto& [heading, at] : Path(m_list.path())) {
        if (at > position() && m_network.infrastructure.signalAt(heading) != nullptr &&
            !m_field.aspects().mayPass(heading.element)) {
            signalChanged(heading.element);
        }
    }
}

void Train::setThrottle(std::optional<Speed> throttle)
{
    m_driver.setThrottle(throttle);
    m_replan.setNow();
}

void Train::setHalted(Driver::Halt cause, bool on)
{
    m_driver.setHalted(cause, on);
    m_replan.setNow();
}

void Train::setCeiling(Speed ceiling)
{
    m_driver.setCeiling(ceiling);
    m_replan.setNow();
}

void Train::beginShunting()
{
    m_shunting.emplace(m_network, m_vehicle, m_list, position());
    m_orders.withdraw();
    m_driver.setThrottle(Speed());
    release(false);
}

bool Train::isBackFromShunting() const
{
    return m_shunting && isStanding() && m_shunting->isBack(position());
}

void Train::endShunting()
{
    if (const Heading origin = m_shunting.value().origin(); m_list.end() != origin) {
        turn(origin, Length::unlimited()); // Its timetable may want it to turn again.
    }
    m_orders.countFrom(m_list.path().back().at);
    m_shunting.reset();
    m_driver.setThrottle(std::nullopt);
    hold();
}

void Train::axlePassed(const RouteList::Counter& due, Odometer::Fix doubt)
{
    if (!m_list.countAxle(due)) {
        return;
    }
    const PathPoint counter = due.point;
    m_lastLocated = counter.at;
    // A train that is ahead of its reckoning skips to the level for this place, and one that is behind goes back to it.
    m_reckoning.correct(counter.at + doubt.beyond);
    if (const Length behind = doubt.beyond + doubt.before; std::exchange(m_mayBeBehind, behind) < behind) {
        m_replan.setNow();
    }
    const Infrastructure& infrastructure = m_network.infrastructure;
    const Path& path = m_list.path();
    auto point = std::ranges::find_if(
        path, [&](const PathPoint& p) { return p.heading == counter.heading && p.at == counter.at; });
    while (point != path.begin() && !infrastructure[(--point)->heading.element].is<AxleCounter>()) {
        if (infrastructure.isMainSignal(point->heading) && !m_shunting) {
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
    using enum LinesideAuthority::Change;
    if (!m_field.aspects().mayPass(signal)) {
        m_reckoning.update();
    }
    switch (m_authority.signalChanged(signal, position())) {
    case Shortened:
        m_replan.setNow();
        break;
    case MayExtend:
        extendRoute();
        break;
    case MayTurn:
        turn(m_authority.turningSignal().value());
        break;
    case None:
        break;
    }
}

std::optional<Heading> Train::signalToShuntBack() const
{
    return m_shunting && isStanding() ? m_shunting->signalBehind(position()) : std::nullopt;
}

DrivingMode Train::mode() const
{
    switch (m_phase) {
    case Phase::Standing:
        return DrivingMode::Standing;
    case Phase::Starting:
        return DrivingMode::Accelerating;
    case Phase::Stopping:
        return DrivingMode::Braking;
    case Phase::Moving:
        break;
    }
    return m_driver.modeAt(position());
}

Motion Train::motion() const
{
    const Length at = position();
    return {at, m_phase == Phase::Moving ? pointAt(curve(), at).speed : Speed()};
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
    const Seconds elapsed = pointAt(curve(), position()).time + toSeconds(m_scheduler.now() - motionTime());
    return std::max(brakingPoint(curve(), m_reckoning.weakestBraking(m_vehicle)).time - elapsed, Seconds());
}

bool Train::canStopAt(ElementId stop) const
{
    const PathPoint* point = m_orders.find(m_list.path(), stop);
    return point == nullptr || !needsEmergencyBraking(fastestRun(m_vehicle, profileTo(*point), motion()));
}

void Train::extendRoute()
{
    m_reckoning.update();
    m_authority.extend(position());
    if (std::exchange(m_hasHalted, false) && isStanding()) {
        m_restartAt = m_scheduler.now() + m_network.rules.restart;
    }
    m_replan.setNow();
    emit m_control.routeExtended(m_id);
}

void Train::turn(Heading signal, Length kept)
{
    m_authority.turn(position(), signal, kept);
    m_held = false;
    m_orders.countFrom(position());
    m_backward = !m_backward;
    m_field.throttles().drive(m_id, 0, m_backward);
    emit m_control.turned(m_id);
    extendRoute();
    // If it has stopped short, it is now further on than it is reckoned to be.
    if (const Length room = m_list.path().back().at - m_network.rules.signalMargin - position();
        std::min(m_mayBeBehind, room) > Length()) {
        m_reckoning.correct(position() + std::min(m_mayBeBehind, room));
    }
}

/// Draws a new curve from where the train is on the old one, to its stop or to the end of its authority.
void Train::replan()
{
    if (m_phase == Phase::Stopping) {
        return; // comeToRest() will.
    }
    if (m_driver.wantsToStand() && m_phase == Phase::Starting) {
        setPhase(Phase::Standing);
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
    m_reckoning.update();
    const PathPoint* stop = m_orders.stopOn(m_list.path());
    const PathPoint* timingPoint = m_orders.timingPointOn(m_list.path());
    SpeedProfile profile = profileTo(stop != nullptr ? *stop : m_list.path().back());
    SpeedCurve drawn = m_driver.draw(profile, motion(), timingPoint, m_shunting.has_value());
    if (needsEmergencyBraking(drawn)) {
        emergencyStop(phrase("the route was taken back within the braking distance"));
        resume();
        return;
    }
    m_reckoning.setSlopes(std::move(profile.slopes));
    m_driver.follow(std::move(drawn), m_level);
    m_orders.expectTimingPoint(timingPoint);

    const LevelPlan& plan = m_driver.plan();
    if (m_phase == Phase::Moving) {
        drive();
    } else if (m_phase == Phase::Starting) {
        m_next.set(m_startedAt + toDuration(plan.leadIn));
    } else if (stop != nullptr ||
               (!plan.stages.empty() && curve().back().at - position() > (m_shunting ? 1_m : shortestApproach))) {
        setPhase(Phase::Starting);
        m_startedAt = m_scheduler.now();
        m_next.set(m_startedAt + toDuration(plan.leadIn));
        emit m_control.started(m_id);
    }
    emit m_control.replanned(m_id);
}

/// Sets the level for the present place, and the timer for the next place at which something is to be done.
void Train::drive()
{
    const LevelPlan& plan = m_driver.plan();
    const Length head = position();
    m_next.cancel();
    if (const std::size_t stage = stageAt(plan, head); stage < plan.stages.size()) {
        driveThrough(plan.stages[stage]);
    } else {
        setLevel(0);
        m_phase = Phase::Stopping;
        m_next.set(m_scheduler.now() + toDuration(plan.runOut));
    }
    if (m_orders.passTimingPoint(head)) {
        emit m_control.passedTimingPoint(m_id);
    }
}

/// While a counter's report is overdue, the train may be anywhere from that counter to where its speeds would have
/// taken it. So it runs at the lowest level that the plan has for any of those places. It does not stop, because it may
/// only be slow; the Tracker stops it once it cannot be.
void Train::driveThrough(const Stage& stage)
{
    const Length head = position();
    const Length overdue = m_reckoning.overdue();
    const bool isInDoubt = overdue > Length() && overdue >= speed() * reportGrace - metres(1e-6);
    const Length gained = std::max(head - m_lastLocated, Length()) * m_mayBeFaster;
    setLevel(isInDoubt ? m_driver.lowestLevel(head, head + overdue + gained) : stage.level);
    if (const Length next = std::min(stage.until, m_orders.timingPlace()); next <= m_list.nextCounter()) {
        m_next.set(m_scheduler.now() + roundedUp((next - head) / speed()));
    } else if (const auto slower = m_driver.fallsBelow(m_level, head)) {
        const Length mostGained = std::max(m_list.nextCounter() - m_lastLocated, Length()) * m_mayBeFaster;
        const Length way =
            std::max(*slower - mostGained, m_list.nextCounter() + speed() * reportGrace) - head - overdue;
        m_next.set(m_scheduler.now() + std::max<Duration>(roundedUp(way / speed()), 1ms));
    }
}

void Train::wake()
{
    m_reckoning.update();
    if (m_phase == Phase::Stopping) {
        comeToRest();
    } else {
        m_phase = Phase::Moving;
        drive();
    }
}

void Train::comeToRest()
{
    m_replan.setNow();
    setPhase(Phase::Standing);
    const PathPoint* stop = m_orders.stopOn(m_list.path());
    // The stop may have come into the route list only while the train was stopping for a signal before it.
    if (stop != nullptr && profileTo(*stop).limits.back().from < curve().back().at + 1_m) {
        m_held = true;
        m_orders.arriveAt(*stop);
        emit m_control.arrived(m_id);
    } else {
        m_hasHalted = true;
        emit m_control.halted(m_id);
    }
}

void Train::setLevel(std::size_t level)
{
    if (std::exchange(m_level, level) != level) {
        m_reckoning.setSpeed(m_vehicle.levels[level].speed);
        m_field.throttles().drive(m_id, m_vehicle.levels[level].step, m_backward);
        emit m_control.levelChanged(m_id, {speed(), position(), m_reckoning.height()});
    }
}

void Train::setPhase(Phase phase)
{
    m_phase = phase;
    announceRest();
}

void Train::announceRest()
{
    if (std::exchange(m_wasAtRest, isAtRest()) != isAtRest()) {
        emit m_control.restChanged(m_id, m_wasAtRest);
    }
}

SpeedProfile Train::profileTo(const PathPoint& target) const
{
    if (m_mayBeBehind == Length()) {
        return profileWithin(m_authority.current(), m_network, m_vehicle, motion(), target);
    }
    Vehicle lengthened = m_vehicle; // So it keeps each limit until its rear is past for certain.
    lengthened.length += m_mayBeBehind;
    return profileWithin(m_authority.current(), m_network, lengthened, motion(), target);
}

/// A new curve may begin a little slower than the train is: it then drops a level or two at once.
bool Train::needsEmergencyBraking(const SpeedCurve& curve) const
{
    return motion().speed > curve.front().speed + 10_kmh;
}

} // namespace raillab
