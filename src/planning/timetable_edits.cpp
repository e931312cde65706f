#include "raillab/planning/timetable_edits.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

namespace raillab {

void shiftCalls(std::span<Call> calls, Duration by)
{
    for (Call& call : calls) {
        for (std::optional<LabTime>* time : {&call.arrival, &call.departure}) {
            *time = *time ? std::optional(**time + by) : std::nullopt;
        }
    }
}

std::string numberAfter(const std::string& number, std::size_t step)
{
    const std::size_t digits = number.find_last_not_of("0123456789") + 1;
    const auto own = parseCount(number.substr(digits));
    return fmt::format("{}{}", own ? number.substr(0, digits) : number + '/', own.value_or(0) + step);
}

Timetable withRunShifted(Timetable timetable, RunId run, Duration by)
{
    shiftCalls(timetable.runs[run].calls, by);
    return timetable;
}

Timetable withTimeShifted(Timetable timetable, RunId run, std::size_t call, bool isDeparture, Duration by,
                          Duration dwell)
{
    std::vector<Call>& calls = timetable.runs[run].calls;
    Call& own = calls[call];
    if (!isDeparture || !own.arrival || !own.departure) {
        shiftCalls(std::span(calls).subspan(call),
                   call == 0 ? by : std::max(by, calls[call - 1].lastTime() - own.firstTime()));
        return timetable;
    }
    by = std::max(by, *own.arrival - *own.departure);
    own.minimumDwell = own.stops() ? own.minimumDwell : dwell;
    *own.departure += by;
    shiftCalls(std::span(calls).subspan(call + 1), by);
    return timetable;
}

Timetable withTrack(Timetable timetable, RunId run, std::size_t call, const std::string& track)
{
    Call& own = timetable.runs[run].calls[call];
    own.route = {.track = track};
    const std::size_t vehicles = std::ranges::max_element(timetable.runs, {}, &Run::vehicle)->vehicle.index() + 1;
    const std::vector<RunId> work = timetable.circulations(vehicles)[timetable.runs[run].vehicle];
    for (std::size_t index = 1; index < work.size(); ++index) {
        Call& end = timetable.runs[work[index - 1]].calls.back();
        Call& start = timetable.runs[work[index]].calls.front();
        if ((&end == &own || &start == &own) && end.station == start.station && !end.departure && !start.arrival) {
            end.route = start.route = own.route;
        }
    }
    return timetable;
}

Timetable withCopyOf(Timetable timetable, RunId run)
{
    Run copy = timetable.runs[run];
    while (timetable.find(copy.number)) {
        copy.number = numberAfter(copy.number, 2); // Steps of two keep a number's direction.
    }
    const auto overlaps = [&](const Run& other) {
        return other.vehicle == copy.vehicle && other.calls.front().firstTime() <= copy.calls.back().lastTime() &&
               copy.calls.front().firstTime() <= other.calls.back().lastTime();
    };
    while (std::ranges::any_of(timetable.runs, overlaps)) {
        shiftCalls(copy.calls, 1h);
    }
    timetable.runs.add(std::move(copy));
    return timetable;
}

Timetable withoutRun(const Timetable& timetable, RunId run)
{
    return runsWhere(timetable, [&](const Run& each) { return &each != &timetable.runs[run]; });
}

Timetable withRuns(Timetable timetable, std::span<const Run> runs)
{
    for (const Run& run : runs) {
        timetable.runs.add(run);
    }
    return timetable;
}

Timetable runsWhere(const Timetable& timetable, const std::function<bool(const Run&)>& isWanted)
{
    Timetable selection{timetable.file};
    for (const Run& run : timetable.runs) {
        if (isWanted(run)) {
            selection.runs.add(run);
        }
    }
    return selection;
}

} // namespace raillab
