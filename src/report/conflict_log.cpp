#include "raillab/report/conflict_log.h"

#include <algorithm>

namespace raillab {
namespace {

/// Less than this costs no train anything to speak of.
constexpr Seconds leastOverlap = seconds(10);

class ConflictWatch {
public:
    ConflictWatch(const Scenario& scenario, const WorkingPlan& plan) : m_scenario(scenario), m_traffic(scenario, plan)
    {
        m_traffic.expectNoDetours();
    }

    void hear(const JournalEntry& entry)
    {
        const auto* line = std::get_if<event::Line>(&entry.event);
        if (line == nullptr || line->kind != event::Line::Kind::Sent) {
            return;
        }
        if (const auto message = decodeMessage(line->text)) {
            m_traffic.overhear(*message, entry.time);
        }
    }

    void look(LabTime now)
    {
        m_traffic.advanceTo(now);
        std::map<Parties, std::size_t> still;
        for (const Conflict& conflict : forecastOf(m_traffic).conflicts) {
            const std::string first = nameOf(m_scenario, conflict.first);
            const std::string second = nameOf(m_scenario, conflict.second);
            const Parties parties = std::minmax(first, second);
            const auto known = m_open.find(parties);
            if (still.contains(parties) || (known == m_open.end() && conflict.overlap < leastOverlap)) {
                continue;
            }
            if (known == m_open.end()) {
                m_episodes.push_back({first, second, m_scenario.network->infrastructure.label(conflict.circuit), now});
            }
            const std::size_t index = still[parties] = known == m_open.end() ? m_episodes.size() - 1 : known->second;
            if (ConflictEpisode& episode = m_episodes[index]; episode.seen == now || episode.begin > now) {
                episode.begin = conflict.begin;
            }
        }
        for (const auto& [parties, index] : m_open) {
            m_episodes[index].isResolved = !still.contains(parties) && m_episodes[index].begin > now;
        }
        m_open = std::move(still);
    }

    void noteReaction(const JournalEntry& entry)
    {
        const std::vector<std::string> trains = trainsOf(entry.event);
        for (const auto& [parties, index] : m_open) {
            if (ConflictEpisode& episode = m_episodes[index];
                !episode.reacted &&
                std::ranges::count(trains, episode.first) + std::ranges::count(trains, episode.second) > 0) {
                episode.reacted = entry.time;
            }
        }
    }

    [[nodiscard]] std::vector<ConflictEpisode> episodes() && { return std::move(m_episodes); }

private:
    using Parties = std::pair<std::string, std::string>;

    /// A route that is set or cancelled is for the trains whose present trips begin a step at its signal.
    [[nodiscard]] std::vector<std::string> trainsOf(const Event& event) const
    {
        std::vector<std::string> trains;
        const auto add = [&](const std::string& number) {
            const auto run = m_scenario.timetable.find(number);
            trains.push_back(run ? m_scenario.timetable.runs[*run].number : number);
        };
        const auto addIf = [&](const auto& isMeant) {
            for (const VehicleId id : m_scenario.network->fleet.ids()) {
                const auto& trips = m_traffic.plan().itineraries()[id].trips;
                if (const std::size_t index = m_traffic[id].trip; index < trips.size() && isMeant(id, trips[index])) {
                    trains.push_back(nameOf(m_scenario, {id, trips[index].run}));
                }
            }
        };
        const auto from = [&](ElementId signal) {
            addIf([&](VehicleId /*id*/, const Trip& trip) {
                return std::ranges::any_of(trip.steps, [&](const Step& step) { return step.route->start == signal; });
            });
        };
        const auto of = [&](VehicleId vehicle) {
            addIf([&](VehicleId id, const Trip& /*trip*/) { return id == vehicle; });
        };
        const Overloaded named{
            [&](const message::TimeChange& change) { add(change.train); },
            [&](const message::RouteChange& change) { add(change.train); },
            [&](const message::OrderChange& change) {
                std::ranges::for_each(std::array{change.train, change.secondTrain}, add);
            },
            [&](const command::SetRoute& route) { from(route.from); },
            [&](const command::CancelRoute& cancel) { from(cancel.signal); },
            [&](const command::SetThrottle& throttle) { of(throttle.vehicle); },
            [&](const command::SetAutomatic& set) {
                std::visit(Overloaded{of, [](StationId /*station*/) {}}, set.scope);
            },
            [](const auto& /*other*/) {},
        };
        if (const auto* line = std::get_if<event::Line>(&event)) {
            std::visit(named, *decodeMessage(line->text));
        } else {
            std::visit(named, std::get<event::Commanded>(event).command);
        }
        return trains;
    }

    const Scenario& m_scenario;
    TrafficState m_traffic;
    std::vector<ConflictEpisode> m_episodes;
    std::map<Parties, std::size_t> m_open;
};

} // namespace

bool isIntervention(const JournalEntry& entry)
{
    if (const auto* line = std::get_if<event::Line>(&entry.event);
        line != nullptr && entry.isInput && !line->isFromWatcher) {
        const auto message = decodeMessage(line->text);
        return message && isMeasure(*message);
    }
    const auto* commanded = std::get_if<event::Commanded>(&entry.event);
    return entry.isInput && commanded != nullptr && !commanded->refusal;
}

std::vector<ConflictEpisode> conflictsIn(const Scenario& scenario, const WorkingPlan& plan,
                                         std::span<const JournalEntry> entries, Duration interval)
{
    ConflictWatch watch(scenario, plan);
    std::optional<LabTime> looked;
    LabTime next = entries.empty() ? LabTime() : entries.front().time;
    for (const JournalEntry& entry : entries) {
        // A long lull is crossed in a few looks.
        for (next = std::max(next, entry.time - 30 * interval); next < entry.time; next += interval) {
            watch.look(next);
        }
        if (isIntervention(entry)) {
            if (std::exchange(looked, entry.time) != entry.time) {
                watch.look(entry.time);
            }
            watch.noteReaction(entry);
        }
        watch.hear(entry);
    }
    return std::move(watch).episodes();
}

} // namespace raillab
