#include "raillab/solver/quadratic_program.h"
#include "retiming/retiming.h"

namespace raillab {
namespace {

using solver::QuadraticProgram;

/// What a second costs. That of a run's energy is twice the share by which the run differs from its planned time.
constexpr double costOfLateness = 10; ///< At a commercial stop or the run's end, times the train's weight.
constexpr double costOfLostBuffer = 0.1;
constexpr double costOfEstimate = 0.01; ///< It only keeps an unequipped train at its estimate.
constexpr double pullOfPlan = 1e-6;

constexpr Seconds leastRetiming = seconds(10);

/// Each variable is by how much an arrival or departure is later than planned.
class MeetTuner {
public:
    MeetTuner(const PlannedScenario& scenario, const TrafficState& traffic) : m_scenario(scenario), m_traffic(traffic)
    {
        for (const RunState& run : RunState::allOf(traffic, forecastOf(traffic), scenario.settings.dispatch.horizon)) {
            addTimesOf(m_trains.emplace_back(Timed{run}));
        }
        for (std::size_t one = 0; one < m_trains.size(); ++one) {
            for (std::size_t other = 0; other < one; ++other) {
                addMeets(m_trains[one], m_trains[other]);
            }
        }
    }

    [[nodiscard]] std::vector<Decision> decide() const
    {
        const auto values = m_trains.empty() ? std::nullopt : m_program.minimise();
        std::vector<Decision> decisions;
        for (const Timed& train : values ? std::span(m_trains) : std::span<const Timed>()) {
            const auto why = reasonOf(train, *values);
            for (std::size_t call = train.run.next(); call < train.run.planned().calls.size(); ++call) {
                if (auto decision = decisionOf(train, call, why, *values)) {
                    decisions.push_back(std::move(*decision));
                }
            }
        }
        return decisions;
    }

private:
    struct Instant {
        std::size_t variable;
        Seconds planned;
        Seconds unhindered; ///< When it would be without any other train.
        Seconds ready;      ///< The same if it had met none since its last call either.

        [[nodiscard]] Seconds in(const std::vector<double>& values) const
        {
            return planned + seconds(values[variable]);
        }
    };

    struct Timed {
        RunState run;
        std::map<std::size_t, Instant> arrivals;
        std::map<std::size_t, Instant> departures;
    };

    struct Meet {
        RunId first;
        RunId second;
        StationId station;
        Instant arrival;
        Instant departure;
        Seconds wanted;
    };

    [[nodiscard]] bool isEquipped(const Timed& train) const
    {
        return m_scenario.settings.ato.isEquipped(train.run.planned().vehicle);
    }

    [[nodiscard]] const std::string& codeOf(StationId station) const
    {
        return m_traffic.network().infrastructure[station].code;
    }

    Instant fixedAt(Seconds planned, Seconds time)
    {
        const double late = (time - planned).seconds();
        return {m_program.add({late, late}), planned, time, time};
    }

    /// The instant that comes at least `least` after another.
    Instant addAfter(const Instant& before, Seconds planned, Seconds least, Seconds earliest, double cost)
    {
        const std::size_t variable =
            m_program.add({(earliest - planned).seconds(), QuadraticProgram::unbounded, pullOfPlan, cost});
        m_program.require({{variable}, {before.variable, -1}}, (least - (planned - before.planned)).seconds());
        return {variable, planned, std::max(before.unhindered + least, earliest),
                std::max(before.ready + std::min(least, planned - before.planned), planned)};
    }

    Instant addEstimated(const Instant& before, Seconds planned, const Estimator::Subject& subject, Seconds earliest,
                         double cost)
    {
        const Estimator::Habit habit = m_scenario.estimator.habitOf(subject, planned - before.planned);
        return addAfter(before, planned, habit.duration, std::max(earliest, planned + habit.lateness),
                        cost + costOfEstimate);
    }

