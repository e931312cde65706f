#include "raillab/dispatch/draft.h"

#include <algorithm>
#include <set>

namespace raillab {
namespace {

using std::chrono::ceil;
using WholeSeconds = std::chrono::seconds;

/// One call of the dynamic timetable, and how far its train has got.
class CallEditor {
public:
    CallEditor(const TrafficState& traffic, RunId run, std::size_t call)
        : m_traffic(traffic), m_infrastructure(traffic.network().infrastructure), m_id(run),
          m_run(traffic.plan().timetable().runs[run]), m_index(call), m_call(m_run.calls[call]),
          m_trip(traffic.plan().itineraries()[m_run.vehicle].trips[traffic.plan().tripOf(run)])
    {
    }

    [[nodiscard]] Result<Edit, Phrase> arriveAt(LabTime time) const
    {
        if (!m_call.arrival || isLeft()) {
            return m_call.arrival ? tooLate() : phrase("%1 starts at %2", m_run.number, code(m_index));
        }
        const LabTime arrival = soonest(time);
        const Duration dwell = std::max<Duration>(m_call.minimumDwell, 1s);
        return change(arrival, m_call.stops() ? std::max(m_call.lastTime(), arrival + dwell) : arrival);
    }

    [[nodiscard]] Result<Edit, Phrase> departAt(LabTime time) const
    {
        if (!m_call.departure || isLeft() || (m_call.stops() && isRoutedOn())) {
            return m_call.departure ? tooLate() : phrase("%1 ends at %2", m_run.number, code(m_index));
        }
        if (!m_traffic.plan().hasStoppingPosition(m_id, m_index)) {
            return phrase("%1 has no stopping position on its track at %2", m_run.number, code(m_index));
        }
        const Call& planned = m_traffic.planned().runs[m_id].calls[m_index];
        if (m_traffic.network().fleet[m_run.vehicle].traffic() == Traffic::Passenger && canBeDelayed(planned)) {
            time = std::max(time, planned.lastTime());
        }
        return change(m_call.firstTime(), soonest(m_call.arrival ? std::max(time, *m_call.arrival + 1s) : time));
    }

    [[nodiscard]] Result<Edit, Phrase> dropStop() const
    {
        if (isLeft()) {
            return tooLate();
        }
        if (!m_call.arrival || !m_call.departure || m_call.minimumDwell > Duration() ||
            turnsAt(m_trip, waypointOf(m_trip, m_index))) {
            return phrase("%1 must stop at %2", m_run.number, code(m_index));
        }
        return change(soonest(*m_call.arrival), soonest(*m_call.arrival));
    }

    [[nodiscard]] std::vector<RouteOption> routeOptions() const
    {
        std::vector<RouteOption> options;
        if (m_traffic.plan().tripOf(m_id) < m_traffic[m_run.vehicle].trip) {
            return options;
        }
        for (const std::string& track : m_infrastructure.tracksOf(m_call.station)) {
            if (!reroute({.track = track})) {
                continue;
            }
            for (const auto& from : linesTo(m_index - 1)) {
                for (const auto& to : linesTo(m_index + 1)) {
                    if (auto option = reroute({from, track, to})) {
                        options.push_back(std::move(*option));
                    }
                }
            }
        }
        return options;
    }

private:
    [[nodiscard]] const std::string& code(std::size_t call) const
    {
        return m_infrastructure[m_run.calls[call].station].code;
    }
    [[nodiscard]] Phrase tooLate() const
    {
        return phrase("it is too late to change %1 at %2", m_run.number, code(m_index));
    }
    [[nodiscard]] LabTime soonest(LabTime time) const
    {
        return ceil<WholeSeconds>(std::max(time, m_traffic.now() + 1s));
    }
    [[nodiscard]] bool isLeft() const { return m_traffic.leaves(m_id, m_index, m_traffic[m_run.vehicle].reachedSteps); }
    [[nodiscard]] bool isRoutedOn() const
    {
        return m_traffic.leaves(m_id, m_index, m_traffic[m_run.vehicle].claimedSteps);
    }

    [[nodiscard]] Edit change(LabTime arrival, LabTime departure) const
    {
        return {message::TimeChange{m_run.number, code(m_index), m_call.arrival ? std::optional(arrival) : std::nullopt,
                                    m_call.departure ? std::optional(departure) : std::nullopt}};
    }

    /// The tracks of the line to another call's station; just one that is left open, if there is no such line.
    [[nodiscard]] std::set<std::optional<LineTrack>> linesTo(std::size_t call) const
    {
        std::set<std::optional<LineTrack>> lines;
        for (const ElementId id : m_infrastructure.elementsOf(m_call.station)) {
            const auto* joint = m_infrastructure[id].as<Joint>();
            if (call < m_run.calls.size() && joint != nullptr && !joint->lineTrack.empty() &&
                m_infrastructure[joint->partner].station == m_run.calls[call].station) {
                lines.insert(LineTrack{code(call), joint->lineTrack});
            }
        }
        return lines.empty() ? std::set{std::optional<LineTrack>()} : lines;
    }

