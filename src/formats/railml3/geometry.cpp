#include "railml3/geometry.h"

#include "raillab/core/text.h"

#include <algorithm>
#include <numbers>

namespace raillab::railml3 {
namespace {

struct Coordinate {
    double share; ///< Of the net element's length.
    double x;
    double y;
};

struct Polyline {
    std::uint32_t system = 0; ///< Its EPSG code.
    std::vector<Coordinate> points;
};

/// WGS 84 and ETRS89 differ by less than a metre.
bool isInDegrees(std::uint32_t system)
{
    return system == 4326 || system == 4258 || system == 4979 || system == 4937;
}

bool isUtm(std::uint32_t system)
{
    return (system / 100 == 258 || system / 100 == 326 || system / 100 == 327) && system % 100 >= 1 &&
           system % 100 <= 60;
}

/// The code that ends `epsg:4326` or `urn:ogc:def:crs:EPSG::4326`.
std::uint32_t systemOf(const XmlElement& coordinate, const Index& index)
{
    const auto system = index.find(coordinate.text("positioningSystemRef"));
    const std::string_view definition = system ? system->text("crsDefinition") : "";
    return definition.ends_with("84")
               ? 4326 // WGS84 or CRS84
               : parseCount(definition.substr(definition.find_last_not_of("0123456789") + 1)).value_or(0);
}

/// Krüger's series in the ellipsoid's third flattening n, to n², which is true to some centimetres.
Location fromUtm(std::uint32_t system, Coordinate point)
{
    constexpr double n = 1 / (2 * 298.257223563 - 1);
    constexpr double radius = 0.9996 * 6378137 / (1 + n) * (1 + n * n / 4);
    constexpr double degrees = 180 / std::numbers::pi;
    const double north = (point.y - (system / 100 == 327 ? 1e7 : 0)) / radius;
    const double east = std::clamp((point.x - 5e5) / radius, -1.0, 1.0);
    double xi = north;
    double eta = east;
    for (const auto& [order, beta] : {std::pair(2, n / 2 - 2 * n * n / 3), {4, n * n / 48}}) {
        xi -= beta * std::sin(order * north) * std::cosh(order * east);
        eta -= beta * std::cos(order * north) * std::sinh(order * east);
    }
    const double chi = std::asin(std::sin(xi) / std::cosh(eta));
    const double latitude = chi + (2 * n - 2 * n * n / 3) * std::sin(2 * chi) + 7 * n * n / 3 * std::sin(4 * chi);
    const double meridian = 6.0 * (system % 100) - 183;
    return {latitude * degrees, std::remainder(meridian + std::atan2(std::sinh(eta), std::cos(xi)) * degrees, 360)};
}

/// In a known system, if it has one.
Polyline readPolyline(const XmlElement& netElement, const Index& index)
{
    constexpr Bounds anywhere{-1e8, 1e8};
    std::map<std::uint32_t, std::vector<Coordinate>> systems;
    for (const XmlElement& point : netElement.all("intrinsicCoordinate")) {
        for (const XmlElement& xml : point.all("geometricCoordinate")) {
            systems[systemOf(xml, index)].push_back({parseNumber(point.text("intrinsicCoord")).value_or(0),
                                                     xml.number("x", anywhere).value_or(0),
                                                     xml.number("y", anywhere).value_or(0)});
        }
    }
    Polyline best;
    for (auto& [system, points] : systems) {
        if (points.size() > 1 && (best.points.empty() || isInDegrees(system) || isUtm(system))) {
            best = {system, std::move(points)};
        }
    }
    std::ranges::stable_sort(best.points, {}, &Coordinate::share);
    return best;
}

Geometry geometryOf(const Polyline& line, bool isLatitudeFirst)
{
    Geometry geometry;
    const Coordinate* last = nullptr;
    for (const Coordinate& point : line.points) {
        const Location location = isUtm(line.system) ? fromUtm(line.system, point)
                                  : isLatitudeFirst  ? Location{point.x, point.y}
                                                     : Location{point.y, point.x};
        const bool isOnMap = (isUtm(line.system) || isInDegrees(line.system)) && std::abs(location.latitude) <= 90 &&
                             std::abs(location.longitude) <= 180;
        if (last != nullptr) {
            geometry.drawnLength += isOnMap && !geometry.shape.empty()
                                        ? distanceBetween(geometry.shape.back().location, location)
                                        : metres(std::hypot(point.x - last->x, point.y - last->y));
        }
        const Length offset = metres(std::clamp(point.share, 0.0, 1.0));
        if (isOnMap && (geometry.shape.empty() || offset > geometry.shape.back().offset)) {
            geometry.shape.push_back({offset, location});
        }
        last = &point;
    }
    return geometry;
}

} // namespace

// EPSG puts the latitude first, and most programs the longitude. The lengths of the net elements tell which it is.
std::vector<Geometry> readGeometries(const std::vector<XmlElement>& netElements, const Index& index)
{
    std::array<std::vector<Geometry>, 2> readings;
    std::array<Length, 2> misfits;
    for (const XmlElement& xml : netElements) {
        const Polyline line = readPolyline(xml, index);
        const auto length = parseNumber(xml.text("length"));
        for (std::size_t i = 0; i < 2; ++i) {
            const Geometry& geometry = readings[i].emplace_back(geometryOf(line, i == 1));
            misfits[i] += length ? abs(geometry.drawnLength - metres(*length)) : Length();
        }
    }
    return readings[misfits[1] < misfits[0] * 0.8 ? 1 : 0];
}

} // namespace raillab::railml3
