#include "raillab/session/session_log.h"

namespace raillab {
namespace {

template <typename Value>
void keep(std::deque<Value>& latest, Value value)
{
    if (latest.size() == SessionLog::mostKept) {
        latest.pop_front();
    }
    latest.push_back(std::move(value));
}

} // namespace

SessionLog::SessionLog(Session& session) : m_lab(session.lab()), m_speeds(m_lab.scenario().network->fleet.size())
{
    using enum Notice::Severity;
    connect(&m_lab, &Lab::happened, this, &SessionLog::record);
    for (const FieldLink* link : m_lab.railway().links().all()) {
        connect(link, &FieldLink::carried, this, [this, link](const CanFrame& frame, bool isSent) {
            keep(m_frames, {m_lab.now(), isSent, frame, &link->profile()});
        });
    }
    if (const Supervisor* supervisor = m_lab.supervisor()) {
        const auto noteAlarm = [this](const FaultAlarm& alarm, const FaultAlarms::Report& report, bool isOpen) {
            isOpen ? note(alarm.kind == FaultAlarm::Kind::Drift ? Warning : Danger, {report.what, report.remedy})
                   : note(Information, {phrase("over"), report.what});
        };
        connect(&supervisor->alarms(), &FaultAlarms::changed, this, noteAlarm);
        for (const auto& [alarm, report] : supervisor->alarms().open()) {
            noteAlarm(alarm, report, true);
        }
    } else {
        connect(&m_lab.field().switches(), &SwitchControl::failureChanged, this, [this](ElementId toe) {
            const std::string name = m_lab.scenario().network->infrastructure.label(toe);
            m_lab.field().switches().hasFailed(toe) ? note(Warning, {phrase("switch %1 has failed", name)})
                                                    : note(Information, {phrase("switch %1 is detected again", name)});
        });
    }
    connect(&m_lab.trains(), &TrainControl::stoppedInEmergency, this, [this](VehicleId vehicle, const Phrase& cause) {
        note(Danger, {phrase("emergency stop of %1", m_lab.trains()[vehicle].number()), cause});
    });
    if (const BuiltInDispatcher* builtIn = session.builtIn()) {
        connect(builtIn, &BuiltInDispatcher::proposed, this, [this](const Decision& proposal) {
            note(Information, {phrase("the dispatcher proposes"), proposal.what});
        });
    }
    if (const DispatcherLink* link = session.link()) {
        connect(link, &DispatcherLink::noted, this,
                [this](const std::string& text) { note(Information, {phrase("dispatcher: %1", text)}); });
        connect(link, &DispatcherLink::dispatcherLeft, this,
                [this] { note(Warning, {phrase("the dispatcher has gone")}); });
        connect(link, &DispatcherLink::timedOut, this,
                [this](const std::string& text) { note(Danger, {phrase("dispatcher: %1", text)}); });
    }
}

void SessionLog::note(Notice::Severity severity, std::vector<Phrase> parts)
{
    m_unacknowledged += severity > Notice::Severity::Information ? 1 : 0;
    keep(m_notices, {m_lab.now(), severity, std::move(parts)});
    emit noted(m_notices.back());
}

void SessionLog::record(const JournalEntry& entry)
{
    using enum Notice::Severity;
    std::visit(Overloaded{
                   [&](const event::Line& line) {
                       keep(m_lines, {entry.time, line});
                       if (line.kind == event::Line::Kind::Rejection) {
                           note(Warning,
                                {phrase("a measure is rejected: %1", line.text.substr(line.text.rfind('|') + 1))});
                       }
                   },
                   [&](const event::TripBegan& began) {
                       m_speeds[began.vehicle] = {{m_lab.trains()[began.vehicle].position(), {}}};
                   },
                   [&](const event::LevelChanged& change) {
                       m_speeds[change.vehicle].push_back({change.position, change.speed});
                   },
                   [&](const event::Halted& halted) { noteHalt(halted.vehicle); },
                   [&](const event::LeverWorked& lever) {
                       const Infrastructure& infrastructure = m_lab.scenario().network->infrastructure;
                       const std::string from = infrastructure.label(lever.start);
                       note(Information, {lever.isSet ? phrase("the route from %1 to %2 has been set at the railway",
                                                               from, infrastructure.label(lever.end))
                                                      : phrase("signal %1 has been put back at the railway", from)});
                   },
                   [&](const Violation& violation) {
                       note(Danger, {phrase("safety violation by %1: %2 %3", m_lab.trains()[violation.vehicle].number(),
                                            nameOf(violation.kind), violation.detail)});
                   },
                   [](const auto& /*other*/) {},
               },
               entry.event);
}

void SessionLog::noteHalt(VehicleId vehicle)
{
    const Train& train = m_lab.trains()[vehicle];
    const Infrastructure& infrastructure = m_lab.scenario().network->infrastructure;
    const ElementId signal = train.routeList().end().element;
    if (!train.isImmobile() && !train.shuntsFrom() && !infrastructure.isInYard(signal)) {
        note(Notice::Severity::Warning,
             {phrase("%1 has stopped before %2", train.number(), infrastructure.label(signal)),
              m_lab.explainer().explainSignal(signal)});
    }
}

} // namespace raillab
