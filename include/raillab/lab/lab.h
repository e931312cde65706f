#pragma once

#include "raillab/ato/ato_trackside.h"
#include "raillab/ato/traffic_advisor.h"
#include "raillab/control/field/supervisor.h"
#include "raillab/control/messages/message_handler.h"
#include "raillab/control/messages/reporter.h"
#include "raillab/control/messages/system_clock.h"
#include "raillab/evaluation/results.h"
#include "raillab/lab/instructor.h"
#include "raillab/lab/simulated_operator.h"

namespace raillab {

/// The control modules and their railway, built for one scenario and connected. The scenario must outlive it.
class Lab : public QObject {
    Q_OBJECT

public:
    /// `plan` is that of the scenario's timetable. Nothing happens until the scheduler is run, which on hardware must
    /// be at `speed`.
    Lab(const Scenario& scenario, WorkingPlan plan, const Hardware& hardware = {}, double speed = 1);

    [[nodiscard]] Scheduler& scheduler() { return m_scheduler; }
    [[nodiscard]] LabTime now() const { return m_scheduler.now(); }
    [[nodiscard]] MessageHandler& messageHandler() { return m_messageHandler; }
    [[nodiscard]] const Reporter& reporter() const { return m_reporter; }
    [[nodiscard]] const WorkingPlan& plan() const { return m_plan; }
    [[nodiscard]] const Results& results() const { return m_results; }

    [[nodiscard]] const Scenario& scenario() const { return m_scenario; }
    [[nodiscard]] SystemClock& clock() { return m_clock; }
    [[nodiscard]] Railway& railway() { return m_railway; }
    [[nodiscard]] const Railway& railway() const { return m_railway; }
    /// Null on a railway that cannot fail.
    [[nodiscard]] const Supervisor* supervisor() const { return m_supervisor ? &*m_supervisor : nullptr; }
    [[nodiscard]] const FieldLevel& field() const { return m_field; }
    [[nodiscard]] const Interlocking& interlocking() const { return m_interlocking; }
    [[nodiscard]] const TrainControl& trains() const { return m_trains; }
    [[nodiscard]] const LiveTimetable& timetable() const { return m_timetable; }
    [[nodiscard]] const OnboardAdvisor& advisor() const { return m_onboard; }
    [[nodiscard]] const Autopilot& autopilot() const { return m_autopilot; }
    /// Null unless trains get envelopes.
    [[nodiscard]] const AtoTrackside* trackside() const { return m_trackside ? &*m_trackside : nullptr; }
    [[nodiscard]] const OrderBook& orders() const { return m_orders; }
    /// Of the traffic plan. It rises with each change of a time, a route or an order.
    [[nodiscard]] std::int64_t planVersion() const { return m_planVersion; }
    [[nodiscard]] const RouteSetter& routeSetter() const { return m_routeSetter; }
    [[nodiscard]] const Signaller& signaller() const { return m_signaller; }
    [[nodiscard]] const Instructor& instructor() const { return m_instructor; }

    /// Carries the command out, or changes nothing. The journal has it either way.
    Outcome execute(const Command& command);
    /// Puts into the journal what a dispatcher has to say.
    void record(Event event);
    /// Has the scheduler bring the input again, just where it came.
    void replay(const JournalEntry& entry);

    /// A line for each vehicle that has work left, saying what it waits for.
    [[nodiscard]] std::vector<std::string> unfinishedWork() const;

signals:
    /// The results already include it.
    void happened(const raillab::JournalEntry& entry);
    /// At a pause of the exercise.
    void ratingDue();

private:
    void connectControl();
    void connectReporter();
    void connectJournal();
    void connectModel(ModelRailway& model);
    void connectSupervisor();
    void connectTrackside();
    Outcome carryOut(const Command& command);
    [[nodiscard]] bool isAtStandstill() const;
    void start();
    void take(const Event& input);
    void followExercise();

    const Scenario& m_scenario;
    const Network& m_network;
    WorkingPlan m_plan;
    Delays m_delays;
    Schedule m_schedule;
    Scheduler m_scheduler;
    Results m_results;

    Railway m_railway;
    SystemClock m_clock;
    FieldLevel m_field;
    Interlocking m_interlocking;
    TrainControl m_trains;
    LiveTimetable m_timetable;
    Autopilot m_autopilot;
    OnboardAdvisor m_onboard;
    OrderBook m_orders;
    RouteSetter m_routeSetter;
    EntryPredictor m_entryPredictor;
    Reporter m_reporter;
    MessageHandler m_messageHandler;
    Signaller m_signaller;
    Instructor m_instructor;
    std::optional<Supervisor> m_supervisor;
    std::optional<SimulatedOperator> m_operator;
    std::optional<TrafficAdvisor> m_trafficAdvisor;
    std::optional<AtoTrackside> m_trackside;
    std::int64_t m_planVersion = 1;
    std::size_t m_openOrders = 0;
    LabTime m_lastMove;
    Timer m_nextCue;
    std::size_t m_disturbances = 0; ///< Of the exercise, that have come.
    std::size_t m_pauses = 0;
};

} // namespace raillab
