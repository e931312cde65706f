#pragma once

#include "raillab/desk/widgets/chart.h"

class QLabel;

namespace raillab {

/// A picture that can be zoomed, dragged and pointed at. The keys +, - and Home zoom in, out and back.
class ZoomChart : public Chart {
    Q_OBJECT

public:
    void zoom(double factor, QPointF centre);
    void fit();
    /// Paints it anew, and brings its hint up to date.
    void showChange();
    /// The state of what is pointed at, or what to do next.
    [[nodiscard]] virtual QString hint() const { return {}; }
    [[nodiscard]] QLabel* hintLabel(const char* name);
    /// Those that zoom, fit and export.
    [[nodiscard]] QLayout* buttons();

signals:
    void hintChanged();

protected:
    ZoomChart(const char* name, const QString& purpose);

    /// Of the picture in pixels, when all of it is shown.
    [[nodiscard]] virtual QSizeF fittedSize() const = 0;
    [[nodiscard]] virtual double largestZoom() const = 0;
    /// What the keys zoom in on.
    [[nodiscard]] virtual QPointF focusPoint() const { return QRectF(rect()).center(); }
    virtual void click(QPointF point) = 0;
    /// Without a point, the pointer has left.
    virtual void hover(std::optional<QPointF> point) = 0;

    /// Of an arrow key.
    [[nodiscard]] static std::optional<QPointF> directionOf(int key);
    [[nodiscard]] double zoomFactor() const { return m_zoom; }
    /// Where the picture's top left corner is.
    [[nodiscard]] QPointF origin() const;
    void pan(QPointF by);
    /// Moves the point to the middle, unless it is well within the window.
    void bringIntoView(QPointF point);
    /// The release of the button that is now down is no click.
    void ignoreRelease() { m_isDragging = true; }

    void keyPressEvent(QKeyEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;

    double m_zoom = 1;
    QPointF m_pan;  ///< Of the picture's middle from the widget's.
    QPointF m_grip; ///< Where the button went down, or the drag has got to.
    bool m_isDragging = false;
};

} // namespace raillab
