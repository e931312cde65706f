#include "raillab/dispatch/run_edits.h"

#include <algorithm>

namespace raillab {

bool canBeCompleted(const TrafficState& traffic, const WorkingPlan& plan)
{
    Table<VehicleId, Journey> journeys;
    for (const VehicleId vehicle : plan.itineraries().ids()) {
        const Itinerary& itinerary = plan.itineraries()[vehicle];
        Journey journey = journeyOf(traffic.network(), plan.timetable(), vehicle, itinerary);
        std::size_t made = traffic[vehicle].claimedSteps;
        for (const Trip& trip : std::span(itinerary.trips).first(traffic[vehicle].trip)) {
            made += trip.steps.size();
        }
        if (made > 0) {
            journey.holds = journey.moves[made - 1].holds;
            journey.moves.erase(journey.moves.begin(), journey.moves.begin() + static_cast<std::ptrdiff_t>(made));
        }
        journeys.add(std::move(journey));
    }
    return static_cast<bool>(DeadlockGuard::create(std::move(journeys)));
}

Result<Edit, Phrase> checkedEdit(const TrafficState& traffic, std::span<const RunMeasure> measures)
{
    TrafficState changed = traffic;
    if (const auto possible = changed.changeRuns(measures); !possible) {
        return Phrase{"%1", {possible.error().reason}};
    }
    if (!canBeCompleted(changed, changed.plan())) {
        return phrase("the trains would then block each other for good");
    }
    Edit edit;
    for (const RunMeasure& measure : measures) {
        std::visit([&](const auto& each) { edit.emplace_back(each); }, measure);
    }
    edit.emplace_back(message::ChangeRuns{});
    return edit;
}

Result<Edit, Phrase> turnShort(const TrafficState& traffic, RunId run, std::size_t call)
{
    const Timetable& timetable = traffic.planned();
    const Run& ending = timetable.runs[run];
    const StationId station = ending.calls[call].station;
    const std::string& code = traffic.network().infrastructure[station].code;
    const std::vector<RunId> runs = timetable.circulations(traffic.network().fleet.size())[ending.vehicle];
    std::vector<RunMeasure> measures{message::EndRunAt{ending.number, code}};
    for (const RunId id : runs | std::views::drop(std::ranges::find(runs, run) - runs.begin() + 1)) {
        const Run& later = timetable.runs[id];
        if (std::ranges::any_of(later.calls,
                                [&](const Call& each) { return each.station == station && each.departure; })) {
            measures.emplace_back(message::StartRunAt{later.number, code});
            return checkedEdit(traffic, measures);
        }
        measures.emplace_back(message::CancelRun{later.number});
    }
    return phrase("no later run of its vehicle leaves %1; it can only end there", code);
}

Result<Edit, Phrase> reinstate(const TrafficState& traffic, RunId run)
{
    const Run& planned =
        (run.index() < traffic.original().runs.size() ? traffic.original() : traffic.planned()).runs[run];
    const auto codeOf = [&](const Call& call) { return traffic.network().infrastructure[call.station].code; };
    return checkedEdit(traffic,
                       std::array<RunMeasure, 2>{message::StartRunAt{planned.number, codeOf(planned.calls.front())},
                                                 message::EndRunAt{planned.number, codeOf(planned.calls.back())}});
}

} // namespace raillab
