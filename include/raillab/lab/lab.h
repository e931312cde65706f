#pragma once

#include "raillab/bus/local_can_device.h"
#include "raillab/control/message_handler.h"
#include "raillab/control/reporter.h"
#include "raillab/control/system_clock.h"
#include "raillab/evaluation/results.h"
#include "raillab/lab/instructor.h"

namespace raillab {

/// The control modules and a virtual railway, built for one scenario and connected. The scenario must outlive it.
class Lab : public QObject {
    Q_OBJECT

public:
    /// `plan` is that of the scenario's timetable. Nothing happens until the scheduler is run.
    Lab(const Scenario& scenario, WorkingPlan plan);

    [[nodiscard]] Scheduler& scheduler() { return m_scheduler; }
    [[nodiscard]] LabTime now() const { return m_scheduler.now(); }
    [[nodiscard]] MessageHandler& messageHandler() { return m_messageHandler; }
    [[nodiscard]] const Reporter& reporter() const { return m_reporter; }
    [[nodiscard]] const WorkingPlan& plan() const { return m_plan; }
    [[nodiscard]] const Results& results() const { return m_results; }

    [[nodiscard]] const Scenario& scenario() const { return m_scenario; }
    [[nodiscard]] SystemClock& clock() { return m_clock; }
    [[nodiscard]] const FieldLink& bus() const { return m_controlLink; }
    [[nodiscard]] const FieldLevel& field() const { return m_field; }
    [[nodiscard]] const Interlocking& interlocking() const { return m_interlocking; }
    [[nodiscard]] const TrainControl& trains() const { return m_trains; }
    [[nodiscard]] const LiveTimetable& timetable() const { return m_timetable; }
    [[nodiscard]] const RouteSetter& routeSetter() const { return m_routeSetter; }
    [[nodiscard]] const Signaller& signaller() const { return m_signaller; }
    [[nodiscard]] const Instructor& instructor() const { return m_instructor; }

    /// Carries the command out, or changes nothing.
    Outcome execute(const Command& command);
    /// Puts into the journal what a dispatcher has to say.
    void record(Event event);

    /// A line for each vehicle that has work left, saying what it waits for.
    [[nodiscard]] std::vector<std::string> unfinishedWork() const;

signals:
    /// The results already include it.
    void happened(const raillab::JournalEntry& entry);

private:
    void connectControl();
    void connectReporter();
    void connectJournal();
    void start();

    const Scenario& m_scenario;
    const Network& m_network;
    WorkingPlan m_plan;
    Delays m_delays;
    Schedule m_schedule;
    Scheduler m_scheduler;
    Results m_results;

    LocalCanDevice m_controlDevice;
    LocalCanDevice m_railwayDevice;
    FieldLink m_controlLink;
    FieldLink m_railwayLink;
    VirtualLab m_railway;

    SystemClock m_clock;
    FieldLevel m_field;
    Interlocking m_interlocking;
    TrainControl m_trains;
    LiveTimetable m_timetable;
    OrderBook m_orders;
    RouteSetter m_routeSetter;
    EntryPredictor m_entryPredictor;
    Reporter m_reporter;
    MessageHandler m_messageHandler;
    Signaller m_signaller;
    Instructor m_instructor;
};

} // namespace raillab
