#pragma once

#include "raillab/diagram/schematic.h"

#include <span>

namespace raillab {

/// Finds places for names in a picture, so that none covers another or a symbol. It works in any unit.
class Labeller {
public:
    struct Box {
        Point centre;
        Point size;

        [[nodiscard]] bool overlaps(const Box& other) const
        {
            return 2 * std::abs(centre.x - other.centre.x) < size.x + other.size.x &&
                   2 * std::abs(centre.y - other.centre.y) < size.y + other.size.y;
        }
    };

    void addSymbol(Box box) { m_taken.push_back(box); }
    void addTrack(Point from, Point to) { m_tracks.emplace_back(from, to); }

    /// The first of the centres that is free and off the tracks, or else the first that is free. It is then taken.
    [[nodiscard]] std::optional<Point> place(Point size, std::span<const Point> centres);

private:
    [[nodiscard]] bool isOnTrack(const Box& box) const;

    std::vector<Box> m_taken;
    std::vector<std::pair<Point, Point>> m_tracks; ///< From left to right.
};

} // namespace raillab
