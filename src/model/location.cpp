#include "raillab/model/location.h"

#include <algorithm>
#include <numbers>

namespace raillab {
namespace {

constexpr double radiansPerDegree = std::numbers::pi / 180;
/// Of latitude, on a sphere with the Earth's mean radius.
constexpr Length degree = 6371009_m * radiansPerDegree;

} // namespace

Displacement displacement(Location from, Location to)
{
    const double shrinkage = std::cos((from.latitude + to.latitude) / 2 * radiansPerDegree);
    return {degree * std::remainder(to.longitude - from.longitude, 360) * shrinkage,
            degree * (to.latitude - from.latitude)};
}

Location displaced(Location from, Displacement by)
{
    const double latitude = from.latitude + by.north / degree;
    const double shrinkage = std::max(std::cos((from.latitude + latitude) / 2 * radiansPerDegree), 1e-6);
    return {latitude, std::remainder(from.longitude + by.east / degree / shrinkage, 360)};
}

double turnBetween(Displacement from, Displacement to)
{
    return std::atan2((from.east * to.north - from.north * to.east).si(),
                      (from.east * to.east + from.north * to.north).si()) /
           radiansPerDegree;
}

std::optional<Location> locationAt(const Shape& shape, Length offset)
{
    if (shape.empty()) {
        return std::nullopt;
    }
    const auto next = std::ranges::upper_bound(shape, offset, {}, &ShapePoint::offset);
    if (next == shape.begin() || next == shape.end()) {
        return (next == shape.begin() ? shape.front() : shape.back()).location;
    }
    const ShapePoint& last = *std::prev(next);
    const double share = (offset - last.offset) / (next->offset - last.offset);
    const auto [east, north] = displacement(last.location, next->location);
    return displaced(last.location, {east * share, north * share});
}

Shape partOf(const Shape& shape, Length from, Length to)
{
    if (shape.empty()) {
        return {};
    }
    Shape part{{{}, *locationAt(shape, from)}};
    for (const auto& [offset, location] : shape) {
        if (offset > from && offset < to) {
            part.push_back({offset - from, location});
        }
    }
    part.push_back({to - from, *locationAt(shape, to)});
    return part;
}

std::pair<Length, double> footOf(Location place, Location from, Location to)
{
    const Displacement line = displacement(from, to);
    const Displacement way = displacement(from, place);
    const double square = (line.east * line.east + line.north * line.north).si();
    const double along = (line.east * way.east + line.north * way.north).si();
    const double share = square > 0 ? std::clamp(along / square, 0.0, 1.0) : 0;
    return {Displacement{way.east - line.east * share, way.north - line.north * share}.length(), share};
}

// By the method of Douglas and Peucker.
Shape simplified(const Shape& shape, Length tolerance)
{
    if (shape.size() < 3) {
        return shape;
    }
    Shape kept{shape.front()};
    std::size_t from = 0;
    for (std::vector ends{shape.size() - 1}; !ends.empty();) {
        std::pair farthest(tolerance, from);
        for (std::size_t i = from + 1; i < ends.back(); ++i) {
            const Length off = footOf(shape[i].location, shape[from].location, shape[ends.back()].location).first;
            farthest = off > farthest.first ? std::pair(off, i) : farthest;
        }
        if (farthest.second != from) {
            ends.push_back(farthest.second);
        } else {
            from = ends.back();
            kept.push_back(shape[from]);
            ends.pop_back();
        }
    }
    return kept;
}

} // namespace raillab
