#pragma once

#include "raillab/diagram/sheet.h"

#include <QPointF>
#include <QSizeF>

namespace raillab {

/// Where a sheet lies on the screen, and how large it is.
struct ScreenSheet {
    const Schematic& schematic;
    const Sheet& sheet;
    QPointF origin; ///< Of the sheet's corner.
    QSizeF scale;   ///< The pixels of a column and a lane.

    [[nodiscard]] QPointF fromSheet(Point point) const
    {
        return origin + QPointF(point.x * scale.width(), point.y * scale.height());
    }
    [[nodiscard]] QPointF fromSchematic(Point point) const { return fromSheet(sheet.map(point)); }
    [[nodiscard]] QPointF pointOf(ElementId id) const { return fromSchematic(schematic.points[id]); }
    /// 1 if that is to the right, and else -1.
    [[nodiscard]] double senseOf(Heading heading) const
    {
        return schematic.rightward[heading.element] == heading.direction ? 1 : -1;
    }

    /// The size of a symbol.
    [[nodiscard]] double unit() const { return std::clamp(std::min(scale.width(), scale.height()) * 0.34, 3.2, 8.0); }
    /// A network from a map may be drawn so small that its signals and track numbers would hide the track.
    [[nodiscard]] bool isOverview() const
    {
        return schematic.followsMap && std::min(scale.width(), scale.height()) < 7;
    }
    [[nodiscard]] bool hasRoomForNames() const { return scale.width() >= 24 && scale.height() >= 27; }
};

} // namespace raillab
