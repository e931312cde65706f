#pragma once

#include "raillab/dispatch/trajectory_predictor.h"
#include "raillab/model/planned_scenario.h"
#include "raillab/traffic/train_order.h"

#include <set>

namespace raillab {

/// The lab ends a restriction or a breakdown by telling of one that has lasted a second.
[[nodiscard]] inline bool isLifting(LabTime from, std::optional<LabTime> until)
{
    return until && *until - from <= 1s;
}

/// A speed of zero blocks the circuit.
struct Restriction {
    CircuitId circuit;
    Speed speed;
    LabTime from;
    std::optional<LabTime> until;
    std::vector<ElementId>
        switches; ///< If there are any, it concerns only the routes that need one of these switches or signals.

    [[nodiscard]] bool isClosure() const { return speed == Speed() && !isLifting(from, until); }
    /// Of a route that uses the circuit.
    [[nodiscard]] bool concerns(const Route& route) const
    {
        return switches.empty() || std::ranges::any_of(switches, [&](ElementId id) { return route.dependsOn(id); });
    }
};

struct Breakdown {
    LabTime from;
    std::optional<LabTime> until;
};

/// What the messages have told of one vehicle.
struct Whereabouts {
    struct Sighting {
        Motion motion;
        LabTime time;
    };

    std::size_t trip = 0;
    std::size_t claimedSteps = 0;
    std::size_t reachedSteps = 0;
    LabTime claimedAt; ///< At the earliest, because a claim bears no time.
    std::optional<Sighting> sighting;
    std::vector<SpeedCurve> driven =
        std::vector<SpeedCurve>(1); ///< By trip; that of this trip ends at the last signal reached or change of times.

    [[nodiscard]] TripProgress progress() const { return {trip, claimedSteps}; }
    /// At the end of the trip before.
    [[nodiscard]] std::optional<LabTime> lastArrival() const
    {
        return trip > 0 ? std::optional(toLabTime(driven[trip - 1].back().time)) : std::nullopt;
    }
};

/// A dispatcher's picture of the operation. It knows the layout, the vehicles and the planned timetable, and then only
/// the lab's messages to a subscriber. A copy can be told of measures to see what they would do.
class TrafficState {
public:
    /// `plan` is that of the planned timetable. The scenario must outlive the picture.
    TrafficState(const PlannedScenario& scenario, const WorkingPlan& plan);

    /// A message that is repeated, or tells it nothing, changes nothing. Neither does one that it refuses.
    Result<> receive(const Message& message);
    /// For a listener who cannot answer. The next message makes up for one that does not fit.
    void overhear(const Message& message, LabTime now)
    {
        advanceTo(now);
        std::ignore = receive(message);
    }
    /// For a dispatcher whose own clock runs on between the messages.
    void advanceTo(LabTime time) { m_now = std::max(m_now, time); }

    /// By default, a run that meets a blocked track is taken to be sent round it.
    void expectNoDetours() { m_expectsDetours = false; }

    /// For advice with a perfect forecast. No dispatcher is told this.
    void foresee(const Delays& delays) { m_entries = delays; }

    [[nodiscard]] bool expectsDetours() const { return m_expectsDetours; }
    [[nodiscard]] LabTime now() const { return m_now; }
    [[nodiscard]] const Network& network() const { return *m_network; }
    /// With the runs and calls that the plan has now; see WorkingPlan::promised().
    [[nodiscard]] const Timetable& planned() const { return m_plan.promised(*m_planned); }
    /// As it was before the day.
    [[nodiscard]] const Timetable& original() const { return *m_planned; }
    [[nodiscard]] const ForecastSettings& settings() const { return m_settings->forecast; }
    [[nodiscard]] const ScoreSettings& score() const { return m_settings->score; }
    [[nodiscard]] const WorkingPlan& plan() const { return m_plan; }
    /// As it was before any run was changed.
    [[nodiscard]] const WorkingPlan& planOfAllRuns() const { return m_planOfAllRuns ? *m_planOfAllRuns : m_plan; }
    [[nodiscard]] const Whereabouts& operator[](VehicleId vehicle) const { return m_vehicles[vehicle]; }
    [[nodiscard]] const std::vector<Restriction>& restrictions() const { return m_restrictions; }

    /// Those that last.
    [[nodiscard]] const std::map<VehicleId, Breakdown>& breakdowns() const { return m_breakdowns; }
    [[nodiscard]] LabTime guessEnd(LabTime from) const { return guessedEnd(from, m_now); }

