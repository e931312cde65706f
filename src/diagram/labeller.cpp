#include "raillab/diagram/labeller.h"

namespace raillab {

std::optional<Point> Labeller::place(Point size, std::span<const Point> centres)
{
    for (const bool mayCoverTrack : {false, true}) {
        for (const Point centre : centres) {
            const Box box{centre, size};
            if (std::ranges::none_of(m_taken, [&](const Box& other) { return other.overlaps(box); }) &&
                (mayCoverTrack || !isOnTrack(box))) {
                m_taken.push_back(box);
                return centre;
            }
        }
    }
    return std::nullopt;
}

bool Labeller::isOnTrack(const Box& box) const
{
    return std::ranges::any_of(m_tracks, [&](const std::pair<Point, Point>& track) {
        const Point from = track.first;
        const Point to = track.second;
        const double left = std::max(from.x, box.centre.x - box.size.x / 2);
        const double right = std::min(to.x, box.centre.x + box.size.x / 2);
        if (left >= right) {
            return false;
        }
        const auto heightAt = [&](double x) { return between(from, to, (x - from.x) / (to.x - from.x)).y; };
        const auto [top, bottom] = std::minmax({heightAt(left), heightAt(right)});
        return top < box.centre.y + box.size.y / 2 && bottom > box.centre.y - box.size.y / 2;
    });
}

} // namespace raillab
