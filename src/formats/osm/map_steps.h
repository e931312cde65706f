#pragma once

#include "osm/map_import.h"
#include "osm/track_graph.h"

#include <set>

namespace raillab {

// The steps from a map to a layout, in their order.

/// Says what a step has assumed or added.
class MapNotes {
public:
    MapNotes(std::string file, Diagnostics& diagnostics) : m_file(std::move(file)), m_diagnostics(diagnostics) {}

    /// Nothing is said of none.
    void count(std::string_view what, std::size_t count) const;
    /// The same with the first few places, which the user can look up in the map.
    void list(std::string_view what, const std::vector<Location>& places) const;

private:
    std::string m_file;
    Diagnostics& m_diagnostics;
};

/// Closes gaps, ends the track at buffer stops, and parts it where no train could pass.
void repairTrack(TrackGraph& graph, const MapNotes& notes);

/// Marks the vertices at which trains call: by the map's stops, its platforms, its stations, and else the timetable's.
void findStops(TrackGraph& graph, const OsmMap& map, std::span<const TimetableStop> timetabled, const MapNotes& notes);

/// Keeps the track along the shortest way through the choice's stations.
[[nodiscard]] Result<> cutCorridor(TrackGraph& graph, const MapChoice& choice);

/// Leaves out small pieces of track that are joined to nothing.
void dropFragments(TrackGraph& graph, const MapNotes& notes);

/// The speeds of all edges, by Direction along their ways.
struct EdgeSpeed {
    std::array<Speed, 2> speeds;
    bool isAssumed = false;
};
[[nodiscard]] Table<EdgeId, EdgeSpeed> speedsOf(const TrackGraph& graph, const MapNotes& notes);
/// `120`, `60 mph` or `100;80`, of which the first counts.
[[nodiscard]] std::optional<Speed> parseMaxspeed(std::string_view text);

/// A layout whose track is not yet shared out among its stations.
struct MappedLayout {
    Layout layout;
    /// By the addresses of the reference points of stops.
    std::map<std::uint32_t, StationId> stations;
    std::map<std::uint32_t, Length> platformLengths;
};
[[nodiscard]] MappedLayout layoutOf(const TrackGraph& graph, const MapNotes& notes);

/// Gives each group of switches to a station, and puts the borders on the plain line between them.
[[nodiscard]] Layout withStationLimits(const MappedLayout& mapped, const OsmMap& map, const MapNotes& notes);

/// Of the lines between stations: as the map prefers, or as its signals show, or else on the usual side.
void findMappedDirections(Layout& layout, const TrackGraph& graph, const MapNotes& notes);

/// Adds stopping positions to the platforms, and reference points and numbers to the other station tracks.
[[nodiscard]] Layout withMappedTracks(Layout layout, const MappedLayout& mapped, const TrackGraph& graph,
                                      Diagnostics& diagnostics);

/// The edge on which an element lies. `index` is the graph's.
[[nodiscard]] std::optional<EdgeId> edgeAt(const TrackGraph& graph, const LocationIndex& index, Location location);

} // namespace raillab
