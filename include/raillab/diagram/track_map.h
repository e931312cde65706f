#pragma once

#include "raillab/diagram/schematic.h"
#include "raillab/model/path.h"

namespace raillab {

/// The track by its coordinates, in metres east and south of the map's top left corner. Sections without a shape are
/// left out.
class TrackMap {
public:
    /// The part of a section that lies in one circuit, or right at a switch.
    struct Line {
        Stroke stroke; ///< From the top left to the bottom right corner of the box around the line.
        std::vector<Point> points;
    };

    /// A place on the track, with the way that leads on as a step of one metre.
    struct Position {
        Point point;
        Point ahead;
    };

    explicit TrackMap(const Infrastructure& infrastructure);

    [[nodiscard]] Point size() const { return m_size; }
    [[nodiscard]] const std::vector<Line>& lines() const { return m_lines; }
    /// The most central of its reference points. Their mean may lie far off the track.
    [[nodiscard]] std::optional<Point> pointOf(StationId station) const;
    [[nodiscard]] std::optional<Position> positionOf(Heading heading, Length beyond = {}) const;
    [[nodiscard]] std::optional<Position> positionOn(PathView path, Length at) const;

private:
    [[nodiscard]] Point pointOf(Location location) const;
    void addLines(const Section& section);

    const Infrastructure& m_infrastructure;
    Location m_middle;
    Point m_corner; ///< From the middle.
    Point m_size;
    std::vector<Line> m_lines;
};

/// Whether any of its track has a shape.
[[nodiscard]] bool hasMap(const Infrastructure& infrastructure);

} // namespace raillab
