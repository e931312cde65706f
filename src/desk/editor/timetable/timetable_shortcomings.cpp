#include "editor/timetable/timetable_shortcomings.h"

#include "raillab/desk/widgets/words.h"
#include "raillab/dispatch/impossible_times.h"

namespace raillab {
namespace {

TimetableShortcoming shortcomingOf(const TimetableDraft& draft, const Conflict& conflict)
{
    const Scenario& scenario = draft.scenario();
    const std::string other = nameOf(scenario, conflict.first);
    const auto run = conflict.second.run ? conflict.second.run : conflict.first.run;
    return {conflict.begin,
            run ? std::optional(draft.check().indexOfRouted(*run)) : std::nullopt,
            {text(nameOf(scenario, conflict.second)), nameOf(scenario.network->infrastructure, conflict.circuit),
             conflict.overlap < Seconds::unlimited()
                 ? say("%1 has the track for %2 longer", other, durationText(std::max(conflict.overlap, seconds(1))))
                 : say("%1 stays on the track", other)}};
}

TimetableShortcoming shortcomingOf(const TimetableDraft& draft, const ImpossibleTime& time)
{
    const Run& run = draft.scenario().timetable.runs[time.run];
    const Call& call = run.calls[time.call];
    const QString needed = durationText(time.needed);
    const QString has = (time.allowed < Seconds() ? "−" : "") + durationText(abs(time.allowed));
    const std::array causes{say("The way here takes %1, and has %2", needed, has),
                            say("The stop takes %1, and has %2", needed, has),
                            say("The vehicle takes %1 from its last run, and has %2", needed, has)};
    return {call.firstTime(),
            draft.check().indexOfRouted(time.run),
            {text(run.number), shortNameOf(draft.scenario().network->infrastructure[call.station]),
             causes.at(static_cast<std::size_t>(time.kind))},
            TextTable::Tone::Warning};
}

} // namespace

std::vector<TimetableShortcoming> shortcomingsOf(const TimetableDraft& draft)
{
    std::vector<TimetableShortcoming> all;
    if (draft.unreadable()) {
        all.push_back({.cells = {"", "", text(draft.unreadable()->reason)}});
    }
    for (std::size_t run = 0; run < draft.rows().runs.size(); ++run) {
        for (const std::string& fault : draft.check().runs[run].faults) {
            all.push_back(
                {.run = run, .cells = {text(draft.rows().runs[run].number), "", say("It cannot run: %1", fault)}});
        }
    }
    for (const Conflict& conflict : draft.outlook().forecast.conflicts) {
        all.push_back(shortcomingOf(draft, conflict));
    }
    for (const ImpossibleTime& time : impossibleTimesOf(draft.check().routed->plan())) {
        all.push_back(shortcomingOf(draft, time));
    }
    std::ranges::stable_sort(all, {}, &TimetableShortcoming::time);
    return all;
}

} // namespace raillab
