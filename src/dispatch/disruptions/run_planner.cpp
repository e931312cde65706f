#include "disruptions/run_planner.h"

#include "raillab/dispatch/run_edits.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

/// Of weighted delay. A smaller gain is within the error of the estimate.
constexpr Seconds leastSaving = seconds(600);
constexpr Duration banTime = 10min;
constexpr int mostTries = 4;

using Plans = std::map<VehicleId, DutyPlan>;

Seconds costOf(const Plans& plans)
{
    Seconds cost;
    std::ranges::for_each(plans, [&](const auto& each) { cost += each.second.cost; });
    return cost;
}

} // namespace

/// One request. Each decision is tried on the picture as those before it leave it.
class RunPlanner::Round {
public:
    Round(RunPlanner& planner, const TrafficState& traffic, Closures& closures)
        : m_planner(planner), m_traffic(traffic), m_trial(traffic), m_closures(closures),
          m_forecast(forecastOf(traffic))
    {
        for (const VehicleId vehicle : traffic.network().fleet.ids()) {
            const DutySearch& search =
                m_searches
                    .try_emplace(vehicle, traffic, m_forecast, closures, planner.m_weights, planner.m_settings, vehicle)
                    .first->second;
            if (search.present().empty()) {
                m_searches.erase(vehicle);
            } else {
                m_present[vehicle] = search.judge(search.present());
                planner.m_holds.merge(std::map(m_present[vehicle].holds));
            }
        }
    }

    void banWhatWasRefused()
    {
        for (const Working& sent : std::exchange(m_planner.m_sent, {})) {
            const auto search = m_searches.find(m_traffic.planned().runs[sent.run].vehicle);
            if (search != m_searches.end() && std::ranges::count(search->second.present(), sent) == 0) {
                ban(sent);
                m_planner.m_restsUntil[search->first] = m_traffic.now() + 2min;
            }
        }
    }

    std::vector<Decision> decide()
    {
        std::vector<Decision> decisions;
        std::set<VehicleId> settled;
        for (const auto& [vehicle, search] : m_searches) {
            for (int tries = 0; tries < mostTries && isFreeToChange(vehicle) && !settled.contains(vehicle); ++tries) {
                const Plans plans = bestFor(vehicle, settled, tries == 0);
                if (savingOf(plans) < leastSaving) {
                    break;
                }
                if (auto decision = attempt(plans)) {
                    decisions.push_back(std::move(*decision));
                    std::ranges::copy(plans | std::views::keys, std::inserter(settled, settled.end()));
                } else if (tries + 1 == mostTries) {
                    m_planner.m_restsUntil[vehicle] = m_traffic.now() + banTime / 2;
                }
            }
        }
        return decisions;
    }

private:
    [[nodiscard]] bool isWhole(const Working& working) const
    {
        return working.calls == std::pair(std::size_t{0}, m_traffic.original().runs[working.run].calls.size() - 1);
    }

    /// An ordinary delay is no reason to cancel anything.
    [[nodiscard]] bool isFreeToChange(VehicleId vehicle) const
    {
        const auto& workings = m_searches.at(vehicle).present();
        const auto isOwn = [&](const Working& each) { return m_planner.m_own.contains(each.run); };
        const auto rest = m_planner.m_restsUntil.find(vehicle);
        return (rest == m_planner.m_restsUntil.end() || rest->second <= m_traffic.now()) &&
               std::ranges::all_of(workings, [&](const Working& each) { return isWhole(each) || isOwn(each); }) &&
               (m_present.at(vehicle).cause || m_traffic.breakdowns().contains(vehicle) ||
                std::ranges::any_of(workings, isOwn) ||
                (m_planner.m_settings.goal != DispatchSettings::Goal::Final &&
                 m_present.at(vehicle).cost > 3 * leastSaving));
    }

    [[nodiscard]] DutySearch::Bans bans() const
    {
        const auto keys = m_planner.m_bans | std::views::keys;
        return {keys.begin(), keys.end()};
    }

    void ban(const Working& working)
    {
        for (const std::size_t call :
             working.calls ? std::vector{working.calls->first, working.calls->second} : std::vector<std::size_t>()) {
            m_planner.m_bans[{working.run, call}] = m_traffic.now() + banTime;
        }
    }

