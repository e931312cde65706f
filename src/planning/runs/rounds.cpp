#include "raillab/planning/rounds.h"

#include "raillab/planning/timetable_edits.h"

namespace raillab {
namespace {

Result<Run> timedRunAlong(const TimetableRouter& router, const Timetable& others, const RoundRequest& request)
{
    auto run = runAlong(router, request.number, request.vehicle, request.way, request.departure);
    if (!run) {
        return run;
    }
    const auto first = std::ranges::find(run->calls, request.way.stations.front(), &Call::station);
    const auto anchor = static_cast<std::size_t>(first - run->calls.begin());
    shiftCalls(run->calls, request.departure - first->lastTime());
    return retimed(router, others, std::move(*run), {request.margin, anchor});
}

/// The shortest way may end on a track that the vehicle cannot leave for the way back without being shunted.
void endOnTurningTrack(const TimetableRouter& router, Run& out, const Run& back)
{
    const auto turnsInPlace = [&] {
        const auto routed = router.route(std::array{out, back});
        return routed && (*routed)->plan().tripOf(RunId(1)) == (*routed)->plan().tripOf(RunId(0)) + 1;
    };
    if (out.goesToYard() || turnsInPlace()) {
        return;
    }
    Call& last = out.calls.back();
    for (const std::string& track : router.network().infrastructure.tracksOf(last.station)) {
        last.route.track = track;
        if (turnsInPlace()) {
            return;
        }
    }
    last.route = {};
}

/// Whether the round's vehicle has no other run meanwhile, and can come from its run before and get to its next in
/// time.
bool vehicleIsFreeFor(const TimetableRouter& router, const Timetable& timetable, const RunsOfRound& round)
{
    const Run* before = nullptr;
    const Run* after = nullptr;
    const auto circulations = timetable.circulations(router.network().fleet.size());
    for (const RunId id : circulations[round.front().vehicle]) {
        const Run& run = timetable.runs[id];
        if (run.calls.back().lastTime() < round.front().calls.front().firstTime()) {
            before = &run;
        } else if (run.calls.front().firstTime() <= round.back().calls.back().lastTime()) {
            return false;
        } else if (after == nullptr) {
            after = &run;
        }
    }
    const auto follows = [&](const Run& first, Run second) {
        second.calls.front().route = {}; // It will start from the track on which the first ends.
        const auto routed = router.route(std::array{first, second});
        return routed && first.calls.back().lastTime() + positioningTime((*routed)->plan(), RunId(1)) +
                                 second.calls.front().minimumDwell <=
                             second.calls.front().firstTime();
    };
    return router.route(round) && (before == nullptr || follows(*before, round.front())) &&
           (after == nullptr || follows(round.back(), *after));
}

/// The vehicle itself, and then the others of its class.
std::vector<VehicleId> vehiclesLike(const Fleet& fleet, VehicleId vehicle)
{
    std::vector vehicles{vehicle};
    std::ranges::copy_if(fleet.ids(), std::back_inserter(vehicles), [&](VehicleId other) {
        return other != vehicle && fleet[other].trainClass == fleet[vehicle].trainClass;
    });
    return vehicles;
}

} // namespace

Result<RunsOfRound> roundFor(const TimetableRouter& router, const Timetable& others, const RoundRequest& request)
{
    auto out = timedRunAlong(router, others, request);
    if (!out || !request.turnaround) {
        return out ? Result<RunsOfRound>(RunsOfRound{*out}) : out.error();
    }
    RoundRequest ofBack = request;
    ofBack.number = numberAfter(request.number, 1);
    ofBack.way = request.way.reversed();
    ofBack.departure = out->calls.back().lastTime() + 24h; // It only has to follow, until the turnaround is known.
    auto back = timedRunAlong(router, withRuns({}, std::array{*out}), ofBack);
    if (!back) {
        return back.error();
    }
    endOnTurningTrack(router, *out, *back);
    const auto both = router.route(std::array{*out, *back});
    const LabTime ready = out->calls.back().lastTime() + *request.turnaround +
                          (both ? positioningTime((*both)->plan(), RunId(1)) : Duration());
    shiftCalls(back->calls, ready - back->calls.front().firstTime());
    const LabTime departure = back->calls.front().lastTime();
    shiftCalls(back->calls, std::chrono::ceil<std::chrono::minutes>(departure) - departure);
    return RunsOfRound{*out, *back};
}

Repeats repeatsOf(const TimetableRouter& router, Timetable timetable, const RunsOfRound& first,
                  const Repetition& repetition)
{
    const std::vector<VehicleId> vehicles = vehiclesLike(router.network().fleet, first.front().vehicle);
    Repeats repeats;
    RunsOfRound round = first;
    const auto takes = [&](VehicleId vehicle) {
        for (Run& run : round) {
            run.vehicle = vehicle;
        }
        return vehicleIsFreeFor(router, timetable, round);
    };
    for (std::size_t count = 1; count <= mostRepeats; ++count) {
        for (Run& run : round) {
            shiftCalls(run.calls, repetition.period);
        }
        const LabTime begin = round.front().calls.front().firstTime();
        if (repetition.until ? begin > *repetition.until : count >= repetition.times) {
            break;
        }
        if (std::ranges::any_of(vehicles, takes)) {
            timetable = withRuns(std::move(timetable), round);
            repeats.rounds.push_back(round);
        } else {
            repeats.withoutVehicle.push_back(begin);
        }
    }
    return repeats;
}

std::optional<RunId> wayBackOf(const Timetable& timetable, RunId run)
{
    const Run& out = timetable.runs[run];
    const std::size_t vehicles = std::ranges::max_element(timetable.runs, {}, &Run::vehicle)->vehicle.index() + 1;
    const std::vector<RunId> work = timetable.circulations(vehicles)[out.vehicle];
    const auto own = std::ranges::find(work, run);
    if (work.end() - own < 2) {
        return std::nullopt;
    }
    const Run& next = timetable.runs[own[1]];
    const bool leadsBack = next.calls.front().station == out.calls.back().station &&
                           next.calls.back().station == out.calls.front().station;
    return leadsBack ? std::optional(own[1]) : std::nullopt;
}

} // namespace raillab
