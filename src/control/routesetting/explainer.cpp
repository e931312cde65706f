#include "raillab/control/routesetting/explainer.h"

#include <algorithm>

namespace raillab {

Phrase Explainer::explain(const Obstacle& obstacle) const
{
    return raillab::explain(m_infrastructure, obstacle, obstacle.holder ? m_trains[*obstacle.holder].number() : "");
}

Phrase Explainer::explainSignal(ElementId signal) const
{
    if (const auto state = m_interlocking.routeAt(signal)) {
        return explainLocked(*state, signal);
    }
    if (const auto vehicle = nextTrainAt(signal)) {
        return explainTrain(*vehicle).value_or(
            phrase("the route for %1 is set when the train is near enough", m_trains[*vehicle].number()));
    }
    if (m_interlocking.locks().isBlocked(signal)) {
        return explain({Obstacle::Kind::Blocked, signal, {}});
    }
    return m_interlocking.locks().isHeld(signal) ? phrase("it protects the flank of another route")
                                                 : phrase("no train needs a route from here yet");
}

Phrase Explainer::explainLocked(const RouteState& state, ElementId signal) const
{
    const Route& route = *state.route;
    const std::string end = m_infrastructure.destinationLabel(route.end);
    if (state.isCancelled) {
        return explain({Obstacle::Kind::TimeLocked, signal, {}});
    }
    if (m_field.aspects().commanded(signal).isOnOrder()) {
        return phrase("it may be passed on order");
    }
    if (m_field.aspects().aspect(signal).proceed) {
        return state.vehicle ? phrase("it is clear to %1 for %2", end, m_trains[*state.vehicle].number())
                             : phrase("it is clear to %1, set by hand", end);
    }
    for (const RouteSection& section : route.sections) {
        if (m_field.detection().isOccupied(section.circuit) && !m_field.detection().isEntered(section.circuit)) {
            return explain({Obstacle::Kind::Occupied, section.circuit, {}});
        }
    }
    if (state.isCleared) {
        return phrase("the route to %1 is set, but the signal does not clear", end);
    }
    return firstUnproved(route.sections)
        .value_or(firstUnproved(state.overlap.sections).value_or(phrase("the overlap beyond %1 is occupied", end)));
}

std::optional<Phrase> Explainer::firstUnproved(std::span<const RouteSection> sections) const
{
    std::optional<Phrase> reason;
    for (const RouteSection& section : sections) {
        forEachClaim(section, [&](RouteClaim claim) {
            if (!reason && !m_interlocking.indications().proves(claim)) {
                const std::string name = m_infrastructure.label(claim.element);
                reason = claim.isOnSwitch() ? phrase("switch %1 is not yet in position", name)
                                            : phrase("signal %1 in the flank is not at stop", name);
            }
        });
    }
    return reason;
}

std::optional<Phrase> Explainer::explainTrain(VehicleId vehicle) const
{
    const Train& train = m_trains[vehicle];
    const std::string& number = train.number();
    const Step* step = m_timetable.nextStep(vehicle);
    if (train.isInEmergency()) {
        return phrase("%1 is held by an emergency stop", number);
    }
    if (train.shuntsFrom()) {
        return phrase("%1 is in shunting mode", number);
    }
    if (const auto obstacle = m_waiting.obstacleFor(vehicle)) {
        if (step != nullptr && obstacle == Obstacle{Obstacle::Kind::SetByHand, step->route->start, {}}) {
            return phrase("%1 cannot make its calls by the route set from %2", number,
                          m_infrastructure.label(step->route->start));
        }
        return explain(*obstacle);
    }
    if (train.isImmobile() && !train.isInEmergency() && train.throttle() != Speed()) {
        return phrase("the run is paused");
    }
    if (train.isImmobile()) {
        return phrase("the throttle of %1 is shut", number);
    }
    if (step == nullptr) {
        const Duty::State state = m_timetable.duty(vehicle).state;
        return state == Duty::State::Finished  ? phrase("%1 has done its work", number)
               : state == Duty::State::Waiting ? phrase("%1 is not yet ready to leave", number)
                                               : phrase("%1 is on its way to a stop", number);
    }
    if (!m_routeSetter.isAutomatic(vehicle)) {
        return phrase("%1 waits for a route set by hand", number);
    }
    if (const StationId station = m_infrastructure[step->route->start].station; !m_routeSetter.isAutomatic(station)) {
        return phrase("automatic route setting is off in %1", m_infrastructure[station].code);
    }
    return std::nullopt;
}

std::optional<VehicleId> Explainer::nextTrainAt(ElementId signal) const
{
    for (const VehicleId vehicle : m_trains.vehicles()) {
        const Step* step = m_timetable.nextStep(vehicle);
        if ((step != nullptr ? step->route->start : m_trains[vehicle].routeList().end().element) == signal) {
            return vehicle;
        }
    }
    return std::nullopt;
}

} // namespace raillab