    [[nodiscard]] Seconds savingOf(const Plans& plans) const
    {
        Seconds before;
        std::ranges::for_each(plans | std::views::keys, [&](VehicleId id) { before += m_present.at(id).cost; });
        return before - costOf(plans);
    }

    /// By itself, or by swapping the rest of the day with another vehicle of its class.
    [[nodiscard]] Plans bestFor(VehicleId vehicle, const std::set<VehicleId>& settled, bool maySwap) const
    {
        const DutySearch& own = m_searches.at(vehicle);
        const Fleet& fleet = m_traffic.network().fleet;
        const DutySearch::Bans banned = bans();
        Plans best{{vehicle, own.best(own.present(), banned)}};
        for (const auto& [other, theirs] : m_searches) {
            if (!maySwap || other == vehicle || settled.contains(other) ||
                fleet[other].trainClass != fleet[vehicle].trainClass ||
                fleet[vehicle].traffic() != Traffic::Passenger || best.at(vehicle).cost < 3 * leastSaving) {
                continue;
            }
            const Seconds theirSaving =
                std::max(m_present.at(other).cost - theirs.best(theirs.present(), banned).cost, Seconds());
            const auto cutsOf = [](const DutySearch& of) {
                return std::views::iota(of.isUnderWay(of.present().front().run) ? 1 : 0,
                                        static_cast<int>(std::min<std::size_t>(of.present().size(), 3)) + 1);
            };
            Seconds most = savingOf(best) + theirSaving + 2 * leastSaving;
            for (const int ownCut : cutsOf(own)) {
                for (const int theirCut : cutsOf(theirs)) {
                    Plans swapped{{vehicle, own.best(joined(own, ownCut, theirs, theirCut), banned)},
                                  {other, theirs.best(joined(theirs, theirCut, own, ownCut), banned)}};
                    if (savingOf(swapped) > most) {
                        most = savingOf(swapped);
                        best = std::move(swapped);
                    }
                }
            }
        }
        return best;
    }

    [[nodiscard]] static std::vector<Working> joined(const DutySearch& head, int kept, const DutySearch& tail,
                                                     int dropped)
    {
        std::vector<Working> workings(head.present().begin(), head.present().begin() + kept);
        workings.insert(workings.end(), tail.present().begin() + dropped, tail.present().end());
        return workings;
    }

    void addMeasures(VehicleId vehicle, const Working& working, std::vector<RunMeasure>& measures,
                     std::vector<Phrase>& words) const
    {
        const Run& planned = m_traffic.original().runs[working.run];
        const Run& run = m_traffic.plan().timetable().runs[working.run];
        const auto codeOf = [&](std::size_t call) {
            return m_traffic.network().infrastructure[planned.calls[call].station].code;
        };
        if (run.vehicle != vehicle) {
            measures.emplace_back(message::AssignVehicle{run.number, m_traffic.network().fleet[vehicle].name});
            words.push_back(phrase("%2 works %1", run.number, m_traffic.network().fleet[vehicle].name));
        }
        if (std::ranges::count(m_searches.at(run.vehicle).present(), working) > 0) {
            return;
        }
        if (!working.calls) {
            measures.emplace_back(message::CancelRun{run.number});
            words.push_back(phrase("%1 is cancelled", run.number));
            return;
        }
        const auto [first, last] = *working.calls;
        measures.insert(measures.end(), {message::EndRunAt{run.number, codeOf(planned.calls.size() - 1)},
                                         message::StartRunAt{run.number, codeOf(first)}});
        if (last + 1 < planned.calls.size()) {
            measures.emplace_back(message::EndRunAt{run.number, codeOf(last)});
        }
        words.push_back(isWhole(working)
                            ? phrase("%1 runs in full again", run.number)
                            : phrase("%1 runs only from %2 to %3", run.number, codeOf(first), codeOf(last)));
    }

