#include "retiming/retiming.h"

namespace raillab {

RunState::RunState(const TrafficState& traffic, const Forecast& forecast, RunId run) : m_traffic(&traffic), m_run(run)
{
    const std::vector<CallResult>& calls = forecast.runs[run].calls;
    const auto isOver = [&](std::size_t call) {
        const bool isPast =
            calls[call].departure.value_or(calls[call].arrival.value_or(LabTime::max())) <= traffic.now();
        return canBeDelayed(planned().calls[call]) ? calls[call].departure && isCommittedBeyond(call) : isPast;
    };
    while (m_next < calls.size() && isOver(m_next)) {
        ++m_next;
    }
    if (m_next == calls.size()) {
        return;
    }
    const auto arrival = calls[m_next].arrival;
    m_hasArrival = m_next == 0 || (arrival && *arrival <= traffic.now() && planned().calls[m_next].stops());
    m_lastTime = !m_hasArrival ? toSeconds(*calls[m_next - 1].departure)
                 : arrival     ? toSeconds(*arrival)
                               : -Seconds::unlimited();
    const VehicleId vehicle = planned().vehicle;
    if (!m_hasArrival && m_lastTime < toSeconds(traffic.now())) {
        const CurvePoint now = upTo(traffic.presentTripOf(vehicle), toSeconds(traffic.now())).back();
        const Course& course = traffic.plan().courseOf(vehicle, traffic[vehicle].trip);
        const Course::Mark& mark = course.waypoints[waypointOf(trip(), m_next)];
        m_soonest = now.time + (now.at < mark.at ? timeTo(traffic.network().fleet[vehicle], course.hops[mark.hop],
                                                          {now.at, now.speed}, {}, mark.at)
                                                 : Seconds());
    }
}

std::vector<RunState> RunState::allOf(const TrafficState& traffic, const Forecast& forecast, Duration horizon)
{
    std::vector<RunState> states;
    for (const auto& runs : traffic.planned().circulations(traffic.network().fleet.size())) {
        for (const RunId run : runs) {
            const Run& planned = traffic.planned().runs[run];
            if (planned.isCancelled || traffic.plan().tripOf(run) < traffic[planned.vehicle].trip) {
                continue;
            }
            if (forecast.runs[run].blockedBy || planned.calls.front().firstTime() > traffic.now() + horizon) {
                break;
            }
            if (const RunState state(traffic, forecast, run); state.next() < planned.calls.size()) {
                states.push_back(state);
                break;
            }
        }
    }
    return states;
}

const Trip& RunState::trip() const
{
    return m_traffic->plan().itineraries()[planned().vehicle].trips[m_traffic->plan().tripOf(m_run)];
}

Seconds RunState::fastestRunTo(std::size_t call) const
{
    const Course& course = m_traffic->plan().courseOf(planned().vehicle, m_traffic->plan().tripOf(m_run));
    const auto soonest = [&](std::size_t each) {
        return planned().calls[each].arrival ? course.waypoints[waypointOf(trip(), each)].soonest : Seconds();
    };
    return std::max(soonest(call) - soonest(call - 1), call == m_next ? m_soonest - m_lastTime : Seconds());
}

bool RunState::isCommittedBeyond(std::size_t call) const
{
    return m_traffic->leaves(m_run, call, (*m_traffic)[planned().vehicle].claimedSteps);
}

std::optional<Decision> RunState::retime(std::size_t call, std::optional<Seconds> arrival, Seconds departure,
                                         Seconds margin, Phrase why) const
{
    const Call& current = m_traffic->plan().timetable().runs[m_run].calls[call];
    const Seconds soon = toSeconds(m_traffic->now()) + seconds(2);
    const auto differs = [&](std::optional<LabTime> set, std::optional<Seconds> wanted) {
        return set && wanted && abs(std::max(toSeconds(*set), soon) - std::max(*wanted, soon)) >= margin;
    };
    if (!differs(current.arrival, arrival) && !differs(current.departure, departure)) {
        return std::nullopt;
    }
    const auto onWire = [&](Seconds time) {
        return LabTime(std::chrono::round<std::chrono::seconds>(toDuration(std::max(time, soon))));
    };
    message::TimeChange change{planned().number, m_traffic->network().infrastructure[current.station].code};
    if (current.arrival && (arrival || !current.stops())) {
        change.arrival = onWire(arrival.value_or(departure));
    }
    if (current.departure) {
        const LabTime there = change.arrival.value_or(current.arrival.value_or(LabTime::min()));
        change.departure = current.stops() ? std::max<LabTime>(onWire(departure), there + 1s) : there;
    }
    const std::string time = formatClock(change.departure ? *change.departure : *change.arrival);
    Phrase what = !change.departure || !current.stops()
                      ? phrase("%1 is to be at %2 at %3", change.train, change.station, time)
                  : change.arrival ? phrase("%1 is to stop at %2 from %3 until %4", change.train, change.station,
                                            formatClock(*change.arrival), time)
                                   : phrase("%1 stops at %2 until %3", change.train, change.station, time);
    return Decision{planned().vehicle, {change}, std::move(what), std::move(why), {}};
}

} // namespace raillab
