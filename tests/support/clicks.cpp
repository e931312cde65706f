#include "support/clicks.h"

namespace raillab {

Command senselessCommand(const Lab& lab, Random& random)
{
    const Network& network = *lab.scenario().network;
    const Infrastructure& infrastructure = network.infrastructure;
    const auto any = [&](const auto& list) { return list[random.below(list.size())]; };
    const VehicleId vehicle = any(lab.trains().vehicles());
    const Train& train = lab.trains()[vehicle];
    std::vector<ElementId> allSignals;
    std::vector<ElementId> switches;
    for (const ElementId id : infrastructure.elements().ids()) {
        if (infrastructure[id].as<Signal>() != nullptr) {
            allSignals.push_back(id);
        } else if (infrastructure[id].as<Switch>() != nullptr) {
            switches.push_back(id);
        }
    }
    std::vector<ElementId> nearSignals{any(allSignals)};
    for (const PathPoint& point : train.routeList().path()) {
        if (point.at > train.position() - 1000_m && infrastructure[point.heading.element].as<Signal>() != nullptr) {
            nearSignals.push_back(point.heading.element);
        }
    }
    const ElementId signal = any(nearSignals);
    const ElementId toe = any(switches);
    const CircuitId circuit(random.below(infrastructure.circuits().size()));
    const bool on = random.chance(0.3);
    const bool isShunting = train.shuntsFrom() || random.chance(0.1);
    const auto routes = isShunting ? searchShuntingRoutes(infrastructure, signal) : network.routes.from(signal);
    const auto speed =
        random.chance(0.5) ? std::optional(10_kmh * static_cast<double>(random.below(20))) : std::nullopt;
    const RunId run(random.below(lab.scenario().timetable.runs.size()));
    const command::SetRoute route{signal, routes.empty() || random.chance(0.2) ? any(allSignals) : any(routes)->end,
                                  isShunting};
    const auto kind = static_cast<Disruption::Kind>(random.below(4));
    const auto brief = resolved(
        {kind,
         infrastructure[kind == Disruption::Kind::Fail ? infrastructure[toe].station : infrastructure[circuit].station]
             .code,
         kind == Disruption::Kind::Fail ? infrastructure.nameOf(toe) : infrastructure[circuit].name,
         network.fleet[vehicle].name, lab.now(), lab.now() + Duration(1 + random.below(30'000)), std::nullopt, 20_kmh},
        network, lab.scenario().timetable);
    using namespace command;
    return any(std::vector<Command>{
        route,
        route,
        route,
        CancelRoute{signal},
        CancelRoute{signal},
        CancelRoute{any(allSignals)},
        CancelRoute{any(allSignals)},
        ThrowSwitch{toe},
        LockSwitch{toe, on},
        Block{circuit, random.chance(0.1)},
        Block{random.chance(0.5) ? signal : toe, random.chance(0.1)},
        Restrict{circuit, speed},
        SetAutomatic{vehicle, !on},
        SetAutomatic{vehicle, true},
        SetAutomatic{infrastructure[signal].station, !on},
        SetThrottle{vehicle, speed},
        SetThrottle{vehicle, train.shuntsFrom() ? std::optional(25_kmh) : std::nullopt},
        SetShunting{vehicle, random.chance(0.15)},
        StopAll{random.chance(0.15)},
        StopAll{false},
        Pause{random.chance(0.15)},
        ConfirmTrack{},
        Disrupt{brief ? std::make_shared<Disruption>(*brief) : nullptr},
        ResetCircuit{circuit},
        ReleaseRoute{signal},
        PassSignal{signal},
        PlaceVehicle{vehicle},
        Fail{random.chance(0.5) ? signal : toe, random.chance(0.1)},
        SetDelay{run, random.below(lab.scenario().timetable.runs[run].calls.size()), Duration(random.below(300'000))}});
}

bool tidyUp(LabBench& bench)
{
    using namespace command;
    const Infrastructure& infrastructure = bench.scenario.network->infrastructure;
    bool isTidy = true;
    for (const ElementId id : infrastructure.elements().ids()) {
        if (bench.lab.interlocking().setByHandFrom(id)) {
            bench.command(CancelRoute{id});
        }
        if (infrastructure[id].as<Signal>() != nullptr || infrastructure[id].as<Switch>() != nullptr) {
            std::ranges::for_each(std::array<Command, 3>{Fail{id, false}, Block{id, false}, LockSwitch{id, false}},
                                  [&](const Command& each) { bench.command(each); });
        }
    }
    for (const CircuitId id : infrastructure.circuits().ids()) {
        bench.command(Block{id, false});
        bench.command(Restrict{id});
    }
    for (const StationId id : infrastructure.stations().ids()) {
        bench.command(SetAutomatic{id, true});
    }
    for (const VehicleId id : bench.lab.trains().vehicles()) {
        isTidy = bench.command(SetShunting{id, false}) == "done" && isTidy;
        bench.command(SetThrottle{id});
        bench.command(SetAutomatic{id, true});
    }
    bench.command(StopAll{false});
    bench.command(Pause{false});
    return isTidy;
}

} // namespace raillab
