#pragma once

#include "raillab/control/messages/reporter.h"
#include "raillab/control/train/onboard_advisor.h"
#include "raillab/dispatch/train_paths.h"
#include "raillab/evaluation/journal.h"

namespace raillab {

/// All that stands between the traffic plan and the trains: the trackside, and the part of traffic management that
/// makes envelopes. An active trackside answers a train at once, but only management may put a time of the plan off.
class AtoTrackside : public QObject {
    Q_OBJECT

public:
    /// The lab must not have started.
    AtoTrackside(const Scenario& scenario, const WorkingPlan& plan, const LiveTimetable& timetable, Reporter& reporter,
                 Autopilot& autopilot, OnboardAdvisor& advisor, Scheduler& scheduler);

    /// Passes the trains' status reports on to the forecast, and to dispatchers that have subscribed.
    void collectReports();
    /// On the beat of dispatching.
    void manage();
    void hear(const Message& message);
    void planChanged() { m_management.setNow(); }
    /// A train cannot keep its envelope.
    void escalate(VehicleId vehicle, Tier tier);

    /// When the plan now expects a run at a call, if it has put that off.
    [[nodiscard]] std::optional<LabTime> retimed(RunId run, std::size_t call) const;
    /// The wall time that each making of envelopes took.
    [[nodiscard]] const std::vector<Seconds>& makingTimes() const { return m_makingTimes; }

signals:
    void happened(const raillab::Event& event);
    void planRetimed();
    void envelopesIssued();

private:
    using CallKey = std::pair<RunId, std::size_t>;

    void forwardEstimate(VehicleId vehicle, LabTime soonest);
    [[nodiscard]] bool lacksEnvelope(VehicleId vehicle) const;
    [[nodiscard]] std::vector<TripEnvelope> makeEnvelopes();
    void replan();
    void answerTrains();
    void issue(std::vector<TripEnvelope> trips, const std::set<VehicleId>& refused);
    [[nodiscard]] bool keepsPlan(const TripEnvelope& trip) const;
    void retime(std::span<const TripEnvelope> trips);
    void noteTimingPoints(const TripEnvelope& trip);
    [[nodiscard]] const Trip& tripOf(const TripEnvelope& trip) const;

    const Scenario& m_scenario;
    const WorkingPlan& m_plan;
    const LiveTimetable& m_timetable;
    Reporter& m_reporter;
    Autopilot& m_autopilot;
    OnboardAdvisor& m_advisor;
    const Scheduler& m_scheduler;
    TrafficState m_traffic;
    std::vector<VehicleId> m_vehicles; ///< Those on the railway.
    std::map<CallKey, Seconds> m_retimed;
    std::map<RunId, std::map<ElementId, Seconds>> m_timingPoints; ///< As the journal has them.
    std::map<CallKey, LabTime> m_forwarded;
    std::set<std::pair<VehicleId, std::size_t>> m_covered; ///< The trips of the last envelopes.
    bool m_needsManagement = true;
    LabTime m_lastIssue;
    std::vector<Seconds> m_makingTimes;
    Timer m_trackside;
    Timer m_management;
};

} // namespace raillab
