#include "raillab/desk/map/map_view.h"

#include "raillab/desk/track/track_menu.h"
#include "raillab/desk/widgets/words.h"

#include <QMouseEvent>

namespace raillab {

MapView::MapView(Workplace& place) : ZoomChart("mapView", say("Map")), m_place(place), m_map(place.infrastructure())
{
    setCredit(place.infrastructure(), CreditShown::Always);
    connect(&place, &Workplace::sought, this, [this](VehicleId vehicle) {
        if (const auto point = pointOf(vehicle)) {
            bringIntoView(*point);
        }
    });
}

double MapView::fittedScale() const
{
    constexpr double leastExtent = 100;
    return std::min(width() * 0.86 / std::max(m_map.size().x, leastExtent),
                    (height() - MapScene::footer) * 0.88 / std::max(m_map.size().y, leastExtent));
}

double MapView::largestZoom() const
{
    constexpr double largestScale = 6;
    return largestScale / fittedScale();
}

const MapScene& MapView::scene() const
{
    const QPointF margin =
        QPointF(width(), height() - MapScene::footer) / 2 - QPointF(m_map.size().x, m_map.size().y) * fittedScale() / 2;
    const MapScene::Frame frame{size(), origin() + margin * zoomFactor(), fittedScale() * zoomFactor()};
    if (!m_scene || m_scene->frame() != frame) {
        m_scene.emplace(m_place, m_map, frame, font());
    }
    return *m_scene;
}

void MapView::showStation(StationId station)
{
    constexpr double usualLength = 1500;
    if (pointOf(station)) {
        const double scale = std::max(width() / usualLength, MapScene::scaleOfSymbols * 1.1);
        zoom(scale / scene().frame().scale, focusPoint());
        pan(focusPoint() - pointOf(station).value());
    }
}

QString MapView::hint() const
{
    return m_hovered ? describe(m_place, *m_hovered) : say("Click a station or a train.");
}

void MapView::draw(QPainter& painter, const Theme& theme)
{
    scene().draw(painter, theme);
}

void MapView::click(QPointF point)
{
    const auto target = scene().targetAt(point);
    if (target && holds_alternative<VehicleId>(*target)) {
        m_place.select(std::get<VehicleId>(*target));
    } else if (target) {
        const auto* element = std::get_if<ElementId>(&*target);
        emit m_place.stationSought(element != nullptr ? m_place.infrastructure()[*element].station
                                                      : std::get<StationId>(*target));
    }
    showChange();
}

void MapView::hover(std::optional<QPointF> point)
{
    if (const auto target = point ? scene().targetAt(*point) : std::nullopt; target != m_hovered) {
        m_hovered = target;
        setCursor(target ? Qt::PointingHandCursor : Qt::ArrowCursor);
        emit hintChanged();
    }
}

void MapView::mouseDoubleClickEvent(QMouseEvent* event)
{
    if (const auto target = scene().targetAt(event->position()); target && holds_alternative<StationId>(*target)) {
        showStation(std::get<StationId>(*target));
        ignoreRelease();
    }
}

void MapView::keyPressEvent(QKeyEvent* event)
{
    if (const auto direction = directionOf(event->key())) {
        pan(*direction * -60);
    } else {
        ZoomChart::keyPressEvent(event);
    }
}

} // namespace raillab
