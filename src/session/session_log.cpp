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

SessionLog::SessionLog(const Console& console) : m_console(console), m_speeds(console.state().trains.size())
{
    connect(&console, &Console::happened, this, &SessionLog::record);
    connect(&console, &Console::noticed, this, &SessionLog::add);
    connect(&console, &Console::carried, this, [this](const BusFrame& frame) { keep(m_frames, frame); });
}

void SessionLog::note(Notice::Severity severity, std::vector<Phrase> parts)
{
    add({m_console.state().now, severity, std::move(parts)});
}

void SessionLog::add(const Notice& notice)
{
    m_unacknowledged += notice.severity > Notice::Severity::Information ? 1 : 0;
    keep(m_notices, notice);
    emit noted(notice);
}

void SessionLog::record(const JournalEntry& entry)
{
    using enum Notice::Severity;
    const Scenario& scenario = m_console.scenario();
    const auto tell = [&](Notice::Severity severity, const Phrase& what) { add({entry.time, severity, {what}}); };
    std::visit(
        Overloaded{
            [&](const event::Line& line) {
                keep(m_lines, {entry.time, line});
                if (line.kind == event::Line::Kind::Rejection) {
                    tell(Warning, phrase("a measure is rejected: %1", line.text.substr(line.text.rfind('|') + 1)));
                }
            },
            [&](const event::TripBegan& began) {
                std::vector<Motion>& speeds = m_speeds[began.vehicle];
                speeds = {{speeds.empty() ? m_console.state().cabs[began.vehicle].position : speeds.back().at, {}}};
            },
            [&](const event::LevelChanged& change) {
                m_speeds[change.vehicle].push_back({change.position, change.speed});
            },
            [&](const event::LeverWorked& lever) {
                const Infrastructure& infrastructure = scenario.network->infrastructure;
                const std::string from = infrastructure.label(lever.start);
                tell(Information, lever.isSet ? phrase("the route from %1 to %2 has been set at the railway", from,
                                                       infrastructure.destinationLabel(lever.end))
                                              : phrase("signal %1 has been put back at the railway", from));
            },
            [&](const Violation& violation) {
                const auto run = m_console.results().runOf(violation.vehicle);
                tell(Danger, phrase("safety violation by %1: %2 %3",
                                    run ? scenario.timetable.runs[*run].number
                                        : scenario.network->fleet[violation.vehicle].name,
                                    nameOf(violation.kind), violation.detail));
            },
            [](const auto& /*other*/) {},
        },
        entry.event);
}

} // namespace raillab
