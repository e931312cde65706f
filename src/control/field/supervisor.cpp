#include "raillab/control/field/supervisor.h"

#include "raillab/control/routesetting/explainer.h"

#include <algorithm>

namespace raillab {

Supervisor::Supervisor(const Network& network, Scheduler& scheduler, FieldLevel& field, FaultAlarms& alarms,
                       LinkWatch& links, TracksideWatch& trackside, Tracker& tracker, TrainControl& trains,
                       TrainCommands& commands)
    : m_network(network), m_infrastructure(network.infrastructure), m_scheduler(scheduler), m_field(field),
      m_trains(trains), m_commands(commands), m_alarms(alarms), m_links(links), m_trackside(trackside),
      m_tracker(tracker), m_linkedSince(scheduler.now()), m_protection(scheduler, [this] { protectTrains(); })
{
    followReadiness();
}

void Supervisor::linkFailed(FaultAlarm::Kind kind, bool hasStoppedTrains)
{
    m_tracker.blur(hasStoppedTrains);
    stopAll(m_alarms.open().at({kind}).what);
}

void Supervisor::trainRanAway(const Phrase& cause)
{
    m_tracker.blur(true);
    stopAll(cause);
    m_links.cutPower(); // A decoder that has run away obeys nothing else.
}

void Supervisor::pulse()
{
    m_links.pulse();
    const bool canAsk = m_field.setup().canAskDetectors;
    m_alarms.set({FaultAlarm::Kind::TrackUnknown}, !canAsk && !m_field.detection().unheard().empty());
    if (!m_links.isLinked()) {
        m_linkedSince = m_scheduler.now();
        return;
    }
    m_field.takeCharge();
    m_field.insist();
    m_tracker.pulse();
    confirmTrackAhead();
    // After a silence, each part has its usual time to answer.
    if (m_scheduler.now() - m_linkedSince > 4 * m_field.setup().lateness) {
        m_trackside.review(m_linkedSince);
    }
    constexpr std::size_t mostNamed = 10;
    const bool isOverdue = m_scheduler.now() - m_linkedSince > m_field.setup().switchTimeout;
    std::vector<Device::Part> silent(m_field.detection().unheard().begin(), m_field.detection().unheard().end());
    silent.resize(isOverdue && canAsk ? std::min(silent.size(), mostNamed) : 0);
    m_alarms.setAll(FaultAlarm::Kind::Silent, silent);
}

void Supervisor::interrupt()
{
    m_tracker.blur(m_field.setup().hasDeadMan);
    stopAll(phrase("control has been interrupted"));
    m_links.interrupt();
}

Outcome Supervisor::execute(const command::StopAll& command)
{
    using enum FaultAlarm::Kind;
    if (command.on) {
        auto outcome = m_commands.execute(command);
        m_links.stopAll();
        return outcome;
    }
    for (const auto& [alarm, report] : m_alarms.open()) {
        if (alarm.kind == BusLost || alarm.kind == StationLost || alarm.kind == Runaway || alarm.kind == Unlocated ||
            alarm.kind == Undetected) {
            return report.what;
        }
    }
    if (!m_links.isLinked()) {
        return phrase("the railway has not answered yet");
    }
    if (m_commands.isAllStopped()) {
        m_alarms.set({AllStopped}, false);
        m_links.powerUp();
    }
    return m_commands.execute(command);
}

void Supervisor::stopAll(const Phrase& cause)
{
    m_alarms.set({FaultAlarm::Kind::AllStopped}, true);
    m_commands.stopAll(cause);
}

void Supervisor::followReadiness()
{
    for (const VehicleId vehicle : m_trains.vehicles()) {
        Train& train = m_trains[vehicle];
        m_links.isReady() ? train.resume(Restraint::Railway)
                          : train.emergencyStop(phrase("the track has no power"), Restraint::Railway);
    }
}

/// Twice a second, the signals and switches that a train is about to pass.
void Supervisor::confirmTrackAhead()
{
    constexpr Seconds notice = seconds(3);
    if (m_scheduler.now().time_since_epoch() % (2 * LinkWatch::period) != 0ms) {
        return;
    }
    for (const VehicleId vehicle : m_trains.vehicles()) {
        const Train& train = m_trains[vehicle];
        const Length head = train.position();
        const Length reach = head + train.speed() * notice;
        const Path& path = train.routeList().path();
        for (auto point = std::ranges::upper_bound(path, head, {}, &PathPoint::at);
             point != path.end() && point->at <= reach; ++point) {
            if (m_infrastructure.signalAt(point->heading) != nullptr &&
                m_field.aspects().mayPass(point->heading.element)) {
                m_field.aspects().confirm(point->heading.element);
                confirmFlanks({point, path.end()});
            } else if (const auto* leg = m_infrastructure[point->heading.element].as<SwitchLeg>()) {
                m_field.switches().confirm(leg->setting.toe);
            }
        }
    }
}

/// As far as the next main signal.
void Supervisor::confirmFlanks(PathView path)
{
    const auto end = std::find_if(std::next(path.begin()), path.end(),
                                  [&](const PathPoint& each) { return m_infrastructure.isMainSignal(each.heading); });
    for (const RouteSection& section : sectionsOn(m_infrastructure, {path.begin(), end})) {
        for (const ElementId signal : section.flank.signalsAtStop) {
            m_field.aspects().confirm(signal);
        }
        for (const SwitchSetting setting : section.flank.switches) {
            m_field.switches().confirm(setting.toe);
        }
    }
}

void Supervisor::protectTrains()
{
    for (const VehicleId vehicle : m_trains.vehicles()) {
        Train& train = m_trains[vehicle];
        if (const auto danger = dangerTo(vehicle); danger.has_value() != train.isUnder(Restraint::Danger)) {
            danger ? train.emergencyStop(*danger, Restraint::Danger) : train.resume(Restraint::Danger);
        }
    }
}

/// What no signal can protect the train from any more.
std::optional<Phrase> Supervisor::dangerTo(VehicleId vehicle) const
{
    const Train& train = m_trains[vehicle];
    const Length head = train.position();
    const auto isIn = [&](CircuitId circuit) { return m_field.detection().trainIn(circuit) == vehicle; };
    for (const auto& [point, axles] : train.routeList().counters()) {
        const CircuitId circuit = m_infrastructure.circuitAhead(point.heading);
        if (axles == 0 && m_field.detection().isOccupied(circuit) && !isIn(circuit)) {
            return explain(m_infrastructure, {Obstacle::Kind::Occupied, circuit, {}});
        }
    }
    Length lastSeen = -Length::unlimited();
    for (const auto& [point, axles] : train.routeList().counters()) {
        lastSeen = axles > 0 ? point.at : lastSeen;
    }
    for (const auto& [heading, at] : train.routeList().path()) {
        // By its reckoning the train is past this signal, but no counter has said so.
        if (at > lastSeen && at <= head && heading != train.routeList().end() &&
            m_infrastructure.signalAt(heading) != nullptr && !m_field.aspects().mayPass(heading.element)) {
            return phrase("signal %1 has returned to stop", m_infrastructure.label(heading.element));
        }
        const auto* leg = m_infrastructure[heading.element].as<SwitchLeg>();
        if (leg != nullptr && m_field.switches().position(leg->setting.toe) != leg->setting.position &&
            (at > head ||
             (at > head - m_network.fleet[vehicle].length && isIn(m_infrastructure.circuitAhead(heading))))) {
            return phrase("switch %1 is not in position", m_infrastructure.label(leg->setting.toe));
        }
    }
    return std::nullopt;
}

} // namespace raillab
