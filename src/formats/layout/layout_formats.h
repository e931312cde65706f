#pragma once

#include "raillab/formats/infrastructure_file.h"
#include "raillab/model/layout_editor.h"
#include "text/xml.h"

namespace raillab {

/// From an index or a single file.
[[nodiscard]] LayoutExport readIss(const Source& source, const XmlElement& root, InputFiles& files,
                                   Diagnostics& diagnostics);
[[nodiscard]] LayoutExport readRailmlLayout(const Source& source, const XmlFile& file, Diagnostics& diagnostics);
[[nodiscard]] LayoutExport readRailml3Layout(const Source& source, const XmlElement& root, Diagnostics& diagnostics);
[[nodiscard]] LayoutExport readRailJsonLayout(const Source& source, Diagnostics& diagnostics);
[[nodiscard]] Layout readOwnLayout(const Source& source, const XmlFile& file, Diagnostics& diagnostics);

/// A way through a station as XML-ISS has it.
struct IssPath {
    XmlElement xml;
    std::uint32_t from; ///< Addresses.
    std::uint32_t to;
    std::optional<std::uint32_t> stop;
};

/// Finds the station tracks, and names each path as a route over one.
[[nodiscard]] Layout withIssPaths(Layout layout, const std::vector<IssPath>& paths, Diagnostics& diagnostics);

/// Where there is no station, it adds one that is named after the file. `tie` is what the format calls a station.
void ensureStation(Table<StationId, Station>& stations, const Source& source, std::string_view tie,
                   Diagnostics& diagnostics);

/// Where a format lists them all, a block between two signals that face away from each other is no station track.
enum class StationTracks : std::uint8_t { AreToBeFound, AreAllListed };

/// Divides the layout among its stations, and adds what a lab needs to run on it. The name of a reference point
/// becomes a station path to its track.
[[nodiscard]] Layout completed(Layout layout, const std::map<std::uint32_t, StationId>& seeds, Diagnostics& diagnostics,
                               StationTracks tracks = StationTracks::AreToBeFound);

[[nodiscard]] inline Layout stationsOnly(Layout layout)
{
    return {std::move(layout.file), std::move(layout.stations)};
}

} // namespace raillab
