#pragma once

#include "raillab/desk/editor/track/page_scene.h"
#include "raillab/desk/editor/workshop.h"
#include "raillab/desk/widgets/chart.h"
#include "raillab/editing/track_edits.h"

namespace raillab {

/// The page on which track is drawn. The keyboard moves a cursor, and Enter does there what a click would.
class TrackCanvas : public Chart {
    Q_OBJECT

public:
    explicit TrackCanvas(Workshop& workshop);

    void fit();
    void zoom(double factor);
    /// Zooms in far enough for it to be seen.
    void show(ElementId id);
    /// The part in hand, or else the selection.
    void mirror(Mirror mirror);
    [[nodiscard]] PageScene scene() const { return {m_workshop.board(), m_workshop.view}; }
    /// What to do next.
    [[nodiscard]] QString hint() const;

signals:
    void hintChanged();
    /// A station is new, and wants its name.
    void stationMade();
    /// A digit has been typed, which begins a length.
    void lengthBegun(const QString& digit);

private:
    void draw(QPainter& painter, const Theme& theme) override;
    void drawToolInHand(QPainter& painter, const Theme& theme, const PageScene& shown) const;

    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

    void pointAt(Point point);
    void press(bool adds);
    void release(bool adds);
    void useTool();
    void step(Point by, Qt::KeyboardModifiers modifiers);

    template <typename Wanted>
    [[nodiscard]] bool holds() const
    {
        return std::holds_alternative<Wanted>(m_workshop.tool());
    }

    /// Track moves by whole cells, and a signal by any way.
    [[nodiscard]] Point dragged() const;
    /// From the clipboard's place to the pointer.
    [[nodiscard]] Point pasteShift() const;
    /// Of the part in hand: its lead meets a loose end that is near.
    [[nodiscard]] Point partPlace() const;

    Workshop& m_workshop;
    std::optional<Point> m_pointer;
    std::optional<Point> m_anchor; ///< Where the track that is being drawn, the drag or the frame has begun.
    bool m_isMoving = false;       ///< Otherwise a drag draws a frame.
    bool m_hasDragged = false;
    std::optional<QPointF> m_panGrip;
};

} // namespace raillab