    Instant addArrival(const Timed& train, std::size_t index, const Instant& before)
    {
        const Run& run = train.run.planned();
        const Vehicle& vehicle = m_traffic.network().fleet[run.vehicle];
        const Call& call = run.calls[index];
        const Seconds planned = toSeconds(call.firstTime());
        const bool isCommercial = index + 1 == run.calls.size() || (call.stops() && call.minimumDwell > Duration());
        const double cost = isCommercial ? costOfLateness * vehicle.weight : 0;
        const Seconds fastest = train.run.fastestRunTo(index);
        if (!isEquipped(train)) {
            return addEstimated(before, planned,
                                {vehicle.name, codeOf(run.calls[index - 1].station), codeOf(call.station)},
                                before.unhindered + fastest, cost);
        }
        const bool mayBeEarly = !isCommercial && m_scenario.settings.dispatch.runsEarly;
        Instant arrival = addAfter(before, planned, fastest, mayBeEarly ? toSeconds(m_traffic.now()) : planned, cost);
        arrival.unhindered = std::max(arrival.unhindered, planned);
        const std::size_t change =
            m_program.add({.squareCost = 1 / std::max((planned - before.planned).seconds(), 1.0)});
        m_program.require({{arrival.variable}, {before.variable, -1}, {change, -1}}, 0, 0);
        return arrival;
    }

    Instant addDeparture(const Timed& train, std::size_t index, const Instant& arrival)
    {
        const Call& call = train.run.planned().calls[index];
        const Seconds planned = toSeconds(call.lastTime());
        const Seconds earliest = std::max(planned, toSeconds(m_traffic.now()));
        const std::string& line = m_traffic.network().fleet[train.run.planned().vehicle].name;
        const Estimator::Subject stop{line, codeOf(call.station), codeOf(call.station)};
        if (!isEquipped(train) && m_scenario.estimator.habits.contains(stop)) {
            return addEstimated(arrival, planned, stop, earliest, 0);
        }
        const Seconds dwell = call.arrival ? toSeconds(std::max<Duration>(call.minimumDwell, 1s)) : Seconds();
        return addAfter(arrival, planned, dwell, earliest, isEquipped(train) ? 0 : costOfEstimate);
    }

    void addTimesOf(Timed& train)
    {
        const RunState& run = train.run;
        const std::vector<Call>& calls = run.planned().calls;
        const Seconds planned =
            toSeconds(run.hasArrival() ? calls[run.next()].firstTime() : calls[run.next() - 1].lastTime());
        Instant last = fixedAt(planned, run.lastTime() > -Seconds::unlimited() ? run.lastTime() : planned);
        for (std::size_t call = run.next(); call < calls.size(); ++call) {
            last = call == run.next() && run.hasArrival() ? last : addArrival(train, call, last);
            train.arrivals.emplace(call, last);
            last = canBeDelayed(calls[call]) ? addDeparture(train, call, last) : last;
            train.departures.emplace(call, last);
        }
    }

    /// On the way from the call before, with the share of that way at which each begins.
    [[nodiscard]] std::map<double, CircuitId> circuitsTo(const RunState& run, std::size_t call) const
    {
        const Trip& trip = run.trip();
        const Course& course = m_traffic.plan().courseOf(run.planned().vehicle, m_traffic.plan().tripOf(run.run()));
        const Length from = placeOfCall(trip, course, run.planned().calls, call - 1);
        const Length way = std::max(placeOfCall(trip, course, run.planned().calls, call) - from, 1_m);
        std::map<double, CircuitId> circuits;
        for (std::size_t step = 0; step <= trip.waypoints[waypointOf(trip, call)].step; ++step) {
            const Route& route = *trip.steps[step].route;
            for (const RouteSection& section : route.sections) {
                const Length at = section.from + course.startSignals[step] - route.fromStart().front().at;
                circuits[std::max((at - from) / way, 0.0)] = section.circuit;
            }
        }
        return circuits;
    }

    /// Halfway, since two tracks may still share a switch at either end.
    [[nodiscard]] bool sharesTrack(const RunState& one, std::size_t call, const RunState& other,
                                   std::size_t otherCall) const
    {
        const std::map<double, CircuitId> mine = circuitsTo(one, call);
        const std::map<double, CircuitId> theirs = circuitsTo(other, otherCall);
        const auto beyond = mine.upper_bound(0.5);
        return beyond != mine.begin() && std::ranges::count(theirs | std::views::values, std::prev(beyond)->second) > 0;
    }

    /// Wherever the two take one track between two stations, in opposite directions.
    void addMeets(const Timed& one, const Timed& other)
    {
        const std::vector<Call>& mine = one.run.planned().calls;
        const std::vector<Call>& theirs = other.run.planned().calls;
        for (std::size_t i = std::max<std::size_t>(one.run.next(), 1); i < mine.size(); ++i) {
            for (std::size_t j = std::max<std::size_t>(other.run.next(), 1); j < theirs.size(); ++j) {
                if (mine[i].station != theirs[j - 1].station || mine[i - 1].station != theirs[j].station) {
                    continue;
                }
                if (!sharesTrack(one.run, i, other.run, j)) {
                    continue;
                }
                const bool leads =
                    one.run.isCommittedBeyond(i - 1) ||
                    (!other.run.isCommittedBeyond(j - 1) && mine[i - 1].lastTime() < theirs[j - 1].lastTime());
                leads ? separate(one, i, other, j - 1) : separate(other, j, one, i - 1);
            }
        }
    }

