#pragma once

#include "raillab/advice/signal_advice.h"
#include "raillab/control/timetable/live_timetable.h"
#include "raillab/model/scenario.h"
#include "raillab/traffic/signal_corridor.h"

namespace raillab {

/// Keeps the times between which each train should pass its signals, and works out how to drive so as to meet them.
class CorridorKeeper {
public:
    CorridorKeeper(const Scenario& scenario, const WorkingPlan& plan, const LiveTimetable& timetable,
                   const TrainControl& trains, const Scheduler& scheduler);

    /// Replaces those of the last forecast. Returns whether they differ.
    bool setForecast(VehicleId vehicle, std::vector<SignalCorridor> forecast);
    /// A client's corridor comes before the forecast's. One without times takes it back. Returns whose it is.
    Result<VehicleId> take(const message::TimeCorridor& message);
    /// As far as the next stop. `listed` is the number of steps in the train's route list, and `onTime` how it would
    /// run without advice.
    [[nodiscard]] Guidance guidanceFor(VehicleId vehicle, std::size_t listed, const Guidance& onTime);
    /// The train has got a route, perhaps later than it would have wanted without advice.
    void shiftUnadvised(VehicleId vehicle);

    [[nodiscard]] bool isSlowed(VehicleId vehicle) const { return m_cabs[vehicle].isSlowed(); }
    /// Those that are in force, in the order in which the vehicle meets them.
    [[nodiscard]] std::vector<SignalCorridor> corridorsOf(VehicleId vehicle) const;
    /// When the train would have had to brake for its next signal, had it not been advised to slow down.
    [[nodiscard]] std::optional<LabTime> unadvisedBraking(VehicleId vehicle) const;
    [[nodiscard]] UnadvisedBrakings unadvisedBrakings() const;

private:
    struct Cab {
        std::vector<SignalCorridor> forecast;
        std::map<Passage, SignalCorridor> sent;
        Speed cruising = Speed::unlimited();
        Guidance coasting; ///< In its place.
        Guidance crossing;
        std::map<Passage, LabTime> unadvised; ///< When it would reach its braking points.

        [[nodiscard]] bool isSlowed() const { return cruising < Speed::unlimited() || !crossing.empty(); }
    };

    [[nodiscard]] Guidance cross(const SignalApproach& approach, const TimeCorridor& corridor,
                                 const Guidance& before) const;
    void noteUnadvised(VehicleId vehicle, std::size_t listed, const SignalApproach& approach, const Guidance& onTime);
    [[nodiscard]] TripProgress passedBy(VehicleId vehicle) const;

    const Network& m_network;
    const AdviceSettings& m_settings;
    const WorkingPlan& m_plan;
    const LiveTimetable& m_timetable;
    const TrainControl& m_trains;
    const Scheduler& m_scheduler;
    Table<VehicleId, Cab> m_cabs;
};

} // namespace raillab
