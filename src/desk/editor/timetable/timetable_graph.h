#pragma once

#include "raillab/desk/graph/path_chart.h"
#include "raillab/editing/timetable_changes.h"

namespace raillab {

/// The runs of a draft that can be run. Dragging a path moves the whole run, and dragging a handle all from there on.
/// Runs are counted among those of TimetableDraft::rows().
class TimetableGraph : public PathChart {
public:
    explicit TimetableGraph(const TimetableDraft& draft);

    /// After each change. It lies along the way of `corridor`, or of another run if that cannot be run.
    void showRuns(std::size_t selected, std::size_t corridor);

    std::function<void(std::size_t run)> onPicked;
    /// Returns whether the change is taken.
    std::function<bool(const Timetable&, bool amends)> onDragged;

private:
    [[nodiscard]] const DelayForecast& outlook() const override { return m_draft.outlook(); }
    [[nodiscard]] bool isLive() const override { return false; }
    [[nodiscard]] std::optional<RunId> selectedRun() const override { return routedRunOf(m_selected); }
    [[nodiscard]] QString textWithoutCorridor() const override;
    void select(RunId run) override;
    void beginDrag() override;
    bool drag(const Grip& grip, Seconds by) override;

    [[nodiscard]] std::optional<RunId> routedRunOf(std::size_t run) const;

    const TimetableDraft& m_draft;
    std::size_t m_selected = 0;
    Timetable m_beforeDrag;
    RunId m_dragged; ///< In that. The grip's own id changes if a run drops out of the graph on the way.
};

} // namespace raillab
