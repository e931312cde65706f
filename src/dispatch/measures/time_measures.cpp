#include "measures/measures.h"

#include <algorithm>

namespace raillab {
namespace {

using solver::Time;

/// A difference of less is not worth a message.
constexpr Time leastShift = 15;
/// A held train is to be ready this long before its route is, so that an error of the forecast costs nothing.
constexpr Time inHand = 20;
/// The same for a train that is bent, and would only have to brake a little.
constexpr Time bendInHand = 5;
/// A wait this long is worth a stop of its own.
constexpr Time longWait = 60;
/// Of its full speed. A train that would have to be slower stops.
constexpr double slowestBend = 0.35;
/// A train that is to be early must know so long before.
constexpr Time hurryNotice = 420;
/// No train is held on for one that has not moved for so long: that may be waiting for it, for a reason that the
/// problem leaves out.
constexpr Duration longestStandstill = 10min;

/// Works out the times that one train should have, and compares them with those it has.
class Retimer {
public:
    Retimer(const DispatchSolution& verdict, std::size_t train)
        : m_verdict(verdict), m_traffic(verdict.traffic), m_train(train), m_duties(verdict.question.trains[train]),
          m_claims(verdict.plan[train]), m_trips(m_traffic.plan().itineraries()[m_duties.vehicle].trips),
          m_known(m_traffic[m_duties.vehicle])
    {
    }

    void decide(std::vector<Decision>& decisions)
    {
        if (!m_duties.claimed.empty()) {
            visit(m_known.trip, *m_duties.claimed.back(), nullptr, m_claims.empty() ? nullptr : m_claims.data());
        }
        for (std::size_t index = 0; index < m_claims.size(); ++index) {
            const PlannedClaim& claim = m_claims[index];
            if (claim.ready > m_verdict.notice + hurryNotice) {
                break;
            }
            leave(claim);
            visit(claim.passage.trip, *claim.stage, &claim,
                  index + 1 < m_claims.size() ? &m_claims[index + 1] : nullptr);
        }
        const auto waits = [](const PlannedClaim& claim) { return claim.wait() > inHand; };
        if (const auto first = std::ranges::find_if(m_claims, waits); first != m_claims.end() && first->stage->anchor) {
            absorbWait(*first);
        }
        for (const auto& [call, wish] : m_wishes) {
            if (auto decision = decisionOf(call, wish)) {
                decisions.push_back(std::move(*decision));
            }
        }
    }

private:
    enum class Purpose : std::uint8_t { Timetable, Hurry, Drop, Bend, Hold, Connect };
    using CallKey = std::pair<std::size_t, std::size_t>; ///< Trip and call.

    /// A time that is left out can change no more.
    struct Wish {
        std::optional<Time> arrival;
        std::optional<Time> departure;
        bool stops = true;
        Purpose purpose = Purpose::Timetable;
        std::optional<PlannedClaim::Predecessor> other;
        std::optional<RunId> feeder;
    };

    [[nodiscard]] Time fromNow(LabTime time) const
    {
        return std::chrono::floor<std::chrono::seconds>(time - m_traffic.now()).count();
    }
    [[nodiscard]] const Call& planned(CallKey key) const
    {
        return m_traffic.planned().runs[*m_trips[key.first].run].calls[key.second];
    }
    [[nodiscard]] const Call& current(CallKey key) const
    {
        return m_traffic.plan().callsOf(m_trips[key.first])[key.second];
    }

    /// Brings a time forward if the claim that it leads to is needed earlier.
    static void hurry(Wish& wish, Time& time, const PlannedClaim* claim, Seconds after)
    {
        if (claim != nullptr && claim->follower &&
            std::max(claim->deadline, claim->start) + wholeSeconds(after) < time - leastShift) {
            time = std::max(claim->deadline - inHand, claim->start) + wholeSeconds(after);
            wish.purpose = wish.purpose == Purpose::Drop ? Purpose::Drop : Purpose::Hurry;
            wish.other = claim->follower;
        }
    }

    void visit(std::size_t trip, const WayStage& stage, const PlannedClaim* claim, const PlannedClaim* next)
    {
        for (const WayStage::Visit& visit : stage.visits) {
            const CallKey key{trip, visit.call};
            if (trip == m_known.trip && visit.call < m_duties.nextCall) {
                continue;
            }
            const bool drops = planned(key).stops() && !visit.stops;
            Wish& wish = m_wishes[key] = {.arrival = fromNow(planned(key).firstTime()),
                                          .stops = visit.stops,
                                          .purpose = drops ? Purpose::Drop : Purpose::Timetable};
            if (visit.call > 0 && m_settings.runsEarly) { // When a train enters is not the dispatcher's to say.
                hurry(wish, *wish.arrival, claim, visit.arrival);
                hurry(wish, *wish.arrival, next != nullptr && next->passage.trip == trip ? next : nullptr,
                      visit.arrival - stage.duration);
            }
            if (drops && current(key).stops() && claim != nullptr && claim->ready > m_verdict.notice + 120) {
                m_wishes.erase(key);
            }
        }
    }

