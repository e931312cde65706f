#include "osm/map_steps.h"
#include "raillab/model/layout_editor.h"

#include <numeric>

namespace raillab {
namespace {

/// Switches with more plain line between them belong to different stations.
constexpr Length widestStationGap = 2000_m;
/// Tracks that pass this close to each other lie in one station, also if no switch joins them.
constexpr Length sideBySide = 150_m;

/// Groups the places that make a station: stops, switches, crossings and ends of track. The nearest along the track
/// are joined first, and never two stations' stops. So each border comes to lie in the longest stretch of plain line.
class StationGrouper {
public:
    explicit StationGrouper(const MappedLayout& mapped)
        : m_infrastructure(mapped.layout), m_parents(mapped.layout.elements.size())
    {
        std::iota(m_parents.begin(), m_parents.end(), std::size_t{0});
        std::map<StationId, ElementId> firstStops;
        for (const ElementId id : m_infrastructure.elements().ids()) {
            const Element& element = m_infrastructure[id];
            if (const auto stop = mapped.stations.find(element.address); stop != mapped.stations.end()) {
                unite(id, firstStops.try_emplace(stop->second, id).first->second);
                m_stations[groupOf(id)] = stop->second;
            } else if (const auto* crossing = element.as<Crossing>()) {
                unite(id, crossing->partner);
            } else if (const auto* leg = element.as<SwitchLeg>()) {
                unite(id, leg->setting.toe);
            } else if (const auto* joint = element.as<Joint>()) {
                unite(id, joint->partner);
            } else if (!endsSection(element)) {
                continue;
            }
            m_places.push_back(id);
        }
        joinAlongTrack();
        joinSideBySide();
    }

    [[nodiscard]] const Infrastructure& infrastructure() const { return m_infrastructure; }
    /// In the order of their ids.
    [[nodiscard]] const std::vector<ElementId>& places() const { return m_places; }

    [[nodiscard]] std::size_t groupOf(ElementId place)
    {
        std::size_t at = place.index();
        while (m_parents[at] != at) {
            at = m_parents[at] = m_parents[m_parents[at]];
        }
        return at;
    }

    /// By group. One without a stop has none.
    [[nodiscard]] std::map<std::size_t, StationId>& stations() { return m_stations; }

private:
    void unite(ElementId one, ElementId other)
    {
        const std::size_t a = groupOf(one);
        const std::size_t b = groupOf(other);
        if (!m_stations.contains(a)) {
            m_parents[a] = b;
        } else if (!m_stations.contains(b)) {
            m_parents[b] = a;
        }
    }

    void joinAlongTrack()
    {
        std::set<std::tuple<Length, ElementId, ElementId>> gaps;
        for (std::size_t i = 1; i < m_places.size(); ++i) {
            const Element& one = m_infrastructure[m_places[i - 1]];
            const Element& other = m_infrastructure[m_places[i]];
            const Length gap = other.offset - one.offset;
            if (one.section == other.section &&
                (gap <= widestStationGap || one.is<TrackEnd>() || other.is<TrackEnd>())) {
                gaps.emplace(gap, m_places[i - 1], m_places[i]);
            }
        }
        for (const auto& [gap, one, other] : gaps) {
            unite(one, other);
        }
    }

    void joinSideBySide()
    {
        LocationIndex index(sideBySide);
        for (const ElementId id : m_places) {
            if (m_infrastructure[id].is<TrackEnd>()) {
                continue;
            }
            const Location here = *m_infrastructure.locationOf(id);
            for (const std::size_t other : index.near(here)) {
                if (groupOf(id) != groupOf(ElementId(other)) &&
                    distanceBetween(here, *m_infrastructure.locationOf(ElementId(other))) <= sideBySide) {
                    unite(id, ElementId(other));
                }
            }
            index.add(here, id.index());
        }
    }

    Infrastructure m_infrastructure;
    std::vector<ElementId> m_places;
    std::vector<std::size_t> m_parents;
    std::map<std::size_t, StationId> m_stations;
};

/// Makes a station of each group without a stop. It is named after a place of the map, or else numbered.
void addJunctions(Layout& layout, StationGrouper& grouper, const OsmMap& map, const MapNotes& notes)
{
    constexpr Length nameReach = 1000_m;
    LocationIndex index(nameReach);
    for (std::size_t i = 0; i < map.places.size(); ++i) {
        if (!map.places[i].tags.isAnyOf("railway", {"station", "halt"})) {
            index.add(map.places[i].location, i);
        }
    }
    std::map<std::size_t, std::pair<Length, std::string>> names; // By group.
    std::vector<Location> unnamed;
    for (const ElementId id : grouper.places()) {
        if (const std::size_t group = grouper.groupOf(id); !grouper.stations().contains(group)) {
            const Location here = *grouper.infrastructure().locationOf(id);
            auto& best = names.try_emplace(group, nameReach, "").first->second;
            for (const std::size_t i : index.near(here)) {
                best = std::min(
                    best, {distanceBetween(here, map.places[i].location), std::string(map.places[i].tags["name"])});
            }
        }
    }
    for (auto& [group, best] : names) {
        if (best.second.empty()) {
            unnamed.push_back(*grouper.infrastructure().locationOf(ElementId(group)));
            best.second = "Junction " + std::to_string(unnamed.size());
        }
        grouper.stations()[group] = layout.stations.add({best.second, best.second});
    }
    notes.list("groups of switches without a stop or a name, which become the stations Junction 1 and so on", unnamed);
}

} // namespace

Layout withStationLimits(const MappedLayout& mapped, const OsmMap& map, const MapNotes& notes)
{
    StationGrouper grouper(mapped);
    Layout layout = mapped.layout;
    if (mapped.stations.empty()) {
        layout.stations = {};
    }
    addJunctions(layout, grouper, map, notes);
    const auto stationOf = [&](ElementId place) { return grouper.stations().at(grouper.groupOf(place)); };
    for (Element& element : layout.elements) {
        element.station = stationOf(layout.sections[element.section].first);
    }
    LayoutEditor editor(layout);
    std::map<std::pair<StationId, StationId>, int> tracks;
    const auto& places = grouper.places();
    for (std::size_t i = 1; i < places.size(); ++i) {
        const StationId one = stationOf(places[i - 1]);
        const StationId other = stationOf(places[i]);
        if (one != other && layout.elements[places[i - 1]].section == layout.elements[places[i]].section) {
            const Length middle = (editor[places[i - 1]].offset + editor[places[i]].offset) / 2;
            const auto [near, far] = editor.split(editor[places[i]].section, middle, other);
            editor.join(near, far, std::to_string(++tracks[std::minmax(one, other)]));
        }
    }
    return std::move(editor).finish();
}

} // namespace raillab
