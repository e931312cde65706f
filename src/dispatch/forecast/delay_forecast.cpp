#include "raillab/dispatch/delay_forecast.h"

#include <algorithm>

namespace raillab {

ExpectedScore expectedScoreOf(const TrafficState& picture)
{
    const auto runs = forecastWithWaits(picture).runs;
    const Duration missed = picture.score().missedCall;
    ExpectedScore score;
    for (const RunId id : picture.original().runs.ids()) {
        const Run& planned = picture.original().runs[id];
        const Run& run = picture.plan().timetable().runs[id];
        const double weight = picture.network().fleet[planned.vehicle].weight;
        Duration lateness{};
        bool losesCalls = !run.callServing(0);
        for (std::size_t call = 0; call < planned.calls.size(); ++call) {
            if (!planned.isScoredAt(call)) {
                continue;
            }
            const auto served = run.callServing(call);
            const bool isMade = served && run.calls[*served].arrival;
            const auto arrival = isMade ? runs[id].calls[*served].arrival : std::nullopt;
            const LabTime due = planned.calls[call].firstTime();
            // A train that is held for good is as late as it is now, and counts at least as if it were cancelled.
            lateness = arrival  ? std::max(*arrival - due, Duration())
                       : isMade ? std::max(missed, picture.now() - due)
                                : missed;
            losesCalls = losesCalls || !isMade;
            score.stopDelay += toSeconds(lateness) * weight;
        }
        score.finalDelay += toSeconds(losesCalls ? std::max(lateness, missed) : lateness) * weight;
    }
    return score;
}

DelayForecast::DelayForecast(TrafficState known)
    : picture(std::move(known)), forecast(forecastOf(picture)), clashes(clashesOf(forecast.stairways))
{
    const ExpectedScore score = expectedScoreOf(picture);
    weightedDelay = score.finalDelay;
    weightedStopDelay = score.stopDelay;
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
