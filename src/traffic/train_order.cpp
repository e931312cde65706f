#include "raillab/traffic/train_order.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {

Result<Passage> findPassage(const Network& network, const WorkingPlan& plan, const std::string& train,
                            const Result<ElementId>& signal, const ProgressOf& progressOf)
{
    if (!signal) {
        return signal.error();
    }
    const auto run = plan.timetable().find(train);
    const auto isNamed = [&](VehicleId id) { return sameName(network.fleet[id].name, train); };
    if (!run && std::ranges::none_of(network.fleet.ids(), isNamed)) {
        return Refusal{plan.timetable().unknownTrain(train)};
    }
    Result<Passage> found = Refusal{fmt::format("{} does not pass {}", train, network.infrastructure.label(*signal))};
    for (const VehicleId vehicle : network.fleet.ids()) {
        const auto& trips = plan.itineraries()[vehicle].trips;
        for (std::size_t trip = 0; trip < trips.size(); ++trip) {
            const bool isMeant = trips[trip].run ? trips[trip].run == run : isNamed(vehicle);
            for (std::size_t step = 0; isMeant && step < trips[trip].steps.size(); ++step) {
                if (trips[trip].steps[step].route->start == *signal &&
                    !(found && found->isAhead(plan, progressOf(found->vehicle)))) {
                    found = Passage{vehicle, trip, step, *signal};
                }
            }
        }
    }
    return found;
}

bool Passage::isAhead(const WorkingPlan& plan, TripProgress progress) const
{
    const auto& trips = plan.itineraries()[vehicle].trips;
    return std::pair(trip, step) >= std::pair(progress.trip, progress.lockedSteps) && trip < trips.size() &&
           step < trips[trip].steps.size() && trips[trip].steps[step].route->start == signal;
}

Result<TrainOrder> findOrder(const Network& network, const WorkingPlan& plan, const message::OrderChange& message,
                             const ProgressOf& progressOf)
{
    const auto find = [&](const std::string& train, const std::string& station, const std::string& signal) {
        return findPassage(network, plan, train, network.infrastructure.lookUpSignal(station, signal), progressOf);
    };
    const auto first = find(message.train, message.station, message.signal);
    const auto second = find(message.secondTrain, message.secondStation, message.secondSignal);
    if (!first || !second) {
        return (first ? second : first).error();
    }
    if (first->vehicle == second->vehicle) {
        return Refusal{fmt::format("{} and {} are the same vehicle", message.train, message.secondTrain)};
    }
    return TrainOrder{*first, *second};
}

message::OrderChange toMessage(const Network& network, const WorkingPlan& plan, const TrainOrder& order)
{
    const Infrastructure& infrastructure = network.infrastructure;
    const auto name = [&](const Passage& each) { return nameOfTrip(network, plan, each.vehicle, each.trip); };
    const auto code = [&](const Passage& each) { return infrastructure[infrastructure[each.signal].station].code; };
    return {name(order.first),  code(order.first),  infrastructure.nameOf(order.first.signal),
            name(order.second), code(order.second), infrastructure.nameOf(order.second.signal)};
}

const std::string& nameOfTrip(const Network& network, const WorkingPlan& plan, VehicleId vehicle, std::size_t trip)
{
    const auto& trips = plan.itineraries()[vehicle].trips;
    const auto run = trip < trips.size() ? trips[trip].run : std::nullopt;
    return run ? plan.timetable().runs[*run].number : network.fleet[vehicle].name;
}

} // namespace raillab
