#include "raillab/model/timetable.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {

std::optional<std::size_t> Run::callAt(StationId station, const std::function<bool(std::size_t)>& isLeft) const
{
    std::optional<std::size_t> found;
    for (std::size_t call = calls.size(); call-- > 0;) {
        if (calls[call].station == station && (!found || !isLeft(call))) {
            found = call;
        }
    }
    return found;
}

std::optional<std::size_t> Run::callServing(std::size_t plannedIndex) const
{
    const auto found = std::ranges::find(calls, plannedIndex, &Call::plannedIndex);
    return isCancelled || found == calls.end() ? std::nullopt
                                               : std::optional(static_cast<std::size_t>(found - calls.begin()));
}

std::optional<Duration> Run::finalDelay(const CallResult& last) const
{
    const auto time = calls.back().arrival ? last.arrival : last.departure;
    return time ? std::optional(std::max(*time - calls.back().firstTime(), Duration())) : std::nullopt;
}

std::optional<RunId> Timetable::find(std::string_view number) const
{
    auto found = std::ranges::find(runs, number, &Run::number);
    if (found == runs.end()) {
        found = std::ranges::find(runs, folded(number), [](const Run& run) { return folded(run.number); });
    }
    return found == runs.end() ? std::nullopt : std::optional(RunId(static_cast<std::size_t>(found - runs.begin())));
}

std::string Timetable::unknownTrain(std::string_view number) const
{
    std::vector<std::string> numbers;
    numbers.reserve(runs.size());
    for (const Run& run : runs) {
        numbers.push_back(run.number);
    }
    return fmt::format("unknown train \"{}\"{}", number, suggestion(number, numbers));
}

Table<VehicleId, std::vector<RunId>> Timetable::circulations(std::size_t vehicles) const
{
    Table<VehicleId, std::vector<RunId>> result(vehicles);
    for (const RunId id : runs.ids()) {
        if (!runs[id].isCancelled) {
            result[runs[id].vehicle].push_back(id);
        }
    }
    for (auto& circulation : result) {
        std::ranges::stable_sort(circulation, {}, [&](RunId id) { return runs[id].calls.front().firstTime(); });
    }
    return result;
}

} // namespace raillab
