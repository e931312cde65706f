#pragma once

#include "raillab/desk/track/track_scene.h"
#include "raillab/desk/widgets/chart.h"

namespace raillab {

/// The track diagram. A click on one signal and then on another sets a route, and all else has a menu. The arrow keys
/// move a cursor, for which Enter is a click.
class TrackView : public Chart {
    Q_OBJECT

public:
    explicit TrackView(Workplace& place);

    /// Without one, the whole network.
    void showStation(std::optional<StationId> station);
    void setShunting(bool isShunting) { m_isShunting = isShunting; }
    /// Puts the cursor on it, and brings it into view.
    void seek(Target target);
    void zoom(double factor, QPointF centre);
    void fit();

    [[nodiscard]] std::optional<QPointF> pointOf(Target target) const { return scene().pointOf(target); }
    /// The state of what is pointed at, or what to do next.
    [[nodiscard]] QString hint() const;

signals:
    void hintChanged();
    void stationShown(std::optional<raillab::StationId> station);

private:
    void draw(QPainter& painter, const Theme& theme) override;
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;

    [[nodiscard]] QSizeF scale() const;
    [[nodiscard]] TrackScene scene() const;
    void makeSheet();
    void pan(QPointF by);
    void activate(Target target);
    void moveCursor(QPointF direction);
    void openMenu(Target target);
    void showChange();

    Workplace& m_place;
    std::optional<StationId> m_station;
    Sheet m_sheet;
    double m_zoom = 1;
    QPointF m_pan; ///< Of the sheet's middle from the widget's.
    bool m_isShunting = false;
    std::optional<ElementId> m_start; ///< Of the route that is being set.
    std::optional<Target> m_cursor;
    std::optional<Target> m_hovered;
    QPointF m_grip; ///< Where the button went down, or the drag has got to.
    bool m_isDragging = false;
};

} // namespace raillab
