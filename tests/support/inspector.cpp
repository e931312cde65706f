#include "support/inspector.h"

namespace raillab {

SafetyInspector::SafetyInspector(Lab& lab)
    : m_lab(lab), m_infrastructure(lab.scenario().network->infrastructure), m_inspection(lab.scheduler(), [this] {
          ++m_inspections;
          note(safety::breachIn(m_infrastructure, situation()));
      })
{
    const auto soon = [this] { m_inspection.setNow(); };
    QObject::connect(&lab.field().detection(), &TrainDetection::circuitChanged, &m_context, soon);
    QObject::connect(&lab.field().switches(), &SwitchControl::changed, &m_context, soon);
    QObject::connect(&lab.field().aspects(), &SignalControl::changed, &m_context, soon);
    FieldLink& bus = lab.railway().links().bus();
    QObject::connect(&bus, &FieldLink::carried, &m_context, [this, &bus](const CanFrame& frame, bool isSent) {
        for (const FieldMessage& message : isSent ? bus.profile().decode(frame) : std::vector<FieldMessage>()) {
            if (const auto* command = std::get_if<field::SetSwitch>(&message)) {
                const Device* toe = m_lab.field().setup().addresses.find(Device::Kind::Switch, command->toe);
                note(safety::breachByThrowing(m_infrastructure, situation(), std::get<ElementId>(toe->part)));
                m_inspection.setNow();
            }
        }
    });
}

/// As control knows it. The watchdog judges by the truth.
safety::Situation SafetyInspector::situation() const
{
    using Cleared = safety::Situation::Cleared;
    const FieldLevel& field = m_lab.field();
    safety::Situation now(m_infrastructure);
    for (const CircuitId id : now.circuits.ids()) {
        now.circuits[id].isOccupied = field.detection().isOccupied(id);
        now.circuits[id].train = field.detection().trainIn(id);
    }
    for (const ElementId id : now.elements.ids()) {
        if (m_infrastructure[id].is<Switch>()) {
            const bool isAwaited = field.switches().isAwaited(id);
            now.elements[id] = {field.switches().lastThrown(id),
                                isAwaited ? std::nullopt : field.switches().position(id), isAwaited};
        } else if (m_infrastructure[id].is<Signal>()) {
            now.elements[id].showsProceed = field.aspects().aspect(id).proceed;
            if (const Aspect commanded = field.aspects().commanded(id); commanded.proceed || commanded.isOnOrder()) {
                const auto state = m_lab.interlocking().routeAt(id);
                now.elements[id].cleared = state && state->route->isShunting ? Cleared::ForShunting : Cleared::ForTrain;
            }
        }
    }
    for (const VehicleId vehicle : m_lab.trains().vehicles()) {
        const Train& train = m_lab.trains()[vehicle];
        const Path& path = train.routeList().path();
        const Path ahead(std::ranges::upper_bound(path, train.position(), {}, &PathPoint::at), path.end());
        const bool isInLastCircuit = safety::wayAlong(m_infrastructure, ahead).entries.empty();
        now.trains.push_back({vehicle, ahead, !train.shuntsFrom() && !isInLastCircuit});
    }
    return now;
}

void SafetyInspector::note(const safety::Breach& breach)
{
    if (breach && !m_breach) {
        m_breach = formatClock(m_lab.now()) + ' ' + *breach;
    }
}

} // namespace raillab
