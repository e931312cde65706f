// A dispatcher on RailLab's libraries. Where the forecast shows that a train is about to hold up a more important one,
// it lets that one go first. It talks on its standard input and output, for a tool such as socat to connect:
//
//     raillab run elva/concept-2 --delays case-05 --lockstep
//     socat TCP:127.0.0.1:47470 EXEC:'example-dispatcher /usr/share/raillab/resources/scenarios/elva/concept-2'

#include <raillab/core/print_faults.h>
#include <raillab/dispatch/forecast.h>
#include <raillab/formats/open_scenario.h>

#include <iostream>

namespace {

using namespace raillab;

void send(const Message& message)
{
    std::cout << encode(message) << std::endl;
}

void dispatch(const Picture& picture)
{
    const Forecast forecast = forecastOf(picture);
    const auto weightOf = [&](Clash::Party each) { return picture.network().fleet[each.vehicle].weight; };
    std::set<std::pair<VehicleId, VehicleId>> met;
    for (const auto [first, second] : clashesOf(forecast.stairways)) {
        const Seconds due = forecast.timeOf(first).begin - toSeconds(picture.now());
        // Only where the two first meet can their order be turned.
        if (forecast.timeOf(first).end > toSeconds(picture.now()) &&
            met.emplace(first.vehicle, second.vehicle).second && due > Seconds() && due < seconds(90) &&
            weightOf(second) > weightOf(first)) {
            send(toMessage(picture.network(), picture.plan(), {forecast.passageOf(second), forecast.passageOf(first)}));
        }
    }
    send(message::DispatchingDone{});
}

} // namespace

int main(int argc, char** argv)
{
    Faults faults;
    const auto open = openScenario(argc == 2 ? argv[1] : "SCENARIO", {}, faults);
    printFaults(faults);
    if (!open) {
        return 2;
    }
    Picture picture(open->loaded.scenario, open->plan);
    send(message::Subscribe{});
    for (std::string line; std::getline(std::cin, line);) {
        if (const auto message = decodeMessage(line)) {
            std::ignore = picture.receive(*message);
            if (holds_alternative<message::RequestDispatching>(*message)) {
                dispatch(picture);
            }
        }
    }
}
