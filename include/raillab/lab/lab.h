#pragma once

#include "raillab/evaluation/results.h"
#include "raillab/lab/future.h"
#include "raillab/lab/wiring.h"

namespace raillab {

/// The control modules and their railway, built for one scenario and connected. The scenario must outlive it.
class Lab : public QObject {
    Q_OBJECT

public:
    /// `plan` is that of the scenario's timetable. Nothing happens until the scheduler is run, which on hardware must
    /// be at `speed`.
    Lab(const Scenario& scenario, WorkingPlan plan, const Hardware& hardware = {}, double speed = 1);

    [[nodiscard]] Scheduler& scheduler() { return m_modules.scheduler; }
    [[nodiscard]] LabTime now() const { return m_modules.scheduler.now(); }
    [[nodiscard]] MessageHandler& messageHandler() { return m_modules.messageHandler; }
    [[nodiscard]] const Reporter& reporter() const { return m_modules.reporter; }
    [[nodiscard]] const WorkingPlan& plan() const { return m_modules.plan; }
    [[nodiscard]] const Results& results() const { return m_results; }

    [[nodiscard]] const Scenario& scenario() const { return m_modules.scenario; }
    [[nodiscard]] SystemClock& clock() { return m_modules.clock; }
    [[nodiscard]] Railway& railway() { return m_modules.railway; }
    [[nodiscard]] const Railway& railway() const { return m_modules.railway; }
    /// Null on a railway that cannot fail.
    [[nodiscard]] const Supervisor* supervisor() const
    {
        return m_modules.supervisor ? &*m_modules.supervisor : nullptr;
    }
    [[nodiscard]] const FieldLevel& field() const { return m_modules.field; }
    [[nodiscard]] const Interlocking& interlocking() const { return m_modules.box.interlocking(); }
    [[nodiscard]] const SignalBox& signalBox() const { return m_modules.box; }
    [[nodiscard]] const FaultAlarms& alarms() const { return m_modules.alarms; }
    [[nodiscard]] const TrainControl& trains() const { return m_modules.trains; }
    [[nodiscard]] const LiveTimetable& timetable() const { return m_modules.timetable; }
    [[nodiscard]] const OnboardAdvisor& advisor() const { return m_modules.onboard; }
    [[nodiscard]] const Autopilot& autopilot() const { return m_modules.autopilot; }
    /// Null unless trains get envelopes.
    [[nodiscard]] const AtoTrackside* trackside() const
    {
        return m_modules.trackside ? &*m_modules.trackside : nullptr;
    }
    [[nodiscard]] const OrderBook& orders() const { return m_modules.orders; }
    /// Of the traffic plan. It rises with each change of a time, a route or an order.
    [[nodiscard]] std::int64_t planVersion() const { return m_modules.planVersion; }
    [[nodiscard]] const RouteSetter& routeSetter() const { return m_modules.routeSetter; }
    [[nodiscard]] const MeasureDesk& measures() const { return m_modules.measures; }
    [[nodiscard]] const Explainer& explainer() const { return m_modules.explainer; }
    [[nodiscard]] bool isPaused() const { return m_modules.trainCommands.isPaused(); }
    [[nodiscard]] bool isAllStopped() const { return m_modules.trainCommands.isAllStopped(); }
    [[nodiscard]] const Instructor& instructor() const { return m_modules.instructor; }

    /// Carries the command out, or changes nothing. The journal has it either way.
    Outcome execute(const Command& command);
    /// Puts into the journal what a dispatcher has to say.
    void record(Event event);
    /// Has the scheduler bring the input again, just where it came.
    void replay(const JournalEntry& entry);

    /// For a branch. The journal could not replay it.
    void redraw(Future future, std::uint64_t seed);

    /// A line for each vehicle that has work left, saying what it waits for.
    [[nodiscard]] std::vector<std::string> unfinishedWork() const;

signals:
    /// The results already include it.
    void happened(const raillab::JournalEntry& entry);
    /// At a pause of the exercise.
    void ratingDue();

private:
    Outcome carryOut(const Command& command);
    [[nodiscard]] bool isAtStandstill() const;
    void start();
    void take(const Event& input);
    void followExercise();

    Modules m_modules;
    Results m_results;
    Wiring m_wiring;
    Timer m_nextCue;
    std::size_t m_disturbances = 0; ///< Of the exercise, that have come.
    std::size_t m_pauses = 0;
};

} // namespace raillab
