#include "raillab/control/train/corridor_keeper.h"

#include <fmt/format.h>

namespace raillab {
namespace {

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

CorridorKeeper::CorridorKeeper(const Scenario& scenario, const WorkingPlan& plan, const LiveTimetable& timetable,
                               const TrainControl& trains, const Scheduler& scheduler)
    : m_network(*scenario.network), m_settings(scenario.settings.advice), m_plan(plan), m_timetable(timetable),
      m_trains(trains), m_scheduler(scheduler), m_cabs(m_network.fleet.size())
{
}

bool CorridorKeeper::setForecast(VehicleId vehicle, std::vector<SignalCorridor> forecast)
{
    const bool isNews = m_cabs[vehicle].forecast != forecast;
    m_cabs[vehicle].forecast = std::move(forecast);
    return isNews;
}

Result<VehicleId> CorridorKeeper::take(const message::TimeCorridor& message)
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
    return passage->vehicle;
}

std::vector<SignalCorridor> CorridorKeeper::corridorsOf(VehicleId vehicle) const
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

Guidance CorridorKeeper::guidanceFor(VehicleId vehicle, std::size_t listed, const Guidance& onTime)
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
        const TimeCorridor corridor{m_timetable.originOf(vehicle, listed) +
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
    if (cab.unadvised.empty() && cab.isSlowed()) {
        noteUnadvised(vehicle, listed, approach, onTime);
    }
    return lowerOf(cab.coasting.empty() ? cruisingAt(cab.cruising) : cab.coasting, cab.crossing);
}

Guidance CorridorKeeper::cross(const SignalApproach& approach, const TimeCorridor& corridor,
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

std::optional<LabTime> CorridorKeeper::unadvisedBraking(VehicleId vehicle) const
{
    const auto& times = m_cabs[vehicle].unadvised;
    const bool isNext = !times.empty() && times.begin()->first.step == m_timetable.duty(vehicle).progress.lockedSteps;
    return isNext ? std::optional(times.begin()->second) : std::nullopt;
}

UnadvisedBrakings CorridorKeeper::unadvisedBrakings() const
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
void CorridorKeeper::noteUnadvised(VehicleId vehicle, std::size_t listed, const SignalApproach& approach,
                                   const Guidance& onTime)
{
    Cab& cab = m_cabs[vehicle];
    const auto [trip, locked] = m_timetable.duty(vehicle).progress;
    for (std::size_t step = locked; step <= m_timetable.nextStop(vehicle).step && !cab.forecast.empty(); ++step) {
        const Length signal = m_timetable.originOf(vehicle, listed) + m_plan.courseOf(vehicle, trip).startSignals[step];
        cab.unadvised[{vehicle, trip, step, m_timetable.tripOf(vehicle).steps[step].route->start}] =
            m_trains[vehicle].motionTime() + toDuration(approach.entranceUnder(onTime, signal).time);
    }
}

/// A route that was set late would have held the train up for that long.
void CorridorKeeper::shiftUnadvised(VehicleId vehicle)
{
    auto& times = m_cabs[vehicle].unadvised;
    while (!times.empty() && !times.begin()->first.isAhead(m_plan, m_timetable.duty(vehicle).progress)) {
        const Duration wait = std::max(m_scheduler.now() - times.begin()->second, Duration());
        times.erase(times.begin());
        std::ranges::for_each(times, [&](auto& each) { each.second += wait; });
    }
}

/// With the steps whose signals lie behind it.
TripProgress CorridorKeeper::passedBy(VehicleId vehicle) const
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

} // namespace raillab
