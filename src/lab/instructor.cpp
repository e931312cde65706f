#include "raillab/lab/instructor.h"

namespace raillab {

Outcome Instructor::execute(const command::SetDelay& command)
{
    const Run& run = m_planned.runs[command.run];
    if (!m_timetable.canStillBeDelayed(command.run, command.call)) {
        return phrase("%1 can no longer be delayed there", run.number);
    }
    m_delays[command.run].at(command.call) = command.delay;
    m_timetable.followDelay(command.run);
    return Done{};
}

Outcome Instructor::execute(const command::Fail& command)
{
    if (command.on) {
        m_failures.insert(command.element);
        bringAboutFailures();
    } else if (m_failures.erase(command.element); m_railway == nullptr) {
        m_field.playFailure(command.element, false);
    } else {
        m_railway->lab.setFailed(command.element, false);
        if (m_railway->injector) {
            m_railway->injector->repair(command.element);
        }
    }
    return Done{};
}

bool Instructor::hasFailed(ElementId element) const
{
    return m_failures.contains(element) || (m_railway != nullptr && (m_railway->lab.trackside()[element].hasFailed ||
                                                                     m_railway->lab.trackside()[element].isStuck));
}

void Instructor::bringAboutFailures()
{
    for (const ElementId element : m_failures) {
        if (m_locks.isHeld(element)) {
            continue;
        }
        if (m_railway == nullptr) {
            m_field.playFailure(element, true);
        } else if (!m_railway->lab.trackside()[element].hasFailed) {
            m_railway->lab.setFailed(element, true);
        }
    }
}

} // namespace raillab
