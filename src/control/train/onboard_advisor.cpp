#include "raillab/control/train/onboard_advisor.h"

#include "raillab/advice/speed_trace.h"
#include "raillab/advice/strategy.h"

namespace raillab {
namespace {

/// Trains aim a little behind their time, so that rounding never makes them early, and keep their speed while they
/// would arrive within this much of the aim.
constexpr Seconds aimBehind = seconds(0.4);
constexpr Seconds earliness = seconds(0.3);
constexpr Seconds lateness = seconds(1);

/// With less than this to go, a change of speed would be large and gain next to nothing.
constexpr Seconds finalApproach = seconds(15);

} // namespace

OnboardAdvisor::OnboardAdvisor(const Scenario& scenario, const WorkingPlan& plan, const Schedule& schedule,
                               const LiveTimetable& timetable, TrainControl& trains, Autopilot& autopilot,
                               const Scheduler& scheduler)
    : m_scenario(scenario), m_network(*scenario.network), m_settings(scenario.settings.advice), m_plan(plan),
      m_schedule(schedule), m_timetable(timetable), m_trains(trains), m_autopilot(autopilot),
      m_corridors(scenario, plan, timetable, trains, scheduler), m_cabs(m_network.fleet.size())
{
}

void OnboardAdvisor::advise(VehicleId vehicle)
{
    const auto listed = m_timetable.stepsInRouteList(vehicle);
    if (!listed) {
        show(vehicle, std::nullopt);
        return;
    }
    if (m_autopilot.legOf(vehicle) != nullptr) {
        const Guidance steered = m_autopilot.steer(vehicle, m_timetable.originOf(vehicle, *listed));
        m_trains[vehicle].recommend(
            lowerOf(m_corridors.guidanceFor(vehicle, *listed, m_cabs[vehicle].onTime), steered));
        show(vehicle, m_autopilot.advisedSpeed(vehicle));
        return;
    }
    const Speed passing = keepTime(vehicle, *listed);
    const Guidance& onTime = m_cabs[vehicle].onTime;
    const Guidance advice = m_corridors.guidanceFor(vehicle, *listed, m_cabs[vehicle].onTime);
    const Guidance trace = keepTrace(vehicle, *listed);
    Train& train = m_trains[vehicle];
    train.recommend(lowerOf(advice, trace.empty() ? onTime : trace), trace.empty() ? passing : Speed::unlimited());
    const Speed speed = regimeAt(advice, train.position()).cruise;
    show(vehicle, speed < regimeAt(onTime, train.position()).cruise ? std::optional(speed) : std::nullopt);
}

void OnboardAdvisor::adviseAnew(VehicleId vehicle)
{
    m_cabs[vehicle].leg.reset();
    m_corridors.shiftUnadvised(vehicle);
    advise(vehicle);
}

void OnboardAdvisor::follow(const std::vector<SignalCorridor>& forecast)
{
    Table<VehicleId, std::vector<SignalCorridor>> own(m_cabs.size());
    std::ranges::for_each(forecast, [&](const SignalCorridor& each) { own[each.passage.vehicle].push_back(each); });
    for (const VehicleId vehicle : m_trains.vehicles()) {
        const bool isNews = m_corridors.setForecast(vehicle, std::move(own[vehicle]));
        const auto listed = isNews ? m_timetable.stepsInRouteList(vehicle) : std::nullopt;
        // A train that its corridors do not hinder runs just as it would without them.
        if (listed && (m_corridors.isSlowed(vehicle) ||
                       !m_corridors.guidanceFor(vehicle, *listed, m_cabs[vehicle].onTime).empty())) {
            advise(vehicle);
        }
    }
}

Result<> OnboardAdvisor::follow(const message::TimeCorridor& message)
{
    const auto vehicle = m_corridors.take(message);
    if (!vehicle) {
        return vehicle.error();
    }
    advise(*vehicle);
    return Done{};
}

/// Returns the speed at which the next call may be passed.
Speed OnboardAdvisor::keepTime(VehicleId vehicle, std::size_t listed)
{
    Guidance& guidance = m_cabs[vehicle].onTime;
    const Train& train = m_trains[vehicle];
    const Trip& trip = m_timetable.tripOf(vehicle);
    const std::size_t waypoint = m_timetable.duty(vehicle).waypoint;
    const auto call = trip.waypoints[waypoint].call;
    // The first call of a train from the yard is where its delay at entry shows, so it is never early there.
    if (!trip.run || !call || (m_settings.strategy == Strategy::FlatOut && *call > 0)) {
        guidance.clear();
        return Speed::unlimited();
    }
    const Seconds available = toSeconds(m_schedule.arrival(*trip.run, *call) - train.motionTime()) + aimBehind;
    const Vehicle& data = m_network.fleet[vehicle];
    const auto passingLimit = [&](Seconds soonest) {
        return m_settings.strategy == Strategy::FlatOut
                   ? Speed::unlimited()
                   : m_schedule.passingLimit(data, *trip.run, waypoint, train.motionTime() + toDuration(soonest));
    };
    if (available < Seconds() && passingLimit({}) == Speed::unlimited()) {
        guidance.clear();
        return Speed::unlimited();
    }
    const Motion motion = train.motion();
    const RouteList& list = train.routeList();
    auto& leg = m_cabs[vehicle].leg;
    if (!leg || leg->first != listed) {
        leg = {listed, legTo(m_network, data, trip, m_plan.callsOf(trip), waypoint, list.path(), list.conditions(),
                             listed, motion.at)};
    }
    SpeedProfile profile = leg->second.profile;
    const Length target = leg->second.target;
    const Speed passing = passingLimit((target - motion.at) / data.topSpeed);
    slowFor(profile, data, motion, target, passing);
    const auto lateUnder = [&](const Guidance& each) {
        return timeTo(data, profile, motion, each, target) - available;
    };
    const Seconds late = lateUnder(guidance);
    const bool nearlyThere = available < finalApproach && abs(late) < 2 * lateness;
    // A train that cruises is mostly a little late, and one level more would make it early. That is quickly seen.
    const auto mustStay = [&] {
        const bool cruises = m_settings.strategy == Strategy::Cruising && !guidance.empty();
        const std::size_t above = cruises ? data.levels.atMost(guidance.front().ceiling) + 1 : data.levels.size();
        return above < data.levels.size() && lateUnder(cruisingAt(data.levels[above].speed)) < Seconds();
    };
    if (!nearlyThere && (late < -earliness || (late > lateness && !mustStay()))) {
        guidance = guidanceFor(*call > 0 ? m_settings.strategy : Strategy::Cruising,
                               {data, {&profile, 1}, motion, target, available, true});
    }
    return passing;
}

Guidance OnboardAdvisor::keepTrace(VehicleId vehicle, std::size_t listed)
{
    const auto run = m_timetable.runOf(vehicle);
    if (m_settings.kind != AdviceSettings::Kind::Logged || !run || !m_scenario.traces.contains(*run)) {
        return {};
    }
    auto& logged = m_cabs[vehicle].logged;
    if (!logged || logged->first != *run) {
        logged = {*run, guidanceAlong(m_scenario.traces.at(*run), m_network.fleet[vehicle])};
        std::ranges::for_each(logged->second,
                              [origin = m_timetable.originOf(vehicle, listed)](Regime& each) { each.from += origin; });
    }
    return logged->second;
}

void OnboardAdvisor::show(VehicleId vehicle, std::optional<Speed> speed)
{
    if (std::exchange(m_cabs[vehicle].shown, speed) != speed) {
        emit advised(vehicle, speed);
    }
}

} // namespace raillab
