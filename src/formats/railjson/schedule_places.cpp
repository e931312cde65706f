#include "railjson/scheduled_calls.h"
#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab::railjson {
namespace {

/// A place on a track is at a station if it lies no farther than this from one of its parts.
constexpr Length reachOfStation = 500_m;

template <typename Value>
const std::pair<const Length, Value>* nearestTo(Length offset, const std::map<Length, Value>& things)
{
    const auto nearest =
        std::ranges::min_element(things, {}, [&](const auto& each) { return abs(each.first - offset); });
    return nearest == things.end() ? nullptr : &*nearest;
}

/// Without a secondary code, the passenger building is meant before a station's other points.
Result<StationId> stationOfPoint(const RailJsonPlaces::OperationalPoint& wanted, const RailJsonPlaces& places,
                                 const Infrastructure& infrastructure)
{
    const auto fits = [](const std::string& asked, const std::string& given) {
        return asked.empty() || asked == given;
    };
    std::optional<StationId> station;
    for (const auto& point : places.points) {
        if (fits(wanted.id, point.id) && fits(wanted.uic, point.uic) && fits(wanted.trigram, point.trigram) &&
            fits(wanted.secondaryCode, point.secondaryCode) && (!station || point.secondaryCode == "BV")) {
            station = infrastructure.findStation(point.station);
        }
    }
    if (places.points.empty()) { // The layout is of another format, and has only codes and names.
        station = infrastructure.findStation(wanted.id.empty() ? wanted.trigram : wanted.id);
    }
    if (!station) {
        return Refusal{"the infrastructure has no such operational point"};
    }
    return *station;
}

class PathReader {
public:
    PathReader(const TrainSchedule& schedule, const RailJsonPlaces& places, const Infrastructure& infrastructure,
               const Place& place, Diagnostics& diagnostics)
        : m_schedule(schedule), m_places(places), m_infrastructure(infrastructure), m_place(place),
          m_diagnostics(diagnostics)
    {
    }

    std::vector<ScheduledCall> read() &&
    {
        for (const Item& item : m_schedule.path) {
            if (const auto added = item.offset ? addTrackOffset(item) : addPoint(item); !added) {
                m_diagnostics.error(
                    m_place, fmt::format("{} goes by {}, but {}", m_schedule.name, item.label, added.error().reason));
                return {};
            }
        }
        if (m_calls.size() < 2) {
            m_diagnostics.warn(m_place, m_schedule.name + " is left out, since it stays within one station");
            return {};
        }
        for (const Via& via : m_vias) {
            if (!via.signal || via.next == m_calls.size() || !leadOver(*via.signal, via.next)) {
                m_diagnostics.note(m_place, fmt::format("{} may not go by {}, which is no station track and no line "
                                                        "out of the stations before and after it",
                                                        m_schedule.name, via.item->label));
            }
        }
        return std::move(m_calls);
    }

private:
    using Item = TrainSchedule::PathItem;

    /// A place between stations that only chooses the way.
    struct Via {
        const Item* item;
        std::optional<ElementId> signal; ///< On its track.
        std::size_t next;                ///< The call after it.
    };

    /// Items in one station make one call.
    void addCall(StationId id, const Item& item)
    {
        if (m_calls.empty() || m_calls.back().call.station != id) {
            m_calls.push_back({.call = {id}, .margin = item.margin});
        }
        ScheduledCall& call = m_calls.back();
        call.arrival = call.arrival ? call.arrival : item.arrival;
        call.stop = item.stop ? call.stop.value_or(Duration()) + *item.stop : call.stop;
        const Station& station = m_infrastructure[id];
        if (const auto path = station.paths.find(item.track); path != station.paths.end()) {
            call.call.route.track = path->second.track;
        } else if (std::ranges::count(m_infrastructure.tracksOf(id), item.trackName) > 0) {
            call.call.route.track = item.trackName;
        } else if (!item.offset && !(item.track + item.trackName).empty()) {
            m_diagnostics.warn(m_place, fmt::format("{} has no track {} for {}; the route search chooses one",
                                                    station.code, item.track + item.trackName, m_schedule.name));
        }
    }

