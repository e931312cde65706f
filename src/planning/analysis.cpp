#include "raillab/planning/analysis.h"

namespace raillab {
namespace {

std::vector<Analysis::Succession> successionsOf(const RoutedTimetable& prospect, std::span<const Gap> gaps)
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

/// The runs as they are forecast, with a pass wherever one goes through a station that only others name.
Timetable withEveryPass(const RoutedTimetable& prospect)
{
    const Infrastructure& infrastructure = prospect.scenario().network->infrastructure;
    Timetable timetable = prospect.timetable();
    std::set<StationId> named;
    for (const Run& run : timetable.runs) {
        std::ranges::for_each(run.calls, [&](const Call& call) { named.insert(call.station); });
    }
    for (const RunId id : timetable.runs.ids()) {
        std::vector<Call>& calls = timetable.runs[id].calls;
        for (std::size_t call = 0; const CallResult& times : prospect.forecast().runs[id].calls) {
            std::tie(calls[call].arrival, calls[call].departure) = std::tie(times.arrival, times.departure);
            ++call;
        }
        const VehicleForecast& day = prospect.forecast().vehicles[timetable.runs[id].vehicle];
        for (std::size_t step = 0; step < day.steps.size(); ++step) {
            const PathView path = day.runs[step] == id ? day.steps[step].step.route->fromStart() : PathView();
            for (const PathPoint& point : path) {
                const Element& element = infrastructure[point.heading.element];
                if (element.as<ReferencePoint>() == nullptr || !named.contains(element.station)) {
                    continue;
                }
                const LabTime time =
                    toLabTime(timeOfReaching(day.trajectory, day.steps[step].startSignal + point.at - path.front().at));
                const auto next = std::ranges::upper_bound(calls, time, {}, &Call::firstTime);
                if (next != calls.begin() && next != calls.end() && next->station != element.station &&
                    std::prev(next)->station != element.station) {
                    calls.insert(next, {element.station, time, time});
                }
            }
        }
    }
    return timetable;
}

Analysis::Section sectionOf(const Forecast& forecast, const Timetable& driven, std::span<const Gap> gaps,
                            LineSection stations)
{
    std::vector<Transit> transits;
    std::set<CircuitId> circuits;
    for (const Run& run : driven.runs) {
        const SpeedCurve& trajectory = forecast.vehicles[run.vehicle].trajectory;
        for (std::size_t call = 1; call < run.calls.size(); ++call) {
            if (LineSection(std::minmax(run.calls[call - 1].station, run.calls[call].station)) != stations) {
                continue;
            }
            Transit& transit = transits.emplace_back(
                Transit{toSeconds(run.calls[call - 1].lastTime()), toSeconds(run.calls[call].firstTime())});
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
    // A few trains close together do not fill a line.
    const Capacity own = capacityOf(transits);
    const bool isBrief = own.trainsPerHour == 0 || own.trainsPerHour > static_cast<double>(transits.size());
    Analysis::Section section{stations, transits.size(),
                              1 - (isBrief ? capacityOf(transits, seconds(3600)) : own).stability.value_or(1)};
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

Analysis analyse(const RoutedTimetable& prospect)
{
    const Forecast& forecast = prospect.forecast();
    const std::vector<Gap> gaps = gapsOf(forecast.stairways);
    Analysis analysis{.successions = successionsOf(prospect, gaps),
                      .conflicts = forecast.conflicts,
                      .impossibleTimes = impossibleTimesOf(prospect.plan()),
                      .robustness = robustnessOf(prospect)};
    const Timetable driven = withEveryPass(prospect);
    for (const LineSection& stations : lineSectionsOf(driven)) {
        analysis.sections.push_back(sectionOf(forecast, driven, gaps, stations));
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
        analysis.meanJourney += journeyTimeOf(run) / static_cast<double>(prospect.timetable().runs.size());
    }
    analysis.quality = qualityOf(analysis);
    return analysis;
}

} // namespace raillab