    /// Takes all of them or none, as the lab would if it found no deadlock.
    Result<> changeRuns(std::span<const RunMeasure> measures);

    /// Those that are still to be met.
    [[nodiscard]] std::vector<TrainOrder> orders() const;

    /// Whether so many steps of the vehicle's present trip take it beyond the call.
    [[nodiscard]] bool leaves(RunId run, std::size_t call, std::size_t steps) const;
    /// The times of this picture's plan, or of a variant of it, with the announced entries.
    [[nodiscard]] Schedule scheduleOf(const WorkingPlan& plan) const;
    /// Goes on from what has been driven of the trip, minding the train's own estimates.
    [[nodiscard]] TrajectoryPredictor projectorOf(const WorkingPlan& plan, const Schedule& schedule, VehicleId vehicle,
                                                  std::size_t trip, std::optional<LabTime> arrival) const;
    /// Makes the projector mind what has been heard of a step that is not yet reached. A message that has not come
    /// cannot be about a time before now.
    void heed(TrajectoryPredictor& projector, const Passage& passage) const;
    /// The trajectory of the vehicle's present trip.
    [[nodiscard]] SpeedCurve presentTripOf(VehicleId vehicle) const;

private:
    struct StepRef {
        VehicleId vehicle;
        std::size_t trip;
        std::size_t step;
    };

    struct CallRef {
        RunId run;
        std::size_t call;
    };

    Result<> take(const message::SynchronizeTime& message);
    Result<> take(const message::RequestDispatching& message);
    Result<> take(const message::PredictedTimeOfEntry& message);
    Result<> take(const message::TrainRouteClaimed& message);
    Result<> take(const message::TrainRouteCancelled& message);
    Result<> take(const message::ReachedSignal& message);
    Result<> take(const message::TrainPosition& message);
    Result<> take(const message::TimeChanged& message);
    Result<> take(const message::RouteChanged& message);
    Result<> take(const message::OrderChanged& message);
    Result<> take(const message::OrderCancelled& message);
    Result<> take(const message::ArrivalEstimate& message);
    Result<> take(const message::TrackRestricted& message);
    Result<> take(const message::SwitchOutOfUse& message);
    Result<> take(const message::SignalOutOfUse& message);
    Result<> take(const message::VehicleBrokenDown& message);
    Result<> take(const message::RunsChanged& message);
    Result<> take(const message::DayRetold& message);
    void narrowBlock(CircuitId circuit, ElementId cause);
    [[nodiscard]] Result<RunId> findRun(const std::string& train) const;

    [[nodiscard]] Result<CallRef> findCall(const std::string& train, const std::string& station) const;
    [[nodiscard]] Result<ElementId> findSignal(const std::string& station, const std::string& name) const;
    [[nodiscard]] Result<StepRef> findTrip(const std::string& train, ElementId signal) const;
    /// The step that begins at the signal. If there is none, the run is diverted so that there is.
    Result<StepRef> stepFrom(const std::string& train, const std::string& station, const std::string& name);
    Result<> divert(const StepRef& from, ElementId to);
    [[nodiscard]] const Trip& tripOf(const StepRef& step) const;
    [[nodiscard]] TrajectoryPredictor projectorOf(const Schedule& schedule, VehicleId vehicle) const;
    void moveOnTo(const StepRef& step);
    void settleUpToNow(VehicleId vehicle);
    [[nodiscard]] Result<TrainOrder> findOrder(const message::OrderChange& message) const;

    const Network* m_network;
    const Timetable* m_planned;
    const Settings* m_settings;
    WorkingPlan m_plan;
    std::shared_ptr<const WorkingPlan> m_firstPlan = std::make_shared<WorkingPlan>(m_plan);
    std::shared_ptr<const WorkingPlan> m_planOfAllRuns;
    Delays m_entries; ///< As announced, which no primary delay is.
    LabTime m_now;
    bool m_isSynchronised = false;
    bool m_expectsDetours = true;
    bool m_hearsYard = false;             ///< Only a subscriber does.
    std::optional<LabTime> m_lastRequest; ///< Since the time was last told.
    Table<VehicleId, Whereabouts> m_vehicles;
    std::vector<RouteChange> m_partialChanges;
    std::map<std::pair<RunId, std::size_t>, LabTime> m_estimates;
    std::vector<Restriction> m_restrictions;
    std::set<TrainOrder> m_orders;
    std::vector<RunMeasure> m_runMeasures; ///< Until the end of their row.
    std::map<VehicleId, Breakdown> m_breakdowns;
    std::optional<CircuitId> m_lastRestricted;
};

} // namespace raillab
