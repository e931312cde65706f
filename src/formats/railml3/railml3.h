#pragma once

#include "railml3/net_elements.h"

namespace raillab::railml3 {

/// Of the layout's elements, by their ids in the file. A switch has that of its toe.
using Addresses = std::unordered_map<std::string_view, std::uint32_t>;

/// Joins the edges as the net relations say, with the names and speeds of switches and crossings.
void readJunctions(const XmlElement& root, const NetElements& net, TrackPlan& plan, Addresses& addresses,
                   Diagnostics& diagnostics);

/// Adds the overlaps and the flank protection, and warns of each route of the file that the layout lacks.
[[nodiscard]] Layout withInterlocking(Layout layout, const XmlElement& root, const Index& index,
                                      const Addresses& addresses);

} // namespace raillab::railml3
