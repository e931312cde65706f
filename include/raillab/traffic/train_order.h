#pragma once

#include "raillab/protocol/dispatch_message.h"
#include "raillab/traffic/working_plan.h"

namespace raillab {

/// A vehicle's passing of a main signal.
struct Passage {
    VehicleId vehicle;
    std::size_t trip = 0;
    std::size_t step = 0;
    ElementId signal;

    /// Whether its route is yet to be set, and still begins at that signal.
    [[nodiscard]] bool isAhead(const WorkingPlan& plan, TripProgress progress) const;

    friend auto operator<=>(Passage, Passage) = default;
};

/// The second's route is not set before the first's.
struct TrainOrder {
    Passage first;
    Passage second;

    friend auto operator<=>(TrainOrder, TrainOrder) = default;
};

using ProgressOf = std::function<TripProgress(VehicleId)>;

/// The train's next passing of the signal, or else its last. An empty move goes by its vehicle's name.
[[nodiscard]] Result<Passage> findPassage(const Network& network, const WorkingPlan& plan, const std::string& train,
                                          const Result<ElementId>& signal, const ProgressOf& progressOf);

[[nodiscard]] Result<TrainOrder> findOrder(const Network& network, const WorkingPlan& plan,
                                           const message::OrderChange& message, const ProgressOf& progressOf);

[[nodiscard]] message::OrderChange toMessage(const Network& network, const WorkingPlan& plan, const TrainOrder& order);

/// The train number, or the vehicle's name on an empty move.
[[nodiscard]] const std::string& nameOfTrip(const Network& network, const WorkingPlan& plan, VehicleId vehicle,
                                            std::size_t trip);

} // namespace raillab
