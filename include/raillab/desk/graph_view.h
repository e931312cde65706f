#pragma once

#include "raillab/desk/chart.h"
#include "raillab/desk/workplace.h"
#include "raillab/diagram/corridor.h"

namespace raillab {

/// The time-distance graph, with time running down. Dragging a train's path bends its run, and dragging a stop changes
/// the dwell. With Shift, the train stops where it would have passed.
class GraphView : public TimeChart {
public:
    explicit GraphView(Workplace& place);

    /// Along the way of this run.
    void setCorridor(RunId run);
    void setShowsStairways(bool shows);
    [[nodiscard]] bool shows(const Conflict& conflict) const;

    /// Where the run reaches or leaves the call.
    [[nodiscard]] std::optional<QPointF> pointOf(RunId run, std::size_t call, bool isDeparture) const;

private:
    struct Grip {
        RunId run;
        std::size_t call;
        bool isDeparture;
        Seconds time; ///< Of that event, when the drag began.
        double y = 0;
        std::optional<Picture> before; ///< Once it has moved.
        bool hasEdited = false;
    };

    void draw(QPainter& painter, const Theme& theme) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

    [[nodiscard]] QRectF plot() const;
    [[nodiscard]] QPointF onScreen(GraphPoint point) const;
    [[nodiscard]] QPolygonF onScreen(const PathPart& part) const;
    [[nodiscard]] std::vector<RunId> visibleRuns() const;
    [[nodiscard]] std::optional<Grip> gripAt(QPointF point) const;
    [[nodiscard]] QColor colourOf(const Theme& theme, VehicleId vehicle) const;
    void drawAxes(QPainter& painter, const Theme& theme) const;
    void drawBlocks(QPainter& painter, const Theme& theme) const;
    void drawTimeCorridors(QPainter& painter, const Theme& theme) const;
    void drawRun(QPainter& painter, const Theme& theme, RunId run) const;
    void drawNumbers(QPainter& painter, const Theme& theme, std::vector<RunId> runs) const;
    void drawHandles(QPainter& painter, const Theme& theme, RunId run) const;

    Workplace& m_place;
    std::optional<Corridor> m_corridor;
    bool m_showsStairways = true;
    std::optional<Grip> m_grip;
};

} // namespace raillab
