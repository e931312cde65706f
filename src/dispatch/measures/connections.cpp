#include "measures/connections.h"

#include "raillab/dispatch/forecast.h"

#include <algorithm>

namespace raillab {
namespace {

/// For an error of the forecast.
constexpr Duration transferInHand = 5s;

std::size_t trainOf(const DispatchProblem& question, const TrafficState& traffic, RunId run)
{
    const auto found = std::ranges::find(question.trains, traffic.planned().runs[run].vehicle, &Duties::vehicle);
    return static_cast<std::size_t>(found - question.trains.begin());
}

/// Returns false if no operation decides when the feeder arrives: it has its route, or is beyond the horizon.
bool holdUntilArrival(DispatchProblem& question, const TrafficState& traffic, const Connection& connection,
                      ResourceId resource)
{
    const std::size_t train = trainOf(question, traffic, connection.feeder);
    solver::Operations& operations = question.problem.trains[train];
    std::vector<bool> holds(operations.size());
    for (const auto& [operation, claim] : question.trains[train].claims) {
        const auto visit = std::ranges::find(claim.stage->visits, connection.feederCall, &WayStage::Visit::call);
        if (claim.passage.trip == traffic.plan().tripOf(connection.feeder) && visit != claim.stage->visits.end()) {
            operations[operation].uses.push_back(
                {resource, wholeSeconds(visit->arrival + toSeconds(connection.transfer))});
            holds[operation] = true;
        }
    }
    for (std::size_t index = operations.size(); index-- > 0;) {
        if (std::ranges::any_of(operations[index].successors, [&](std::size_t next) { return holds[next]; })) {
            operations[index].uses.push_back({resource});
            holds[index] = true;
        }
    }
    return holds.front();
}

} // namespace

void addConnections(DispatchProblem& question, const TrafficState& traffic, std::span<const Connection> connections)
{
    const Forecast forecast = connections.empty() ? Forecast() : forecastOf(traffic);
    const auto& runs = traffic.planned().runs;
    for (Connection connection : connections) {
        const auto feederCall = traffic.plan().timetable().runs[connection.feeder].callServing(connection.feederCall);
        const auto call = traffic.plan().timetable().runs[connection.run].callServing(connection.call);
        if (!feederCall || !call || runs[connection.feeder].vehicle == runs[connection.run].vehicle) {
            continue;
        }
        connection.feederCall = *feederCall;
        connection.call = *call;
        const auto arrival = forecast.runs[connection.feeder].calls[connection.feederCall].arrival;
        const LabTime planned = runs[connection.run].calls[connection.call].lastTime();
        if (!arrival ||
            (connection.longestWait && *arrival + connection.transfer > planned + *connection.longestWait)) {
            continue;
        }
        const std::size_t train = trainOf(question, traffic, connection.run);
        std::optional<ResourceId> resource;
        bool isHeld = false;
        for (auto& [index, claim] : question.trains[train].claims) {
            const auto anchor = claim.stage->anchor;
            if (claim.passage.trip != traffic.plan().tripOf(connection.run) || !anchor || !anchor->isDeparture ||
                anchor->call != connection.call) {
                continue;
            }
            if (!resource) {
                resource = question.problem.resources.add(runs[connection.feeder].number + " to " +
                                                          runs[connection.run].number);
                isHeld = holdUntilArrival(question, traffic, connection, *resource);
            }
            solver::Operation& leaving = question.problem.trains[train][index];
            const Duration ready = *arrival + connection.transfer + transferInHand - question.now;
            leaving.uses.push_back({*resource});
            // Within the first second it could take the resource and free it again before the feeder's first operation.
            leaving.earliest = std::max(leaving.earliest, isHeld ? 1 : wholeSeconds(toSeconds(ready) - anchor->after));
            claim.feeder = connection.feeder;
        }
    }
}

} // namespace raillab
