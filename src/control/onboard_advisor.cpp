#include "raillab/control/onboard_advisor.h"

#include "raillab/advice/speed_trace.h"
#include "raillab/advice/strategy.h"

#include <fmt/format.h>

namespace raillab {
namespace {

/// Trains aim a little behind their time, so that rounding never makes them early, and keep their speed while they
/// would arrive within this much of the aim.
constexpr Seconds aimBehind = seconds(0.4);
constexpr Seconds earliness = seconds(0.3);
constexpr Seconds lateness = seconds(1);

/// With less than this to go, a change of speed would be large and gain next to nothing.
constexpr Seconds finalApproach = seconds(15);

/// A forecast may move by this much before the advice does, or else every new one would cost a change of speed.
constexpr Seconds jitter = seconds(2);

CruisingAdvice steadyCruising(const SignalApproach& approach, std::vector<TimeCorridor> corridors, Speed before)
{
    const CruisingAdvice strict = cruisingThrough(approach, corridors);
    if (strict.speed >= before) {
        return strict;
    }
    for (TimeCorridor& corridor : corridors) {
        corridor.earliest -= corridor.lacksApproach ? jitter : Seconds();
    }
    return {cruisingThrough(approach, corridors).speed >= before ? before : strict.speed, strict.until};
}

/// Empty if the train is to cruise.
Guidance steadyCoasting(const SignalApproach& approach, std::span<const TimeCorridor> corridors,
                        CruisingAdvice cruising, const Guidance& before)
{
    const auto last = std::ranges::find(corridors, cruising.until, &TimeCorridor::signal);
    if (last == corridors.end() || cruising.speed == Speed::unlimited()) {
        return {};
    }
    if (!before.empty() && abs(approach.entranceUnder(before, last->signal).time - last->earliest) < jitter) {
        return before;
    }
    return coastingThrough(approach, corridors, cruising, before.empty() ? jitter : Seconds()).value_or(Guidance());
}

} // namespace

OnboardAdvisor::OnboardAdvisor(const Scenario& scenario, const WorkingPlan& plan, const Schedule& schedule,
                               const LiveTimetable& timetable, TrainControl& trains, const Scheduler& scheduler)
    : m_scenario(scenario), m_network(*scenario.network), m_settings(scenario.settings.advice), m_plan(plan),
      m_schedule(schedule), m_timetable(timetable), m_trains(trains), m_scheduler(scheduler),
      m_cabs(m_network.fleet.size())
{
}

void OnboardAdvisor::advise(VehicleId vehicle)
{
    const auto listed = m_timetable.stepsInRouteList(vehicle);
    if (!listed) {
        show(vehicle, std::nullopt);
        return;
    }
    const Speed passing = keepTime(vehicle, *listed);
    const Guidance& onTime = m_cabs[vehicle].onTime;
    const Guidance advice = keepCorridors(vehicle, *listed);
    const Guidance trace = keepTrace(vehicle, *listed);
    Train& train = m_trains[vehicle];
    train.recommend(lowerOf(advice, trace.empty() ? onTime : trace), trace.empty() ? passing : Speed::unlimited());
    const Speed speed = regimeAt(advice, train.position()).cruise;
    show(vehicle, speed < regimeAt(onTime, train.position()).cruise ? std::optional(speed) : std::nullopt);
}

void OnboardAdvisor::adviseAnew(VehicleId vehicle)
{
    m_cabs[vehicle].leg.reset();
    shiftUnadvised(vehicle);
    advise(vehicle);
}

void OnboardAdvisor::follow(const std::vector<SignalCorridor>& forecast)
{
    Table<VehicleId, std::vector<SignalCorridor>> own(m_cabs.size());
    std::ranges::for_each(forecast, [&](const SignalCorridor& each) { own[each.passage.vehicle].push_back(each); });
    for (const VehicleId vehicle : m_trains.vehicles()) {
        Cab& cab = m_cabs[vehicle];
        const bool wasAdvised = cab.cruising < Speed::unlimited() || !cab.crossing.empty();
        const bool isNews = std::exchange(cab.forecast, own[vehicle]) != own[vehicle];
        const auto listed = isNews ? m_timetable.stepsInRouteList(vehicle) : std::nullopt;
        // A train that its corridors do not hinder runs just as it would without them.
        if (listed && (wasAdvised || !keepCorridors(vehicle, *listed).empty())) {
            advise(vehicle);
        }
    }
}

Result<> OnboardAdvisor::follow(const message::TimeCorridor& message)
{
    const auto passage = findPassage(m_network, m_plan, message.train,
                                     m_network.infrastructure.lookUpSignal(message.station, message.signal),
                                     [this](VehicleId each) { return passedBy(each); });
    if (!passage || !passage->isAhead(m_plan, passedBy(passage->vehicle))) {
        return passage ? Refusal{fmt::format("{} has passed {} {}", message.train, message.station, message.signal)}
                       : passage.error();
    }
    const auto meant = [&](std::optional<LabTime> time) {
        return time ? std::optional(nearestTo(m_scheduler.now(), *time)) : std::nullopt;
    };
    const SignalCorridor corridor{*passage, meant(message.earliest), meant(message.latest)};
    if (corridor.latest && corridor.latest < corridor.earliest) {
        return Refusal{fmt::format("the corridor of {} ends before it begins", message.train)};
    }
    auto& sent = m_cabs[passage->vehicle].sent;
    sent.erase(*passage);
    if (corridor.earliest || corridor.latest) {
        sent.emplace(*passage, corridor);
    }
    advise(passage->vehicle);
    return Done{};
}

std::vector<SignalCorridor> OnboardAdvisor::corridorsOf(VehicleId vehicle) const
{
    const Cab& cab = m_cabs[vehicle];
    if (cab.sent.empty() && cab.forecast.empty()) {
        return {};
    }
    std::map<Passage, SignalCorridor> all = cab.sent;
    for (SignalCorridor corridor : cab.forecast) {
        if (!corridor.passage.isAhead(m_plan, m_timetable.duty(vehicle).progress)) {
            corridor = {.passage = corridor.passage, .latest = corridor.latest}; // The route is set.
        }
        all.emplace(corridor.passage, corridor);
    }
    std::vector<SignalCorridor> corridors;
    std::ranges::copy_if(
        all | std::views::values, std::back_inserter(corridors),
        [&, passed = passedBy(vehicle)](const auto& each) { return each.passage.isAhead(m_plan, passed); });
    return corridors;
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
        return pointAt(fastestRun(data, profile, motion, each, target), target).time - available;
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

/// As far as the next stop.
Guidance OnboardAdvisor::keepCorridors(VehicleId vehicle, std::size_t listed)
{
    using enum AdviceSettings::Kind;
    Cab& cab = m_cabs[vehicle];
    const Train& train = m_trains[vehicle];
    const Duty& duty = m_timetable.duty(vehicle);
    const Waypoint& stop = m_timetable.nextStop(vehicle);
    const auto fromNow = [&](std::optional<LabTime> time, Seconds otherwise) {
        return time ? toSeconds(*time - train.motionTime()) : otherwise;
    };
    std::vector<TimeCorridor> corridors;
    std::optional<TimeCorridor> crossing;
    for (const auto& [passage, earliest, latest, clears, isCrossing] : corridorsOf(vehicle)) {
        if (passage.trip != duty.progress.trip || passage.step > stop.step) {
            break;
        }
        const TimeCorridor corridor{originOf(vehicle, listed) +
                                        m_plan.courseOf(vehicle, passage.trip).startSignals[passage.step],
                                    fromNow(clears ? clears : earliest, -Seconds::unlimited()),
                                    fromNow(latest, Seconds::unlimited()), clears.has_value()};
        // A train that stands at the signal sets off when it clears.
        if (clears && corridor.signal < train.position() + shortestApproach && train.isStanding()) {
            continue;
        }
        if (m_settings.kind == Corridor || cab.sent.contains(passage)) {
            corridors.push_back(corridor);
        } else if (isCrossing && !crossing) {
            crossing = corridor;
        }
    }
    if (!crossing && std::ranges::none_of(corridors, [](const auto& each) { return each.earliest > Seconds(); })) {
        cab.cruising = Speed::unlimited();
        cab.coasting.clear();
        cab.crossing.clear();
        return {};
    }
    const Trip& trip = m_timetable.tripOf(vehicle);
    const Vehicle& data = m_network.fleet[vehicle];
    const Leg leg =
        legTo(m_network, data, trip, m_plan.callsOf(trip), static_cast<std::size_t>(&stop - trip.waypoints.data()),
              train.routeList().path(), train.routeList().conditions(), listed, train.position());
    const SignalApproach approach{data, m_network.rules, leg.profile, train.motion(), m_settings.leastSpeed};
    const CruisingAdvice cruising = steadyCruising(approach, corridors, cab.cruising);
    cab.coasting = steadyCoasting(approach, corridors, cruising, cab.coasting);
    cab.cruising = cruising.speed;
    cab.crossing = crossing ? cross(approach, *crossing, cab.crossing) : Guidance();
    if (cab.unadvised.empty() && (cab.cruising < Speed::unlimited() || !cab.crossing.empty())) {
        noteUnadvised(vehicle, listed, approach);
    }
    return lowerOf(cab.coasting.empty() ? cruisingAt(cab.cruising) : cab.coasting, cab.crossing);
}

Guidance OnboardAdvisor::cross(const SignalApproach& approach, const TimeCorridor& corridor,
                               const Guidance& before) const
{
    const auto lateUnder = [&](const Guidance& guidance) {
        return approach.entranceUnder(guidance, corridor.signal).time - corridor.earliest;
    };
    if (lateUnder({}) > -jitter) {
        return {};
    }
    if (abs(lateUnder(before)) < jitter) {
        return before;
    }
    const auto advice = (m_settings.kind == AdviceSettings::Kind::Simple ? simpleCrossingAdvice : crossingAdvice)(
        approach, corridor.signal, corridor.earliest);
    // By simple dynamics the train is never quite where it should be, and a small correction is not passed on.
    if (advice && m_settings.kind == AdviceSettings::Kind::Simple &&
        abs(advice->speed - regimeAt(before, approach.start.at).ceiling) < 3_kmh) {
        return before;
    }
    // A train that must stop at the signal anyway has no reason to hurry there.
    return advice ? advice->guidance() : cruisingAt(approach.vehicle.levels.within(approach.leastSpeed));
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
                              [origin = originOf(vehicle, listed)](Regime& each) { each.from += origin; });
    }
    return logged->second;
}

