#include "raillab/diagram/corridor.h"
#include "raillab/dispatch/missed_links.h"
#include "raillab/queries/documents.h"
#include "values.h"

namespace raillab::query {
namespace {

Json runOf(const TrafficState& traffic, RunId id)
{
    const Infrastructure& infrastructure = traffic.network().infrastructure;
    const Run& run = traffic.plan().timetable().runs[id];
    const Vehicle& vehicle = traffic.network().fleet[run.vehicle];
    const Trip* trip =
        run.isCancelled ? nullptr : &traffic.plan().itineraries()[run.vehicle].trips[traffic.plan().tripOf(id)];
    Json calls = Json::array();
    for (std::size_t index = 0; index < run.calls.size(); ++index) {
        const Call& call = run.calls[index];
        const Call& planned = traffic.planned().runs[id].calls[index];
        calls.push_back({{"station", infrastructure[call.station].code},
                         {"arrival_s", jsonOf(call.arrival)},
                         {"departure_s", jsonOf(call.departure)},
                         {"planned_arrival_s", jsonOf(planned.arrival)},
                         {"planned_departure_s", jsonOf(planned.departure)},
                         {"minimum_dwell_s", jsonOf(call.minimumDwell)},
                         {"track", trip != nullptr ? trackOf(infrastructure, *trip, index) : call.route.track},
                         {"route", toString(call.route)}});
    }
    Json signals = Json::array();
    if (trip != nullptr) {
        signals = listOf(trip->steps, [&](const Step& step) { return placeOf(infrastructure, step.route->start); });
        signals.push_back(placeOf(infrastructure, trip->steps.back().route->end));
    }
    return {{"train", run.number},       {"vehicle", vehicle.name},
            {"weight", vehicle.weight},  {"is_cancelled", run.isCancelled},
            {"calls", std::move(calls)}, {"signals", std::move(signals)}};
}

Json corridorsOf(const TrafficState& traffic)
{
    const Infrastructure& infrastructure = traffic.network().infrastructure;
    return listOf(linesOf(traffic.original()), [&](RunId run) {
        return listOf(Corridor(infrastructure, traffic.planOfAllRuns(), run).posts(), [&](const Corridor::Post& post) {
            return Json{{"station", infrastructure[post.station].code}, {"at_m", rounded(post.at.metres())}};
        });
    });
}

Json conflictOf(const TrafficState& traffic, std::span<const TrainOrder> orders, const SignalConflict& conflict)
{
    const Network& network = traffic.network();
    const auto party = [&](const Passage& waits, const Passage& joins) {
        return Record()
            .with("train", nameOfTrip(network, traffic.plan(), waits.vehicle, waits.trip))
            .with("weight", network.fleet[waits.vehicle].weight)
            .with("signal", placeOf(network.infrastructure, waits.signal))
            .with("joins_at", placeOf(network.infrastructure, joins.signal))
            .with("has_route", !joins.isAhead(traffic.plan(), traffic[joins.vehicle].progress()))
            .done();
    };
    const auto isOfBoth = [&](const TrainOrder& order) {
        const auto tripOf = [](const Passage& each) { return std::pair(each.vehicle, each.trip); };
        const std::array ordered{tripOf(order.first), tripOf(order.second)};
        return std::ranges::is_permutation(ordered,
                                           std::array{tripOf(conflict.joins.first), tripOf(conflict.joins.second)});
    };
    return Record()
        .with("first", party(conflict.waits.first, conflict.joins.first))
        .with("second", party(conflict.waits.second, conflict.joins.second))
        .with("circuit", network.infrastructure.label(conflict.circuit))
        .with("begin_s", jsonOf(conflict.begin))
        .with("overlap_s", rounded(std::min(conflict.overlap, toSeconds(24h)).seconds()))
        .with("is_opposing", conflict.isOpposing)
        .with("is_ordered", std::ranges::any_of(orders, isOfBoth))
        .done();
}

} // namespace

Json timetableDocument(const TrafficState& traffic, std::span<const Connection> connections)
{
    const Network& network = traffic.network();
    const auto& runs = traffic.plan().timetable().runs;
    Json circulations = Json::object();
    for (const VehicleId vehicle : network.fleet.ids()) {
        Json& trains = circulations[network.fleet[vehicle].name] = Json::array();
        for (const Trip& trip : traffic.plan().itineraries()[vehicle].trips) {
            if (trip.run) {
                trains.push_back(runs[*trip.run].number);
            }
        }
    }
    const auto connection = [&](const Connection& each) {
        return Json{
            {"feeder", runs[each.feeder].number},
            {"train", runs[each.run].number},
            {"station", network.infrastructure[traffic.original().runs[each.run].calls[each.call].station].code},
            {"transfer_s", jsonOf(each.transfer)},
            {"longest_wait_s", jsonOf(each.longestWait)}};
    };
    return {{"runs", listOf(runs.ids(), [&](RunId run) { return runOf(traffic, run); })},
            {"circulations", std::move(circulations)},
            {"connections", listOf(connections, connection)},
            {"corridors", corridorsOf(traffic)}};
}

Json timesOf(const Infrastructure& infrastructure, const Run& planned, std::span<const CallResult> calls,
             std::size_t first)
{
    Json list = Json::array();
    for (std::size_t call = first; call < calls.size(); ++call) {
        list.push_back(Record()
                           .with("station", infrastructure[planned.calls[call].station].code)
                           .with("arrival_s", jsonOf(calls[call].arrival))
                           .with("departure_s", jsonOf(calls[call].departure))
                           .with("track", calls[call].track)
                           .done());
    }
    return Record()
        .with("train", planned.number)
        .with("final_delay_s", jsonOf(planned.finalDelay(calls.back())))
        .with("calls", std::move(list))
        .done();
}

Json forecastDocument(const TrafficState& traffic, const Forecast& forecast, std::span<const Connection> connections,
                      LabTime since)
{
    const Infrastructure& infrastructure = traffic.network().infrastructure;
    const auto& planned = traffic.planned().runs;
    Json runs = Json::array();
    for (const RunId id : planned.ids()) {
        const auto& [calls, blockedBy] = forecast.runs[id];
        std::size_t first = 0;
        while (first < calls.size() &&
               (planned[id].calls[first].departure ? calls[first].departure : calls[first].arrival).value_or(since) <
                   since) {
            ++first;
        }
        if (first < calls.size() && !planned[id].isCancelled) {
            runs.push_back(timesOf(infrastructure, planned[id], calls, first));
            runs.back()["blocked_by"] = blockedBy ? Json(infrastructure.label(*blockedBy)) : Json();
        }
    }
    std::vector<Connection> known; // A forecast with a horizon says nothing of the others.
    std::ranges::copy_if(connections, std::back_inserter(known), [&](const Connection& each) {
        return !forecast.runs[each.feeder].calls.empty() && !forecast.runs[each.run].calls.empty();
    });
    const auto link = [&](const MissedLink& each) {
        return Json{{"kind", each.kind == MissedLink::Kind::Connection ? "connection" : "turnaround"},
                    {"feeder", planned[each.feeder].number},
                    {"train", planned[each.run].number},
                    {"station", infrastructure[each.station].code},
                    {"time_s", jsonOf(each.time)},
                    {"shortfall_s", jsonOf(each.shortfall)}};
    };
    const std::vector<TrainOrder> orders = traffic.orders();
    const auto conflict = [&](const SignalConflict& each) { return conflictOf(traffic, orders, each); };
    return Record()
        .with("time_s", jsonOf(traffic.now()))
        .with("runs", std::move(runs))
        .with("conflicts", listOf(signalConflictsOf(forecast), conflict))
        .with("missed", listOf(missedLinksOf(traffic, forecast, known), link))
        .done();
}

Json optionsDocument(const Infrastructure& infrastructure, std::span<const MeasureOption> options)
{
    return {{"options", listOf(options, [&](const MeasureOption& each) {
                 return Json{{"kind", MeasureOption::kindNames.at(static_cast<std::size_t>(each.kind))},
                             {"train", each.train},
                             {"station", infrastructure[each.station].code},
                             {"measures", linesFor(each.edit)}};
             })}};
}

Json namesDocument(const PosedProblem& posed)
{
    const Network& network = posed.traffic().network();
    const auto operation = [&](const PosedProblem::NamedOperation& each) {
        return Json{{"operation", each.operation},
                    {"train", each.train},
                    {"start", placeOf(network.infrastructure, each.from)},
                    {"end", placeOf(network.infrastructure, each.to)}};
    };
    Json trains = Json::array();
    for (std::size_t train = 0; train < posed.problem().trains.size(); ++train) {
        trains.push_back({{"vehicle", network.fleet[posed.vehicleOf(train)].name},
                          {"operations", listOf(posed.operationsOf(train), operation)}});
    }
    return {{"time_s", jsonOf(posed.traffic().now())}, {"trains", std::move(trains)}};
}

Json decisionsDocument(std::span<const Decision> decisions)
{
    return {{"decisions", listOf(decisions, [](const Decision& each) {
                 return Json{
                     {"what", toString(each.what)}, {"why", toString(each.why)}, {"measures", linesFor(each.measures)}};
             })}};
}

} // namespace raillab::query
