#include "osm/location_index.h"

#include <algorithm>
#include <numbers>

namespace raillab {

void LocationIndex::add(Location location, std::size_t item)
{
    if (auto& items = m_items[cubeOf(location)]; items.empty() || items.back() != item) {
        items.push_back(item);
    }
}

void LocationIndex::add(Location from, Location to, std::size_t item)
{
    const Displacement way = displacement(from, to);
    const int steps = static_cast<int>(way.length() / m_reach) + 1;
    for (int step = 0; step <= steps; ++step) {
        add(displaced(from, {way.east * step / steps, way.north * step / steps}), item);
    }
}

std::vector<std::size_t> LocationIndex::near(Location location) const
{
    const auto [x, y, z] = cubeOf(location);
    std::vector<std::size_t> found;
    for (int column = 0; column < 9; ++column) {
        const Cube last{x + column / 3 - 1, y + column % 3 - 1, z + 1};
        for (auto cube = m_items.lower_bound({last[0], last[1], z - 1}); cube != m_items.end() && cube->first <= last;
             ++cube) {
            found.insert(found.end(), cube->second.begin(), cube->second.end());
        }
    }
    std::ranges::sort(found);
    found.erase(std::ranges::unique(found).begin(), found.end());
    return found;
}

LocationIndex::Cube LocationIndex::cubeOf(Location location) const
{
    constexpr Length earthRadius = 6371000_m;
    // A line's nearest point may lie half a reach from the nearest that was added.
    const double radius = earthRadius / (1.5 * m_reach);
    const double latitude = location.latitude * std::numbers::pi / 180;
    const double longitude = location.longitude * std::numbers::pi / 180;
    const auto cell = [&](double share) { return static_cast<int>(std::floor(radius * share)); };
    return {cell(std::cos(latitude) * std::cos(longitude)), cell(std::cos(latitude) * std::sin(longitude)),
            cell(std::sin(latitude))};
}

} // namespace raillab