Length OnboardAdvisor::originOf(VehicleId vehicle, std::size_t listed) const
{
    const auto& signalPlaces = m_plan.courseOf(vehicle, m_timetable.duty(vehicle).progress.trip).startSignals;
    const Length end = m_trains[vehicle].routeList().path().back().at;
    if (listed == 0) {
        return end - signalPlaces.front();
    }
    const PathView last = m_timetable.tripOf(vehicle).steps[listed - 1].route->fromStart();
    return end - (last.back().at - last.front().at) - signalPlaces[listed - 1];
}

std::optional<LabTime> OnboardAdvisor::unadvisedBraking(VehicleId vehicle) const
{
    const auto& times = m_cabs[vehicle].unadvised;
    const bool isNext = !times.empty() && times.begin()->first.step == m_timetable.duty(vehicle).progress.lockedSteps;
    return isNext ? std::optional(times.begin()->second) : std::nullopt;
}

UnadvisedBrakings OnboardAdvisor::unadvisedBrakings() const
{
    UnadvisedBrakings all;
    for (const VehicleId vehicle : m_trains.vehicles()) {
        if (unadvisedBraking(vehicle)) {
            all.insert(*m_cabs[vehicle].unadvised.begin());
        }
    }
    return all;
}

/// A client that sends corridors sees to the order of the trains itself.
void OnboardAdvisor::noteUnadvised(VehicleId vehicle, std::size_t listed, const SignalApproach& approach)
{
    Cab& cab = m_cabs[vehicle];
    const auto [trip, locked] = m_timetable.duty(vehicle).progress;
    for (std::size_t step = locked; step <= m_timetable.nextStop(vehicle).step && !cab.forecast.empty(); ++step) {
        const Length signal = originOf(vehicle, listed) + m_plan.courseOf(vehicle, trip).startSignals[step];
        cab.unadvised[{vehicle, trip, step, m_timetable.tripOf(vehicle).steps[step].route->start}] =
            m_trains[vehicle].motionTime() + toDuration(approach.entranceUnder(cab.onTime, signal).time);
    }
}

