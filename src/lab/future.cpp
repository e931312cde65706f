#include "raillab/lab/future.h"

namespace raillab {
namespace {

struct ShownDelay {
    Duration soFar;
    bool lasts; ///< Also in the instant of its end, which nobody can know yet.
};

/// Of the primary delay of a train that overstays its stop. Nothing unless it stands there overdue.
std::optional<ShownDelay> shownDelayAt(const Modules& lab, RunId run, std::size_t plannedCall)
{
    const Run& current = lab.plan.timetable().runs[run];
    if (lab.timetable.stageOf(run, current.callServing(plannedCall).value()) != LiveTimetable::Stage::Standing) {
        return std::nullopt;
    }
    const Duty& duty = lab.timetable.duty(current.vehicle);
    const auto departure = [&](Schedule::Knowledge knowledge) {
        return lab.schedule.departure(current.vehicle, duty.progress.trip, duty.waypoint, duty.lastEvent, knowledge);
    };
    const LabTime now = lab.scheduler.now();
    if (now <= departure(Schedule::Knowledge::NoPrimaryDelays)) {
        return std::nullopt;
    }
    const Duration left = departure(Schedule::Knowledge::Everything) - now;
    const Duration primary = lab.delays[run].primary[plannedCall];
    return ShownDelay{std::max(primary - std::max(left, Duration()), Duration()),
                      primary > Duration() && left >= Duration()};
}

} // namespace

std::vector<command::SetDelay> redrawDelays(Modules& lab, Future future, std::uint64_t seed)
{
    const Timetable& timetable = lab.scenario.timetable;
    const Settings& settings = lab.scenario.settings;
    const Delays drawn = future == Future::Punctual ? noDelays(timetable)
                                                    : drawDelays(timetable, lab.network.fleet, settings.delays, seed);
    Table<RunId, std::optional<Duration>> errors;
    std::ranges::for_each(timetable.runs.ids(), [&](RunId run) { errors.add(lab.entryPredictor.errorOf(run)); });
    lab.draws = {settings.uncertainty, seed};
    lab.draws.varyDwells(timetable, lab.delays);
    Random random(~seed);
    lab.variation.forgetFuture(random, settings.uncertainty.lineDelay);

    std::vector<command::SetDelay> commands;
    const auto set = [&](RunId run, std::optional<std::size_t> call, Duration delay) {
        if (delay != lab.delays[run].at(call)) {
            commands.push_back({run, call, std::clamp<Duration>(delay, {}, 24h)});
        }
    };
    for (const RunId id : timetable.runs.ids()) {
        const Run& run = timetable.runs[id];
        if (lab.timetable.canStillBeDelayed(id, std::nullopt)) { // What has been announced is true but for its error.
            set(id, std::nullopt,
                errors[id] && future != Future::Fresh
                    ? lab.delays[id].entry + *errors[id] - lab.entryPredictor.errorOf(id).value()
                    : drawn[id].entry);
        }
        const Seconds mean = toSeconds(meanDelayAtStop(lab.network.fleet[run.vehicle].trainClass, settings.delays));
        for (std::size_t call = 0; call < run.calls.size(); ++call) {
            if (!lab.timetable.canStillBeDelayed(id, call)) {
                continue;
            }
            // What is left of an exponential delay has the same mean as the whole.
            const auto shown = shownDelayAt(lab, id, call);
            const bool goesOn = shown && shown->lasts && future != Future::Punctual;
            set(id, call,
                (shown ? shown->soFar : drawn[id].primary[call]) +
                    (goesOn ? toDuration(mean * random.exponential(1)) : Duration()));
        }
    }
    return commands;
}

} // namespace raillab
