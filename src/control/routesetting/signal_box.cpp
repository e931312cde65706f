#include "raillab/control/routesetting/signal_box.h"

#include <cmath>

namespace raillab {
namespace {

Aspect aspectFor(const interlocking::ShowAspect& command)
{
    const double speed = std::ceil(command.speed.value_or(Speed()).kmh() - 1e-6);
    return {command.kind == interlocking::ShowAspect::Kind::Proceed, static_cast<std::uint16_t>(speed)};
}

} // namespace

SignalBox::SignalBox(const Network& network, Scheduler& scheduler, FieldLevel& field)
    : m_scheduler(scheduler), m_field(field), m_interlocking(network.infrastructure, network.fleet.size())
{
    const Infrastructure& infrastructure = network.infrastructure;
    for (const CircuitId circuit : infrastructure.circuits().ids()) {
        reportCircuit(circuit);
    }
    for (const ElementId id : infrastructure.elements().ids()) {
        if (infrastructure[id].is<Signal>()) {
            reportSignal(id);
        } else if (infrastructure[id].is<Switch>()) {
            reportSwitch(id);
        }
    }
}

Result<Done, Obstacle> SignalBox::step(const interlocking::Input& input)
{
    // Carrying out one output may bring a report. What that commands comes after all that was commanded before.
    const bool isOutermost = m_outputs.empty();
    const auto result = m_interlocking.step(input, m_outputs);
    if (isOutermost) {
        for (std::size_t next = 0; next < m_outputs.size(); ++next) { // NOLINT(modernize-loop-convert): it grows.
            carryOut(interlocking::Output(m_outputs[next]));
        }
        m_outputs.clear();
    }
    return result;
}

void SignalBox::reportCircuit(CircuitId circuit)
{
    const TrainDetection& detection = m_field.detection();
    std::ignore = step(interlocking::CircuitReport{circuit, detection.isOccupied(circuit), detection.trainIn(circuit)});
}

void SignalBox::reportSwitch(ElementId toe)
{
    const SwitchControl& switches = m_field.switches();
    const auto position = switches.isAwaited(toe) ? std::nullopt : switches.position(toe);
    std::ignore = step(interlocking::SwitchReport{toe, position, switches.hasFailed(toe)});
}

void SignalBox::reportSignal(ElementId signal)
{
    std::ignore = step(interlocking::SignalReport{signal, m_field.aspects().isProvedAtStop(signal)});
}

void SignalBox::reportTrain(VehicleId vehicle, bool isAtRest)
{
    std::ignore = step(interlocking::TrainReport{vehicle, isAtRest});
}

void SignalBox::carryOut(const interlocking::Output& output)
{
    using namespace interlocking;
    std::visit(
        Overloaded{
            [&](const ThrowSwitch& each) { m_field.switches().throwSwitch(each.setting); },
            [&](const ShowAspect& each) { m_field.aspects().showAspect(each.signal, aspectFor(each)); },
            [&](const Withhold& each) { m_field.aspects().withhold(each.signal, each.on); },
            [&](const StartTimer& each) {
                const auto ring = [this, timeOut = each.timeOut] { std::ignore = step(timeOut); };
                m_timers.try_emplace(each.timeOut, m_scheduler, ring).first->second.set(m_scheduler.now() + each.after);
            },
            [&](const RouteLocked& each) { emit routeLocked(each.request); },
            [&](const Freed& /*freed*/) { emit freed(); },
        },
        output);
}

} // namespace raillab
