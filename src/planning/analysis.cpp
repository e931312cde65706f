#include "raillab/planning/analysis.h"

namespace raillab {
namespace {

std::vector<Analysis::Succession> successionsOf(const Prospect& prospect, std::span<const Gap> gaps)
{
    const Forecast& forecast = prospect.forecast();
    const Infrastructure& infrastructure = prospect.scenario().network->infrastructure;
    std::map<std::tuple<VehicleId, std::size_t, VehicleId, std::size_t>, Analysis::Succession> closest;
    for (const auto& [first, second, buffer] : gaps) {
        const BlockingTime& ahead = forecast.timeOf(first);
        const BlockingTime& behind = forecast.timeOf(second);
        if (infrastructure[infrastructure[ahead.circuit].station].fiddleYard ||
            ahead.end - ahead.begin == Seconds::unlimited()) {
            continue;
        }
        const Analysis::Succession succession{{first.vehicle, forecast.vehicles[first.vehicle].runOf(ahead)},
                                              {second.vehicle, forecast.vehicles[second.vehicle].runOf(behind)},
                                              ahead.circuit,
                                              toLabTime(behind.begin),
                                              ahead.end - ahead.begin,
                                              buffer};
        Analysis::Succession& known = closest
                                          .try_emplace({first.vehicle, forecast.passageOf(first).trip, second.vehicle,
                                                        forecast.passageOf(second).trip},
                                                       succession)
                                          .first->second;
        known = buffer < known.buffer ? succession : known;
    }
    std::vector<Analysis::Succession> successions;
    std::ranges::copy(closest | std::views::values, std::back_inserter(successions));
    std::ranges::stable_sort(successions, {}, &Analysis::Succession::buffer);
    return successions;
}

Analysis::Section sectionOf(const Prospect& prospect, std::span<const Gap> gaps, LineSection stations)
{
    const Forecast& forecast = prospect.forecast();
    std::vector<Transit> transits;
    std::set<CircuitId> circuits;
    for (const RunId id : prospect.timetable().runs.ids()) {
        const Run& run = prospect.timetable().runs[id];
        const SpeedCurve& trajectory = forecast.vehicles[run.vehicle].trajectory;
        for (std::size_t call = 1; call < run.calls.size(); ++call) {
            if (LineSection(std::minmax(run.calls[call - 1].station, run.calls[call].station)) != stations) {
                continue;
            }
            Transit& transit = transits.emplace_back(Transit{toSeconds(*forecast.runs[id].calls[call - 1].departure),
                                                             toSeconds(*forecast.runs[id].calls[call].arrival)});
            for (const BlockingTime& time : forecast.stairways[run.vehicle]) {
                const Seconds entered =
                    time.isOverlap || time.end > transit.arrival ? Seconds() : timeOfReaching(trajectory, time.from);
                if (entered > transit.departure && entered < transit.arrival) {
                    transit.stairway.push_back({time.circuit, time.begin, entered, time.end});
                    circuits.insert(time.circuit);
                }
            }
        }
    }
    Analysis::Section section{stations, transits.size(), 1 - capacityOf(transits).stability.value_or(1)};
    for (const Gap& gap : gaps) {
        section.leastBuffer = circuits.contains(forecast.timeOf(gap.first).circuit)
                                  ? std::min(section.leastBuffer, gap.buffer)
                                  : section.leastBuffer;
    }
    return section;
}

Quality qualityOf(const Analysis& analysis)
{
    if (!analysis.sections.empty() && analysis.sections.front().occupation > mostOccupation) {
        return Quality::Unstable;
    }
    if (!analysis.conflicts.empty() || !analysis.impossibleTimes.empty()) {
        return Quality::Stable;
    }
    return analysis.robustness.knockOnDelay > analysis.robustness.primaryDelay * mostKnockOn ? Quality::Feasible
                                                                                             : Quality::Robust;
}

} // namespace

Analysis analyse(const Prospect& prospect)
{
    const Forecast& forecast = prospect.forecast();
    const std::vector<Gap> gaps = gapsOf(forecast.stairways);
    Analysis analysis{.successions = successionsOf(prospect, gaps),
                      .conflicts = forecast.conflicts,
                      .impossibleTimes = impossibleTimesOf(prospect.plan()),
                      .robustness = robustnessOf(prospect)};
    for (const LineSection& stations : lineSectionsOf(prospect.timetable())) {
        analysis.sections.push_back(sectionOf(prospect, gaps, stations));
    }
    std::ranges::stable_sort(analysis.sections, std::greater(), &Analysis::Section::occupation);
    for (const Run& run : prospect.timetable().runs) {
        std::vector<Bandwidth> bandwidths(run.calls.size());
        for (std::size_t call = 1; call < run.calls.size(); ++call) {
            const Bandwidth leg =
                bandwidthOf(forecast.stairways, gaps, run.vehicle, toSeconds(run.calls[call - 1].lastTime()),
                            toSeconds(run.calls[call].firstTime()));
            bandwidths[call].earlier = leg.earlier;
            bandwidths[call - 1].later = leg.later;
        }
        analysis.bandwidths.add(std::move(bandwidths));
        analysis.meanJourney += toSeconds(run.calls.back().firstTime() - run.calls.front().lastTime()) /
                                static_cast<double>(prospect.timetable().runs.size());
    }
    analysis.quality = qualityOf(analysis);
    return analysis;
}

} // namespace raillab
