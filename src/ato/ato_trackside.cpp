#include "raillab/ato/ato_trackside.h"

namespace raillab {
namespace {

/// A time that has moved by less is not worth a line in the journal.
constexpr Seconds newsworthy = seconds(10);

/// A train may find its new envelope no better, and ask again at once.
constexpr Duration leastInterval = 5s;

} // namespace

AtoTrackside::AtoTrackside(const Scenario& scenario, const WorkingPlan& plan, const LiveTimetable& timetable,
                           Reporter& reporter, Autopilot& autopilot, OnboardAdvisor& advisor, Scheduler& scheduler)
    : m_scenario(scenario), m_plan(plan), m_timetable(timetable), m_reporter(reporter), m_autopilot(autopilot),
      m_advisor(advisor), m_scheduler(scheduler), m_traffic(scenario, plan),
      m_trackside(scheduler, [this] { answerTrains(); }), m_management(scheduler, [this] { replan(); })
{
    std::ranges::copy_if(scenario.network->fleet.ids(), std::back_inserter(m_vehicles),
                         [&](VehicleId id) { return !plan.itineraries()[id].trips.empty(); });
    m_traffic.expectNoDetours();
}

void AtoTrackside::collectReports()
{
    for (const VehicleId vehicle : m_vehicles) {
        m_autopilot.checkDeparture(vehicle);
        if (const auto status = m_autopilot.statusOf(vehicle)) {
            if (const auto position = m_reporter.positionOf(vehicle)) {
                m_reporter.passOn(*position);
            }
            forwardEstimate(vehicle, status->soonest);
        }
    }
}

/// Timing points and times that were put off rest on a forecast, and are eased as soon as the reports allow.
void AtoTrackside::manage()
{
    const bool restricts = !m_retimed.empty() ||
                           std::ranges::any_of(m_timingPoints, [](const auto& each) { return !each.second.empty(); });
    if (m_needsManagement || restricts ||
        std::ranges::any_of(m_vehicles, [this](VehicleId id) { return lacksEnvelope(id); })) {
        m_management.setNow();
    }
}

std::optional<LabTime> AtoTrackside::retimed(RunId run, std::size_t call) const
{
    const auto found = m_retimed.find({run, call});
    return found == m_retimed.end() ? std::nullopt : std::optional(toLabTime(found->second));
}

void AtoTrackside::hear(const Message& message)
{
    m_traffic.overhear(message, m_scheduler.now());
    m_needsManagement = m_needsManagement || holds_alternative<message::ArrivalEstimate>(message) ||
                        holds_alternative<message::TrackRestricted>(message);
}

void AtoTrackside::escalate(VehicleId vehicle, Tier tier)
{
    emit happened(event::Escalated{*m_timetable.runOf(vehicle), tier});
    if (tier == Tier::Trackside) {
        m_trackside.set(m_lastIssue + leastInterval);
    }
    m_needsManagement = m_needsManagement || tier == Tier::Management;
}

/// From the threshold on, and then whenever it moves.
void AtoTrackside::forwardEstimate(VehicleId vehicle, LabTime soonest)
{
    const Trip& trip = m_timetable.tripOf(vehicle);
    const auto index = trip.waypoints[m_timetable.duty(vehicle).waypoint].call; // A train with a status runs to one.
    const Run& run = m_plan.timetable().runs[*trip.run];
    const Call& call = run.calls[*index];
    const auto last = m_forwarded.find({*trip.run, *index});
    if (last == m_forwarded.end() ? soonest - call.firstTime() >= m_scenario.settings.forecast.estimateThreshold
                                  : abs(toSeconds(soonest - last->second)) >= newsworthy) {
        m_forwarded[{*trip.run, *index}] = soonest;
        m_reporter.passOn(
            message::ArrivalEstimate{run.number, m_scenario.network->infrastructure[call.station].code, soonest});
    }
}

/// For its present trip or the next, if that is to begin within the horizon.
bool AtoTrackside::lacksEnvelope(VehicleId vehicle) const
{
    const auto& trips = m_plan.itineraries()[vehicle].trips;
    const Schedule schedule = m_traffic.scheduleOf(m_traffic.plan());
    std::size_t trip = m_timetable.duty(vehicle).progress.trip;
    while (m_covered.contains({vehicle, trip})) {
        ++trip;
    }
    return trip < trips.size() && trips[trip].run &&
           schedule.departure(vehicle, trip, 0, std::nullopt) < m_scheduler.now() + m_scenario.settings.advice.horizon;
}

std::vector<TripEnvelope> AtoTrackside::makeEnvelopes()
{
    const auto began = std::chrono::steady_clock::now();
    m_lastIssue = m_scheduler.now();
    m_traffic.advanceTo(m_scheduler.now());
    for (const VehicleId vehicle : m_vehicles) {
        if (const auto position = m_reporter.positionOf(vehicle);
            position && m_scenario.settings.ato.isEquipped(vehicle)) {
            hear(*position);
        }
    }
    std::vector<TripEnvelope> trips = envelopesOf(m_traffic, m_scenario.settings);
    m_makingTimes.push_back(seconds(std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count()));
    return trips;
}

void AtoTrackside::replan()
{
    std::vector<TripEnvelope> trips = makeEnvelopes();
    m_trackside.cancel();
    m_needsManagement = false;
    m_covered.clear();
    retime(trips);
    issue(std::move(trips), {});
}

/// A train whose envelope would put a time of the plan off must wait for management.
void AtoTrackside::answerTrains()
{
    std::vector<TripEnvelope> trips = makeEnvelopes();
    std::set<VehicleId> refused;
    for (const TripEnvelope& trip : trips) {
        if (!keepsPlan(trip) && refused.insert(trip.vehicle).second && !m_needsManagement) {
            emit happened(event::Escalated{*tripOf(trip).run, Tier::Management});
        }
    }
    m_needsManagement = m_needsManagement || !refused.empty();
    issue(std::move(trips), refused);
}

void AtoTrackside::issue(std::vector<TripEnvelope> trips, const std::set<VehicleId>& refused)
{
    std::map<VehicleId, std::map<std::size_t, Envelope>> issued;
    for (TripEnvelope& trip : trips) {
        if (!refused.contains(trip.vehicle)) {
            noteTimingPoints(trip);
            m_covered.emplace(trip.vehicle, trip.trip);
            issued[trip.vehicle][trip.trip] = std::move(trip.envelope);
        }
    }
    for (const VehicleId vehicle : m_vehicles) {
        if (m_scenario.settings.ato.isEquipped(vehicle) && !refused.contains(vehicle)) {
            m_autopilot.follow(vehicle, std::move(issued[vehicle]));
            m_advisor.advise(vehicle);
        }
    }
    emit envelopesIssued();
}

bool AtoTrackside::keepsPlan(const TripEnvelope& trip) const
{
    return std::ranges::all_of(trip.envelope, [&](const EnvelopeLeg& leg) {
        const auto call = tripOf(trip).waypoints[leg.waypoint].call;
        const auto later = call ? retimed(*tripOf(trip).run, *call) : std::nullopt;
        return (later ? leg.arrival - toSeconds(*later) : leg.delay) <= toSeconds(m_scenario.settings.ato.tolerance);
    });
}

/// The journal has only each run's first call that is put off; the others follow from it.
void AtoTrackside::retime(std::span<const TripEnvelope> trips)
{
    std::map<CallKey, Seconds> times;
    for (const TripEnvelope& trip : trips) {
        bool isTold = false;
        for (const EnvelopeLeg& leg : trip.envelope) {
            if (leg.delay <= toSeconds(m_scenario.settings.ato.tolerance)) {
                continue;
            }
            const CallKey key{*tripOf(trip).run, *tripOf(trip).waypoints[leg.waypoint].call};
            const auto before = m_retimed.find(key);
            const bool stays = before != m_retimed.end() &&
                               abs(before->second - leg.arrival) < toSeconds(m_scenario.settings.ato.tolerance);
            times[key] = stays ? before->second : leg.arrival;
            if (!stays && !std::exchange(isTold, true)) {
                event::Retimed retimed{key.first, key.second, leg.delay};
                if (!leg.added.empty()) {
                    retimed.leader = tripOf(trips[leg.added.back().leader]).run;
                    retimed.signal = tripOf(trip).steps[leg.added.back().step].route->start;
                }
                emit happened(retimed);
            }
        }
    }
    if (std::exchange(m_retimed, times) != times) {
        emit planRetimed();
    }
}

void AtoTrackside::noteTimingPoints(const TripEnvelope& trip)
{
    const auto run = tripOf(trip).run;
    if (!run) {
        return;
    }
    std::map<ElementId, Seconds> before = std::exchange(m_timingPoints[*run], {});
    for (const EnvelopeLeg& leg : trip.envelope) {
        for (const AddedPoint& point : leg.added) {
            const ElementId signal = tripOf(trip).steps[point.step].route->start;
            const auto old = before.extract(signal);
            const bool stays = old && abs(old.mapped() - point.gate.earliest) < newsworthy;
            m_timingPoints[*run][signal] = stays ? old.mapped() : point.gate.earliest;
            if (!stays) {
                emit happened(event::TimingPointSet{*run, signal, toLabTime(point.gate.earliest)});
            }
        }
    }
    for (const auto& [signal, earliest] : before) {
        if (earliest > toSeconds(m_scheduler.now())) {
            emit happened(event::TimingPointSet{*run, signal, std::nullopt});
        }
    }
}

const Trip& AtoTrackside::tripOf(const TripEnvelope& trip) const
{
    return m_traffic.plan().itineraries()[trip.vehicle].trips[trip.trip];
}

} // namespace raillab
