// A dispatcher on RailLab's libraries. Where the forecast shows that a train is about to hold up a more important one,
// it lets that one go first. It talks on its standard input and output, for a tool such as socat to connect:
//
//     raillab run elva/concept-2 --delays case-05 --lockstep
//     socat TCP:127.0.0.1:47470 EXEC:'example-dispatcher /usr/share/raillab/resources/scenarios/elva/concept-2'

#include <raillab/core/print_diagnostics.h>
#include <raillab/dispatch/forecast.h>
#include <raillab/formats/open_scenario.h>

#include <iostream>

namespace {

using namespace raillab;

void send(const Message& message)
{
    std::cout << encode(message) << std::endl;
}

void dispatch(const TrafficState& traffic)
{
    const Forecast forecast = forecastOf(traffic);
    const auto weightOf = [&](Clash::Party each) { return traffic.network().fleet[each.vehicle].weight; };
    std::set<std::pair<VehicleId, VehicleId>> met;
    for (const auto [first, second] : clashesOf(forecast.stairways)) {
        const Seconds due = forecast.timeOf(first).begin - toSeconds(traffic.now());
        // Only where the two first meet can their order be turned.
        if (forecast.timeOf(first).end > toSeconds(traffic.now()) &&
            met.emplace(first.vehicle, second.vehicle).second && due > Seconds() && due < seconds(90) &&
            weightOf(second) > weightOf(first)) {
            send(toMessage(traffic.network(), traffic.plan(), {forecast.passageOf(second), forecast.passageOf(first)}));
        }
    }
    send(message::DispatchingDone{});
}

} // namespace

int main(int argc, char** argv)
{
    Diagnostics diagnostics;
    const auto open = openScenario(argc == 2 ? argv[1] : "SCENARIO", {}, diagnostics);
    printDiagnostics(diagnostics);
    if (!open) {
        return 2;
    }
    TrafficState traffic(open->loaded.scenario, open->plan);
    send(message::Subscribe{});
    for (std::string line; std::getline(std::cin, line);) {
        if (const auto message = decodeMessage(line)) {
            std::ignore = traffic.receive(*message);
            if (holds_alternative<message::RequestDispatching>(*message)) {
                dispatch(traffic);
            }
        }
    }
}
