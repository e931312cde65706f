#include "raillab/evaluation/capacity.h"

#include <algorithm>

namespace raillab {
namespace {

/// Pushes the stairways together in their order, twice over. The second round takes as long as every further one.
Seconds compressedTime(const std::vector<Transit>& transits)
{
    std::map<CircuitId, Seconds> freeFrom;
    std::map<CircuitId, Seconds> afterFirstRound;
    for (int round = 0; round < 2; ++round) {
        afterFirstRound = freeFrom;
        for (const Transit& transit : transits) {
            Seconds shift = -transit.departure;
            for (const History::Blocking& step : transit.stairway) {
                const auto free = freeFrom.find(step.circuit);
                shift = free == freeFrom.end() ? shift : std::max(shift, free->second - step.begin);
            }
            for (const History::Blocking& step : transit.stairway) {
                freeFrom[step.circuit] = step.end + shift;
            }
        }
    }
    Seconds longest;
    for (const auto& [circuit, time] : freeFrom) {
        longest = std::max(longest, time - afterFirstRound[circuit]);
    }
    return longest;
}

std::optional<double> heterogeneityOf(const std::vector<Transit>& transits)
{
    double sum = 0;
    int terms = 0;
    for (const bool isBack : {false, true}) {
        std::array<std::vector<Seconds>, 2> times;
        for (const Transit& transit :
             transits | std::views::filter([&](const Transit& each) { return each.isBack == isBack; })) {
            times[0].push_back(transit.departure);
            times[1].push_back(transit.arrival);
        }
        std::ranges::sort(times[1]);
        for (std::size_t i = 2; i < times[0].size(); ++i, ++terms) {
            const auto ratio = [&](const std::vector<Seconds>& at) {
                const auto [shorter, longer] = std::minmax({at[i] - at[i - 1], at[i - 1] - at[i - 2]});
                return longer > Seconds() ? shorter / longer : 1;
            };
            sum += ratio(times[0]) * ratio(times[1]);
        }
    }
    return terms == 0 ? std::nullopt : std::optional(1 - sum / terms);
}

} // namespace

Capacity capacityOf(std::vector<Transit> transits, std::optional<Seconds> period)
{
    std::ranges::stable_sort(transits, {}, &Transit::departure);
    const auto count = static_cast<double>(transits.size());
    if (!period && count > 1) {
        period = (transits.back().departure - transits.front().departure) * (count / (count - 1));
    }
    if (transits.empty() || period.value_or(Seconds()) <= Seconds()) {
        return {};
    }
    Capacity capacity{.trainsPerHour = count * (seconds(3600) / *period), .heterogeneity = heterogeneityOf(transits)};
    for (const Transit& transit : transits) {
        capacity.meanSpeed += transit.length / std::max(transit.arrival - transit.departure, seconds(1)) / count;
    }
    if (const Seconds compressed = compressedTime(transits); compressed > Seconds()) {
        capacity.stability = 1 - compressed / *period;
    }
    return capacity;
}

std::vector<LineSection> lineSectionsOf(const Timetable& timetable)
{
    std::map<LineSection, std::pair<int, Duration>> uses;
    for (const Run& run : timetable.runs) {
        for (std::size_t i = 1; i < run.calls.size(); ++i) {
            auto& [count, time] = uses[std::minmax(run.calls[i - 1].station, run.calls[i].station)];
            ++count;
            time += run.calls[i].firstTime() - run.calls[i - 1].lastTime();
        }
    }
    std::vector<LineSection> sections;
    std::ranges::copy_if(uses | std::views::keys, std::back_inserter(sections),
                         [&](LineSection each) { return uses[each].first > 1; });
    std::ranges::stable_sort(sections, std::greater(), [&](LineSection each) { return uses[each].second; });
    return sections;
}

std::string nameOf(const Infrastructure& infrastructure, LineSection section)
{
    return infrastructure[section.first].code + " – " + infrastructure[section.second].code;
}

std::vector<Transit> transitsOf(const History& history, LineSection section)
{
    const Timetable& timetable = history.results().scenario().timetable;
    std::vector<Transit> transits;
    for (const RunId id : timetable.runs.ids()) {
        const auto& calls = timetable.runs[id].calls;
        const auto& driven = history.results()[id].calls;
        for (std::size_t i = 1; i < calls.size(); ++i) {
            const auto from = driven[i - 1].departure;
            const auto to = driven[i].arrival;
            if (!from || !to || LineSection(std::minmax(calls[i - 1].station, calls[i].station)) != section) {
                continue;
            }
            Transit& transit = transits.emplace_back(
                Transit{toSeconds(*from), toSeconds(*to), history.positionAt(id, *to) - history.positionAt(id, *from),
                        calls[i].station == section.first});
            // What the train still stands on at the second station is no part of the line.
            std::ranges::copy_if(history.blockings(id), std::back_inserter(transit.stairway),
                                 [&](const History::Blocking& step) {
                                     return step.entered >= transit.departure && step.end <= transit.arrival;
                                 });
        }
    }
    return transits;
}

} // namespace raillab
