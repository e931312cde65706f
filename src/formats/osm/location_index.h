#pragma once

#include "raillab/model/location.h"

#include <array>
#include <map>

namespace raillab {

/// Finds what may lie near a place. It keeps cubes in space, so that poles and the date line are nothing special.
class LocationIndex {
public:
    explicit LocationIndex(Length reach) : m_reach(reach) {}

    void add(Location location, std::size_t item);
    /// For all places on the straight line.
    void add(Location from, Location to, std::size_t item);

    /// In rising order: all within the reach, and some beyond it.
    [[nodiscard]] std::vector<std::size_t> near(Location location) const;

private:
    using Cube = std::array<int, 3>;

    [[nodiscard]] Cube cubeOf(Location location) const;

    Length m_reach;
    std::map<Cube, std::vector<std::size_t>> m_items;
};

} // namespace raillab
