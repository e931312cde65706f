#pragma once

#include "raillab/session/console.h"
#include "raillab/session/session.h"

namespace raillab {

/// The console of a lab that runs in this process.
class LiveConsole : public Console {
public:
    explicit LiveConsole(std::unique_ptr<Session> session);

    [[nodiscard]] const Scenario& scenario() const override { return m_lab.scenario(); }
    [[nodiscard]] const WorkingPlan& initialPlan() const override { return m_initialPlan; }
    [[nodiscard]] const LabState& state() const override { return m_state; }
    [[nodiscard]] const Results& results() const override { return m_lab.results(); }

    void begin() override;
    void update() override;
    [[nodiscard]] bool isBusyWithin(Duration time) const override { return m_session->pacer().isDueWithin(time); }
    Outcome send(const Request& request) override;

private:
    Outcome carryOut(const Request& request);
    Outcome judge(request::JudgeProposal verdict);
    void publish();
    void publishDispatching();
    void announce();
    void connectNotices();
    void noteDeparture();
    void note(Notice::Severity severity, std::vector<Phrase> parts);

    std::unique_ptr<Session> m_session;
    Lab& m_lab;
    Publisher m_publisher;
    WorkingPlan m_initialPlan;
    LabState m_state;
    bool m_hasDeparted = false;
};

} // namespace raillab
