#include "raillab/dispatch/delay_forecast.h"

#include <algorithm>

namespace raillab {

DelayForecast::DelayForecast(TrafficState known)
    : picture(std::move(known)), forecast(forecastOf(picture)), clashes(clashesOf(forecast.stairways))
{
    const auto runs = forecastWithWaits(picture).runs;
    const Duration missed = picture.score().missedCall;
    for (const RunId id : picture.original().runs.ids()) {
        const Run& planned = picture.original().runs[id];
        const Run& run = picture.plan().timetable().runs[id];
        const auto end = run.callServing(planned.calls.size() - 1);
        // A train that is held for good is as late as it is now, and counts at least as if it were cancelled.
        Duration delay = (end ? planned.finalDelay(runs[id].calls[*end]) : missed)
                             .value_or(std::max(missed, picture.now() - planned.calls.back().firstTime()));
        for (std::size_t call = 0; call < planned.calls.size(); ++call) {
            const auto served = run.callServing(call);
            delay =
                planned.isScoredAt(call) && (!served || !run.calls[*served].arrival) ? std::max(delay, missed) : delay;
        }
        weightedDelay += toSeconds(delay) * picture.network().fleet[planned.vehicle].weight;
    }
}

std::size_t DelayForecast::nextCall(RunId run) const
{
    const auto& calls = forecast.runs[run].calls;
    const auto isAhead = [&](const CallResult& call) { return !call.departure || call.departure >= picture.now(); };
    return static_cast<std::size_t>(std::find_if(calls.begin(), std::prev(calls.end()), isAhead) - calls.begin());
}

std::optional<Duration> DelayForecast::delayOf(RunId run) const
{
    const Call& planned = picture.planned().runs[run].calls[nextCall(run)];
    const CallResult& call = forecast.runs[run].calls[nextCall(run)];
    const bool isArrival = call.arrival >= picture.now() || !planned.departure;
    const auto time = isArrival ? call.arrival : call.departure;
    if (!time && forecast.runs[run].blockedBy) { // It is at least as late as it is now.
        return std::max(picture.now() - (call.arrival ? planned.lastTime() : planned.firstTime()), Duration());
    }
    return time ? std::optional(*time - (isArrival ? planned.firstTime() : planned.lastTime())) : std::nullopt;
}

} // namespace raillab
