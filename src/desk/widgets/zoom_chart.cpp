#include "raillab/desk/widgets/zoom_chart.h"

#include "raillab/desk/widgets/widgets.h"

#include <QApplication>
#include <QMouseEvent>

namespace raillab {

ZoomChart::ZoomChart(const char* name, const QString& purpose) : Chart(name, purpose)
{
    setMouseTracking(true);
}

QLabel* ZoomChart::hintLabel(const char* name)
{
    QLabel* label = elasticLabel();
    label->setObjectName(name);
    connect(this, &ZoomChart::hintChanged, label, [this, label] {
        label->setText(hint());
        label->setToolTip(plainTip(label->text()));
    });
    return label;
}

QLayout* ZoomChart::buttons()
{
    const auto zoomBy = [this](double factor) { return [this, factor] { zoom(factor, rect().center()); }; };
    return row({button("zoomOut", "−", zoomBy(1 / 1.5)), button("zoomIn", "+", zoomBy(1.5)),
                button("fit", say("Fit"), [this] { fit(); }), exportButton()});
}

QPointF ZoomChart::origin() const
{
    const QSizeF half = fittedSize() * m_zoom / 2;
    return QRectF(rect()).center() + m_pan - QPointF(half.width(), half.height());
}

void ZoomChart::zoom(double factor, QPointF centre)
{
    factor = std::clamp(factor, 1 / m_zoom, std::max(largestZoom() / m_zoom, 1.0));
    m_zoom *= factor;
    pan((m_pan - (centre - QRectF(rect()).center())) * (factor - 1));
}

void ZoomChart::fit()
{
    m_zoom = 1;
    pan({});
}

void ZoomChart::pan(QPointF by)
{
    const QSizeF reach = (fittedSize() * m_zoom - size()).expandedTo({0, 0}) / 2;
    m_pan = {std::clamp(m_pan.x() + by.x(), -reach.width(), reach.width()),
             std::clamp(m_pan.y() + by.y(), -reach.height(), reach.height())};
    update();
}

void ZoomChart::bringIntoView(QPointF point)
{
    if (!QRectF(rect()).adjusted(40, 20, -40, -20).contains(point)) {
        pan(QRectF(rect()).center() - point);
    }
}

void ZoomChart::showChange()
{
    update();
    emit hintChanged();
}

void ZoomChart::resizeEvent(QResizeEvent* /*event*/)
{
    pan({});
}

void ZoomChart::mousePressEvent(QMouseEvent* event)
{
    m_grip = event->position();
    m_isDragging = false;
}

void ZoomChart::mouseMoveEvent(QMouseEvent* event)
{
    if (!event->buttons().testFlag(Qt::LeftButton)) {
        hover(event->position());
        return;
    }
    m_isDragging = m_isDragging || (event->position() - m_grip).manhattanLength() > QApplication::startDragDistance();
    if (m_isDragging) {
        pan(event->position() - std::exchange(m_grip, event->position()));
    }
}

void ZoomChart::mouseReleaseEvent(QMouseEvent* event)
{
    if (event->button() == Qt::LeftButton && !m_isDragging) {
        click(event->position());
    }
}

void ZoomChart::leaveEvent(QEvent* /*event*/)
{
    hover(std::nullopt);
}

void ZoomChart::wheelEvent(QWheelEvent* event)
{
    zoom(std::pow(1.25, event->angleDelta().y() / 120.0), event->position());
}

void ZoomChart::keyPressEvent(QKeyEvent* event)
{
    if (const int key = event->key(); key == Qt::Key_Plus || key == Qt::Key_Minus) {
        zoom(key == Qt::Key_Plus ? 1.25 : 0.8, focusPoint());
    } else if (key == Qt::Key_Home) {
        fit();
    } else {
        Chart::keyPressEvent(event);
    }
}

std::optional<QPointF> ZoomChart::directionOf(int key)
{
    const std::map<int, QPointF> directions{
        {Qt::Key_Left, {-1, 0}}, {Qt::Key_Right, {1, 0}}, {Qt::Key_Up, {0, -1}}, {Qt::Key_Down, {0, 1}}};
    return directions.contains(key) ? std::optional(directions.at(key)) : std::nullopt;
}

} // namespace raillab
