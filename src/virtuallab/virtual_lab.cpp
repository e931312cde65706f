#include "raillab/virtuallab/virtual_lab.h"

namespace raillab {

VirtualLab::VirtualLab(const Network& network, Scheduler& scheduler, FieldLink& link, Duration switchThrowTime)
    : m_network(network), m_infrastructure(network.infrastructure), m_scheduler(scheduler), m_link(link),
      m_switchThrowTime(switchThrowTime), m_trackside(m_infrastructure.elements().size()),
      m_switchMotors(m_infrastructure.elements().size()),
      m_watchdog(network, m_trackside, scheduler, [this](const Violation& violation) { emit violated(violation); }),
      m_trains(network.fleet.size())
{
    connect(&link, &FieldLink::received, this, &VirtualLab::receive);
}

void VirtualLab::place(VehicleId vehicle, const Placement& placement, double speedError)
{
    for (const auto [toe, position] : switchesOn(m_infrastructure, placement.path)) {
        if (locate(placement.path, toe, placement.head - m_network.fleet[vehicle].length)) {
            m_trackside[toe].position = position;
        }
    }
    ModelTrain::Observer& observer = *this;
    m_trains[vehicle] =
        std::make_unique<ModelTrain>(m_network, vehicle, placement, 1 + speedError, m_trackside, m_scheduler, observer);
    m_byAddress[m_network.fleet[vehicle].address] = vehicle;
    m_watchdog.startWatching(*m_trains[vehicle]);
    for (const AxleCount count : axleCounts(m_infrastructure, m_network.fleet[vehicle], placement)) {
        m_watchdog.entered(count.circuit, *m_trains[vehicle]);
        emit circuitEntered(count.circuit, vehicle);
    }
}

void VirtualLab::setFailed(ElementId element, bool hasFailed)
{
    m_trackside[element].hasFailed = hasFailed;
    showAspect(element, m_trackside[element].commanded);
}

void VirtualLab::receive(const FieldMessage& message)
{
    std::visit(Overloaded{
                   [&](const field::SetSpeed& command) { drive(command); },
                   [&](const field::SetSwitch& command) {
                       if (const auto toe = m_infrastructure.findAddress<Switch>(command.toe)) {
                           throwSwitch(*toe, command.diverging ? SwitchPosition::Diverging : SwitchPosition::Straight);
                       }
                   },
                   [&](const field::SetSignal& command) {
                       if (const auto signal = m_infrastructure.findAddress<Signal>(command.signal)) {
                           showAspect(*signal, command.aspect);
                       }
                   },
                   [&](const field::ReportAll& /*query*/) {
                       for (const ElementId id : m_infrastructure.elements().ids()) {
                           reportState(id);
                       }
                   },
                   [](const auto& /*report*/) {},
               },
               message);
}

void VirtualLab::drive(const field::SetSpeed& command)
{
    const auto found = m_byAddress.find(command.vehicle);
    if (found == m_byAddress.end()) {
        return;
    }
    ModelTrain& train = *m_trains[found->second];
    if (train.drive(command.step, command.backward)) {
        m_watchdog.startWatching(train);
    }
    m_watchdog.speedChanged(train);
}

void VirtualLab::throwSwitch(ElementId toe, SwitchPosition position)
{
    TracksideState& state = m_trackside[toe];
    if (state.position != position) {
        m_watchdog.switchThrown(toe);
        state.position = position;
        state.moving = true;
        if (!m_switchMotors[toe]) {
            m_switchMotors[toe] = std::make_unique<Alarm>(m_scheduler, [this, toe] {
                m_trackside[toe].moving = false;
                reportState(toe);
            });
        }
        m_switchMotors[toe]->set(m_scheduler.now() + m_switchThrowTime);
    }
    reportState(toe);
}

void VirtualLab::showAspect(ElementId signal, Aspect aspect)
{
    TracksideState& state = m_trackside[signal];
    state.commanded = aspect;
    if (!state.hasFailed || !aspect.proceed) {
        state.aspect = aspect;
    }
    reportState(signal);
}

void VirtualLab::reportState(ElementId element)
{
    const TracksideState& state = m_trackside[element];
    const std::uint32_t address = m_infrastructure[element].address;
    if (m_infrastructure[element].as<Switch>() != nullptr) {
        m_link.send(field::SwitchState{address, state.position == SwitchPosition::Diverging,
                                       !state.moving && !state.hasFailed});
    } else if (m_infrastructure[element].as<Signal>() != nullptr) {
        m_link.send(field::SignalState{address, state.aspect});
    }
}

void VirtualLab::headPassed(const ModelTrain& train, const PathPoint& point)
{
    if (!m_watchdog.headPassed(train, point)) {
        m_trains[train.id()]->wreck();
    }
}

void VirtualLab::axlePassed(const ModelTrain& train, Heading counter, int axle)
{
    m_link.send(field::AxlePassed{m_infrastructure[counter.element].address, counter.direction == Direction::Down});
    if (!m_infrastructure.delimitsCircuits(counter.element)) {
        return;
    }
    if (axle == 0) {
        const CircuitId circuit = m_infrastructure.circuitAhead(counter);
        m_watchdog.entered(circuit, *m_trains[train.id()]);
        emit circuitEntered(circuit, train.id());
    } else if (axle + 1 == m_network.fleet[train.id()].axles) {
        const CircuitId circuit = m_infrastructure.circuitAhead(counter.reversed());
        m_watchdog.left(circuit, train);
        emit circuitLeft(circuit, train.id());
    }
}

} // namespace raillab
