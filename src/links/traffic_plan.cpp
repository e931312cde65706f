#include "raillab/links/traffic_plan.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

namespace raillab {
namespace {

/// With the track that the route search has chosen.
StationRoute routeInForce(const Lab& lab, RunId run, std::size_t call)
{
    const Run& current = lab.plan().timetable().runs[run];
    StationRoute route = current.calls[call].route;
    route.track = trackOf(lab.scenario().network->infrastructure,
                          lab.plan().itineraries()[current.vehicle].trips[lab.plan().tripOf(run)], call);
    return route;
}

/// Collects the measures of a plan, and the first reason against it.
class PlanComparison {
public:
    explicit PlanComparison(const Lab& lab) : m_lab(lab), m_network(*lab.scenario().network) {}

    Result<> compare(const ato::TrafficPlan::Train& wanted)
    {
        const auto run = m_lab.plan().timetable().find(wanted.train);
        if (!run || !m_runs.insert(*run).second) {
            return Refusal{run ? wanted.train + " is listed twice"
                               : m_lab.plan().timetable().unknownTrain(wanted.train)};
        }
        if (m_lab.plan().timetable().runs[*run].isCancelled) {
            return Refusal{wanted.train + " is cancelled"};
        }
        const std::vector<Call>& calls = m_lab.plan().timetable().runs[*run].calls;
        auto next = calls.begin();
        for (const ato::TrafficPlan::Call& call : wanted.calls) {
            next = std::ranges::find(next, calls.end(), m_network.infrastructure.findStation(call.station),
                                     &Call::station);
            const auto compared = next == calls.end()
                                      ? Refusal{"it has no such call, or not in this order"}
                                      : compare(*run, static_cast<std::size_t>(next++ - calls.begin()), call);
            if (!compared) {
                return Refusal{fmt::format("{} at {}: {}", wanted.train, call.station, compared.error().reason)};
            }
        }
        return Done{};
    }

    Result<> compare(const std::vector<message::OrderChange>& wanted)
    {
        const std::vector<TrainOrder> inForce = m_lab.orders().inForce();
        std::set<TrainOrder> orders;
        std::vector<Message> fixed;
        for (const message::OrderChange& each : wanted) {
            const auto order = m_lab.orders().check(each);
            if (!order || orders.contains({order->second, order->first})) {
                return order ? Refusal{fmt::format("{} and {} are each to go first", each.train, each.secondTrain)}
                             : order.error();
            }
            if (orders.insert(*order).second && std::ranges::count(inForce, *order) == 0) {
                fixed.emplace_back(toMessage(m_network, m_lab.plan(), *order));
            }
        }
        for (const TrainOrder& order : inForce) {
            if (!orders.contains(order)) {
                m_orders.emplace_back(message::OrderCancel{toMessage(m_network, m_lab.plan(), order)});
            }
        }
        std::ranges::move(fixed, std::back_inserter(m_orders));
        return Done{};
    }

    /// Orders and times were checked on the routes in force, so they come first.
    Result<std::vector<Message>> finish()
    {
        if (!m_routes.empty()) {
            WorkingPlan trial = m_lab.plan();
            for (const auto& [run, call, times] : m_times) {
                trial.setTimes(run, call, times.arrival, times.departure);
            }
            const auto changed =
                trial.changeRoutes(m_routes, [this](VehicleId id) { return m_lab.timetable().duty(id).progress; });
            if (!changed) {
                return changed.error();
            }
        }
        std::vector<Message> measures = m_orders;
        for (const auto& [run, call, times] : m_times) {
            measures.emplace_back(
                message::TimeChange{numberOf(run), codeOf(run, call), times.arrival, times.departure});
        }
        for (const auto& [run, call, route] : m_routes) {
            measures.emplace_back(message::RouteChange{numberOf(run), codeOf(run, call), route});
        }
        return measures;
    }

private:
    struct TimesWanted {
        RunId run;
        std::size_t call;
        Call times;
    };

    [[nodiscard]] const std::string& numberOf(RunId run) const { return m_lab.plan().timetable().runs[run].number; }

    [[nodiscard]] const std::string& codeOf(RunId run, std::size_t call) const
    {
        return m_network.infrastructure[m_lab.plan().timetable().runs[run].calls[call].station].code;
    }