    /// The estimate takes empty moves to find a way that is open.
    [[nodiscard]] bool sendsEmptyIntoClosure(const TrafficState& changed, VehicleId vehicle) const
    {
        const Itinerary& itinerary = changed.plan().itineraries()[vehicle];
        for (std::size_t trip = changed[vehicle].trip + 1; trip + 1 < itinerary.trips.size(); ++trip) {
            const auto next = itinerary.trips[trip + 1].run;
            for (const Step& step :
                 itinerary.trips[trip].run || !next ? std::span<const Step>() : itinerary.trips[trip].steps) {
                const Restriction* met = m_closures.metBy(*step.route);
                if (met != nullptr && *met->until + 15min > changed.planned().runs[*next].calls.front().firstTime()) {
                    return true;
                }
            }
        }
        return false;
    }

    std::optional<Decision> attempt(const Plans& plans)
    {
        std::vector<RunMeasure> measures;
        std::vector<Phrase> words;
        std::vector<Working> changed;
        std::optional<CircuitId> cause;
        for (const auto& [vehicle, plan] : plans) {
            cause = cause ? cause : m_present.at(vehicle).cause ? m_present.at(vehicle).cause : plan.cause;
            for (const Working& working : plan.workings) {
                const std::size_t before = measures.size();
                addMeasures(vehicle, working, measures, words);
                changed.insert(changed.end(), measures.size() > before ? 1 : 0, working);
            }
        }
        if (measures.empty()) {
            return std::nullopt;
        }
        TrafficState trial = m_trial;
        const auto edit = checkedEdit(m_trial, measures);
        if (!edit || !trial.changeRuns(measures) || std::ranges::any_of(plans | std::views::keys, [&](VehicleId id) {
                return sendsEmptyIntoClosure(trial, id);
            })) {
            const auto cut =
                std::ranges::find_if(changed, [&](const Working& each) { return each.calls && !isWhole(each); });
            cut == changed.end() ? void() : ban(*cut);
            return std::nullopt;
        }
        m_trial = std::move(trial);
        for (const Working& working : changed) {
            m_planner.m_own.insert(working.run);
            m_planner.m_sent.push_back(working);
        }
        const VehicleId vehicle = m_traffic.planned().runs[changed.front().run].vehicle;
        const auto broken =
            std::ranges::find_if(plans, [&](const auto& each) { return m_traffic.breakdowns().contains(each.first); });
        return Decision{vehicle, *edit, wordsOf(words),
                        broken != plans.end()
                            ? phrase("%1 has broken down", m_traffic.network().fleet[broken->first].name)
                        : cause ? Closures::describe(m_traffic, *cause)
                                : phrase("the vehicle returns to its timetable"),
                        savingOf(plans)};
    }

    /// A phrase has room for the first, and the numbers of the other runs.
    [[nodiscard]] static Phrase wordsOf(std::span<const Phrase> words)
    {
        std::vector<std::string> others;
        for (const Phrase& each : words.subspan(1)) {
            if (each.arguments.front() != words.front().arguments.front() &&
                std::ranges::count(others, each.arguments.front()) == 0) {
                others.push_back(each.arguments.front());
            }
        }
        Phrase first = words.front();
        if (!others.empty()) {
            first.arguments.front() += fmt::format(" (+ {})", fmt::join(others, ", "));
        }
        return first;
    }

    RunPlanner& m_planner;
    const TrafficState& m_traffic;
    TrafficState m_trial;
    Closures& m_closures;
    Forecast m_forecast;
    std::map<VehicleId, DutySearch> m_searches;
    Plans m_present;
};

std::vector<Decision> RunPlanner::decide(const TrafficState& traffic, Closures& closures, bool changesRuns)
{
    m_holds.clear();
    if (closures.empty() && traffic.breakdowns().empty() && (!m_lastTrouble || *m_lastTrouble + 1h < traffic.now())) {
        return {};
    }
    m_lastTrouble = closures.empty() && traffic.breakdowns().empty() ? m_lastTrouble : traffic.now();
    std::erase_if(m_bans, [&](const auto& each) { return each.second <= traffic.now(); });
    Round round(*this, traffic, closures);
    round.banWhatWasRefused();
    return changesRuns ? round.decide() : std::vector<Decision>();
}

} // namespace raillab
