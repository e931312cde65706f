#pragma once

#include "raillab/desk/graph/path_chart.h"
#include "raillab/desk/workplace.h"

namespace raillab {

/// The dispatcher's graph. Dragging a train's path bends its run, and dragging a stop changes the dwell. With Shift,
/// the train stops where it would have passed.
class GraphView : public PathChart {
public:
    explicit GraphView(Workplace& place);

private:
    [[nodiscard]] const DelayForecast& outlook() const override { return m_place.dispatcher().preview(); }
    [[nodiscard]] bool isLive() const override { return true; }
    [[nodiscard]] std::optional<RunId> selectedRun() const override { return m_place.selectedRun(); }
    void select(RunId run) override { m_place.select(run); }
    void beginDrag() override { m_beforeDrag = m_place.dispatcher().picture(); }
    bool drag(const Grip& grip, Seconds by) override;
    void drawUnderPath(QPainter& painter, const Theme& theme, RunId run) const override;
    void drawOverPaths(QPainter& painter, const Theme& theme) const override;
    void contextMenuEvent(QContextMenuEvent* event) override;
    void drawTimeCorridors(QPainter& painter, const Theme& theme) const;

    Workplace& m_place;
    std::optional<TrafficState> m_beforeDrag;
};

} // namespace raillab
