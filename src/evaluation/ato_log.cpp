#include "raillab/evaluation/ato_log.h"

#include <set>

namespace raillab {

AtoCounts atoCountsOf(const Results& results)
{
    AtoCounts counts;
    std::set<std::pair<RunId, ElementId>> points;
    std::set<std::pair<RunId, std::size_t>> calls;
    for (const JournalEntry& entry : results.atoEvents()) {
        if (const auto* point = std::get_if<event::TimingPointSet>(&entry.event)) {
            points.emplace(point->run, point->signal);
        } else if (const auto* retimed = std::get_if<event::Retimed>(&entry.event)) {
            calls.emplace(retimed->run, retimed->call);
        } else {
            ++counts.escalations.at(static_cast<std::size_t>(std::get<event::Escalated>(entry.event).tier));
        }
    }
    counts.timingPoints = static_cast<int>(points.size());
    counts.retimedCalls = static_cast<int>(calls.size());
    return counts;
}

Phrase describeAtoEvent(const Scenario& scenario, const Event& event)
{
    const Infrastructure& infrastructure = scenario.network->infrastructure;
    const auto numberOf = [&](RunId run) { return scenario.timetable.runs[run].number; };
    if (const auto* point = std::get_if<event::TimingPointSet>(&event)) {
        const std::string signal = infrastructure.label(point->signal);
        return point->earliest ? phrase("%1 is not to pass %2 before %3", numberOf(point->run), signal,
                                        formatClock(*point->earliest))
                               : phrase("%1 needs no timing point at %2 any more", numberOf(point->run), signal);
    }
    if (const auto* retimed = std::get_if<event::Retimed>(&event)) {
        const std::string& station =
            infrastructure[scenario.timetable.runs[retimed->run].calls[retimed->call].station].code;
        const std::string delay = formatDuration(toDuration(retimed->delay));
        return retimed->leader && retimed->signal
                   ? phrase("%1 is put off by %2 at %3, since it follows %4 at %5", numberOf(retimed->run), delay,
                            station, numberOf(*retimed->leader), infrastructure.label(*retimed->signal))
                   : phrase("%1 is put off by %2 at %3", numberOf(retimed->run), delay, station);
    }
    const auto [run, tier] = std::get<event::Escalated>(event);
    return tier == Tier::Onboard     ? phrase("%1 has strayed, and makes a new trajectory", numberOf(run))
           : tier == Tier::Trackside ? phrase("%1 asks the trackside for help", numberOf(run))
                                     : phrase("%1 needs traffic management", numberOf(run));
}

} // namespace raillab
