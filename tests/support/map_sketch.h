#pragma once

#include "raillab/model/location.h"

#include <map>
#include <string>

namespace raillab {

/// Writes OpenStreetMap XML. Places are metres east and north of 50° N, 10° E, and ways share the nodes at the same
/// place. Tags are written as in `railway=stop,name=Aheim`.
class MapSketch {
public:
    using Spot = std::pair<double, double>;

    /// A single track of 12 km at 100 km/h, from x = 0 to the east and open at both ends. Aheim has a loop around
    /// x = 1400, Mitte is a halt at 5000, and Bedorf has a loop around 9400. It has no signals.
    [[nodiscard]] static MapSketch valley();

    /// Track, unless the tags say otherwise.
    MapSketch& way(const std::vector<Spot>& spots, const std::string& tags = "usage=main");
    MapSketch& node(Spot spot, const std::string& tags);

    [[nodiscard]] std::string xml() const;
    [[nodiscard]] static Location locationOf(Spot spot);

private:
    std::size_t idOf(Spot spot);

    std::map<Spot, std::pair<std::size_t, std::string>> m_nodes;
    std::string m_ways;
    int m_wayCount = 0;
};

} // namespace raillab
