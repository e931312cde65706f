#include "problem/arrival_weights.h"

namespace raillab {

ArrivalWeights::ArrivalWeights(const PlannedScenario& scenario)
    : m_fleet(scenario.network->fleet), m_planned(scenario.timetable), m_settings(scenario.settings.dispatch)
{
    if (m_settings.goal == DispatchSettings::Goal::Passengers) {
        const std::vector<Ride> rides = plannedRides(m_planned, m_fleet);
        for (const PassengerGroup& group : scenario.passengers) {
            for (const Ride& ride : quickestJourney(rides, group, scenario.settings.score.transfer)) {
                m_alighting[{RunId(ride.train), ride.call}] += group.count;
            }
        }
    }
}

double ArrivalWeights::shareOf(RunId id, const Run& run, std::size_t call) const
{
    using enum DispatchSettings::Goal;
    constexpr double passengersOfWeightOne = 20;
    const Vehicle& vehicle = m_fleet[run.vehicle];
    const bool isLast = call + 1 == run.calls.size();
    if (m_settings.goal == Final) {
        return isLast                                                               ? 1
               : run.calls[call].stops() && vehicle.traffic() == Traffic::Passenger ? m_settings.stopShare
                                                                                    : 0;
    }
    if (m_settings.goal == Stops) {
        return run.isScoredAt(call) ? 1 : 0;
    }
    // A train without passengers is not to wait for ever.
    const auto alighting = m_alighting.find({id, run.calls[call].plannedIndex.value_or(call)});
    return (alighting == m_alighting.end() || vehicle.weight <= 0
                ? 0
                : alighting->second / passengersOfWeightOne / vehicle.weight) +
           (isLast ? m_settings.stopShare : 0);
}

double ArrivalWeights::sumOf(RunId id, const Run& run) const
{
    double sum = 0;
    for (std::size_t call = 0; call < run.calls.size(); ++call) {
        sum += shareOf(id, run, call);
    }
    return m_settings.goal == DispatchSettings::Goal::Final ? 1 : sum;
}

} // namespace raillab
