#include "raillab/model/outline.h"

namespace raillab {

Point pointAt(const Outline& outline, Length offset)
{
    if (offset == Length() && outline.back().offset == Length()) { // A piece of a slip.
        return between(outline.front().point, outline.back().point, 0.5);
    }
    const auto next = std::ranges::upper_bound(outline, offset, {}, &OutlinePoint::offset);
    if (next == outline.begin() || next == outline.end()) {
        return (next == outline.begin() ? outline.front() : outline.back()).point;
    }
    const OutlinePoint& last = *std::prev(next);
    return between(last.point, next->point, (offset - last.offset) / (next->offset - last.offset));
}

Point directionAt(const Outline& outline, Length offset)
{
    Point direction;
    for (std::size_t i = 1; i < outline.size(); ++i) {
        if (const Point way = outline[i].point - outline[i - 1].point; !coincide(way, {})) {
            direction = way * (1 / norm(way));
            if (outline[i].offset > offset) {
                break;
            }
        }
    }
    return direction;
}

Outline partOf(const Outline& outline, Length from, Length to)
{
    if (outline.empty()) {
        return {};
    }
    Outline part{{{}, pointAt(outline, from)}};
    const Point end = pointAt(outline, to);
    for (const auto& [offset, point] : outline) {
        if (offset > from && offset < to && !coincide(point, part.back().point) && !coincide(point, end)) {
            part.push_back({offset - from, point});
        }
    }
    part.push_back({to - from, end});
    return part;
}

OutlinePoint footOf(Point point, const Outline& outline)
{
    OutlinePoint best = outline.front();
    for (std::size_t i = 1; i < outline.size(); ++i) {
        const auto& [from, to] = std::tie(outline[i - 1], outline[i]);
        const double share = shareAlong(point, from.point, to.point);
        if (const Point foot = between(from.point, to.point, share); norm(point - foot) < norm(point - best.point)) {
            best = {from.offset + (to.offset - from.offset) * share, foot};
        }
    }
    return best;
}

} // namespace raillab
