#include "raillab/evaluation/run_score.h"

#include <algorithm>
#include <map>

namespace raillab {
namespace {

/// Passengers get on and off at planned stops, and wherever their train now begins or ends.
std::vector<Ride> actualRides(const Results& results)
{
    const Scenario& scenario = results.scenario();
    std::map<std::string, std::multimap<LabTime, std::pair<StationId, CallResult>>> stopsOfTrains;
    const auto add = [&](const std::string& train, VehicleId vehicle, StationId station, const CallResult& call,
                         bool isPlannedStop) {
        if (scenario.network->fleet[vehicle].traffic() == Traffic::Passenger && (call.arrival || call.departure) &&
            (isPlannedStop || !call.arrival || !call.departure)) {
            stopsOfTrains[train].emplace(call.arrival.value_or(call.departure.value_or(LabTime())),
                                         std::pair(station, call));
        }
    };
    for (const RunId id : scenario.timetable.runs.ids()) {
        const Run& run = scenario.timetable.runs[id];
        for (std::size_t call = 0; call < run.calls.size(); ++call) {
            add(run.number, run.vehicle, run.calls[call].station, results[id].calls[call], run.calls[call].stops());
        }
    }
    for (const auto& [train, vehicle, station, call] : results.addedCalls()) {
        add(train, vehicle, station, call, call.arrival != call.departure);
    }
    std::vector<Ride> rides;
    for (std::size_t train = 0; const auto& stops : stopsOfTrains | std::views::values) {
        for (auto to = std::next(stops.begin()); to != stops.end(); ++to) {
            const auto& [from, left] = std::prev(to)->second;
            if (left.departure && to->second.second.arrival) {
                rides.push_back({from, to->second.first, *left.departure, to->first, train, 0});
            }
        }
        ++train;
    }
    std::ranges::stable_sort(rides, {}, &Ride::departure);
    return rides;
}

} // namespace

RunScore::RunScore(const Results& results, RunId run)
    : m_results(results), m_planned(results.scenario().timetable.runs[run]), m_result(results[run]),
      m_missed(results.scenario().settings.score.missedCall)
{
}

RunScore::Status RunScore::statusOf(std::size_t call) const
{
    return m_result.calls[call].arrival || m_result.calls[call].departure ? Status::Made
           : std::ranges::count(m_result.cancelledCalls, call) > 0        ? Status::Cancelled
           : m_results.isOver()                                           ? Status::Stranded
                                                                          : Status::Open;
}

RunScore::Status RunScore::status() const
{
    for (std::size_t call = m_planned.calls.size(); call-- > 0;) {
        if (const Status last = statusOf(call); last != Status::Cancelled) {
            return last;
        }
    }
    return Status::Cancelled;
}

bool RunScore::losesArrivalAt(std::size_t call) const
{
    const auto& cancelled = m_result.cancelledCalls;
    const bool startsHere = call > 0 && cancelled.size() >= call && cancelled[call - 1] == call - 1;
    return std::ranges::count(cancelled, call) > 0 || startsHere;
}

Duration RunScore::latenessAt(std::size_t call) const
{
    const CallResult& actual = m_result.calls[call];
    const LabTime planned = m_planned.calls[call].firstTime();
    if (const auto time = m_planned.calls[call].arrival ? actual.arrival : actual.departure) {
        return std::max(*time - planned, Duration());
    }
    return losesArrivalAt(call) ? m_missed
                                : std::max(m_results.time() - planned, m_results.isOver() ? m_missed : Duration());
}

Duration RunScore::stopDelay() const
{
    Duration sum{};
    for (std::size_t call = 0; call < m_planned.calls.size(); ++call) {
        sum += m_planned.isScoredAt(call) ? latenessAt(call) : Duration();
    }
    return sum;
}

Duration RunScore::finalDelay() const
{
    Duration delay = latenessAt(m_planned.calls.size() - 1);
    for (std::size_t call = 0; call < m_planned.calls.size(); ++call) {
        delay = (call == 0 || m_planned.isScoredAt(call)) && losesArrivalAt(call) ? std::max(delay, m_missed) : delay;
    }
    return delay;
}

std::optional<Seconds> passengerDelayOf(const Results& results)
{
    const Scenario& scenario = results.scenario();
    if (scenario.passengers.empty()) {
        return std::nullopt;
    }
    const auto& [missed, transfer] = scenario.settings.score;
    const std::vector<Ride> planned = plannedRides(scenario.timetable, scenario.network->fleet);
    const std::vector<Ride> actual = actualRides(results);
    Seconds sum;
    for (const PassengerGroup& group : scenario.passengers) {
        const auto promised = quickestJourney(planned, group, transfer);
        const auto made = quickestJourney(actual, group, transfer);
        if (!promised.empty()) {
            const LabTime due = promised.back().arrival;
            const LabTime arrival = !made.empty()      ? made.back().arrival
                                    : results.isOver() ? due + missed
                                                       : results.time();
            sum += toSeconds(std::clamp(arrival - due, Duration(), missed)) * group.count;
        }
    }
    return sum;
}

} // namespace raillab
