#include "raillab/control/timetable/live_timetable.h"

#include <algorithm>

namespace raillab {

// The part of LiveTimetable that follows what an operator or an instructor does.

bool LiveTimetable::divert(VehicleId vehicle, const RoutePtr& route)
{
    const Trip& trip = tripOf(vehicle);
    const std::size_t next = m_duties[vehicle].progress.lockedSteps;
    std::vector<Step> steps(trip.steps.begin(), trip.steps.begin() + static_cast<std::ptrdiff_t>(next));
    steps.push_back({route});
    if (!trip.run || !m_plan.deviate(*trip.run, next, {steps})) {
        return false;
    }
    followChange(vehicle);
    emit itineraryChanged();
    return true;
}

bool LiveTimetable::revokeStep(VehicleId vehicle)
{
    if (!m_plan.revoke(vehicle)) {
        return false;
    }
    --m_duties[vehicle].progress.lockedSteps;
    giveOrders(vehicle);
    emit itineraryChanged();
    return true;
}

bool LiveTimetable::turnsFor(VehicleId vehicle, const Route& route) const
{
    return std::ranges::any_of(tripOf(vehicle).steps,
                               [&](const Step& step) { return step.turnsFirst && sameWay(*step.route, route); });
}

bool LiveTimetable::isAtRest(VehicleId vehicle) const
{
    const Duty::State state = m_duties[vehicle].state;
    return state != Duty::State::Running && (state != Duty::State::Departing || !isCommitted(vehicle));
}

void LiveTimetable::suspend(VehicleId vehicle)
{
    Duty& duty = m_duties[vehicle];
    duty.isSuspended = true;
    if (duty.state == Duty::State::Departing) {
        duty.state = Duty::State::Waiting;
    }
}

void LiveTimetable::resume(VehicleId vehicle)
{
    m_duties[vehicle].isSuspended = false;
    if (m_duties[vehicle].state == Duty::State::Waiting) {
        wait(vehicle);
    }
}

bool LiveTimetable::canStillBeDelayed(RunId run, std::optional<std::size_t> call) const
{
    const Run& planned = m_planned.runs[run];
    const Duty& duty = m_duties[planned.vehicle];
    if (!call) {
        const std::size_t trip = m_plan.tripOf(run);
        const bool isNext = trip == duty.progress.trip && duty.waypoint == 0 && isAtRest(planned.vehicle);
        return planned.comesFromYard() && (trip > duty.progress.trip || isNext);
    }
    const Stage stage = stageOf(run, *call);
    return canBeDelayed(planned.calls[*call]) &&
           (stage == Stage::Ahead || (stage == Stage::Standing && isAtRest(planned.vehicle)));
}

} // namespace raillab
