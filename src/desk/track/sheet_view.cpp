#include "raillab/desk/track/sheet_view.h"

#include "raillab/desk/widgets/words.h"

#include <QMouseEvent>

namespace raillab {

SheetView::SheetView(const char* name, const Infrastructure& infrastructure, const Schematic& schematic)
    : ZoomChart(name, say("Track diagram")), m_infrastructure(infrastructure), m_schematic(schematic)
{
    setCredit(infrastructure, CreditShown::Always);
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
QSizeF SheetView::fittedScale() const
{
    constexpr double largest = 46;
    const double across = std::min(width() / std::max(m_sheet.size().x, 1.0), largest);
    const double down = std::min((height() - 2 * creditHeight()) / std::max(m_sheet.size().y, 1.0), largest);
    return {std::min(across, down * 2), std::min(down, across * 1.5)};
}

QSizeF SheetView::fittedSize() const
{
    return {m_sheet.size().x * fittedScale().width(), m_sheet.size().y * fittedScale().height() + 2 * creditHeight()};
}

double SheetView::largestZoom() const
{
    constexpr double widestColumn = 90;
    return widestColumn / fittedScale().width();
}

QPointF SheetView::focusPoint() const
{
    return (m_cursor ? pointOf(*m_cursor) : std::nullopt).value_or(ZoomChart::focusPoint());
}

ScreenSheet SheetView::screenSheet() const
{
    return {m_schematic, m_sheet, origin() + QPointF(0, creditHeight() * zoomFactor()), fittedScale() * zoomFactor()};
}

void SheetView::seek(Target target)
{
    if (!pointOf(target)) {
        showStation(std::nullopt);
    }
    m_cursor = target;
    m_hovered.reset();
    if (const auto point = pointOf(target); point) {
        bringIntoView(*point);
    }
    showChange();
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

void SheetView::resizeEvent(QResizeEvent* event)
{
    makeSheet();
    ZoomChart::resizeEvent(event);
}

void SheetView::hover(std::optional<QPointF> point)
{
    if (const auto target = point ? targetAt(*point) : std::nullopt; target != m_hovered) {
        m_hovered = target;
        setCursor(target ? Qt::PointingHandCursor : Qt::ArrowCursor);
        showChange();
    }
}

void SheetView::click(QPointF point)
{
    m_cursor = targetAt(point);
    activate();
    showChange();
}

void SheetView::mouseDoubleClickEvent(QMouseEvent* event)
{
    const auto target = targetAt(event->position());
    if (target && holds_alternative<StationId>(*target)) {
        showStation(m_station ? std::nullopt : std::optional(std::get<StationId>(*target)));
        ignoreRelease();
    }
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
    const int key = event->key();
    if (const auto direction = directionOf(key)) {
        moveCursor(*direction);
    } else if ((key == Qt::Key_Return || key == Qt::Key_Enter) && m_cursor) {
        activate();
        showChange();
    } else {
        ZoomChart::keyPressEvent(event);
    }
}

} // namespace raillab
