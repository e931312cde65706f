#pragma once

#include "problem/arrival_weights.h"
#include "problem/ways.h"
#include "raillab/dispatch/traffic_state.h"
#include "raillab/solver/first_come.h"

namespace raillab {

/// A second of a train of weight 1 costs this much.
inline constexpr double costOfSecond = 100;

[[nodiscard]] inline solver::Time wholeSeconds(Seconds time)
{
    return std::llround(time.seconds());
}

/// What an operation that claims a route stands for. The operation after it runs to the next claim.
struct Claim {
    Passage passage;
    const WayStage* stage = nullptr;
    bool isChanged = false;          ///< The working plan has another route or stop there.
    std::optional<solver::Time> due; ///< By the planned timetable.
    std::optional<RunId> feeder;     ///< For whose passengers it waits.
};

/// One train of the problem is a vehicle with all its trips within the horizon.
struct Duties {
    VehicleId vehicle;
    std::map<std::size_t, Claim> claims; ///< By operation.
    /// What it has claimed of its present trip.
    std::vector<const WayStage*> claimed;
    /// The first call of that trip whose arrival can still change.
    std::size_t nextCall = 0;
    /// It runs, and holds nothing but the block that it is in.
    bool isOnOpenLine = false;
    /// It may never leave its last place.
    bool staysForGood = false;
};

/// A moment of the operation as an abstract problem, whose times count from then.
struct DispatchProblem {
    LabTime now;
    solver::Problem problem;
    std::vector<Duties> trains;

    /// From the train's first operation to its last, by the claims that rank highest.
    [[nodiscard]] std::vector<solver::Wish> pathOf(std::size_t train,
                                                   const std::function<int(const Claim&)>& rank) const;
    /// The working plan's.
    [[nodiscard]] std::vector<solver::Wish> presentPathOf(std::size_t train) const;
};

/// Turns pictures into questions, and keeps the ways that it has worked out.
class Questioner {
public:
    /// The scenario must outlive it, and it the questions.
    explicit Questioner(const PlannedScenario& scenario);

    /// The vehicles that `keepsRoutes` names get no alternatives.
    [[nodiscard]] DispatchProblem ask(const TrafficState& traffic, const std::function<bool(VehicleId)>& keepsRoutes);

    /// Of a trip from where the one before it ends; of the first from its placement.
    [[nodiscard]] Ways& waysOf(const TrafficState& traffic, VehicleId vehicle, std::size_t trip,
                               const Ways::Fork* start);
    /// The same from where the working plan has it start.
    [[nodiscard]] Ways& presentWaysOf(const TrafficState& traffic, VehicleId vehicle, std::size_t trip);
    [[nodiscard]] const ModelInputs& inputs() const { return m_inputs; }

    [[nodiscard]] const ArrivalWeights& weights() const { return m_weights; }
    /// The run is not to claim its first route before this time.
    std::map<RunId, LabTime> holds;

private:
    using WaysKey = std::tuple<VehicleId, std::optional<Heading>, std::vector<std::int64_t>>;

    ModelInputs m_inputs;
    ArrivalWeights m_weights;
    std::map<WaysKey, Ways> m_ways;
};

} // namespace raillab
