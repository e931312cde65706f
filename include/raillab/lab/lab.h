#pragma once

#include "raillab/bus/local_can_device.h"
#include "raillab/control/message_handler.h"
#include "raillab/control/reporter.h"
#include "raillab/control/route_setter.h"
#include "raillab/control/system_clock.h"
#include "raillab/evaluation/results.h"
#include "raillab/virtuallab/virtual_lab.h"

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
    void record(Event event);

    const Scenario& m_scenario;
    const Network& m_network;
    WorkingPlan m_plan;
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
    RouteSetter m_routeSetter;
    EntryPredictor m_entryPredictor;
    Reporter m_reporter;
    MessageHandler m_messageHandler;
};

} // namespace raillab