    Result<> compare(RunId run, std::size_t index, const ato::TrafficPlan::Call& wanted)
    {
        const Call& current = m_lab.plan().timetable().runs[run].calls[index];
        if ((wanted.arrival && !current.arrival) || (wanted.departure && !current.departure)) {
            return Refusal{current.arrival ? "the run ends there" : "the run starts there"};
        }
        Call times = current;
        for (auto [time, given] : {std::pair(&times.arrival, wanted.arrival), {&times.departure, wanted.departure}}) {
            if (given && given != *time) {
                *time = nearestTo(**time, std::chrono::floor<std::chrono::seconds>(*given));
            }
        }
        const bool isRetimed = times.arrival != current.arrival || times.departure != current.departure;
        const bool isRerouted = wanted.route && toString(*wanted.route) != toString(routeInForce(m_lab, run, index));
        if ((isRetimed || isRerouted) && m_lab.measures().callAt(run, current.station) < index) {
            return Refusal{"this call can be changed only after the earlier one there"};
        }
        if ((isRetimed || isRerouted) && m_lab.measures().callAt(run, current.station) > index) {
            return Refusal{"the train has left"};
        }
        if (isRerouted) {
            m_routes.push_back({run, index, *wanted.route});
            if (auto possible = m_lab.measures().checkRoute(m_routes.back()); !possible) {
                return possible;
            }
        }
        if (isRetimed) {
            m_times.push_back({run, index, times});
            return m_lab.measures().checkTime(run, index, times.firstTime(), times.lastTime());
        }
        return Done{};
    }

    const Lab& m_lab;
    const Network& m_network;
    std::set<RunId> m_runs;
    std::vector<RouteChange> m_routes;
    std::vector<TimesWanted> m_times;
    std::vector<Message> m_orders;
};

} // namespace

ato::TrafficPlan trafficPlanOf(const Lab& lab)
{
    const Network& network = *lab.scenario().network;
    ato::TrafficPlan plan{.version = lab.planVersion()};
    for (const RunId id : lab.plan().timetable().runs.ids()) {
        const Run& run = lab.plan().timetable().runs[id];
        if (run.isCancelled) {
            continue;
        }
        ato::TrafficPlan::Train& train = plan.trains.emplace_back(ato::TrafficPlan::Train{run.number});
        for (std::size_t index = 0; index < run.calls.size(); ++index) {
            const Call& call = run.calls[index];
            train.calls.push_back({network.infrastructure[call.station].code, call.arrival, call.departure,
                                   routeInForce(lab, id, index),
                                   lab.trackside() != nullptr ? lab.trackside()->retimed(id, index) : std::nullopt});
        }
        train.startSignals.emplace();
        for (const Step& step : lab.plan().itineraries()[run.vehicle].trips[lab.plan().tripOf(id)].steps) {
            train.startSignals->push_back(network.infrastructure.label(step.route->start));
        }
    }
    plan.orders.emplace();
    for (const TrainOrder& order : lab.orders().inForce()) {
        plan.orders->push_back(toMessage(network, lab.plan(), order));
    }
    return plan;
}

Result<std::vector<Message>> measuresFor(const Lab& lab, const ato::TrafficPlan& wanted)
{
    if (wanted.version && wanted.version != lab.planVersion()) {
        return Refusal{
            fmt::format("it is made from version {}, but {} is in force", *wanted.version, lab.planVersion())};
    }
    PlanComparison comparison(lab);
    for (const ato::TrafficPlan::Train& train : wanted.trains) {
        if (const auto compared = comparison.compare(train); !compared) {
            return compared.error();
        }
    }
    if (const auto compared = wanted.orders ? comparison.compare(*wanted.orders) : Done{}; !compared) {
        return compared.error();
    }
    return comparison.finish();
}

Result<std::vector<Message>> measuresFor(const Lab& lab, const ato::StatusReport& report)
{
    const Infrastructure& infrastructure = lab.scenario().network->infrastructure;
    const auto id = lab.plan().timetable().find(report.train);
    if (!id) {
        return Refusal{lab.plan().timetable().unknownTrain(report.train)};
    }
    const Run& run = lab.plan().timetable().runs[*id];
    std::vector<Message> measures;
    for (const auto& [name, arrival] : report.estimates) {
        const auto station = infrastructure.findStation(name);
        const auto call = station ? lab.measures().callAt(*id, *station) : std::nullopt;
        if (!call || !run.calls[*call].arrival || lab.timetable().stageOf(*id, *call) != LiveTimetable::Stage::Ahead) {
            return Refusal{fmt::format("{} has no arrival at {} ahead of it", run.number, name)};
        }
        if (nearestTo(lab.now(), arrival) < lab.now() - 1s || measures.size() == run.calls.size()) {
            return Refusal{fmt::format("the estimate of {} for {} is in the past, or one too many", run.number, name)};
        }
        measures.emplace_back(message::ArrivalReport{{run.number, infrastructure[*station].code, arrival}});
    }
    return measures;
}

} // namespace raillab
