#include "disruptions/duty_search.h"

#include <algorithm>

namespace raillab {
namespace {

constexpr Duration leastTurnaround = 90s;
constexpr Duration throughYard = 6min;
constexpr Duration emptyMove = 20min;
/// The trains that have waited for a closure's end must follow each other through it.
constexpr Duration queueAtEnd = 4min;
/// Of the planned running time, for a train that is late.
constexpr int hurriedPercent = 92;
/// A train is held back only for a wait that would fill a platform for so long.
constexpr Duration longestWaitInside = 10min;

bool hasSwitches(const Infrastructure& infrastructure, StationId station)
{
    return std::ranges::any_of(infrastructure.elementsOf(station),
                               [&](ElementId id) { return infrastructure.isSwitch(id); });
}

/// Nothing for a run that is diverted.
std::optional<Working> workingOf(RunId id, const Run& run)
{
    const auto first = run.calls.front().plannedIndex;
    const auto last = run.calls.back().plannedIndex;
    if (!std::ranges::all_of(run.calls, [](const Call& call) { return call.plannedIndex.has_value(); }) ||
        *last - *first + 1 != run.calls.size()) {
        return std::nullopt;
    }
    return Working{id, run.isCancelled ? std::nullopt : std::optional(std::pair(*first, *last))};
}

} // namespace

DutySearch::DutySearch(const TrafficState& traffic, const Forecast& forecast, Closures& closures,
                       const ArrivalWeights& weights, const DispatchSettings& settings, VehicleId vehicle)
    : m_traffic(traffic), m_forecast(forecast), m_closures(closures), m_weights(weights), m_settings(settings),
      m_vehicle(vehicle)
{
    const WorkingPlan& plan = traffic.plan();
    const Itinerary& itinerary = plan.itineraries()[vehicle];
    const auto [trip, claimed] = traffic[vehicle].progress();
    if (itinerary.placement.path.empty()) {
        return;
    }
    const ElementId standing = claimed > 0 ? itinerary.trips[trip].end.ahead : itinerary.start.ahead;
    const Infrastructure& infrastructure = traffic.network().infrastructure;
    m_start = {infrastructure.isInYard(standing) ? std::nullopt : std::optional(infrastructure[standing].station),
               traffic.now() - leastTurnaround,
               false,
               {.cost = {}}};
    m_underWay = claimed > 0 ? itinerary.trips[trip].run : std::nullopt;
    if (claimed > 0 && !m_underWay) {
        m_start.ready = std::max(m_start.ready, toLabTime(traffic.presentTripOf(vehicle).back().time));
    }
    if (const auto broken = traffic.breakdowns().find(vehicle); broken != traffic.breakdowns().end()) {
        m_start.ready = std::max(m_start.ready, broken->second.until.value_or(traffic.guessEnd(broken->second.from)));
    }
    for (const RunId id : plan.timetable().runs.ids()) {
        const Run& run = plan.timetable().runs[id];
        if (run.vehicle != vehicle ||
            (!run.isCancelled && plan.tripOf(id) < trip + (claimed > 0 ? 1 : 0) && id != m_underWay)) {
            continue;
        }
        const auto working = workingOf(id, run);
        if (!working) {
            m_present.clear();
            return;
        }
        if (!run.isCancelled || traffic.original().runs[id].calls.back().lastTime() > traffic.now()) {
            m_present.push_back(*working);
        }
    }
    std::ranges::sort(m_present, {}, [&](const Working& each) {
        return std::pair(each.run != m_underWay, traffic.original().runs[each.run].calls.front().firstTime());
    });
    m_start.isAsPlanned =
        !m_underWay && !m_present.empty() && trip + (claimed > 0 ? 1 : 0) < itinerary.trips.size() && closures.empty();
    if (m_underWay) {
        const std::size_t first = m_present.front().calls->first;
        m_firstOpenCall = first;
        for (const Waypoint& waypoint : itinerary.trips[trip].waypoints) {
            const bool stops = waypoint.call && plan.callsOf(itinerary.trips[trip])[*waypoint.call].stops();
            m_firstOpenCall = waypoint.call && waypoint.step + (stops ? 1 : 0) < claimed ? first + *waypoint.call + 1
                                                                                         : m_firstOpenCall;
        }
        m_impasseAhead = closures.impasseAhead(traffic, *m_underWay, first);
    }
}

std::vector<Working> DutySearch::optionsFor(const Working& present, const Bans& bans) const
{
    const std::vector<Call>& calls = m_traffic.original().runs[present.run].calls;
    const bool isBegun = present.run == m_underWay;
    const auto [trip, claimed] = m_traffic[m_vehicle].progress();
    if (isBegun && claimed == m_traffic.plan().itineraries()[m_vehicle].trips[trip].steps.size()) {
        return {present};
    }
    std::vector<Working> options(isBegun ? 0 : 1, {present.run, std::nullopt});
    const auto mayTurnAt = [&](std::size_t call) {
        return !bans.contains({present.run, call}) &&
               hasSwitches(m_traffic.network().infrastructure, calls[call].station);
    };
    for (std::size_t first = 0; first < calls.size(); ++first) {
        if (isBegun ? first != present.calls->first : first > 0 && (!mayTurnAt(first) || !calls[first].departure)) {
            continue;
        }
        for (std::size_t last = first + 1; last < calls.size(); ++last) {
            const bool isAsItIs = present.calls && last == present.calls->second;
            if (isAsItIs || ((last + 1 == calls.size() || mayTurnAt(last)) && (!isBegun || last >= m_firstOpenCall))) {
                options.push_back({present.run, std::pair(first, last)});
            }
        }
    }
    return calls.size() == 1 ? std::vector{present} : options;
}

std::vector<LabTime> DutySearch::arrivalsOf(const Working& working, LabTime ready, DutyPlan& plan) const
{
    const std::vector<Call>& calls = m_traffic.original().runs[working.run].calls;
    const auto [first, last] = *working.calls;
    const bool isBegun = working.run == m_underWay;
    const Closures::Impasse impasse = isBegun ? m_impasseAhead : m_closures.impasseOf(m_traffic, working.run, first);
    const std::vector<CallResult>& known = m_forecast.runs[working.run].calls;
    std::vector<LabTime> arrivals;
    LabTime time = ready;
    for (std::size_t call = first; call <= last; ++call) {
        if (impasse.call == call && time < impasse.opens) {
            const Duration wait = impasse.opens - std::max(time, calls[call == first ? call : call - 1].lastTime());
            if (!isBegun && wait > longestWaitInside && call <= first + 1) {
                plan.holds[working.run] =
                    impasse.opens - (calls[call == first ? call : call - 1].lastTime() - calls[first].firstTime()) -
                    throughYard / 2;
            }
            plan.cause = wait > Duration() ? plan.cause.value_or(impasse.circuit) : plan.cause;
            time = impasse.opens + queueAtEnd;
        }
        time +=
            call == first ? Duration() : (calls[call].firstTime() - calls[call - 1].lastTime()) * hurriedPercent / 100;
        if (isBegun && call - first < known.size() && call <= m_firstOpenCall && call < impasse.call) {
            time = known[call - first].arrival.value_or(known[call - first].departure.value_or(time));
        }
        arrivals.push_back(time = std::max(time, calls[call].firstTime()));
        time = std::max(time + (call == first && !calls[call].arrival ? Duration() : calls[call].minimumDwell),
                        calls[call].lastTime());
        time =
            isBegun && call + 1 == std::max(m_firstOpenCall, first + 1) ? std::max(time, m_start.ready - 5min) : time;
    }
    return arrivals;
}

Seconds DutySearch::costOf(const Working& working, std::span<const LabTime> arrivals) const
{
    const Run& run = m_traffic.original().runs[working.run];
    const Duration missed = m_traffic.score().missedCall;
    const auto isMade = [&](std::size_t call) {
        return working.calls && call <= working.calls->second &&
               (call > working.calls->first || (call == 0 && working.calls->first == 0));
    };
    bool losesAny = !isMade(0);
    Seconds cost;
    for (std::size_t call = 0; call < run.calls.size(); ++call) {
        losesAny = losesAny || (run.isScoredAt(call) && !isMade(call));
        Duration lateness = isMade(call) ? arrivals[call - working.calls->first] - run.calls[call].firstTime() : missed;
        if (m_settings.goal == DispatchSettings::Goal::Final && call + 1 == run.calls.size() && losesAny) {
            // Ending beyond a closure does not spare the train its wait.
            const Duration atEnd =
                working.calls ? arrivals.back() - run.calls[working.calls->second].firstTime() : Duration();
            lateness = std::max({lateness, missed, atEnd});
        }
        cost += toSeconds(lateness) * (run.calls[call].arrival ? m_weights.shareOf(working.run, run, call) : 0);
    }
    return cost * m_traffic.network().fleet[run.vehicle].weight;
}

std::optional<DutySearch::Stand> DutySearch::after(Stand stand, const Working& working, bool mayBeOdd) const
{
    stand.plan.workings.push_back(working);
    if (!working.calls) {
        stand.isAsPlanned = false;
        stand.plan.cost += costOf(working, {});
        return stand;
    }
    const Run& run = m_traffic.original().runs[working.run];
    const auto [first, last] = *working.calls;
    const auto origin = first == 0 && run.comesFromYard() ? std::nullopt : std::optional(run.calls[first].station);
    LabTime ready = stand.ready + (origin ? leastTurnaround : throughYard);
    if (origin != stand.station && working.run != m_underWay && (!stand.isAsPlanned || first > 0)) {
        // Between two stations, it is not known whether the way is open.
        if (origin && !mayBeOdd && run.calls[first].lastTime() < m_closures.lastEnd() + emptyMove) {
            return std::nullopt;
        }
        ready += emptyMove;
        stand.plan.cost += toSeconds(emptyMove) / 4;
    }
    const std::vector<LabTime> arrivals = arrivalsOf(working, ready, stand.plan);
    const bool isWhole = last + 1 == run.calls.size();
    stand.plan.cost += costOf(working, arrivals);
    return Stand{isWhole && run.goesToYard() ? std::nullopt : std::optional(run.calls[last].station), arrivals.back(),
                 isWhole, std::move(stand.plan)};
}

DutyPlan DutySearch::judge(std::span<const Working> workings) const
{
    Stand stand = m_start;
    for (const Working& working : workings) {
        stand = after(std::move(stand), working, true).value();
    }
    return stand.plan;
}

DutyPlan DutySearch::best(std::span<const Working> runs, const Bans& bans) const
{
    std::vector<Stand> stands{m_start};
    for (const Working& run : runs) {
        std::vector<Stand> next;
        const auto isAsGood = [](const Stand& one, const Stand& other) {
            return one.station == other.station && (one.isAsPlanned || !other.isAsPlanned) &&
                   one.ready <= other.ready && one.plan.cost <= other.plan.cost;
        };
        for (const Working& option : optionsFor(run, bans)) {
            for (const Stand& stand : stands) {
                auto reached = after(stand, option, false);
                if (reached &&
                    std::ranges::none_of(next, [&](const Stand& each) { return isAsGood(each, *reached); })) {
                    std::erase_if(next, [&](const Stand& each) { return isAsGood(*reached, each); });
                    next.push_back(std::move(*reached));
                }
            }
        }
        stands = std::move(next);
    }
    return stands.empty()
               ? DutyPlan()
               : std::ranges::min_element(stands, {}, [](const Stand& each) { return each.plan.cost; })->plan;
}

} // namespace raillab
