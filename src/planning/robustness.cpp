#include "raillab/planning/robustness.h"

#include "raillab/planning/gaps.h"

namespace raillab {
namespace {

constexpr std::uint64_t robustnessDraws = 200;

/// With no dispatcher, the first to come gets a track. Unless it stays this long, that costs no more than the order.
constexpr Seconds longStand = seconds(600);

/// Each part is a train's leaving of a call, or its arrival at its last.
class DelayModeller {
public:
    explicit DelayModeller(const RoutedTimetable& prospect)
        : m_prospect(prospect), m_parts(prospect.scenario().network->fleet.size())
    {
        for (const auto& runs : prospect.timetable().circulations(m_parts.size())) {
            std::ranges::for_each(runs, [this](RunId run) { addParts(run); });
        }
        const Forecast& forecast = prospect.forecast();
        for (const auto& [first, second, buffer] : gapsOf(forecast.stairways)) {
            const BlockingTime& asked = forecast.timeOf(second);
            if (buffer > -Seconds::unlimited()) {
                m_links.emplace_back(asked.watching,
                                     DelayNetwork::Link{partAt(first.vehicle, forecast.timeOf(first).end),
                                                        partAt(second.vehicle, asked.approach),
                                                        std::max(buffer, Seconds())});
            }
            const BlockingTime& held = forecast.timeOf(first);
            if (asked.end - asked.begin > longStand && asked.end < Seconds::unlimited() &&
                held.begin > -Seconds::unlimited()) {
                network.lockOuts.push_back({partAt(first.vehicle, held.approach), asked.begin - held.begin,
                                            asked.end - held.begin,
                                            prospect.scenario().network->fleet[first.vehicle].weight});
            }
        }
        std::ranges::stable_sort(m_links, {}, [](const auto& each) { return each.first; });
        std::ranges::copy(m_links | std::views::values, std::back_inserter(network.links));
    }

    DelayNetwork network;
    std::vector<std::pair<RunId, std::size_t>> calls; ///< By part.

private:
    void addParts(RunId id)
    {
        const Run& run = m_prospect.timetable().runs[id];
        auto& parts = m_parts[run.vehicle];
        for (std::size_t index = 0; index < run.calls.size(); ++index) {
            const Call& call = run.calls[index];
            const bool isLast = index + 1 == run.calls.size();
            const Seconds time = toSeconds(isLast ? call.firstTime() : call.lastTime());
            const Seconds needed = (index > 0 ? m_prospect.soonestTo(id, index) - m_prospect.soonestTo(id, index - 1)
                                              : m_prospect.soonestTo(id, 0) * 2) +
                                   (isLast ? Seconds() : toSeconds(call.minimumDwell));
            if (!parts.empty()) {
                const auto [before, part] = parts.back();
                m_links.emplace_back(
                    time - seconds(1),
                    DelayNetwork::Link{part, calls.size(), std::max(time - before - needed, Seconds()), true});
            }
            parts.emplace_back(time, calls.size());
            calls.emplace_back(id, index);
            network.weights.push_back(isLast ? m_prospect.scenario().network->fleet[run.vehicle].weight : 0);
        }
    }

    /// The last that the vehicle has begun by then, or else its first.
    [[nodiscard]] std::size_t partAt(VehicleId vehicle, Seconds time) const
    {
        const auto& parts = m_parts[vehicle];
        const auto next = std::ranges::upper_bound(parts, time, {}, [](const auto& each) { return each.first; });
        return (next == parts.begin() ? next : std::prev(next))->second;
    }

    const RoutedTimetable& m_prospect;
    Table<VehicleId, std::vector<std::pair<Seconds, std::size_t>>> m_parts;
    std::vector<std::pair<Seconds, DelayNetwork::Link>> m_links;
};

} // namespace

Seconds DelayNetwork::knockOnOf(std::span<const Seconds> primary) const
{
    std::vector<Seconds> alone(primary.begin(), primary.end());
    std::vector<Seconds> together = alone;
    for (const auto& [from, to, slack, isOwn] : links) {
        together[to] = std::max(together[to], together[from] - slack + (isOwn ? primary[to] : Seconds()));
        alone[to] = isOwn ? std::max(alone[to], alone[from] - slack + primary[to]) : alone[to];
    }
    Seconds knockOn;
    for (std::size_t part = 0; part < weights.size(); ++part) {
        knockOn += (together[part] - alone[part]) * weights[part];
    }
    for (const auto& [part, from, until, weight] : lockOuts) {
        knockOn += alone[part] > from ? std::max(until - alone[part], Seconds()) * weight : Seconds();
    }
    return knockOn;
}

Robustness robustnessOf(const RoutedTimetable& prospect, std::uint64_t seed, Duration longest)
{
    const Scenario& scenario = prospect.scenario();
    const DelayModeller model(prospect);
    Robustness robustness;
    for (std::uint64_t draw = 0; draw < robustnessDraws; ++draw) {
        // A study's draws count up from its seed, and these are to be others.
        const Delays delays = drawDelays(scenario.timetable, scenario.network->fleet, scenario.settings.delays,
                                         ((seed + 1) << 32U) + draw);
        std::vector<Seconds> primary;
        for (const auto& [run, call] : model.calls) {
            const bool isLast = call + 1 == scenario.timetable.runs[run].calls.size();
            primary.push_back(toSeconds(std::min((call == 0 ? delays[run].entry : Duration()) +
                                                     (isLast ? Duration() : delays[run].primary[call]),
                                                 longest)));
            robustness.primaryDelay +=
                primary.back() * scenario.network->fleet[scenario.timetable.runs[run].vehicle].weight / robustnessDraws;
        }
        robustness.knockOnDelay += model.network.knockOnOf(primary) / robustnessDraws;
    }
    return robustness;
}

} // namespace raillab