    void leave(const PlannedClaim& claim)
    {
        if (const auto anchor = claim.stage->anchor; anchor && anchor->isDeparture) {
            const CallKey key{claim.passage.trip, anchor->call};
            Wish& wish = m_wishes[key];
            wish.departure = fromNow(planned(key).lastTime());
            if (m_settings.runsEarly) {
                hurry(wish, *wish.departure, &claim, anchor->after);
            }
            const bool isDue = *wish.departure <= m_verdict.notice + inHand;
            if (claim.feeder && isDue &&
                claim.start + wholeSeconds(anchor->after) > std::max<Time>(*wish.departure, 0)) {
                wish = {wish.arrival, claim.start + wholeSeconds(anchor->after), true, Purpose::Connect, std::nullopt,
                        claim.feeder};
            }
        }
    }

    /// At a stop, by bending, or by a stop of its own; or else it simply waits at the signal.
    void absorbWait(const PlannedClaim& claim)
    {
        const WayStage::Anchor anchor = *claim.stage->anchor;
        const CallKey key{claim.passage.trip, anchor.call};
        const auto found = m_wishes.find(key);
        if (found == m_wishes.end() || found->second.purpose == Purpose::Connect) {
            return;
        }
        Wish& wish = found->second;
        const Time vacant = claim.hindrance()->vacant;
        const auto resolve = [&](Purpose purpose) {
            wish.purpose = purpose;
            wish.other = *claim.hindrance();
        };
        if (anchor.isDeparture) {
            const VehicleId other = m_verdict.question.trains[claim.hindrance()->train].vehicle;
            const LabTime since = std::max(m_traffic[other].claimedAt, planned(key).lastTime());
            if (vacant - claim.wait() <= m_verdict.notice && m_traffic.now() - since < longestStandstill &&
                (vacant > m_verdict.notice || current(key).lastTime() > planned(key).lastTime())) {
                wish.departure = std::max(*wish.departure, vacant + wholeSeconds(anchor.after) - inHand);
                resolve(Purpose::Hold);
            }
        } else if (const auto share = bendFor(claim, key); share) {
            // A slower train claims its route nearer to the signal.
            wish.arrival = std::max(
                *wish.arrival, vacant + wholeSeconds(anchor.after - claim.stage->approach * (1 - *share)) - bendInHand);
            resolve(Purpose::Bend);
        } else if (canAddStop(claim, key) && claim.wait() > (current(key).stops() ? inHand : longWait)) {
            wish.stops = true;
            wish.departure = vacant - inHand;
            resolve(Purpose::Hold);
        }
    }

    /// The share of its speed at which the train comes to the signal just as it clears, if that hinders nobody.
    [[nodiscard]] std::optional<double> bendFor(const PlannedClaim& claim, CallKey key) const
    {
        const Time vacant = claim.hindrance()->vacant;
        const double share = static_cast<double>(claim.ready) / static_cast<double>(vacant);
        const auto hasTime = [&](const PlannedClaim& earlier) {
            return static_cast<double>(earlier.start) / share <= static_cast<double>(earlier.deadline);
        };
        const bool isNext = key == CallKey(m_known.trip, m_duties.nextCall) && key.second > 0;
        return m_duties.isOnOpenLine && isNext && share >= slowestBend && std::all_of(m_claims.data(), &claim, hasTime)
                   ? std::optional(share)
                   : std::nullopt;
    }

    /// On the track before the signal, and shortly before the route to it is set.
    [[nodiscard]] bool canAddStop(const PlannedClaim& claim, CallKey key) const
    {
        if (&claim == m_claims.data() || key.second == 0) {
            return false;
        }
        const PlannedClaim& entry = *std::prev(&claim);
        const auto& visits = entry.stage->visits;
        return (entry.start <= m_verdict.notice || current(key).stops()) && !visits.empty() &&
               visits.back().call == key.second && visits.back().canStop;
    }

    /// Whether a time that is set would do as well. One that is past is as good as any other that is.
    [[nodiscard]] bool isNear(LabTime time, std::optional<Time> wanted) const
    {
        const Time difference = std::max<Time>(fromNow(time), 1) - std::max<Time>(wanted.value_or(0), 1);
        return !wanted || (difference <= leastShift / 2 && difference >= -2 * leastShift);
    }

