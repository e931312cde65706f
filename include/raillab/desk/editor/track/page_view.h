#pragma once

#include "raillab/editing/page.h"

#include <QRectF>

namespace raillab {

/// Which part of the editor's page a canvas shows. The page has no edges.
struct PageView {
    /// A lane is higher than a column is wide, which leaves room for names between the tracks.
    static constexpr double laneShare = 1.9;
    static constexpr double usualColumn = 15;

    Point centre;
    double column = usualColumn; ///< In pixels.
    QSizeF size;                 ///< Of the canvas. It is empty until that has been shown.

    [[nodiscard]] QPointF onScreen(Point point) const
    {
        return {size.width() / 2 + (point.x - centre.x) * column,
                size.height() / 2 + (point.y - centre.y) * column * laneShare};
    }

    [[nodiscard]] Point onPage(QPointF point) const
    {
        return centre +
               Point{(point.x() - size.width() / 2) / column, (point.y() - size.height() / 2) / column / laneShare};
    }

    [[nodiscard]] PageBox shown() const { return {onPage({}), onPage({size.width(), size.height()})}; }

    /// The point stays where it is.
    void zoom(double factor, QPointF fixed);
    void fit(PageBox box);
    /// Moves no farther than it takes.
    void reveal(Point point);
};

} // namespace raillab
