#pragma once

#include "raillab/advice/signal_advice.h"
#include "raillab/control/train/autopilot.h"
#include "raillab/traffic/signal_corridor.h"

namespace raillab {

/// Tells each train how to drive: so as to be at its next call on time, and at its signals within their corridors.
/// It can only make a train slower. Signals, limits and stops are kept by train control, whatever it says.
class OnboardAdvisor : public QObject {
    Q_OBJECT

public:
    OnboardAdvisor(const Scenario& scenario, const WorkingPlan& plan, const Schedule& schedule,
                   const LiveTimetable& timetable, TrainControl& trains, Autopilot& autopilot,
                   const Scheduler& scheduler);

    /// Checks that the train is still driven as it should be.
    void advise(VehicleId vehicle);
    /// The same after its orders or its route have changed.
    void adviseAnew(VehicleId vehicle);

    /// Replaces those of the last forecast.
    void follow(const std::vector<SignalCorridor>& forecast);
    /// A client's corridor comes before the forecast's. One without times takes it back.
    Result<> follow(const message::TimeCorridor& message);

    /// Those that are in force, in the order in which the vehicle meets them.
    [[nodiscard]] std::vector<SignalCorridor> corridorsOf(VehicleId vehicle) const;
    /// While the train is told to be slower than its timetable needs.
    [[nodiscard]] std::optional<Speed> advisedSpeed(VehicleId vehicle) const { return m_cabs[vehicle].shown; }
    /// When the train would have had to brake for its next signal, had it not been advised to slow down.
    [[nodiscard]] std::optional<LabTime> unadvisedBraking(VehicleId vehicle) const;
    [[nodiscard]] UnadvisedBrakings unadvisedBrakings() const;

signals:
    void advised(raillab::VehicleId vehicle, std::optional<raillab::Speed> speed);

private:
    struct Cab {
        std::vector<SignalCorridor> forecast;
        std::map<Passage, SignalCorridor> sent;
        Guidance onTime;
        std::optional<std::pair<std::size_t, Leg>> leg; ///< For so many steps in the route list.
        Speed cruising = Speed::unlimited();
        Guidance coasting; ///< In its place.
        Guidance crossing;
        std::map<Passage, LabTime> unadvised; ///< When it would reach its braking points.
        std::optional<std::pair<RunId, Guidance>> logged;
        std::optional<Speed> shown;

        [[nodiscard]] bool isSlowed() const { return cruising < Speed::unlimited() || !crossing.empty(); }
    };

    /// These take the number of steps in the train's route list.
    [[nodiscard]] Speed keepTime(VehicleId vehicle, std::size_t listed);
    [[nodiscard]] Guidance keepCorridors(VehicleId vehicle, std::size_t listed);
    [[nodiscard]] Guidance keepTrace(VehicleId vehicle, std::size_t listed);
    /// Where the train's odometer has the start of its trip.
    [[nodiscard]] Length originOf(VehicleId vehicle, std::size_t listed) const;
    [[nodiscard]] Guidance cross(const SignalApproach& approach, const TimeCorridor& corridor,
                                 const Guidance& before) const;
    void noteUnadvised(VehicleId vehicle, std::size_t listed, const SignalApproach& approach);
    void shiftUnadvised(VehicleId vehicle);
    [[nodiscard]] TripProgress passedBy(VehicleId vehicle) const;
    void show(VehicleId vehicle, std::optional<Speed> speed);

    const Scenario& m_scenario;
    const Network& m_network;
    const AdviceSettings& m_settings;
    const WorkingPlan& m_plan;
    const Schedule& m_schedule;
    const LiveTimetable& m_timetable;
    TrainControl& m_trains;
    Autopilot& m_autopilot;
    const Scheduler& m_scheduler;
    Table<VehicleId, Cab> m_cabs;
};

} // namespace raillab