    [[nodiscard]] static std::ptrdiff_t turnsOnTheWay(const Trip& trip)
    {
        return std::ranges::count_if(trip.steps | std::views::drop(1), &Step::turnsFirst);
    }

    /// Gives up the tracks at as few of the neighbouring calls as it must.
    [[nodiscard]] std::optional<RouteOption> reroute(const StationRoute& route) const
    {
        constexpr std::size_t farthest = 3;

        WorkingPlan plan = m_traffic.plan();
        for (std::size_t reach = 0; reach <= farthest; ++reach) {
            std::vector<RouteChange> changes;
            for (std::size_t call = m_index - std::min(m_index, reach);
                 call < std::min(m_run.calls.size(), m_index + reach + 1); ++call) {
                changes.push_back({m_id, call, call == m_index ? route : StationRoute()});
            }
            if (plan.changeRoutes(changes, [&](VehicleId id) { return m_traffic[id].progress(); })) {
                const Trip& trip = plan.itineraries()[m_run.vehicle].trips[plan.tripOf(m_id)];
                if (turnsOnTheWay(trip) > turnsOnTheWay(m_trip)) { // On a ring, that is a way to every line.
                    return std::nullopt;
                }
                const auto isSame = [](const Step& a, const Step& b) { return sameWay(*a.route, *b.route); };
                return RouteOption{route, editOf(trip, changes), std::ranges::equal(trip.steps, m_trip.steps, isSame)};
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] Edit editOf(const Trip& trip, std::span<const RouteChange> changes) const
    {
        Edit edit;
        for (const auto& [run, call, route] : changes) {
            const StationRoute taken =
                call == m_index ? route : StationRoute{.track = trackOf(m_infrastructure, trip, call)};
            if (taken != m_run.calls[call].route) {
                edit.emplace_back(message::RouteChange{m_run.number, code(call), taken});
            }
        }
        return edit;
    }

    const TrafficState& m_traffic;
    const Infrastructure& m_infrastructure;
    RunId m_id;
    const Run& m_run;
    std::size_t m_index;
    const Call& m_call;
    const Trip& m_trip;
};

} // namespace

Result<Edit, Phrase> arriveAt(const TrafficState& traffic, RunId run, std::size_t call, LabTime time)
{
    return CallEditor(traffic, run, call).arriveAt(time);
}

Result<Edit, Phrase> departAt(const TrafficState& traffic, RunId run, std::size_t call, LabTime time)
{
    return CallEditor(traffic, run, call).departAt(time);
}

Result<Edit, Phrase> dropStop(const TrafficState& traffic, RunId run, std::size_t call)
{
    return CallEditor(traffic, run, call).dropStop();
}

std::vector<RouteOption> routeOptions(const TrafficState& traffic, RunId run, std::size_t call)
{
    return CallEditor(traffic, run, call).routeOptions();
}

void Draft::add(Edit edit)
{
    m_edits.resize(m_done++);
    m_edits.push_back(std::move(edit));
}

std::vector<Message> Draft::measures() const
{
    std::vector<Message> measures;
    for (const Message& measure : std::span(m_edits).first(m_done) | std::views::join) {
        std::erase_if(measures, [later = std::get_if<message::TimeChange>(&measure)](const Message& each) {
            const auto* earlier = std::get_if<message::TimeChange>(&each);
            return later != nullptr && earlier != nullptr && earlier->train == later->train &&
                   earlier->station == later->station;
        });
        measures.push_back(measure);
    }
    return measures;
}

/// One that no longer fits is passed over here, and rejected by the lab.
TrafficState Draft::appliedTo(TrafficState traffic) const
{
    for (const Edit& edit : std::span(m_edits).first(m_done)) {
        std::vector<RunMeasure> ofRuns;
        for (const Message& measure : edit) {
            if (auto ofRun = runMeasureIn(measure)) {
                ofRuns.push_back(std::move(*ofRun));
                continue;
            }
            std::ignore = ofRuns.empty() ? Done{} : traffic.changeRuns(std::exchange(ofRuns, {}));
            if (const auto* times = std::get_if<message::TimeChange>(&measure)) {
                std::ignore = traffic.receive(message::TimeChanged{*times});
            } else if (const auto* route = std::get_if<message::RouteChange>(&measure)) {
                std::ignore = traffic.receive(message::RouteChanged{*route});
            } else if (const auto* order = std::get_if<message::OrderChange>(&measure)) {
                std::ignore = traffic.receive(message::OrderChanged{*order});
            } else if (const auto* cancel = std::get_if<message::OrderCancel>(&measure)) {
                std::ignore = traffic.receive(message::OrderCancelled{*cancel});
            }
        }
        std::ignore = ofRuns.empty() ? Done{} : traffic.changeRuns(ofRuns);
    }
    return traffic;
}

} // namespace raillab