/// A route that was set late would have held the train up for that long.
void OnboardAdvisor::shiftUnadvised(VehicleId vehicle)
{
    auto& times = m_cabs[vehicle].unadvised;
    while (!times.empty() && !times.begin()->first.isAhead(m_plan, m_timetable.duty(vehicle).progress)) {
        const Duration wait = std::max(m_scheduler.now() - times.begin()->second, Duration());
        times.erase(times.begin());
        std::ranges::for_each(times, [&](auto& each) { each.second += wait; });
    }
}

/// With the steps whose signals lie behind it.
TripProgress OnboardAdvisor::passedBy(VehicleId vehicle) const
{
    TripProgress progress = m_timetable.duty(vehicle).progress;
    const auto isAhead = [&](std::size_t step) {
        const Train& train = m_trains[vehicle];
        return locate(train.routeList().path(), m_timetable.tripOf(vehicle).steps[step].route->start, train.position());
    };
    while (progress.lockedSteps > 0 && isAhead(progress.lockedSteps - 1)) {
        --progress.lockedSteps;
    }
    return progress;
}

void OnboardAdvisor::show(VehicleId vehicle, std::optional<Speed> speed)
{
    if (std::exchange(m_cabs[vehicle].shown, speed) != speed) {
        emit advised(vehicle, speed);
    }
}

} // namespace raillab
