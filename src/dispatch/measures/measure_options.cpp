#include "raillab/dispatch/measure_options.h"

#include "raillab/dispatch/run_edits.h"

namespace raillab {
namespace {

std::optional<MeasureOption> orderOption(const TrafficState& traffic, const TrainOrder& order)
{
    const auto isAhead = [&](const Passage& each) {
        return each.isAhead(traffic.plan(), traffic[each.vehicle].progress());
    };
    if (!isAhead(order.first) || !isAhead(order.second) || std::ranges::count(traffic.orders(), order) > 0) {
        return std::nullopt;
    }
    const message::OrderChange measure = toMessage(traffic.network(), traffic.plan(), order);
    return MeasureOption{MeasureOption::Kind::Order,
                         measure.secondTrain,
                         traffic.network().infrastructure[order.second.signal].station,
                         {measure}};
}

/// Calls `take` with each other way through the call's station that leads to no deadlock, and the picture after it.
template <typename Take>
void forOtherWays(const TrafficState& traffic, RunId id, std::size_t call, Take take)
{
    const Run& run = traffic.plan().timetable().runs[id];
    for (RouteOption& way : routeOptions(traffic, id, call)) {
        if (way.isCurrent || way.edit.empty()) {
            continue;
        }
        if (const TrafficState after = pictureAfter(traffic, way.edit); canBeCompleted(after, after.plan())) {
            take(MeasureOption{MeasureOption::Kind::Route, run.number, run.calls[call].station, std::move(way.edit)},
                 after);
        }
    }
}

/// The last that the run has reached when it passes that signal, and the next.
std::vector<std::size_t> callsAround(const TrafficState& traffic, RunId run, const Passage& passage)
{
    const Trip& trip = traffic.plan().itineraries()[passage.vehicle].trips[passage.trip];
    const auto& calls = traffic.plan().timetable().runs[run].calls;
    std::size_t next = 0;
    while (next < calls.size() &&
           (!calls[next].arrival || trip.waypoints[waypointOf(trip, next)].step < passage.step)) {
        ++next;
    }
    std::vector<std::size_t> around;
    for (std::size_t call = std::max<std::size_t>(next, 1) - 1; call <= next && call < calls.size(); ++call) {
        if (!traffic.leaves(run, call, traffic[passage.vehicle].claimedSteps)) {
            around.push_back(call);
        }
    }
    return around;
}

/// Takes so much off the times of the calls up to `last` that are still to be made.
Edit hurried(const TrafficState& traffic, const Forecast& forecast, RunId id, std::size_t last, Duration by)
{
    constexpr Duration notice = 30s; // Nearer than that, the train may be there already.
    const Run& run = traffic.plan().timetable().runs[id];
    const bool isFreight = traffic.network().fleet[run.vehicle].traffic() != Traffic::Passenger;
    const LabTime soonest = traffic.now() + notice;
    const auto earlier = [&](std::optional<LabTime> expected, std::optional<LabTime> now, LabTime least) {
        const LabTime time = std::chrono::ceil<std::chrono::seconds>(std::max(expected.value_or(least) - by, least));
        return expected > least && time < now ? std::optional(time) : std::nullopt;
    };
    Edit edit;
    for (std::size_t index = run.comesFromYard() ? 1 : 0; index <= last; ++index) {
        const Call& call = run.calls[index];
        const CallResult& expected = forecast.runs[id].calls[index];
        const auto arrival = earlier(expected.arrival, call.arrival, soonest);
        auto departure = call.stops() ? std::nullopt : arrival;
        if (call.stops() && isFreight && !traffic.leaves(id, index, traffic[run.vehicle].claimedSteps)) {
            const LabTime ready = arrival.value_or(call.arrival.value_or(soonest)) + call.minimumDwell + 1s;
            departure = earlier(expected.departure, call.departure, std::max(ready, soonest));
        }
        if (arrival || departure) {
            edit.emplace_back(message::TimeChange{run.number, traffic.network().infrastructure[call.station].code,
                                                  arrival, departure});
        }
    }
    return edit;
}

} // namespace

TrafficState pictureAfter(const TrafficState& traffic, Edit edit)
{
    Draft draft;
    draft.add(std::move(edit));
    return draft.appliedTo(traffic);
}

std::vector<MeasureOption> orderOptions(const TrafficState& traffic, const SignalConflict& conflict)
{
    std::vector<MeasureOption> options;
    for (const TrainOrder& order : {TrainOrder{conflict.joins.second, conflict.joins.first}, conflict.joins}) {
        if (auto option = orderOption(traffic, order)) {
            options.push_back(std::move(*option));
        }
    }
    return options;
}

std::vector<MeasureOption> detourOptions(const TrafficState& traffic, const SignalConflict& conflict, LabTime until)
{
    std::vector<MeasureOption> options;
    const auto take = [&](MeasureOption option, const TrafficState& after) {
        options.push_back(option);
        const std::vector<SignalConflict> later = signalConflictsOf(forecastUntil(after, until));
        const auto again = std::ranges::find_if(later, [&](const SignalConflict& each) {
            return std::minmax(each.first.vehicle, each.second.vehicle) ==
                   std::minmax(conflict.first.vehicle, conflict.second.vehicle);
        });
        if (const auto turned =
                again == later.end() ? std::nullopt : orderOption(after, {again->joins.second, again->joins.first})) {
            option.edit.push_back(turned->edit.front());
            options.push_back(std::move(option));
        }
    };
    for (const Passage& passage : {conflict.waits.first, conflict.waits.second}) {
        const auto run = traffic.plan().itineraries()[passage.vehicle].trips[passage.trip].run;
        for (const std::size_t call : run ? callsAround(traffic, *run, passage) : std::vector<std::size_t>()) {
            forOtherWays(traffic, *run, call, take);
        }
    }
    return options;
}

std::vector<MeasureOption> hurryOptions(const TrafficState& traffic, const Forecast& forecast,
                                        const SignalConflict& conflict)
{
    constexpr Duration gain = 5min; // More than most timetables have to spare.
    std::vector<MeasureOption> options;
    for (const Passage& passage : {conflict.waits.first, conflict.waits.second}) {
        const auto id = traffic.plan().itineraries()[passage.vehicle].trips[passage.trip].run;
        const auto calls = id ? callsAround(traffic, *id, passage) : std::vector<std::size_t>();
        if (Edit edit = calls.empty() ? Edit() : hurried(traffic, forecast, *id, calls.back(), gain); !edit.empty()) {
            const Run& run = traffic.plan().timetable().runs[*id];
            options.push_back(
                {MeasureOption::Kind::Hurry, run.number, run.calls[calls.back()].station, std::move(edit)});
        }
    }
    return options;
}

std::vector<MeasureOption> runOptions(const TrafficState& traffic, RunId run)
{
    using enum MeasureOption::Kind;
    const Run& current = traffic.plan().timetable().runs[run];
    std::vector<MeasureOption> options;
    if (current.isCancelled || traffic.plan().tripOf(run) < traffic[current.vehicle].trip) {
        return options;
    }
    const auto offer = [&](MeasureOption::Kind kind, std::size_t call, const Result<Edit, Phrase>& edit) {
        if (edit) {
            options.push_back({kind, current.number, current.calls[call].station, *edit});
        }
    };
    const std::vector<CallResult> expected = forecastOf(traffic).runs[run].calls;
    for (std::size_t call = 0; call < current.calls.size(); ++call) {
        if (traffic.leaves(run, call, traffic[current.vehicle].claimedSteps)) {
            continue;
        }
        forOtherWays(traffic, run, call, [&](MeasureOption option, const TrafficState& /*after*/) {
            options.push_back(std::move(option));
        });
        if (const auto departure = expected[call].departure) {
            offer(Hold, call, departAt(traffic, run, call, *departure + 1min));
        }
        if (current.calls[call].stops()) {
            offer(Skip, call, dropStop(traffic, run, call));
        }
        if (call > 0 && call + 1 < current.calls.size()) {
            offer(Turn, call, turnShort(traffic, run, call));
        }
    }
    offer(Cancel, 0, checkedEdit(traffic, std::array<RunMeasure, 1>{message::CancelRun{current.number}}));
    return options;
}

} // namespace raillab