    [[nodiscard]] std::optional<Decision> decisionOf(CallKey key, Wish wish) const
    {
        const Call& call = current(key);
        const bool keepsEarly = wish.purpose == Purpose::Timetable; // Being early has harmed nobody so far.
        if (keepsEarly && wish.arrival) {
            wish.arrival = std::min(*wish.arrival, fromNow(call.firstTime()));
        }
        if (wish.departure && wish.arrival && call.arrival) {
            wish.departure = std::max(*wish.departure, *wish.arrival + 1);
        }
        const bool leavesTooSoon = wish.feeder && fromNow(call.lastTime()) < wish.departure;
        if (wish.stops == call.stops() && isNear(call.firstTime(), wish.arrival) &&
            isNear(call.lastTime(), wish.departure) && !leavesTooSoon) {
            return std::nullopt;
        }
        const auto timeOf = [&](Time time) {
            return std::chrono::floor<std::chrono::seconds>(m_traffic.now()) +
                   std::chrono::seconds(std::max<Time>(time, 2));
        };
        const bool keepsArrival = !wish.arrival || (wish.stops && isNear(call.firstTime(), wish.arrival));
        const LabTime arrival = keepsArrival ? call.firstTime() : timeOf(*wish.arrival);
        LabTime departure = wish.departure ? timeOf(*wish.departure) : std::max<LabTime>(call.lastTime(), timeOf(0));
        departure = !wish.stops ? arrival : call.arrival ? std::max<LabTime>(departure, arrival + 1s) : departure;

        const std::string& train = m_traffic.planned().runs[*m_trips[key.first].run].number;
        const std::string& station = m_traffic.network().infrastructure[call.station].code;
        const message::TimeChange change{train, station,
                                         call.arrival && !keepsArrival ? std::optional(arrival) : std::nullopt,
                                         call.departure ? std::optional(departure) : std::nullopt};
        Decision decision =
            explain(wish, change, formatClock(keepsArrival || wish.purpose >= Purpose::Hold ? departure : arrival));
        const bool isIdle = wish.purpose == Purpose::Hurry && decision.saving < toSeconds(m_settings.leastGain);
        return isIdle ? std::nullopt : std::optional(std::move(decision));
    }

    [[nodiscard]] Decision explain(const Wish& wish, const message::TimeChange& change, const std::string& time) const
    {
        const auto& [train, station, arrival, departure] = change;
        Decision decision{m_duties.vehicle,
                          {change},
                          {},
                          wish.other ? m_verdict.conflictWith(*wish.other) : phrase("the plan has changed"),
                          {}};
        if (wish.purpose != Purpose::Timetable && wish.purpose != Purpose::Connect) {
            const auto path =
                wish.purpose == Purpose::Drop ? m_verdict.question.presentPathOf(m_train) : m_verdict.pathOf(m_train);
            decision.saving = wish.purpose == Purpose::Hurry ? m_verdict.savingOfHurry(m_train)
                                                             : m_verdict.savingOver(m_verdict.without(m_train, path));
        }
        switch (wish.purpose) {
        case Purpose::Timetable:
            decision.what = phrase("%1 keeps to its timetable at %2", train, station);
            break;
        case Purpose::Hurry:
            decision.what = arrival ? phrase("%1 runs early, to be at %2 at %3", train, station, time)
                                    : phrase("%1 leaves %2 early, at %3", train, station, time);
            break;
        case Purpose::Drop:
            decision.what = phrase("%1 passes %2 without its stop", train, station);
            decision.why = wish.other ? decision.why : phrase("the stop would cost time");
            break;
        case Purpose::Bend:
            decision.what = phrase("%1 runs slower, to be at %2 at %3", train, station, time);
            break;
        case Purpose::Connect:
            decision.why = phrase("connection from %1", m_traffic.planned().runs[*wish.feeder].number);
            [[fallthrough]];
        case Purpose::Hold:
            decision.what = phrase("%1 stops at %2 until %3", train, station, time);
        }
        return decision;
    }

    const DispatchSolution& m_verdict;
    const TrafficState& m_traffic;
    std::size_t m_train;
    const Duties& m_duties;
    const std::vector<PlannedClaim>& m_claims;
    const std::vector<Trip>& m_trips;
    const Whereabouts& m_known;
    const DispatchSettings& m_settings = m_verdict.settings;
    std::map<CallKey, Wish> m_wishes;
};

} // namespace

std::vector<Decision> timeDecisions(const DispatchSolution& verdict)
{
    std::vector<Decision> decisions;
    for (std::size_t train = 0; train < verdict.plan.size(); ++train) {
        Retimer(verdict, train).decide(decisions);
    }
    return decisions;
}

} // namespace raillab
