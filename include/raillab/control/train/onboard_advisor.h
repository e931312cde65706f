#pragma once

#include "raillab/control/train/autopilot.h"
#include "raillab/control/train/corridor_keeper.h"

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

    [[nodiscard]] const CorridorKeeper& corridors() const { return m_corridors; }
    /// While the train is told to be slower than its timetable needs.
    [[nodiscard]] std::optional<Speed> advisedSpeed(VehicleId vehicle) const { return m_cabs[vehicle].shown; }

signals:
    void advised(raillab::VehicleId vehicle, std::optional<raillab::Speed> speed);

private:
    struct Cab {
        Guidance onTime;
        std::optional<std::pair<std::size_t, Leg>> leg; ///< For so many steps in the route list.
        std::optional<std::pair<RunId, Guidance>> logged;
        std::optional<Speed> shown;
    };

    /// These take the number of steps in the train's route list.
    [[nodiscard]] Speed keepTime(VehicleId vehicle, std::size_t listed);
    [[nodiscard]] Guidance keepTrace(VehicleId vehicle, std::size_t listed);
    void show(VehicleId vehicle, std::optional<Speed> speed);

    const Scenario& m_scenario;
    const Network& m_network;
    const AdviceSettings& m_settings;
    const WorkingPlan& m_plan;
    const Schedule& m_schedule;
    const LiveTimetable& m_timetable;
    TrainControl& m_trains;
    Autopilot& m_autopilot;
    CorridorKeeper m_corridors;
    Table<VehicleId, Cab> m_cabs;
};

} // namespace raillab
