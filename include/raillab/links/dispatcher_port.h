#pragma once

#include "raillab/evaluation/journal.h"
#include "raillab/links/thinking_time.h"
#include "raillab/model/planned_scenario.h"
#include "raillab/traffic/train_order.h"

#include <QObject>

namespace raillab {

class Lab;

/// All that a dispatcher within the process gets of a lab. It is what a client gets over the link.
class DispatcherPort : public QObject {
    Q_OBJECT

public:
    /// The lab must not have started.
    explicit DispatcherPort(Lab& lab);

    [[nodiscard]] PlannedScenario scenario() const;
    [[nodiscard]] const WorkingPlan& plan() const;
    [[nodiscard]] LabTime now() const;

    [[nodiscard]] ThinkingTime& thinking() { return m_thinking; }

    [[nodiscard]] bool isSubscribed() const { return m_isSubscribed; }
    /// It hears the briefing for a subscriber at once, and every message from then on.
    void subscribe();
    void send(const Message& measure);
    /// Ends an answer.
    void settle();
    /// These go into the journal.
    void explain(const event::Decided& decided);
    void explain(const event::Bounded& bounded);

signals:
    void heard(const raillab::Message& message);

private:
    void pass(const Message& message);

    Lab& m_lab;
    ThinkingTime m_thinking;
    bool m_isSubscribed = false;
};

} // namespace raillab
