#include "retiming.h"

namespace raillab {

RunState::RunState(const Picture& picture, const Forecast& forecast, RunId run) : m_picture(&picture), m_run(run)
{
    const std::vector<CallResult>& calls = forecast.runs[run].calls;
    const auto isOver = [&](std::size_t call) {
        const bool isPast =
            calls[call].departure.value_or(calls[call].arrival.value_or(LabTime::max())) <= picture.now();
        return canBeDelayed(planned().calls[call]) ? calls[call].departure && isCommittedBeyond(call) : isPast;
    };
    while (m_next < calls.size() && isOver(m_next)) {
        ++m_next;
    }
    if (m_next == calls.size()) {
        return;
    }
    const auto arrival = calls[m_next].arrival;
    m_hasArrival = m_next == 0 || (arrival && *arrival <= picture.now() && planned().calls[m_next].stops());
    m_lastTime = !m_hasArrival ? toSeconds(*calls[m_next - 1].departure)
                 : arrival     ? toSeconds(*arrival)
                               : -Seconds::unlimited();
    const VehicleId vehicle = planned().vehicle;
    if (!m_hasArrival && m_lastTime < toSeconds(picture.now())) {
        const CurvePoint now = upTo(picture.presentTripOf(vehicle), toSeconds(picture.now())).back();
        const Course& course = picture.plan().courseOf(vehicle, picture[vehicle].trip);
        const Course::Mark& mark = course.waypoints[waypointOf(trip(), m_next)];
        m_soonest = now.time + (now.at < mark.at ? timeTo(picture.network().fleet[vehicle], course.hops[mark.hop],
                                                          {now.at, now.speed}, {}, mark.at)
                                                 : Seconds());
    }
}

std::vector<RunState> RunState::allOf(const Picture& picture, const Forecast& forecast, Duration horizon)
{
    std::vector<RunState> states;
    for (const auto& runs : picture.planned().circulations(picture.network().fleet.size())) {
        for (const RunId run : runs) {
            const Run& planned = picture.planned().runs[run];
            if (picture.plan().tripOf(run) < picture[planned.vehicle].trip) {
                continue;
            }
            if (forecast.runs[run].blockedBy || planned.calls.front().firstTime() > picture.now() + horizon) {
                break;
            }
            if (const RunState state(picture, forecast, run); state.next() < planned.calls.size()) {
                states.push_back(state);
                break;
            }
        }
    }
    return states;
}

const Trip& RunState::trip() const
{
    return m_picture->plan().itineraries()[planned().vehicle].trips[m_picture->plan().tripOf(m_run)];
}

Seconds RunState::fastestRunTo(std::size_t call) const
{
    const Course& course = m_picture->plan().courseOf(planned().vehicle, m_picture->plan().tripOf(m_run));
    const auto soonest = [&](std::size_t each) {
        return planned().calls[each].arrival ? course.waypoints[waypointOf(trip(), each)].soonest : Seconds();
    };
    return std::max(soonest(call) - soonest(call - 1), call == m_next ? m_soonest - m_lastTime : Seconds());
}

bool RunState::isCommittedBeyond(std::size_t call) const
{
    return m_picture->leaves(m_run, call, (*m_picture)[planned().vehicle].claimedSteps);
}

std::optional<Decision> RunState::retime(std::size_t call, std::optional<Seconds> arrival, Seconds departure,
                                         Seconds margin, Phrase why) const
{
    const Call& current = m_picture->plan().timetable().runs[m_run].calls[call];
    const Seconds soon = toSeconds(m_picture->now()) + seconds(2);
    const auto differs = [&](std::optional<LabTime> set, std::optional<Seconds> wanted) {
        return set && wanted && abs(std::max(toSeconds(*set), soon) - std::max(*wanted, soon)) >= margin;
    };
    if (!differs(current.arrival, arrival) && !differs(current.departure, departure)) {
        return std::nullopt;
    }
    const auto onWire = [&](Seconds time) {
        return LabTime(std::chrono::round<std::chrono::seconds>(toDuration(std::max(time, soon))));
    };
    message::TimeChange change{planned().number, m_picture->network().infrastructure[current.station].code};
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