    Result<> addPoint(const Item& item)
    {
        const auto station = stationOfPoint(item.point, m_places, m_infrastructure);
        if (!station) {
            return station.error();
        }
        addCall(*station, item);
        return Done{};
    }

    Result<> addTrackOffset(const Item& item)
    {
        const auto track = m_places.tracks.find(item.track);
        if (track == m_places.tracks.end()) {
            return Refusal{"the infrastructure has no such track section"};
        }
        const Length offset = item.offset.value_or(Length());
        const auto* part = nearestTo(offset, track->second.stations);
        const auto* address = nearestTo(offset, track->second.signals);
        const auto signal = address != nullptr ? m_infrastructure.findAddress<Signal>(address->second) : std::nullopt;
        const bool isAtStation = part != nullptr && abs(part->first - offset) <= reachOfStation;
        if (!isAtStation && !item.stop && &item != &m_schedule.path.front() && &item != &m_schedule.path.back()) {
            m_vias.push_back({&item, signal, m_calls.size()});
            if (item.arrival) {
                m_diagnostics.note(m_place, fmt::format("the time of {} at {} is left out, since that is no station",
                                                        m_schedule.name, item.label));
            }
            return Done{};
        }
        const auto station = part != nullptr ? m_infrastructure.findStation(part->second)
                             : signal        ? std::optional(m_infrastructure[*signal].station)
                                             : std::nullopt;
        if (!station) {
            return Refusal{"that track has no operational point and no signal, so no train can stop there"};
        }
        if (!isAtStation) {
            m_diagnostics.note(m_place, fmt::format("{} stops at {} in place of {}, which is no station",
                                                    m_schedule.name, m_infrastructure[*station].code, item.label));
        }
        addCall(*station, item);
        return Done{};
    }

    /// Holds the calls before and after to the unbranched track on which the signal stands. Returns whether that
    /// reaches one of their stations.
    bool leadOver(ElementId signal, std::size_t next)
    {
        bool reaches = false;
        for (const Direction direction : {Direction::Up, Direction::Down}) {
            const Heading start{signal, direction};
            for (auto at = m_infrastructure.next(start); at && *at != start && !m_infrastructure.isSwitch(at->element);
                 at = m_infrastructure.next(*at)) {
                const Element& element = m_infrastructure[at->element];
                const bool isBefore = element.station == m_calls[next - 1].call.station;
                if (!isBefore && element.station != m_calls[next].call.station) {
                    continue;
                }
                StationRoute& route = m_calls[isBefore ? next - 1 : next].call.route;
                if (const auto* reference = element.as<ReferencePoint>()) {
                    route.track = reference->track;
                    reaches = true;
                    break;
                }
                if (const auto* border = element.as<Joint>(); border != nullptr && !border->lineTrack.empty()) {
                    auto& line = isBefore ? route.to : route.from;
                    line =
                        LineTrack{m_infrastructure[m_infrastructure[border->partner].station].code, border->lineTrack};
                    reaches = true;
                }
            }
        }
        return reaches;
    }

    const TrainSchedule& m_schedule;
    const RailJsonPlaces& m_places;
    const Infrastructure& m_infrastructure;
    const Place& m_place;
    Diagnostics& m_diagnostics;
    std::vector<ScheduledCall> m_calls;
    std::vector<Via> m_vias;
};

} // namespace

std::vector<ScheduledCall> callsOf(const TrainSchedule& schedule, const RailJsonPlaces& places,
                                   const Infrastructure& infrastructure, const Place& place, Diagnostics& diagnostics)
{
    return PathReader(schedule, places, infrastructure, place, diagnostics).read();
}

} // namespace raillab::railjson
