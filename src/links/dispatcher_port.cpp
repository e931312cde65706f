#include "raillab/links/dispatcher_port.h"

#include "raillab/lab/lab.h"

namespace raillab {

DispatcherPort::DispatcherPort(Lab& lab) : m_lab(lab), m_thinking(lab.scheduler(), lab.scenario().settings.uncertainty)
{
    connect(&lab.reporter(), &Reporter::reported, this, [this](const Message& message, Audience audience) {
        if (m_isSubscribed || audience == Audience::Everyone) {
            pass(message);
        }
    });
}

PlannedScenario DispatcherPort::scenario() const
{
    return m_lab.scenario();
}

const WorkingPlan& DispatcherPort::plan() const
{
    return m_lab.plan();
}

LabTime DispatcherPort::now() const
{
    return m_lab.now();
}

void DispatcherPort::subscribe()
{
    m_isSubscribed = true;
    for (const Message& message : m_lab.reporter().subscriberBriefing()) {
        pass(message);
    }
}

void DispatcherPort::send(const Message& measure)
{
    m_lab.messageHandler().receive(encode(measure));
}

void DispatcherPort::settle()
{
    m_lab.messageHandler().settle();
}

void DispatcherPort::explain(const event::Decided& decided)
{
    m_lab.record(decided);
}

void DispatcherPort::explain(const event::Bounded& bounded)
{
    m_lab.record(bounded);
}

/// As it would come off the wire, which drops fractions.
void DispatcherPort::pass(const Message& message)
{
    if (const auto decoded = decodeMessage(encode(message))) {
        emit heard(*decoded);
    }
}

} // namespace raillab
