#pragma once

#include "raillab/model/infrastructure.h"

#include <set>

namespace raillab {

/// Whether one of the others has it for its code or name.
[[nodiscard]] bool isStationName(std::string_view name, const Table<StationId, Station>& stations,
                                 std::optional<StationId> except = std::nullopt);

/// A station without a name gets a letter, and a copy a number.
[[nodiscard]] Station withFreeNames(Station station, const Table<StationId, Station>& others);

/// What no two elements of one kind in a station may share: a station track's number, or else the name.
[[nodiscard]] const std::string& identifierOf(const Element& element);

/// Gives a name to each of these elements that needs one and has none, or one that is taken. Switches are numbered from
/// left to right, and signals are named as docs/operating/editor.md says.
void nameNewcomers(Layout& layout, const std::set<std::uint32_t>& addresses);

/// The borders between the same two stations that lie beside this one on the page, itself too.
[[nodiscard]] std::vector<ElementId> bordersAbreast(const Layout& layout, ElementId border);

/// Numbers the tracks of each line, and has trains keep right on a double track, unless that was set by hand.
void settleBorders(Layout& layout);

} // namespace raillab
