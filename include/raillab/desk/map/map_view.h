#pragma once

#include "raillab/desk/map/map_scene.h"
#include "raillab/desk/widgets/zoom_chart.h"

namespace raillab {

/// The track by its coordinates, with north at the top. A click selects a train, or shows a station in the diagram.
class MapView : public ZoomChart {
public:
    explicit MapView(Workplace& place);

    /// Zooms in until the station's signals show.
    void showStation(StationId station);
    [[nodiscard]] QString hint() const override;
    [[nodiscard]] std::optional<QPointF> pointOf(Target target) const { return scene().pointOf(target); }

private:
    void draw(QPainter& painter, const Theme& theme) override;
    [[nodiscard]] QSizeF fittedSize() const override { return size(); }
    [[nodiscard]] double largestZoom() const override;
    void click(QPointF point) override;
    void hover(std::optional<QPointF> point) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

    /// The pixels of a metre, when all is shown.
    [[nodiscard]] double fittedScale() const;
    [[nodiscard]] const MapScene& scene() const;

    Workplace& m_place;
    TrackMap m_map;
    mutable std::optional<MapScene> m_scene;
    std::optional<Target> m_hovered;
};

} // namespace raillab
