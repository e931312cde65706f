#pragma once

#include "raillab/control/routesetting/route_setter.h"

namespace raillab {

/// Says why signals and trains are as they are, in an operator's words.
class Explainer {
public:
    Explainer(const FieldLevel& field, const Interlocking& interlocking, const WaitingList& waiting,
              const TrainControl& trains, const LiveTimetable& timetable, const RouteSetter& routeSetter)
        : m_infrastructure(interlocking.infrastructure()), m_field(field), m_interlocking(interlocking),
          m_waiting(waiting), m_trains(trains), m_timetable(timetable), m_routeSetter(routeSetter)
    {
    }

    /// Why the signal is at stop, or for whom it is clear.
    [[nodiscard]] Phrase explainSignal(ElementId signal) const;
    /// What the train waits for, if it does.
    [[nodiscard]] std::optional<Phrase> explainTrain(VehicleId vehicle) const;
    /// With the train's number for its holder.
    [[nodiscard]] Phrase explain(const Obstacle& obstacle) const;

private:
    [[nodiscard]] Phrase explainLocked(const RouteState& state, ElementId signal) const;
    [[nodiscard]] std::optional<Phrase> firstUnproved(std::span<const RouteSection> sections) const;
    [[nodiscard]] std::optional<VehicleId> nextTrainAt(ElementId signal) const;

    const Infrastructure& m_infrastructure;
    const FieldLevel& m_field;
    const Interlocking& m_interlocking;
    const WaitingList& m_waiting;
    const TrainControl& m_trains;
    const LiveTimetable& m_timetable;
    const RouteSetter& m_routeSetter;
};

} // namespace raillab
