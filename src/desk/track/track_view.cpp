#include "raillab/desk/track/track_view.h"

#include "raillab/desk/track/track_menu.h"
#include "raillab/desk/widgets/words.h"

#include <QApplication>
#include <QMouseEvent>

namespace raillab {

TrackView::TrackView(Workplace& place) : Chart("trackView", say("Track diagram")), m_place(place)
{
    setMouseTracking(true);
    makeSheet();
    connect(&place, &Workplace::sought, this, [this](VehicleId vehicle) { seek(vehicle); });
}

void TrackView::showStation(std::optional<StationId> station)
{
    m_station = station;
    makeSheet();
    fit();
    emit stationShown(station);
}

void TrackView::makeSheet()
{
    m_sheet = m_station ? Sheet::ofStation(m_place.schematic(), *m_station)
                        : Sheet::ofNetwork(m_place.infrastructure(), m_place.schematic(), 1.0 * width() / height());
}

/// Columns and lanes each fill the window, as far as the slopes still look like switches.
QSizeF TrackView::scale() const
{
    constexpr double largest = 46;
    const double across = std::min(width() / std::max(m_sheet.size().x, 1.0), largest);
    const double down = std::min(height() / std::max(m_sheet.size().y, 1.0), largest);
    return QSizeF(std::min(across, down * 2), std::min(down, across * 1.5)) * m_zoom;
}

TrackScene TrackView::scene() const
{
    const QPointF half(m_sheet.size().x * scale().width() / 2, m_sheet.size().y * scale().height() / 2);
    return {m_place, {m_place.schematic(), m_sheet, QRectF(rect()).center() + m_pan - half, scale()}, font()};
}

void TrackView::zoom(double factor, QPointF centre)
{
    constexpr double widestColumn = 90;
    factor = std::clamp(factor, 1 / m_zoom, std::max(widestColumn / scale().width(), 1.0));
    m_zoom *= factor;
    pan((m_pan - (centre - QRectF(rect()).center())) * (factor - 1));
}

void TrackView::fit()
{
    m_zoom = 1;
    pan({});
}

void TrackView::pan(QPointF by)
{
    const double across = std::max(m_sheet.size().x * scale().width() - width(), 0.0) / 2;
    const double down = std::max(m_sheet.size().y * scale().height() - height(), 0.0) / 2;
    m_pan = {std::clamp(m_pan.x() + by.x(), -across, across), std::clamp(m_pan.y() + by.y(), -down, down)};
    update();
}

void TrackView::seek(Target target)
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

QString TrackView::hint() const
{
    const auto target = m_hovered ? m_hovered : m_cursor;
    if (m_start) {
        const QString next = say("Now pick the destination; Esc gives up.");
        return target ? describe(m_place, *target) + ". " + next : next;
    }
    return target ? describe(m_place, *target)
           : m_place.state().session.isReplaying
               ? say("Point at anything to see its state. To work the railway, take over.")
               : say("Click a signal and then a destination to set a route. Right-click anything for more.");
}

void TrackView::showChange()
{
    update();
    emit hintChanged();
}

void TrackView::draw(QPainter& painter, const Theme& theme)
{
    const TrackScene shown = scene();
    shown.draw(painter, theme);
    if (painter.device() != this) {
        return;
    }
    const auto ring = [&](std::optional<Target> target, const QPen& pen) {
        if (const auto point = target ? shown.pointOf(*target) : std::nullopt) {
            const auto* element = std::get_if<ElementId>(&*target);
            const bool isText = element != nullptr ? m_place.infrastructure()[*element].as<Joint>() != nullptr
                                                   : !holds_alternative<CircuitId>(*target);
            const QPointF half(!isText ? 11 : element != nullptr ? 22 : 56, 11);
            painter.setPen(pen);
            painter.setBrush(Qt::NoBrush);
            painter.drawRoundedRect(QRectF(*point - half, *point + half), 11, 11);
        }
    };
    ring(m_hovered, QPen(theme.faint, 1));
    ring(m_cursor, QPen(theme.accent, 1.5, Qt::DashLine));
    ring(m_start, QPen(theme.accent, 3));
}

void TrackView::activate(Target target)
{
    const Infrastructure& infrastructure = m_place.infrastructure();
    const auto* element = std::get_if<ElementId>(&target);
    const auto start = std::exchange(m_start, std::nullopt);
    m_cursor = target;
    if (const auto* vehicle = std::get_if<VehicleId>(&target)) {
        m_place.select(*vehicle);
    } else if (element == nullptr || infrastructure.isSwitch(*element)) {
        if (!holds_alternative<StationId>(target)) {
            openMenu(target);
        }
    } else if (start && start != *element) {
        m_place.execute(command::SetRoute{*start, *element, m_isShunting});
    } else if (!start && infrastructure[*element].as<Signal>() != nullptr) {
        m_start = *element;
    }
    showChange();
}

void TrackView::openMenu(Target target)
{
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    menu->addAction(describe(m_place, target).replace('&', "&&"))->setEnabled(false);
    menu->addSeparator();
    if (const auto* station = std::get_if<StationId>(&target); station != nullptr && !m_station) {
        menu->addAction(say("&Open the station"), this, [this, id = *station] { showStation(id); });
    }
    addCommands(*menu, m_place, target);
    if (const auto* vehicle = std::get_if<VehicleId>(&target)) {
        menu->addSeparator();
        for (const ElementId covered : scene().coveredBy(*vehicle)) {
            addCommands(*menu->addMenu(describe(m_place, covered).replace('&', "&&")), m_place, covered);
        }
    }
    menu->popup(mapToGlobal(pointOf(target).value_or(QPointF()).toPoint() + QPoint(8, 8)));
}

/// To the nearest thing that way, where a step aside counts more than one ahead.
void TrackView::moveCursor(QPointF direction)
{
    const auto from = m_cursor ? pointOf(*m_cursor) : std::nullopt;
    std::optional<Target> best;
    double least = std::numeric_limits<double>::infinity();
    for (const auto& [target, point] : scene().anchors()) {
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

void TrackView::resizeEvent(QResizeEvent* /*event*/)
{
    makeSheet();
    pan({});
}

void TrackView::mousePressEvent(QMouseEvent* event)
{
    m_grip = event->position();
    m_isDragging = false;
}

void TrackView::mouseMoveEvent(QMouseEvent* event)
{
    if (event->buttons().testFlag(Qt::LeftButton)) {
        m_isDragging =
            m_isDragging || (event->position() - m_grip).manhattanLength() > QApplication::startDragDistance();
        if (m_isDragging) {
            pan(event->position() - std::exchange(m_grip, event->position()));
        }
    } else if (const auto target = scene().targetAt(event->position()); target != m_hovered) {
        m_hovered = target;
        setCursor(target ? Qt::PointingHandCursor : Qt::ArrowCursor);
        showChange();
    }
}

void TrackView::mouseReleaseEvent(QMouseEvent* event)
{
    if (event->button() != Qt::LeftButton || m_isDragging) {
        return;
    }
    if (const auto target = scene().targetAt(event->position())) {
        activate(*target);
    } else {
        m_start.reset();
        m_cursor.reset();
        showChange();
    }
}

void TrackView::mouseDoubleClickEvent(QMouseEvent* event)
{
    const auto target = scene().targetAt(event->position());
    if (target && holds_alternative<StationId>(*target)) {
        showStation(m_station ? std::nullopt : std::optional(std::get<StationId>(*target)));
        m_isDragging = true; // The release is no click on the new sheet.
    }
}

void TrackView::leaveEvent(QEvent* /*event*/)
{
    m_hovered.reset();
    showChange();
}

void TrackView::wheelEvent(QWheelEvent* event)
{
    zoom(std::pow(1.25, event->angleDelta().y() / 120.0), event->position());
}

void TrackView::contextMenuEvent(QContextMenuEvent* event)
{
    // A train's menu leads on to what its label covers.
    const auto train = scene().trainAt(event->pos());
    const auto target = event->reason() != QContextMenuEvent::Mouse ? m_cursor
                        : train                                     ? Target(*train)
                                                                    : scene().targetAt(event->pos());
    if (target) {
        openMenu(*target);
    }
}

void TrackView::keyPressEvent(QKeyEvent* event)
{
    const std::map<int, QPointF> directions{
        {Qt::Key_Left, {-1, 0}}, {Qt::Key_Right, {1, 0}}, {Qt::Key_Up, {0, -1}}, {Qt::Key_Down, {0, 1}}};
    const int key = event->key();
    const auto* element = m_cursor ? std::get_if<ElementId>(&*m_cursor) : nullptr;
    if (directions.contains(key)) {
        moveCursor(directions.at(key));
    } else if ((key == Qt::Key_Return || key == Qt::Key_Enter) && m_cursor) {
        activate(*m_cursor);
    } else if (key == Qt::Key_Space && m_cursor) {
        openMenu(*m_cursor);
    } else if (key == Qt::Key_Delete && element != nullptr) {
        m_start.reset();
        m_place.execute(command::CancelRoute{*element});
    } else if (key == Qt::Key_Escape) {
        m_start.reset();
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
