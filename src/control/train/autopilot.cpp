#include "raillab/control/train/autopilot.h"

namespace raillab {
namespace {

/// So near to its target, a train can neither gain nor lose time.
constexpr Seconds lastMoments = seconds(15);

} // namespace

Autopilot::Autopilot(const Scenario& scenario, const WorkingPlan& plan, const LiveTimetable& timetable,
                     const TrainControl& trains, const Scheduler& scheduler)
    : m_network(*scenario.network), m_settings(scenario.settings), m_plan(plan), m_timetable(timetable),
      m_trains(trains), m_scheduler(scheduler), m_tolerance(toSeconds(m_settings.ato.tolerance))
{
    for (const VehicleId vehicle : m_network.fleet.ids()) {
        if (m_settings.advice.kind == AdviceSettings::Kind::Envelope) {
            m_units.add({Random((m_settings.ato.driver.seed << 20U) + vehicle.index())});
        }
    }
}

void Autopilot::follow(VehicleId vehicle, std::map<std::size_t, Envelope> envelopes)
{
    Unit& unit = m_units[vehicle];
    unit.envelopes = std::move(envelopes);
    unit.isNews = true;
    unit.hasAsked = false;
}

const Envelope* Autopilot::envelopeOf(VehicleId vehicle) const
{
    if (m_units.empty() || m_timetable.duty(vehicle).state == Duty::State::Finished) {
        return nullptr;
    }
    const auto found = m_units[vehicle].envelopes.find(m_timetable.duty(vehicle).progress.trip);
    return found == m_units[vehicle].envelopes.end() ? nullptr : &found->second;
}

const EnvelopeLeg* Autopilot::legOf(VehicleId vehicle) const
{
    const Envelope* envelope = envelopeOf(vehicle);
    if (envelope == nullptr) {
        return nullptr;
    }
    const std::size_t waypoint = m_timetable.duty(vehicle).waypoint;
    const auto leg = std::ranges::find(*envelope, waypoint, &EnvelopeLeg::waypoint);
    return leg == envelope->end() || !m_timetable.tripOf(vehicle).waypoints[waypoint].call ? nullptr : &*leg;
}

Guidance Autopilot::steer(VehicleId vehicle, Length origin)
{
    Unit& unit = m_units[vehicle];
    unit.origin = origin;
    const EnvelopeLeg& leg = *legOf(vehicle);
    const std::pair key(m_timetable.duty(vehicle).progress.trip, leg.waypoint);
    const bool isNewLeg = std::exchange(unit.leg, key) != key;
    const bool isNews = std::exchange(unit.isNews, false);
    const bool isActive = m_settings.ato.hasActiveOnboard();
    const auto hasStrayed = [&] {
        const SpeedCurve& curve = unit.trajectory.curve;
        return abs(deviationOf(vehicle)) > m_tolerance &&
               curve.back().time - pointAt(curve, stateOf(vehicle).at).time > lastMoments;
    };
    if (isNewLeg || (isNews && !(isActive && keepsTo(leg, vehicle))) ||
        (isActive && stateOf(vehicle).speed == Speed())) {
        adopt(vehicle, leg);
    } else if (isActive && hasStrayed()) {
        emit escalated(vehicle, Tier::Onboard);
        adopt(vehicle, leg);
    }
    if (isActive ? unit.trajectory.curve.back().time > leg.arrival + m_tolerance : hasStrayed()) {
        ask(vehicle);
    }
    // All that mere tracking can do for a train that is behind is to hurry.
    Guidance guidance = !isActive && deviationOf(vehicle) > m_tolerance ? Guidance() : unit.driven;
    std::ranges::for_each(guidance, [&](Regime& regime) { regime.from += origin; });
    return guidance;
}

void Autopilot::checkDeparture(VehicleId vehicle)
{
    const EnvelopeLeg* leg = legOf(vehicle);
    if (leg != nullptr && leg->departure && m_timetable.duty(vehicle).state != Duty::State::Running &&
        toSeconds(m_scheduler.now()) > leg->departure->latest + m_tolerance) {
        ask(vehicle);
    }
}

std::optional<Autopilot::Status> Autopilot::statusOf(VehicleId vehicle) const
{
    const EnvelopeLeg* leg = legOf(vehicle);
    const Duty& duty = m_timetable.duty(vehicle);
    if (leg == nullptr || !m_units[vehicle].leg || m_units[vehicle].leg->first != duty.progress.trip) {
        return std::nullopt;
    }
    const bool runs = duty.state == Duty::State::Running && m_units[vehicle].leg->second == leg->waypoint;
    TimedRun run = runOf(vehicle, {});
    if (!runs && leg->departure) {
        run.start.time = std::max(run.start.time, leg->departure->earliest);
    }
    return Status{{run.start.at, run.start.speed},
                  runs ? deviationOf(vehicle) : Seconds(),
                  toLabTime(trajectoryThrough(Strategy::FlatOut, run).curve.back().time),
                  m_units[vehicle].hasAsked};
}

std::vector<SignalCorridor> Autopilot::windowsOf(VehicleId vehicle) const
{
    if (legOf(vehicle) == nullptr) {
        return {};
    }
    std::vector<SignalCorridor> windows;
    const Duty& duty = m_timetable.duty(vehicle);
    const Trip& trip = m_timetable.tripOf(vehicle);
    const auto add = [&](std::size_t step, Seconds earliest, Seconds latest) {
        if (step < trip.steps.size() && latest >= toSeconds(m_scheduler.now())) {
            windows.push_back({{vehicle, duty.progress.trip, step, trip.steps[step].route->start},
                               toLabTime(earliest),
                               toLabTime(latest)});
        }
    };
    for (const EnvelopeLeg& leg : *envelopeOf(vehicle)) {
        if (leg.departure && leg.waypoint < trip.waypoints.size()) {
            add(leg.waypoint == 0 ? 0 : trip.waypoints[leg.waypoint - 1].step + 1, leg.departure->earliest,
                leg.departure->latest);
        }
        std::ranges::for_each(leg.added,
                              [&](const AddedPoint& each) { add(each.step, each.gate.earliest, each.latest); });
    }
    return windows;
}

std::optional<Speed> Autopilot::advisedSpeed(VehicleId vehicle) const
{
    const Length at = stateOf(vehicle).at;
    const Speed speed = regimeAt(m_units[vehicle].trajectory.guidance, at).cruise;
    const bool isHeldBack =
        std::ranges::any_of(legOf(vehicle)->added, [&](const auto& each) { return each.gate.at > at; });
    return isHeldBack && speed > Speed() && speed < Speed::unlimited() ? std::optional(speed) : std::nullopt;
}

CurvePoint Autopilot::stateOf(VehicleId vehicle) const
{
    const Motion motion = m_trains[vehicle].motion();
    return {motion.at - m_units[vehicle].origin, motion.speed, toSeconds(m_trains[vehicle].motionTime())};
}

TimedRun Autopilot::runOf(VehicleId vehicle, Seconds arrival) const
{
    const Duty& duty = m_timetable.duty(vehicle);
    const Course& course = m_plan.courseOf(vehicle, duty.progress.trip);
    const Course::Mark& mark = course.waypoints[duty.waypoint];
    const CurvePoint state = stateOf(vehicle);
    return {m_network.fleet[vehicle],    course.hops[mark.hop], state, std::max(mark.at, state.at), arrival,
            m_settings.advice.leastSpeed};
}

/// A train that stands where its trajectory waits is not early.
Seconds Autopilot::deviationOf(VehicleId vehicle) const
{
    const CurvePoint state = stateOf(vehicle);
    const SpeedCurve& curve = m_units[vehicle].trajectory.curve;
    if (state.speed > Speed()) {
        return state.time - pointAt(curve, state.at).time;
    }
    return std::max(state.time - pointAt(curve, state.at + 1_m).time, Seconds());
}

/// Whether the trajectory was made for much the same leg.
bool Autopilot::keepsTo(const EnvelopeLeg& leg, VehicleId vehicle) const
{
    const Unit& unit = m_units[vehicle];
    const auto isSame = [&](Gate one, Gate other) {
        return one.at == other.at && abs(one.earliest - other.earliest) < m_tolerance;
    };
    const auto isAhead = [at = stateOf(vehicle).at](Gate gate) { return gate.at > at; };
    const std::vector<Gate> gates = leg.gates();
    return abs(unit.trajectory.curve.back().time - leg.arrival) < m_tolerance / 2 &&
           std::ranges::equal(unit.gates | std::views::filter(isAhead), gates | std::views::filter(isAhead), isSame);
}

void Autopilot::adopt(VehicleId vehicle, const EnvelopeLeg& leg)
{
    Unit& unit = m_units[vehicle];
    const TimedRun run = runOf(vehicle, leg.arrival);
    unit.gates = leg.gates();
    std::erase_if(unit.gates, [&](Gate gate) { return gate.at <= run.start.at || gate.at >= run.target; });
    unit.trajectory = m_settings.ato.hasActiveOnboard()
                          ? trajectoryThrough(m_settings.advice.strategyInEnvelope(), run, unit.gates)
                          : leg.trajectory;
    unit.driven = m_settings.ato.equipmentOf(vehicle) == Equipment::Advised
                      ? asDriven(unit.trajectory, unit.driven, run.vehicle, m_settings.ato.driver, unit.random)
                      : unit.trajectory.guidance;
}

/// Once for each envelope.
void Autopilot::ask(VehicleId vehicle)
{
    if (!std::exchange(m_units[vehicle].hasAsked, true)) {
        emit escalated(vehicle, m_settings.ato.hasActiveTrackside() ? Tier::Trackside : Tier::Management);
    }
}

} // namespace raillab
