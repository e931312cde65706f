#include "raillab/desk/track/sheet_view.h"

#include "raillab/desk/widgets/words.h"

#include <QApplication>
#include <QMouseEvent>

namespace raillab {

SheetView::SheetView(const char* name, const Infrastructure& infrastructure, const Schematic& schematic)
    : Chart(name, say("Track diagram")), m_infrastructure(infrastructure), m_schematic(schematic)
{
    setMouseTracking(true);
    makeSheet();
}

void SheetView::showStation(std::optional<StationId> station)
{
    m_station = station;
    makeSheet();
    fit();
    emit stationShown(station);
}

void SheetView::makeSheet()
{
    m_sheet = m_station ? Sheet::ofStation(m_schematic, *m_station)
                        : Sheet::ofNetwork(m_infrastructure, m_schematic, 1.0 * width() / height());
}

/// Columns and lanes each fill the window, as far as the slopes still look like switches.
QSizeF SheetView::scale() const
{
    constexpr double largest = 46;
    const double across = std::min(width() / std::max(m_sheet.size().x, 1.0), largest);
    const double down = std::min(height() / std::max(m_sheet.size().y, 1.0), largest);
    return QSizeF(std::min(across, down * 2), std::min(down, across * 1.5)) * m_zoom;
}

ScreenSheet SheetView::screenSheet() const
{
    const QPointF half(m_sheet.size().x * scale().width() / 2, m_sheet.size().y * scale().height() / 2);
    return {m_schematic, m_sheet, QRectF(rect()).center() + m_pan - half, scale()};
}

void SheetView::zoom(double factor, QPointF centre)
{
    constexpr double widestColumn = 90;
    factor = std::clamp(factor, 1 / m_zoom, std::max(widestColumn / scale().width(), 1.0));
    m_zoom *= factor;
    pan((m_pan - (centre - QRectF(rect()).center())) * (factor - 1));
}

void SheetView::fit()
{
    m_zoom = 1;
    pan({});
}

void SheetView::pan(QPointF by)
{
    const double across = std::max(m_sheet.size().x * scale().width() - width(), 0.0) / 2;
    const double down = std::max(m_sheet.size().y * scale().height() - height(), 0.0) / 2;
    m_pan = {std::clamp(m_pan.x() + by.x(), -across, across), std::clamp(m_pan.y() + by.y(), -down, down)};
    update();
}

void SheetView::seek(Target target)
{
    if (!pointOf(target)) {
        showStation(std::nullopt);
    }
    m_cursor = target;
    m_hovered.reset();
    if (const auto point = pointOf(target); point && !QRectF(rect()).adjusted(40, 20, -40, -20).contains(*point)) {
        pan(QRectF(rect()).center() - *point);
    }
    showChange();
}

void SheetView::showChange()
{
    update();
    emit hintChanged();
}

/// To the nearest thing that way, where a step aside counts more than one ahead.
void SheetView::moveCursor(QPointF direction)
{
    const auto from = m_cursor ? pointOf(*m_cursor) : std::nullopt;
    std::optional<Target> best;
    double least = std::numeric_limits<double>::infinity();
    for (const auto& [target, point] : anchors()) {
        const QPointF away = point - from.value_or(QRectF(rect()).center());
        const double ahead = QPointF::dotProduct(away, direction);
        const double cost = std::abs(ahead) + 4 * (away - direction * ahead).manhattanLength();
        if ((ahead > 0.5 || !from) && cost < least) {
            best = target;
            least = cost;
        }
    }
    if (best) {
        seek(*best);
    }
}

void SheetView::resizeEvent(QResizeEvent* /*event*/)
{
    makeSheet();
    pan({});
}

void SheetView::mousePressEvent(QMouseEvent* event)
{
    m_grip = event->position();
    m_isDragging = false;
}

void SheetView::mouseMoveEvent(QMouseEvent* event)
{
    if (event->buttons().testFlag(Qt::LeftButton)) {
        m_isDragging =
            m_isDragging || (event->position() - m_grip).manhattanLength() > QApplication::startDragDistance();
        if (m_isDragging) {
            pan(event->position() - std::exchange(m_grip, event->position()));
        }
    } else if (const auto target = targetAt(event->position()); target != m_hovered) {
        m_hovered = target;
        setCursor(target ? Qt::PointingHandCursor : Qt::ArrowCursor);
        showChange();
    }
}

void SheetView::mouseReleaseEvent(QMouseEvent* event)
{
    if (event->button() == Qt::LeftButton && !m_isDragging) {
        m_cursor = targetAt(event->position());
        activate();
        showChange();
    }
}

void SheetView::mouseDoubleClickEvent(QMouseEvent* event)
{
    const auto target = targetAt(event->position());
    if (target && holds_alternative<StationId>(*target)) {
        showStation(m_station ? std::nullopt : std::optional(std::get<StationId>(*target)));
        m_isDragging = true; // The release is no click on the new sheet.
    }
}

void SheetView::leaveEvent(QEvent* /*event*/)
{
    m_hovered.reset();
    showChange();
}

void SheetView::wheelEvent(QWheelEvent* event)
{
    zoom(std::pow(1.25, event->angleDelta().y() / 120.0), event->position());
}

std::optional<QPointF> SheetView::pointOf(Target target) const
{
    const auto all = anchors();
    const auto found = std::ranges::find(all, target, &TrackScene::Anchor::target);
    return found == all.end() ? std::nullopt : std::optional(found->point);
}

void SheetView::drawRing(QPainter& painter, std::optional<Target> target, const QPen& pen) const
{
    if (const auto point = target ? pointOf(*target) : std::nullopt) {
        const auto* element = std::get_if<ElementId>(&*target);
        const bool isText =
            element != nullptr ? m_infrastructure[*element].is<Joint>() : !holds_alternative<CircuitId>(*target);
        const QPointF half(!isText ? 11 : element != nullptr ? 22 : 56, 11);
        painter.setPen(pen);
        painter.setBrush(Qt::NoBrush);
        painter.drawRoundedRect(QRectF(*point - half, *point + half), 11, 11);
    }
}

void SheetView::keyPressEvent(QKeyEvent* event)
{
    const std::map<int, QPointF> directions{
        {Qt::Key_Left, {-1, 0}}, {Qt::Key_Right, {1, 0}}, {Qt::Key_Up, {0, -1}}, {Qt::Key_Down, {0, 1}}};
    const int key = event->key();
    if (directions.contains(key)) {
        moveCursor(directions.at(key));
    } else if ((key == Qt::Key_Return || key == Qt::Key_Enter) && m_cursor) {
        activate();
        showChange();
    } else if (key == Qt::Key_Plus || key == Qt::Key_Minus) {
        zoom(key == Qt::Key_Plus ? 1.25 : 0.8,
             (m_cursor ? pointOf(*m_cursor) : std::nullopt).value_or(QRectF(rect()).center()));
    } else if (key == Qt::Key_Home) {
        fit();
    } else {
        Chart::keyPressEvent(event);
    }
}

} // namespace raillab