    void separate(const Timed& first, std::size_t reaches, const Timed& second, std::size_t leaves)
    {
        const bool passesIn = leaves == 0 && !second.run.planned().calls.front().stops(); // That time is given.
        if (passesIn || second.run.isCommittedBeyond(leaves) || !second.departures.contains(leaves)) {
            return;
        }
        const MeetSettings& settings = m_scenario.settings.meets;
        const Instant& arrival = first.arrivals.at(reaches);
        const Instant& departure = second.departures.at(leaves);
        const Call& call = second.run.planned().calls[leaves];
        // A timetable that gives less, and still works, is left alone.
        const Seconds planned = departure.planned - arrival.planned;
        const auto atMostPlanned = [&](Duration gap) {
            return planned > Seconds() ? std::min(toSeconds(gap), planned) : toSeconds(gap);
        };
        const Duration least = call.stops() ? settings.beforeDeparture : settings.beforePass;
        const Seconds wanted = atMostPlanned(least + settings.buffer);
        if (arrival.unhindered + wanted - departure.ready < toSeconds(settings.longestWait)) {
            const std::size_t lost = m_program.add({0, (wanted - atMostPlanned(least)).seconds(), 0, costOfLostBuffer});
            m_program.require({{departure.variable}, {arrival.variable, -1}, {lost}}, (wanted - planned).seconds());
            m_meets.push_back({first.run.run(), second.run.run(), call.station, arrival, departure, wanted});
        }
    }

    /// The train's first meet that has no time to spare, and is not as planned.
    [[nodiscard]] std::optional<Phrase> reasonOf(const Timed& train, const std::vector<double>& values) const
    {
        const auto meet = std::ranges::find_if(m_meets, [&](const Meet& each) {
            return (each.first == train.run.run() || each.second == train.run.run()) &&
                   each.departure.in(values)-each.arrival.in(values) < each.wanted + seconds(1) &&
                   each.arrival.unhindered + each.wanted > each.departure.unhindered + seconds(1);
        });
        if (meet == m_meets.end()) {
            return std::nullopt;
        }
        const RunId other = meet->first == train.run.run() ? meet->second : meet->first;
        return phrase("it meets %1 at %2", m_traffic.planned().runs[other].number, codeOf(meet->station));
    }

    /// Without a reason, the train goes back to its timetable. An unequipped one can only be held at a stop.
    [[nodiscard]] std::optional<Decision> decisionOf(const Timed& train, std::size_t call,
                                                     const std::optional<Phrase>& why,
                                                     const std::vector<double>& values) const
    {
        const Instant& arrival = train.arrivals.at(call);
        const Instant& departure = train.departures.at(call);
        const bool isHeld = std::ranges::any_of(m_meets, [&](const Meet& each) {
            return each.departure.variable == departure.variable &&
                   departure.in(values) > departure.unhindered + seconds(1) &&
                   departure.in(values)-each.arrival.in(values) < each.wanted + seconds(1);
        });
        const bool timesArrival = isEquipped(train) && (call != train.run.next() || !train.run.hasArrival());
        if (!timesArrival && !canBeDelayed(train.run.planned().calls[call])) {
            return std::nullopt;
        }
        const auto timeOf = [&](const Instant& each) {
            return why && (isEquipped(train) || isHeld) ? each.in(values) : each.planned;
        };
        return train.run.retime(call, timesArrival ? std::optional(timeOf(arrival)) : std::nullopt, timeOf(departure),
                                leastRetiming, why.value_or(phrase("the plan has changed")));
    }

    PlannedScenario m_scenario;
    const TrafficState& m_traffic;
    QuadraticProgram m_program;
    std::vector<Timed> m_trains;
    std::vector<Meet> m_meets;
};

} // namespace

std::vector<Decision> tuneMeets(const PlannedScenario& scenario, const TrafficState& traffic)
{
    return MeetTuner(scenario, traffic).decide();
}

} // namespace raillab
