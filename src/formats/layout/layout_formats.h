#pragma once

#include "raillab/formats/infrastructure_file.h"
#include "raillab/model/layout_editor.h"
#include "text/xml.h"

namespace raillab {

/// From an index or a single file.
[[nodiscard]] LayoutExport readIss(const Source& source, const XmlElement& root, InputFiles& files,
                                   Diagnostics& diagnostics);
[[nodiscard]] LayoutExport readRailmlLayout(const Source& source, const XmlFile& file, Diagnostics& diagnostics);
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

/// Gives each piece of track to the station whose reference point is nearest, and draws borders in between.
/// `seeds` are the stations of the reference points, by address.
[[nodiscard]] Layout dividedAmongStations(Layout layout, const std::map<std::uint32_t, StationId>& seeds);

[[nodiscard]] inline Layout stationsOnly(Layout layout)
{
    return {std::move(layout.file), std::move(layout.stations)};
}

} // namespace raillab
