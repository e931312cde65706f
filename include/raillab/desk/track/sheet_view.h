#pragma once

#include "raillab/desk/track/track_scene.h"
#include "raillab/desk/widgets/zoom_chart.h"

namespace raillab {

/// A track diagram that can be zoomed, dragged and pointed at. The arrow keys move a cursor, for which Enter is a
/// click.
class SheetView : public ZoomChart {
    Q_OBJECT

public:
    /// Without one, the whole network.
    void showStation(std::optional<StationId> station);
    /// Puts the cursor on it, and brings it into view.
    void seek(Target target);

    [[nodiscard]] std::optional<QPointF> pointOf(Target target) const;

signals:
    void stationShown(std::optional<raillab::StationId> station);

protected:
    SheetView(const char* name, const Infrastructure& infrastructure, const Schematic& schematic);

    /// All that can be pointed at.
    [[nodiscard]] virtual std::vector<TrackScene::Anchor> anchors() const = 0;
    [[nodiscard]] virtual std::optional<Target> targetAt(QPointF point) const = 0;
    /// After a click, with the cursor on what it has hit, if anything.
    virtual void activate() = 0;

    [[nodiscard]] ScreenSheet screenSheet() const;
    [[nodiscard]] std::optional<StationId> station() const { return m_station; }
    [[nodiscard]] std::optional<Target> picked() const { return m_cursor; }
    [[nodiscard]] std::optional<Target> hovered() const { return m_hovered; }
    void drawRing(QPainter& painter, std::optional<Target> target, const QPen& pen) const;
    void keyPressEvent(QKeyEvent* event) override;

private:
    void resizeEvent(QResizeEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    [[nodiscard]] QSizeF fittedSize() const override;
    [[nodiscard]] double largestZoom() const override;
    [[nodiscard]] QPointF focusPoint() const override;
    void click(QPointF point) override;
    void hover(std::optional<QPointF> point) override;

    [[nodiscard]] QSizeF fittedScale() const;
    void makeSheet();
    void moveCursor(QPointF direction);

    const Infrastructure& m_infrastructure;
    const Schematic& m_schematic;
    std::optional<StationId> m_station;
    Sheet m_sheet;
    std::optional<Target> m_cursor;
    std::optional<Target> m_hovered;
};

} // namespace raillab
