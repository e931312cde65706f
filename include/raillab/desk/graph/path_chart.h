#pragma once

#include "raillab/desk/graph/station_axis.h"
#include "raillab/desk/widgets/chart.h"

namespace raillab {

/// A time-distance graph, with time running down, whose paths can be dragged.
class PathChart : public TimeChart {
public:
    PathChart(const char* name, Duration span);

    /// Along the way of this run.
    void setCorridor(RunId run);
    /// Without one, it says that there is no such way.
    void setCorridor(std::optional<Corridor> corridor);
    void setShowsStairways(bool shows);
    [[nodiscard]] bool shows(const Conflict& conflict) const;

    /// Where the run reaches or leaves the call.
    [[nodiscard]] std::optional<QPointF> pointOf(RunId run, std::size_t call, bool isDeparture) const;

protected:
    struct Grip {
        RunId run;
        std::size_t call;
        bool isDeparture;
        bool isHandle; ///< Or else the path that leads to it.
        Seconds time;  ///< Of that event, when the drag began.
        double y = 0;
        bool hasMoved = false;
        bool hasEdited = false;
    };

    [[nodiscard]] virtual const DelayForecast& outlook() const = 0;
    /// Then what lies before now is past.
    [[nodiscard]] virtual bool isLive() const = 0;
    [[nodiscard]] virtual std::optional<RunId> selectedRun() const = 0;
    virtual void select(RunId run) = 0;
    virtual void beginDrag() = 0;
    /// From where it began. Returns whether that has changed anything.
    virtual bool drag(const Grip& grip, Seconds by) = 0;
    [[nodiscard]] virtual QString textWithoutCorridor() const;
    virtual void drawUnderPath(QPainter& /*painter*/, const Theme& /*theme*/, RunId /*run*/) const {}
    virtual void drawOverPaths(QPainter& /*painter*/, const Theme& /*theme*/) const {}

    [[nodiscard]] std::optional<Grip> gripAt(QPointF point) const;
    [[nodiscard]] bool isGripped() const { return m_grip.has_value(); }
    [[nodiscard]] const Corridor& corridor() const { return *m_corridor; }
    [[nodiscard]] QRectF plot() const;
    [[nodiscard]] QPointF onScreen(GraphPoint point) const;
    [[nodiscard]] QColor colourOf(const Theme& theme, VehicleId vehicle) const;
    void drawParts(QPainter& painter, std::span<const PathPart> parts, const QPen& pen, int thickness) const;

private:
    void draw(QPainter& painter, const Theme& theme) override;
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

    [[nodiscard]] QPolygonF onScreen(const PathPart& part) const;
    [[nodiscard]] std::vector<RunId> visibleRuns() const;
    void layOutAxis();
    void drawAxes(QPainter& painter, const Theme& theme) const;
    void drawRestrictions(QPainter& painter, const Theme& theme) const;
    void drawBlocks(QPainter& painter, const Theme& theme) const;
    void drawRun(QPainter& painter, const Theme& theme, RunId run) const;
    void drawNumbers(QPainter& painter, const Theme& theme, std::vector<RunId> runs) const;
    void drawHandles(QPainter& painter, const Theme& theme, RunId run) const;

    std::optional<Corridor> m_corridor;
    std::optional<StationAxis> m_axis;
    bool m_showsStairways = true;
    std::optional<Grip> m_grip;
};

} // namespace raillab
