#include "raillab/control/timetable/entry_predictor.h"

#include <algorithm>

namespace raillab {
namespace {

/// A prediction that moves by less is not worth a message.
constexpr Duration leastChange = 10s;

} // namespace

EntryPredictor::EntryPredictor(const Network& network, const WorkingPlan& plan, const Schedule& schedule,
                               const LiveTimetable& timetable, const UncertaintyDraws& draws, Scheduler& scheduler,
                               Duration notice)
    : m_network(network), m_plan(plan), m_schedule(schedule), m_timetable(timetable), m_draws(draws),
      m_scheduler(scheduler), m_notice(notice), m_announced(plan.timetable().runs.size())
{
    for (const VehicleId vehicle : network.fleet.ids()) {
        m_timers.add(std::make_unique<Timer>(scheduler, [this, vehicle] { update(vehicle); }));
    }
    findEntries();
}

void EntryPredictor::findEntries()
{
    m_entries = {};
    for (const Itinerary& itinerary : m_plan.itineraries()) {
        std::vector<std::size_t>& entries = m_entries[m_entries.add({})];
        for (std::size_t index = 0; index < itinerary.trips.size(); ++index) {
            if (itinerary.trips[index].run && m_plan.callsOf(itinerary.trips[index]).front().arrival) {
                entries.push_back(index);
            }
        }
    }
}

void EntryPredictor::updateAll()
{
    std::ranges::for_each(m_network.fleet.ids(), [this](VehicleId vehicle) { update(vehicle); });
}

/// Runs the vehicle on from its last waypoint as fast as it can go, leaving no stop early.
void EntryPredictor::update(VehicleId vehicle)
{
    const Duty& duty = m_timetable.duty(vehicle);
    const auto& trips = m_plan.itineraries()[vehicle].trips;
    const LabTime now = m_scheduler.now();
    std::optional<LabTime> time = duty.lastEvent;
    bool stands = duty.state != Duty::State::Running;
    std::size_t waypoint = duty.waypoint;
    m_timers[vehicle]->cancel();

    const std::size_t end = endOfDueEntries(vehicle);
    for (std::size_t index = duty.progress.trip; index < end; ++index, waypoint = 0) {
        const Trip& trip = trips[index];
        const auto calls = m_plan.callsOf(trip);
        const auto& marks = m_plan.courseOf(vehicle, index).waypoints;
        for (; waypoint < trip.waypoints.size(); ++waypoint) {
            const bool enters = trip.run && trip.waypoints[waypoint].call == 0U;
            if (stands) {
                using enum Schedule::Knowledge;
                time = std::max(now, m_schedule.departure(vehicle, index, waypoint, time, NoPrimaryDelays));
            }
            const Seconds leg = marks[waypoint].soonest - (waypoint == 0 ? Seconds() : marks[waypoint - 1].soonest);
            time = std::max(now, time.value_or(now) + toDuration(leg));
            stands = stopsAt(trip.waypoints[waypoint], calls);
            if (trip.run && trip.waypoints[waypoint].call) {
                time = std::max(*time, m_schedule.arrival(*trip.run, trip.waypoints[waypoint].call.value_or(0)));
            }
            if (trip.run && enters) {
                announce(trip, *trip.run, *time);
            }
        }
    }
}

/// One past the last trip whose entry is to be predicted now. The timer is set for the entry after it.
std::size_t EntryPredictor::endOfDueEntries(VehicleId vehicle)
{
    const Duty& duty = m_timetable.duty(vehicle);
    const auto& trips = m_plan.itineraries()[vehicle].trips;
    const auto& entries = m_entries[vehicle];
    std::size_t end = 0;
    for (auto entry = std::ranges::lower_bound(entries, duty.progress.trip); entry != entries.end(); ++entry) {
        const Trip& trip = trips[*entry];
        const bool hasEntered = *entry == duty.progress.trip && duty.waypoint > waypointOf(trip, 0);
        if (const LabTime due = m_plan.callsOf(trip).front().firstTime() - m_notice;
            !hasEntered && !m_announced[trip.run.value()] && due > m_scheduler.now()) {
            m_timers[vehicle]->set(due);
            break;
        }
        end = hasEntered ? end : *entry + 1;
    }
    return end;
}

std::optional<Duration> EntryPredictor::errorOf(RunId run) const
{
    return m_announced[run] ? std::optional(errorAt(run, m_schedule.arrival(run, 0))) : std::nullopt;
}

/// It shrinks as the train nears. No train is announced as earlier than it is to be, or for the past.
Duration EntryPredictor::errorAt(RunId run, LabTime entry) const
{
    const Duration ahead = std::clamp(entry - m_scheduler.now(), Duration(), m_notice);
    const Duration error = m_draws.entryError(run) * ahead.count() / std::max<Duration::rep>(m_notice.count(), 1);
    const LabTime soonest = std::max(m_plan.timetable().runs[run].calls.front().firstTime(), m_scheduler.now());
    return std::max(error, std::min(soonest - entry, Duration()));
}

void EntryPredictor::announce(const Trip& trip, RunId run, LabTime time)
{
    const auto entry = std::ranges::find_if(
        trip.steps, [&](const Step& step) { return !m_network.infrastructure.isInYard(step.route->end); });
    if (entry == trip.steps.end()) {
        return; // It crosses the layout without meeting a main signal.
    }
    const EntryPrediction prediction{run, time + errorAt(run, time), entry->route->end};
    auto& last = m_announced[run];
    if (!last || last->signal != prediction.signal || std::chrono::abs(last->time - prediction.time) >= leastChange) {
        last = prediction;
        emit entryPredicted(prediction);
    }
}

} // namespace raillab
