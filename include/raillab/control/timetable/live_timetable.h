#pragma once

#include "raillab/control/train/train_control.h"
#include "raillab/traffic/schedule.h"

namespace raillab {

/// Where a vehicle is in its day's work.
struct Duty {
    enum class State : std::uint8_t {
        Waiting,   ///< At a stop, for its time.
        Departing, ///< At a stop, for its signal.
        Running,
        Finished,
    };

    State state = State::Finished;
    TripProgress progress;
    std::size_t waypoint = 0;         ///< The next of the trip.
    std::optional<LabTime> lastEvent; ///< When it last arrived at, left or passed a waypoint.
    bool isSuspended = false;
};

/// The timetable in operation. It sends trains off, tells them where to stop, and follows changes of the plan.
class LiveTimetable : public QObject {
    Q_OBJECT

public:
    /// Of a run, with regard to one of its calls.
    enum class Stage : std::uint8_t { Ahead, Standing, Left };

    LiveTimetable(const Network& network, const Timetable& planned, WorkingPlan& plan, const Schedule& schedule,
                  Scheduler& scheduler, TrainControl& trains);

    void start();

    /// Makes all the changes or none. The MeasureDesk has checked these and the times.
    Result<> changeRoutes(std::span<const RouteChange> changes);
    Result<> changeRuns(const RunChanges& changes, std::vector<CircuitId> closed);
    void changeTimes(RunId run, std::size_t call, const Call& changed);

    /// Makes a route that an operator has set the train's next. Returns false if its run could not go on from there.
    bool divert(VehicleId vehicle, const RoutePtr& route);
    /// Counts the vehicle's last steps as not locked, unless a deadlock could follow. Returns whether it did.
    bool revokeSteps(VehicleId vehicle, std::size_t steps);
    /// Whether the route is that of a step of its trip for which the vehicle turns.
    [[nodiscard]] bool turnsFor(VehicleId vehicle, const Route& route) const;
    /// Whether the vehicle stands at a stop or has done its work, and has no route to leave by.
    [[nodiscard]] bool isAtRest(VehicleId vehicle) const;
    /// Keeps a vehicle at rest from being sent off, until resume().
    void suspend(VehicleId vehicle);
    void resume(VehicleId vehicle);
    /// Whether a delay at the planned call or, without one, at entry could still hold the run.
    [[nodiscard]] bool canStillBeDelayed(RunId run, std::optional<std::size_t> call) const;
    void followDelay(RunId run);
    /// The vehicle's times, way or delays have changed.
    void followChange(VehicleId vehicle);

    [[nodiscard]] const Duty& duty(VehicleId vehicle) const { return m_duties[vehicle]; }
    /// The run that the vehicle works or waits for.
    [[nodiscard]] std::optional<RunId> runOf(VehicleId vehicle) const;
    /// The same, unless a dispatcher has added it.
    [[nodiscard]] std::optional<RunId> plannedRunOf(VehicleId vehicle) const;
    /// Unless it has done its work.
    [[nodiscard]] const Trip& tripOf(VehicleId vehicle) const;
    [[nodiscard]] const Waypoint& nextStop(VehicleId vehicle) const;
    /// Nothing if the train is held, or its route list does not end where a step does.
    [[nodiscard]] std::optional<std::size_t> stepsInRouteList(VehicleId vehicle) const;
    /// Where the train's odometer has the start of its trip, with so many steps in its route list.
    [[nodiscard]] Length originOf(VehicleId vehicle, std::size_t listed) const;
    /// The step to be set next, unless the train must first stop or wait.
    [[nodiscard]] const Step* nextStep(VehicleId vehicle) const;
    [[nodiscard]] Stage stageOf(RunId run, std::size_t call) const;
    /// Whether a train that has been sent off from its stop has been given the route from there.
    [[nodiscard]] bool isCommitted(VehicleId vehicle) const;
    [[nodiscard]] bool isFinished() const { return m_unfinished == 0; }

    void stepLocked(VehicleId vehicle);
    void trainStarted(VehicleId vehicle);
    void trainPassed(VehicleId vehicle);
    void trainArrived(VehicleId vehicle);

signals:
    void tripBegan(raillab::VehicleId vehicle);
    /// It has been told where to be next, and its speed is to be set for that.
    void ordersGiven(raillab::VehicleId vehicle);
    void callReached(raillab::RunId run, std::size_t call, const std::string& track);
    void callLeft(raillab::RunId run, std::size_t call, const std::string& track);
    /// The vehicle has reached or left a waypoint, or its plan has changed.
    void dutyChanged(raillab::VehicleId vehicle);
    /// What had to wait for fear of a deadlock may now be harmless.
    void itineraryChanged();
    /// Before any vehicle acts on it.
    void runsChanged(const raillab::RunChanges& changes);
    void finished();

private:
    [[nodiscard]] std::string trackAt(const Trip& trip, std::size_t call) const;
    void beginTrip(VehicleId vehicle);
    void wait(VehicleId vehicle);
    void sendOff(VehicleId vehicle);
    void giveOrders(VehicleId vehicle);

    const Network& m_network;
    const Timetable& m_planned;
    WorkingPlan& m_plan;
    const Schedule& m_schedule;
    Scheduler& m_scheduler;
    TrainControl& m_trains;
    Table<VehicleId, Duty> m_duties;
    Table<VehicleId, std::unique_ptr<Timer>> m_departures;
    std::size_t m_unfinished = 0;
};

} // namespace raillab
