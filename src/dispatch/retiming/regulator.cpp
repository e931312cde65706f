#include "raillab/model/platform_order.h"
#include "raillab/solver/regulation.h"
#include "retiming/retiming.h"

namespace raillab {
namespace {

using solver::Regulation;

/// The stops further on are planned anew before the train gets there.
constexpr std::size_t stopsSent = 2;

/// A train under way is known to about a second.
constexpr Seconds leastCorrection = seconds(1.5);

/// Puts a moment into the terms of solver::regulate().
class Regulator {
public:
    Regulator(const PlannedScenario& scenario, const TrafficState& traffic)
        : m_settings(scenario.settings.regulator), m_traffic(traffic), m_forecast(forecastOf(traffic)),
          m_runs(RunState::allOf(traffic, m_forecast, scenario.settings.dispatch.horizon)),
          m_regulation{
              {}, m_settings.delayWeight, m_settings.headwayWeight, m_settings.thriftyWeight, m_settings.costlyWeight}
    {
        std::ranges::for_each(m_runs, [this](const RunState& run) { addStopsOf(run); });
        addLeaders();
    }

    [[nodiscard]] std::vector<Decision> decide() const
    {
        const auto corrections =
            isOnTime() ? std::vector<solver::Correction>(m_regulation.stops.size()) : regulate(m_regulation);
        std::vector<Decision> decisions;
        for (const RunState& run : m_runs) {
            std::size_t sent = 0;
            for (std::size_t call = run.next(); corrections && call < run.planned().calls.size(); ++call) {
                const auto stop = m_stops.find({run.run(), call});
                if (stop == m_stops.end() || sent++ >= stopsSent) {
                    continue;
                }
                const auto [running, dwell, delay] = (*corrections)[stop->second];
                const Call& planned = run.planned().calls[call];
                const bool isThere = call == run.next() && run.hasArrival();
                const auto arrival = toSeconds(planned.firstTime()) + seconds(delay - dwell);
                if (auto decision = run.retime(call, isThere ? std::nullopt : std::optional(arrival),
                                               toSeconds(planned.lastTime()) + seconds(std::max(delay, 0.0)),
                                               leastCorrection, phrase("it evens out delays and headways"))) {
                    decisions.push_back(std::move(*decision));
                }
            }
        }
        return decisions;
    }

private:
    using CallKey = std::pair<RunId, std::size_t>;

    static double inSeconds(Duration duration) { return toSeconds(duration).seconds(); }

    /// A second or two come from the wire and from speed levels, and are no reason to solve anything.
    [[nodiscard]] bool isOnTime() const
    {
        const auto isSmall = [](const Regulation::Delay& delay) { return std::abs(delay.known) < 2; };
        return std::ranges::all_of(m_regulation.stops, [&](const Regulation::Stop& stop) {
            return isSmall(stop.before) && isSmall(stop.leader.value_or(Regulation::Delay())) && stop.run.least < 2 &&
                   stop.dwell.least < 2 && std::min(stop.arrivalLeeway, stop.departureLeeway) >= 0;
        });
    }

    void addStopsOf(const RunState& run)
    {
        const std::vector<Call>& calls = run.planned().calls;
        const Seconds now = toSeconds(m_traffic.now());
        const Call& anchor = calls[run.next() - (run.hasArrival() ? 0 : 1)];
        LabTime from = run.hasArrival() ? anchor.firstTime() : anchor.lastTime();
        Regulation::Delay before{
            .known = anchor.arrival || !run.hasArrival() ? (run.lastTime() - toSeconds(from)).seconds() : 0};
        Seconds fastest;
        for (std::size_t index = run.next(), count = 0; index < calls.size() && count < m_settings.horizon; ++index) {
            const Call& call = calls[index];
            const bool isThere = index == run.next() && run.hasArrival();
            fastest += isThere ? Seconds() : run.fastestRunTo(index);
            if (!canBeDelayed(call)) {
                continue;
            }
            Regulation::Stop stop{before};
            if (!isThere) {
                stop.run.least =
                    std::max(fastest.seconds() - inSeconds(call.firstTime() - from), -inSeconds(m_settings.faster));
                stop.run.most = std::max(stop.run.least, inSeconds(m_settings.slower));
            }
            stop.dwell.least = call.arrival ? inSeconds(call.minimumDwell - (call.lastTime() - call.firstTime())) : 0;
            if (isThere) {
                stop.dwell.least =
                    std::max(stop.dwell.least, (now - toSeconds(call.lastTime())).seconds() - before.known);
            }
            stop.dwell.most =
                std::max({stop.dwell.least, inSeconds(m_settings.longerDwell), 1 - before.known - stop.run.most});
            before = {m_regulation.stops.size()};
            m_stops[{run.run(), index}] = m_regulation.stops.size();
            m_regulation.stops.push_back(stop);
            from = call.lastTime();
            fastest = {};
            ++count;
        }
    }

    /// A train follows the one that is planned to leave the same track for the same station before it.
    void addLeaders()
    {
        const auto tracksOf = [this](RunId run) { return std::span(m_forecast.runs[run].calls); };
        for (const PlatformOrder& order : platformOrdersOf(m_traffic.planned(), tracksOf)) {
            for (std::size_t own = 1; own < order.size(); ++own) {
                if (m_stops.contains(order[own])) {
                    follow(order[own], order[own - 1]);
                }
            }
        }
    }

    void follow(CallKey own, CallKey leader)
    {
        Regulation::Stop& stop = m_regulation.stops[m_stops.at(own)];
        const Call& call = m_traffic.planned().runs[own.first].calls[own.second];
        const LabTime leaves = m_traffic.planned().runs[leader.first].calls[leader.second].lastTime();
        if (const auto found = m_stops.find(leader); found != m_stops.end()) {
            stop.leader = {found->second};
        } else if (const auto left = m_forecast.runs[leader.first].calls[leader.second].departure) {
            stop.leader = {.known = inSeconds(*left - leaves)};
        }
        stop.departureLeeway = inSeconds(call.lastTime() - leaves - m_settings.departureHeadway);
        stop.arrivalLeeway = inSeconds(call.firstTime() - leaves - m_settings.platformHeadway);
    }

    const RegulatorSettings& m_settings;
    const TrafficState& m_traffic;
    Forecast m_forecast;
    std::vector<RunState> m_runs;
    Regulation m_regulation;
    std::map<CallKey, std::size_t> m_stops;
};

} // namespace

std::vector<Decision> regulateTraffic(const PlannedScenario& scenario, const TrafficState& traffic)
{
    return Regulator(scenario, traffic).decide();
}

} // namespace raillab
