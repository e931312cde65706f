#include "raillab/desk/track/track_view.h"

#include "raillab/desk/track/track_menu.h"
#include "raillab/desk/widgets/words.h"

#include <QMouseEvent>

namespace raillab {

TrackView::TrackView(Workplace& place)
    : SheetView("trackView", place.infrastructure(), place.schematic()), m_place(place)
{
    connect(&place, &Workplace::sought, this, [this](VehicleId vehicle) { seek(vehicle); });
    connect(&place, &Workplace::stationSought, this, &TrackView::showStation);
}

QString TrackView::hint() const
{
    const auto target = hovered() ? hovered() : picked();
    if (m_start) {
        const QString next = say("Now pick the destination; Esc gives up.");
        return target ? describe(m_place, *target) + ". " + next : next;
    }
    return target ? describe(m_place, *target)
           : m_place.state().session.isReplaying
               ? say("Point at anything to see its state. To work the railway, take over.")
               : say("Click a signal and then a destination to set a route. Right-click anything for more.");
}

void TrackView::draw(QPainter& painter, const Theme& theme)
{
    scene().draw(painter, theme);
    if (painter.device() == this) {
        drawRing(painter, hovered(), QPen(theme.faint, 1));
        drawRing(painter, picked(), QPen(theme.accent, 1.5, Qt::DashLine));
        drawRing(painter, m_start, QPen(theme.accent, 3));
    }
}

void TrackView::activate()
{
    const auto start = std::exchange(m_start, std::nullopt);
    if (!picked()) {
        return;
    }
    const Infrastructure& infrastructure = m_place.infrastructure();
    const Target target = *picked();
    const auto* element = std::get_if<ElementId>(&target);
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
}

void TrackView::openMenu(Target target)
{
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    menu->addAction(describe(m_place, target).replace('&', "&&"))->setEnabled(false);
    menu->addSeparator();
    if (const auto* named = std::get_if<StationId>(&target); named != nullptr && !station()) {
        menu->addAction(say("&Open the station"), this, [this, id = *named] { showStation(id); });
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

void TrackView::contextMenuEvent(QContextMenuEvent* event)
{
    // A train's menu leads on to what its label covers.
    const auto train = scene().trainAt(event->pos());
    const auto target = event->reason() != QContextMenuEvent::Mouse ? picked()
                        : train                                     ? Target(*train)
                                                                    : scene().targetAt(event->pos());
    if (target) {
        openMenu(*target);
    }
}

void TrackView::keyPressEvent(QKeyEvent* event)
{
    const int key = event->key();
    const std::optional<Target> target = picked();
    if (key == Qt::Key_Space && target) {
        openMenu(*target);
    } else if (key == Qt::Key_Delete && target && holds_alternative<ElementId>(*target)) {
        m_start.reset();
        m_place.execute(command::CancelRoute{std::get<ElementId>(*target)});
    } else if (key == Qt::Key_Escape) {
        m_start.reset();
        showChange();
    } else {
        SheetView::keyPressEvent(event);
    }
}

} // namespace raillab
