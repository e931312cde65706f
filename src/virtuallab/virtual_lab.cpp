#include "raillab/virtuallab/virtual_lab.h"

#include <algorithm>

namespace raillab {

VirtualLab::VirtualLab(const Network& network, const FieldSetup& setup, Scheduler& scheduler, FieldLink& bus,
                       FieldLink& station, Duration switchThrowTime)
    : m_network(network), m_infrastructure(network.infrastructure), m_setup(setup), m_addresses(setup.addresses),
      m_scheduler(scheduler), m_bus(bus), m_switchThrowTime(switchThrowTime),
      m_trackside(m_infrastructure.elements().size()), m_switchMotors(m_infrastructure.elements().size()),
      m_watchdog(network, m_trackside, scheduler, [this](const Violation& violation) { emit violated(violation); }),
      m_detectors(network, setup, scheduler, bus), m_station(network, m_addresses, scheduler, m_watchdog, station),
      m_trains(network.fleet.size()), m_occupants(m_infrastructure.circuits().size())
{
    connect(&bus, &FieldLink::received, this, &VirtualLab::receive);
    if (&station != &bus) {
        connect(&station, &FieldLink::received, this,
                [this, &station](const FieldMessage& message) { m_station.receive(message, station); });
    }
}

void VirtualLab::place(VehicleId vehicle, const Placement& placement, double speedError)
{
    for (const auto [toe, position] : switchesUnder(m_infrastructure, m_network.fleet[vehicle], placement)) {
        m_trackside[toe].position = position;
    }
    ModelTrain::Observer& observer = *this;
    m_trains[vehicle] = std::make_unique<ModelTrain>(m_network, vehicle, m_trackside, m_scheduler, observer);
    m_vehicles.push_back(vehicle);
    m_station.change(vehicle, [&](CommandStation::Decoder& decoder) { decoder.speedError = speedError; });
    carry(vehicle, placement, m_network.fleet[vehicle].startsBackward);
}

void VirtualLab::carry(VehicleId vehicle, const Placement& placement, bool backward)
{
    ModelTrain& train = *m_trains[vehicle];
    std::ranges::for_each(train.countersUnder(), [&](ElementId counter) { m_detectors.cover(counter, false); });
    train.put(placement, backward);
    std::ranges::for_each(train.countersUnder(), [&](ElementId counter) { m_detectors.cover(counter, true); });
    m_watchdog.startWatching(train);
    const auto counts = axleCounts(m_infrastructure, m_network.fleet[vehicle], placement);
    for (const CircuitId circuit : m_occupants.ids()) {
        const bool isIn = std::ranges::count(counts, circuit, &AxleCount::circuit) > 0;
        if (std::ranges::count(m_occupants[circuit], vehicle) > 0 && !isIn) {
            leave(circuit, vehicle);
        }
    }
    for (const AxleCount count : counts) {
        if (std::ranges::count(m_occupants[count.circuit], vehicle) == 0) {
            enter(count.circuit, vehicle);
        }
    }
    m_station.change(vehicle, [&](CommandStation::Decoder& decoder) {
        decoder.train = &train;
        decoder.backward = backward;
    });
}

void VirtualLab::setFailed(ElementId element, bool hasFailed)
{
    m_trackside[element].hasFailed = hasFailed;
    lightSignal(element, m_trackside[element].commanded);
}

void VirtualLab::setStuck(ElementId toe, bool isStuck)
{
    m_trackside[toe].isStuck = isStuck;
    if (!isStuck && m_trackside[toe].moving) {
        m_switchMotors[toe]->set(m_scheduler.now() + m_switchThrowTime);
    }
}

void VirtualLab::receive(const FieldMessage& message)
{
    using Kind = Device::Kind;
    std::visit(Overloaded{
                   [&](const field::SetSwitch& command) {
                       if (const Device* toe = m_addresses.find(Kind::Switch, command.toe)) {
                           commandSwitch(*toe, command.diverging);
                       }
                   },
                   [&](const field::SetSignal& command) {
                       if (const Device* signal = m_addresses.find(Kind::Signal, command.signal)) {
                           commandSignal(*signal, command.aspect);
                       }
                   },
                   [&](const field::Query& query) {
                       for (const Kind kind : {Kind::Detector, Kind::Signal, Kind::Switch}) {
                           const Device* device = m_addresses.find(kind, query.detector);
                           if (device != nullptr &&
                               (kind == Kind::Detector ? m_setup.canAskDetectors
                                                       : m_bus.profile().carries<field::ReportAll>())) {
                               report(*device);
                           }
                       }
                   },
                   [&](const field::ReportAll& /*query*/) {
                       std::ranges::for_each(m_addresses.devices(), [&](const Device& each) { report(each); });
                   },
                   [&](const auto& /*other*/) { m_station.receive(message, m_bus); },
               },
               message);
}

void VirtualLab::commandSwitch(const Device& device, bool isDiverging)
{
    const ElementId toe = std::get<ElementId>(device.part);
    if (!reachesAccessories() || !pullsCoil()) {
        m_bus.send(field::SwitchState{device.address, isDiverging, false});
        return;
    }
    m_trackside[toe].leverPulledAt.reset();
    driveSwitch(toe, isDiverging != device.isReversed ? SwitchPosition::Diverging : SwitchPosition::Straight);
}

void VirtualLab::commandSignal(const Device& device, Aspect aspect)
{
    if (!reachesAccessories()) {
        m_bus.send(field::SignalState{device.address, aspect});
        return;
    }
    std::ignore = pullsCoil();
    m_trackside[std::get<ElementId>(device.part)].leverPulledAt.reset();
    lightSignal(std::get<ElementId>(device.part), aspect);
}

bool VirtualLab::reachesAccessories() const
{
    return !m_setup.accessoriesNeedPower || m_station.power() <= TrackPower::Stopped;
}

/// Returns whether the supply can.
bool VirtualLab::pullsCoil()
{
    constexpr Duration pulse = 200ms;
    if (m_mostCoils) {
        std::erase_if(m_coilsPulled, [&](LabTime since) { return m_scheduler.now() - since >= pulse; });
        m_coilsPulled.push_back(m_scheduler.now());
    }
    return !m_mostCoils || std::ssize(m_coilsPulled) <= m_mostCoils;
}

void VirtualLab::nameVehiclesIn(CircuitId circuit)
{
    if (m_setup.detection == Detection::Occupancy && m_bus.profile().traits().namesVehicles) {
        for (const VehicleId vehicle : m_occupants[circuit]) {
            m_bus.send(field::VehicleSeen{m_addresses[circuit].address,
                                          static_cast<std::uint16_t>(m_addresses[vehicle].address)});
        }
    }
}

void VirtualLab::throwSwitch(ElementId toe, SwitchPosition position)
{
    m_trackside[toe].leverPulledAt = m_scheduler.now();
    driveSwitch(toe, position);
}

void VirtualLab::showAspect(ElementId signal, Aspect aspect)
{
    m_trackside[signal].leverPulledAt = m_scheduler.now();
    lightSignal(signal, aspect);
}

void VirtualLab::driveSwitch(ElementId toe, SwitchPosition position)
{
    TracksideState& state = m_trackside[toe];
    if (state.position != position) {
        m_watchdog.switchThrown(toe);
        state.position = position;
        state.moving = true;
        if (!m_switchMotors[toe]) {
            m_switchMotors[toe] = std::make_unique<Timer>(m_scheduler, [this, toe] {
                m_trackside[toe].moving = m_trackside[toe].isStuck;
                report(m_addresses[toe]);
            });
        }
        m_switchMotors[toe]->set(m_scheduler.now() + m_switchThrowTime);
    }
    report(m_addresses[toe]);
}

void VirtualLab::lightSignal(ElementId signal, Aspect aspect)
{
    TracksideState& state = m_trackside[signal];
    state.commanded = aspect;
    if (!state.hasFailed || !aspect.proceed) {
        state.aspect = aspect;
    }
    report(m_addresses[signal]);
}

void VirtualLab::report(const Device& device)
{
    if (device.kind == Device::Kind::Detector) {
        m_detectors.report(device);
        if (const auto* circuit = std::get_if<CircuitId>(&device.part)) {
            nameVehiclesIn(*circuit);
        }
    } else if (device.kind == Device::Kind::Signal) {
        m_bus.send(field::SignalState{device.address, m_trackside[std::get<ElementId>(device.part)].aspect});
    } else if (device.kind == Device::Kind::Switch) {
        const TracksideState& state = m_trackside[std::get<ElementId>(device.part)];
        m_bus.send(field::SwitchState{device.address,
                                      (state.position == SwitchPosition::Diverging) != device.isReversed,
                                      !state.moving && !state.hasFailed && !device.throwTime});
    }
}

void VirtualLab::enter(CircuitId circuit, VehicleId vehicle)
{
    m_occupants[circuit].push_back(vehicle);
    m_detectors.occupy(circuit, true);
    nameVehiclesIn(circuit);
    m_watchdog.entered(circuit, *m_trains[vehicle]);
    emit circuitEntered(circuit, vehicle);
}

void VirtualLab::leave(CircuitId circuit, VehicleId vehicle)
{
    std::erase(m_occupants[circuit], vehicle);
    m_detectors.occupy(circuit, !m_occupants[circuit].empty());
    m_watchdog.left(circuit, *m_trains[vehicle]);
    emit circuitLeft(circuit, vehicle);
}

void VirtualLab::headPassed(const ModelTrain& train, const PathPoint& point)
{
    if (!m_watchdog.headPassed(train, point)) {
        m_trains[train.id()]->wreck();
    }
}

void VirtualLab::axlePassed(const ModelTrain& train, Heading counter, int axle)
{
    const int axles = m_network.fleet[train.id()].axles;
    m_detectors.axlePassed(counter, axle, axles);
    if (!m_infrastructure.delimitsCircuits(counter.element)) {
        return;
    }
    if (axle == 0) {
        m_watchdog.headEntered(train, counter);
        enter(m_infrastructure.circuitAhead(counter), train.id());
    } else if (axle + 1 == axles) {
        leave(m_infrastructure.circuitAhead(counter.reversed()), train.id());
    }
}

} // namespace raillab
