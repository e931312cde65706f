#include "raillab/editing/timetable_changes.h"

#include "raillab/planning/run_fitting.h"
#include "raillab/planning/run_timing.h"
#include "raillab/planning/timetable_edits.h"

namespace raillab {
namespace {

using ChangeOfReadRun = std::function<TimetableEdit(RunId, Run)>;

/// Only a run that fits the layout has times and stations to work with.
TimetableEdit ifRunIsRead(const TimetableDraft& draft, std::size_t run, const ChangeOfReadRun& change)
{
    const auto id = draft.check().runs[run].read;
    return id ? change(*id, draft.timetable().runs[*id])
              : phrase("%1 does not fit the layout; mend its cells first", draft.rows().runs[run].number);
}

Timetable routedRunsBeside(const TimetableDraft& draft, const Run& run)
{
    return runsWhere(draft.scenario().timetable, [&](const Run& other) { return other.number != run.number; });
}

TimetableEdit replaceRunOfDraft(TimetableDraft& draft, RunId id, const Result<Run>& run, bool amends = false)
{
    if (!run) {
        return timetableEditOf(run.error());
    }
    Timetable timetable = draft.timetable();
    timetable.runs[id] = *run;
    return timetableEditOf(draft.change(timetable, amends));
}

/// A slip of the hand must not spoil a run that fits the layout.
TimetableEdit changeRowsOfRun(TimetableDraft& draft, std::size_t run, const std::function<void(RunRows&)>& change)
{
    TimetableRows rows = draft.rows();
    change(rows.runs[run]);
    if (const auto read = readRun(draft.router(), rows.runs[run]); !read && draft.check().runs[run].read) {
        return timetableEditOf(read.error());
    }
    return timetableEditOf(draft.changeRows(rows));
}

} // namespace

TimetableEdit timetableEditOf(const Result<>& result)
{
    return result ? TimetableEdit(std::vector<Phrase>()) : Phrase{"%1", {result.error().reason}};
}

TimetableEdit renameRun(TimetableDraft& draft, std::size_t run, const std::string& number)
{
    if (number.empty() || draft.find(number).value_or(run) != run) {
        return phrase("each train needs a number of its own");
    }
    return changeRowsOfRun(draft, run, [&](RunRows& rows) {
        rows.number = number;
        if (const auto id = draft.check().runs[run].read) { // Its old number may have been all that told its vehicle.
            rows.vehicle = draft.router().network().fleet[draft.timetable().runs[*id].vehicle].name;
        }
    });
}

TimetableEdit setVehicleOfRun(TimetableDraft& draft, std::size_t run, const std::string& vehicle)
{
    const Fleet& fleet = draft.router().network().fleet;
    const auto id = vehicleFor(fleet, vehicle);
    return id ? changeRowsOfRun(draft, run, [&](RunRows& rows) { rows.vehicle = fleet[*id].name; })
              : timetableEditOf(id.error());
}

TimetableEdit copyRun(TimetableDraft& draft, std::size_t run)
{
    return ifRunIsRead(draft, run, [&](RunId id, const Run& /*run*/) {
        Timetable timetable = withCopyOf(draft.timetable(), id);
        std::string& number = std::prev(timetable.runs.end())->number;
        while (draft.find(number)) {
            number = numberAfter(number, 2);
        }
        return timetableEditOf(draft.change(timetable));
    });
}

TimetableEdit deleteRun(TimetableDraft& draft, std::size_t run)
{
    TimetableRows rows = draft.rows();
    rows.runs.erase(rows.runs.begin() + static_cast<std::ptrdiff_t>(run));
    return timetableEditOf(draft.changeRows(rows));
}

TimetableEdit moveRun(TimetableDraft& draft, std::size_t run, Duration by)
{
    return ifRunIsRead(draft, run, [&](RunId id, const Run& /*run*/) {
        return timetableEditOf(draft.change(withRunShifted(draft.timetable(), id, by)));
    });
}

TimetableEdit retimeRun(TimetableDraft& draft, std::size_t run, double margin)
{
    return ifRunIsRead(draft, run, [&](RunId id, const Run& old) {
        return replaceRunOfDraft(draft, id, retimed(draft.router(), routedRunsBeside(draft, old), old, {margin}));
    });
}

TimetableEdit changeWayOfRun(TimetableDraft& draft, std::size_t run, const RunWay& way, double margin)
{
    return ifRunIsRead(draft, run, [&](RunId id, const Run& old) {
        const Timetable others = routedRunsBeside(draft, old);
        const auto changed = rerouted(draft.router(), others, old, way, margin);
        return replaceRunOfDraft(draft, id,
                                 changed ? withTracksChosen(draft.router(), others, {*changed}).front() : changed);
    });
}

TimetableEdit setCellOfCall(TimetableDraft& draft, DraftCall place, std::string CallRow::*cell, const std::string& text)
{
    return changeRowsOfRun(draft, place.run, [&](RunRows& rows) { rows.calls[place.call].*cell = text; });
}

TimetableEdit moveTimeOfCall(TimetableDraft& draft, DraftCall place, bool isDeparture, Duration by)
{
    return ifRunIsRead(draft, place.run, [&](RunId id, const Run& old) -> TimetableEdit {
        const auto timeIn = [&](const Run& run) {
            return isDeparture ? run.calls[place.call].lastTime() : run.calls[place.call].firstTime();
        };
        const Duration dwell =
            draft.router().settings().dwells.of(draft.router().network().fleet[old.vehicle].traffic());
        const Timetable shifted = withTimeShifted(draft.timetable(), id, place.call, isDeparture, by, dwell);
        if (timeIn(shifted.runs[id]) != timeIn(old) + by) {
            return phrase("%1 is earlier than the time before it", formatClock(timeIn(old) + by));
        }
        return timetableEditOf(draft.change(shifted));
    });
}

TimetableEdit setTrackOfCall(TimetableDraft& draft, DraftCall place, const std::string& track)
{
    const auto id = draft.check().runs[place.run].read;
    return id ? timetableEditOf(draft.change(withTrack(draft.timetable(), *id, place.call, track)))
              : setCellOfCall(draft, place, &CallRow::track, track);
}

TimetableEdit setStationOfCall(TimetableDraft& draft, DraftCall place, const std::string& station, double margin)
{
    const Infrastructure& infrastructure = draft.router().network().infrastructure;
    const auto found = infrastructure.findStation(station);
    if (!found) {
        return timetableEditOf(Refusal{infrastructure.unknownStation(station)});
    }
    const auto id = draft.check().runs[place.run].read;
    if (!id || infrastructure[*found].fiddleYard) {
        return setCellOfCall(draft, place, &CallRow::station, infrastructure[*found].code);
    }
    const Run& run = draft.timetable().runs[*id];
    RunWay way = wayOf(draft.router(), run);
    if (place.call == 0 || place.call + 1 == run.calls.size()) {
        (place.call == 0 ? way.stations.front() : way.stations.back()) = *found;
    } else {
        way.stations = {way.stations.front(), *found, way.stations.back()};
    }
    return changeWayOfRun(draft, place.run, way, margin);
}

TimetableEdit toggleStopOfCall(TimetableDraft& draft, DraftCall place, double margin)
{
    return ifRunIsRead(draft, place.run, [&](RunId id, Run run) -> TimetableEdit {
        Call& call = run.calls[place.call];
        if (!call.arrival || !call.departure) {
            return phrase("the run begins or ends here");
        }
        const LabTime departure = *call.departure;
        setStop(call, !call.stops(), draft.router().settings(), draft.router().network().fleet[run.vehicle]);
        shiftCalls(std::span(run.calls).subspan(place.call + 1), *call.departure - departure);
        const Timetable others = routedRunsBeside(draft, run);
        const TimingRequest timing{.margin = margin, .around = place.call};
        if (const auto timed = retimed(draft.router(), others, run, timing)) {
            return replaceRunOfDraft(draft, id, timed);
        }
        call.route = {}; // The platform may be on another track.
        return replaceRunOfDraft(draft, id, retimed(draft.router(), others, run, timing));
    });
}

TimetableEdit removeCall(TimetableDraft& draft, DraftCall place, double margin)
{
    const std::vector<CallRow>& calls = draft.rows().runs[place.run].calls;
    const auto id = draft.check().runs[place.run].read;
    const bool staysOnLayout = calls.front().arrival.empty() && calls.back().departure.empty();
    if (calls.size() == 1 || (calls.size() == 2 && staysOnLayout && id)) {
        return phrase("a run needs two different stations");
    }
    const bool isEnd = place.call == 0 || place.call + 1 == calls.size();
    const bool changesTimes = id && (isEnd || draft.timetable().runs[*id].calls[place.call].stops());
    auto removed = changeRowsOfRun(draft, place.run, [&](RunRows& rows) {
        const bool comesFromYard = !rows.calls.front().arrival.empty();
        const bool goesToYard = !rows.calls.back().departure.empty();
        rows.calls.erase(rows.calls.begin() + static_cast<std::ptrdiff_t>(place.call));
        rows.calls.front().arrival = comesFromYard ? rows.calls.front().arrival : "";
        CallRow& last = rows.calls.back();
        if (!goesToYard && !last.departure.empty()) { // A pass may be written with its departure alone.
            last.arrival = last.arrival.empty() ? last.departure : last.arrival;
            last.departure.clear();
        }
    });
    if (removed && changesTimes) {
        const Run run = draft.timetable().runs[*id];
        const TimingRequest timing{.margin = margin, .around = std::min(place.call, run.calls.size() - 1)};
        if (const auto timed = retimed(draft.router(), routedRunsBeside(draft, run), run, timing)) {
            return replaceRunOfDraft(draft, *id, timed, true);
        }
    }
    return removed;
}

} // namespace raillab
