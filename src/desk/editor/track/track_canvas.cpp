#include "raillab/desk/editor/track/track_canvas.h"

#include "raillab/desk/widgets/words.h"
#include "raillab/editing/element_edits.h"

#include <QApplication>
#include <QMouseEvent>

namespace raillab {
namespace {

Point wholeCells(Point point)
{
    return {std::round(point.x), std::round(point.y)};
}

PageBox boxOfAll(const Layout& layout)
{
    PageBox box;
    std::ranges::for_each(layout.sections, [&](const Section& each) { box.cover(each.outline); });
    return box;
}

/// Trains that have the point on their right.
Element::Kind facedBy(Element::Kind kind, const Layout& layout, const TrackSpot& spot, Point point)
{
    Element element{.kind = std::move(kind)};
    if (facingOf(element) &&
        crossProduct(directionAt(layout.sections[spot.section].outline, spot.offset), point - spot.point) < 0) {
        turnRound(element);
    }
    return element.kind;
}

} // namespace

TrackCanvas::TrackCanvas(Workshop& workshop)
    : Chart("trackCanvas", say("The drawing of the track")), m_workshop(workshop)
{
    setMouseTracking(true);
    setCredit(workshop.infrastructure(), CreditShown::Always);
    connect(&workshop, &Workshop::changed, this, [this, last = workshop.tool().index()]() mutable {
        if (std::exchange(last, m_workshop.tool().index()) != m_workshop.tool().index()) {
            m_anchor.reset();
        }
        setCursor(holds<tool::Select>() ? Qt::ArrowCursor : Qt::CrossCursor);
        if (m_workshop.view.size.isEmpty()) { // Another lab has taken its place.
            fit();
        }
        update();
        emit hintChanged();
    });
    connect(&workshop, &Workshop::routeShown, this, qOverload<>(&QWidget::update));
}

void TrackCanvas::fit()
{
    m_workshop.view.size = size();
    m_workshop.view.fit(boxOfAll(m_workshop.layout()));
    update();
}

void TrackCanvas::zoom(double factor)
{
    PageView& view = m_workshop.view;
    view.zoom(factor,
              m_pointer && view.shown().holds(*m_pointer) ? view.onScreen(*m_pointer) : QRectF(rect()).center());
    update();
}

void TrackCanvas::show(ElementId id)
{
    PageView& view = m_workshop.view;
    const Point point = pointOf(m_workshop.layout(), id);
    if (view.column < 9 || !view.shown().holds(point, -1)) {
        view.column = std::max(view.column, PageView::usualColumn);
        view.centre = point;
    }
    update();
}

void TrackCanvas::mirror(Mirror mirror)
{
    if (holds<tool::PutPart>()) {
        bool& isFlipped = mirror == Mirror::LeftAndRight ? m_workshop.part.isMirrored : m_workshop.part.isUpsideDown;
        isFlipped = !isFlipped;
        m_workshop.take(tool::PutPart{});
    } else if (holds<tool::Paste>()) {
        m_workshop.mirrorClipboard(mirror);
        update();
    } else {
        m_workshop.apply(withMirrored(m_workshop.layout(), m_workshop.selection(), mirror));
    }
}

QString TrackCanvas::hint() const
{
    return std::visit(
        Overloaded{
            [&](tool::Select /*tool*/) {
                return m_workshop.layout().sections.empty()
                           ? say("Pick a ready part above and click on the page, or draw a track.")
                           : say("Click to select, drag to move, or drag a frame. The wheel zooms, and the right "
                                 "button moves the page.");
            },
            [&](tool::Draw /*tool*/) {
                return m_anchor
                           ? say("Click where the track ends. Esc gives up.")
                           : say("Drag to draw. Where tracks meet at a slant, a switch appears. Then type its length.");
            },
            [&](tool::PutPart /*tool*/) {
                return say("Click to put it down, on a line or by itself. M mirrors it, and U turns it upside down.");
            },
            [&](const tool::PutElement& /*tool*/) {
                return say("Click beside a track, on the right of the trains to which it applies.");
            },
            [&](tool::Paste /*tool*/) { return say("Click to put the copy down."); },
            [&](tool::PickFlank /*tool*/) {
                return say("Click a signal or switch to add it to the flank protection, or to take it out. Esc ends.");
            },
        },
        m_workshop.tool());
}

Point TrackCanvas::dragged() const
{
    const Point way = *m_pointer - *m_anchor;
    const auto element = m_workshop.board().selectedElement();
    return element && !endsSection(m_workshop.layout().elements[*element]) ? way : wholeCells(way);
}

Point TrackCanvas::pasteShift() const
{
    return wholeCells(*m_pointer - boxOfAll(m_workshop.board().clipboard()).middle());
}

Point TrackCanvas::partPlace() const
{
    const auto track = trackNear(m_workshop.layout(), *m_pointer, 0.5);
    const Point cell = wholeCells(*m_pointer);
    const bool isLevel =
        track && std::abs(directionAt(m_workshop.layout().sections[track->section].outline, track->offset).y) < 0.01;
    return {cell.x, isLevel ? track->point.y : cell.y};
}

void TrackCanvas::draw(QPainter& painter, const Theme& theme)
{
    const PageScene shown = scene();
    shown.paintGrid(painter, theme);
    shown.paintTrack(painter, theme);
    if (const RoutePtr& route = m_workshop.shownRoute()) {
        shown.paintRoute(painter, theme, *route);
    }
    const auto* flank = std::get_if<tool::PickFlank>(&m_workshop.tool());
    if (const auto toe =
            flank != nullptr ? m_workshop.infrastructure().findAddress<Switch>(flank->toe) : std::nullopt) {
        shown.paintFlank(painter, theme, pick(m_workshop.infrastructure()[*toe].as<Switch>()->flank, flank->position));
    }
    shown.paintSymbols(painter, theme);
    shown.paintNames(painter, theme);
    shown.paintFindings(painter, theme);
    if (m_pointer) {
        drawToolInHand(painter, theme, shown);
    }
}

void TrackCanvas::drawToolInHand(QPainter& painter, const Theme& theme, const PageScene& shown) const
{
    const PageView& view = m_workshop.view;
    const Layout& layout = m_workshop.layout();
    const auto drawCorners = [&](std::span<const Point> corners, Point shift) {
        QPolygonF line;
        std::ranges::for_each(corners, [&](Point each) { line << view.onScreen(each + shift); });
        painter.drawPolyline(line);
    };
    painter.setPen(QPen(theme.accent, 2));
    painter.setBrush(Qt::NoBrush);
    if (holds<tool::Draw>()) {
        const Point end = snapped(layout, *m_pointer);
        painter.drawEllipse(view.onScreen(end), 5, 5);
        drawCorners(m_anchor ? cornersBetween(layout, *m_anchor, end) : std::vector<Point>(), {});
    } else if (holds<tool::PutPart>()) {
        const Point place = partPlace();
        std::ranges::for_each(planOf(m_workshop.part).lines, [&](const auto& line) { drawCorners(line, place); });
    } else if (holds<tool::Paste>()) {
        const Point shift = pasteShift();
        for (const Section& section : m_workshop.board().clipboard().sections) {
            painter.drawPolyline(shown.lineOf(section.outline, shift));
        }
    } else if (m_anchor && m_hasDragged && m_isMoving) {
        const Point shift = dragged();
        for (const SectionId id : m_workshop.selection().sectionsIn(layout)) {
            painter.drawPolyline(shown.lineOf(layout.sections[id].outline, shift));
        }
        for (const ElementId id : m_workshop.selection().elementsIn(layout)) {
            painter.drawEllipse(view.onScreen(pointOf(layout, id) + shift), 6, 6);
        }
    } else if (m_anchor && m_hasDragged) {
        painter.setPen(QPen(theme.accent, 1, Qt::DashLine));
        painter.drawRect(QRectF(view.onScreen(*m_anchor), view.onScreen(*m_pointer)));
    } else if (hasFocus() && !underMouse()) {
        const QPointF at = view.onScreen(*m_pointer);
        painter.drawLines(
            {QLineF(at - QPointF(6, 0), at + QPointF(6, 0)), QLineF(at - QPointF(0, 6), at + QPointF(0, 6))});
    }
}

void TrackCanvas::pointAt(Point point)
{
    m_pointer = point;
    const PageView& view = m_workshop.view;
    m_hasDragged = m_hasDragged || (m_anchor && (view.onScreen(point) - view.onScreen(*m_anchor)).manhattanLength() >
                                                    QApplication::startDragDistance() / 2.0);
    update();
}

void TrackCanvas::press(bool adds)
{
    m_hasDragged = false;
    if (holds<tool::Draw>()) {
        m_anchor = m_anchor.value_or(snapped(m_workshop.layout(), *m_pointer));
        emit hintChanged();
    } else if (holds<tool::Select>()) {
        const Selection picked = scene().pick(m_workshop.view.onScreen(*m_pointer));
        Selection selection = m_workshop.selection();
        const auto isOnSelected = [&](ElementId id) {
            return selection.sections.contains(
                m_workshop.layout()
                    .elements[m_workshop.layout().sections[m_workshop.layout().elements[id].section].first]
                    .address);
        };
        // A press on what is selected may begin to move it all.
        const bool isHeld = !picked.empty() && std::ranges::includes(selection.sections, picked.sections) &&
                            (std::ranges::includes(selection.elements, picked.elements) ||
                             std::ranges::all_of(picked.elementsIn(m_workshop.layout()), isOnSelected));
        if (adds) {
            selection.toggle(picked);
        }
        m_anchor = m_pointer;
        m_isMoving = !picked.empty() && !adds;
        m_workshop.select(adds || isHeld ? selection : picked);
    }
}

void TrackCanvas::release(bool adds)
{
    const Layout& layout = m_workshop.layout();
    if (holds<tool::Draw>() && m_anchor) {
        if (const Point end = snapped(layout, *m_pointer); !coincide(end, *m_anchor)) {
            m_workshop.apply(withTrackDrawn(layout, cornersBetween(layout, *std::exchange(m_anchor, {}), end)));
        }
    } else if (!holds<tool::Select>()) {
        useTool();
    } else if (m_anchor && m_hasDragged && m_isMoving) {
        if (const Point by = dragged(); !coincide(by, {})) {
            m_workshop.apply(withMoved(layout, m_workshop.selection(), by));
        }
    } else if (m_anchor && m_hasDragged) {
        PageBox frame;
        frame.cover(*m_anchor);
        frame.cover(*m_pointer);
        Selection selection = adds ? m_workshop.selection() : Selection();
        selection.toggle(Selection::within(layout, frame));
        m_workshop.select(std::move(selection));
    } else if (m_anchor && !adds) {
        m_workshop.select(scene().pick(m_workshop.view.onScreen(*m_pointer)));
    }
    if (!holds<tool::Draw>()) {
        m_anchor.reset();
    }
    update();
}

void TrackCanvas::useTool()
{
    const Layout& layout = m_workshop.layout();
    const Tool inHand = m_workshop.tool();
    if (const auto* put = std::get_if<tool::PutElement>(&inHand)) {
        const auto spot = trackNear(layout, *m_pointer, 1);
        m_workshop.apply(spot ? withElement(layout, *spot, facedBy(put->kind, layout, *spot, *m_pointer))
                              : phrase("click on a track"));
    } else if (const auto* flank = std::get_if<tool::PickFlank>(&inHand)) {
        const auto toe = m_workshop.infrastructure().findAddress<Switch>(flank->toe);
        const auto guards = scene().pick(m_workshop.view.onScreen(*m_pointer)).elementsIn(layout);
        if (toe && !guards.empty()) {
            m_workshop.apply(withFlankToggled(m_workshop.infrastructure(), {*toe, flank->position}, guards.front()));
        }
    } else if (holds<tool::Paste>()
                   ? m_workshop.apply(withPasted(layout, m_workshop.board().clipboard(), pasteShift()))
                   : holds<tool::PutPart>() && m_workshop.apply(withPart(layout, m_workshop.part, partPlace()))) {
        m_workshop.take(tool::Select{});
        if (!m_workshop.selection().station.empty()) {
            emit stationMade();
        }
    }
}

void TrackCanvas::mousePressEvent(QMouseEvent* event)
{
    pointAt(m_workshop.view.onPage(event->position()));
    if (event->button() == Qt::LeftButton) {
        press(event->modifiers().testAnyFlags(Qt::ShiftModifier | Qt::ControlModifier));
    } else {
        m_panGrip = event->position();
    }
}

void TrackCanvas::mouseMoveEvent(QMouseEvent* event)
{
    PageView& view = m_workshop.view;
    if (m_panGrip) {
        view.centre =
            view.centre + view.onPage(*std::exchange(m_panGrip, event->position())) - view.onPage(event->position());
    } else if (m_anchor &&
               !rect().contains(event->position().toPoint())) { // A drag beyond the edge pulls the page along.
        view.centre = between(view.centre, view.onPage(event->position()), 0.02);
    }
    pointAt(view.onPage(event->position()));
}

void TrackCanvas::mouseReleaseEvent(QMouseEvent* event)
{
    m_panGrip.reset();
    pointAt(m_workshop.view.onPage(event->position()));
    if (event->button() == Qt::LeftButton) {
        release(event->modifiers().testAnyFlags(Qt::ShiftModifier | Qt::ControlModifier));
    }
}

void TrackCanvas::leaveEvent(QEvent* /*event*/)
{
    m_pointer = m_anchor ? m_pointer : std::nullopt;
    update();
}

void TrackCanvas::wheelEvent(QWheelEvent* event)
{
    PageView& view = m_workshop.view;
    const QPointF turn = event->angleDelta();
    const bool shifts = event->modifiers().testFlag(Qt::ShiftModifier);
    view.centre.x -= (turn.x() + (shifts ? turn.y() : 0)) / view.column;
    view.zoom(std::pow(1.25, shifts ? 0 : turn.y() / 120), event->position());
    pointAt(view.onPage(event->position()));
}

void TrackCanvas::step(Point by, Qt::KeyboardModifiers modifiers)
{
    const Layout& layout = m_workshop.layout();
    if (modifiers.testFlag(Qt::ShiftModifier)) {
        const auto element = m_workshop.board().selectedElement();
        const bool slides = element && !endsSection(layout.elements[*element]);
        m_workshop.apply(withMoved(layout, m_workshop.selection(), by * (slides ? 0.2 : 1)));
        return;
    }
    // Signals stand between the points of the grid, and beside the track.
    const bool isFine = !holds<tool::Draw>() && !holds<tool::PutPart>() && modifiers.testFlag(Qt::AltModifier);
    const Point from = m_pointer.value_or(m_workshop.view.centre);
    pointAt(isFine ? from + by * 0.1 : wholeCells(from) + by * (modifiers.testFlag(Qt::ControlModifier) ? 5 : 1));
    m_workshop.view.reveal(*m_pointer);
}

void TrackCanvas::keyPressEvent(QKeyEvent* event)
{
    const std::map<int, Point> arrows{
        {Qt::Key_Left, {-1, 0}}, {Qt::Key_Right, {1, 0}}, {Qt::Key_Up, {0, -1}}, {Qt::Key_Down, {0, 1}}};
    const int key = event->key();
    if (arrows.contains(key)) {
        step(arrows.at(key), event->modifiers());
    } else if (key == Qt::Key_Return || key == Qt::Key_Enter || key == Qt::Key_Space) {
        pointAt(m_pointer.value_or(wholeCells(m_workshop.view.centre)));
        press(event->modifiers().testFlag(Qt::ShiftModifier));
        release(event->modifiers().testFlag(Qt::ShiftModifier));
    } else if (key == Qt::Key_Escape) {
        const bool wasBegun = std::exchange(m_anchor, {}).has_value();
        holds<tool::Select>() ? m_workshop.select({}) : m_workshop.take(wasBegun ? m_workshop.tool() : tool::Select{});
    } else if (key >= Qt::Key_0 && key <= Qt::Key_9 && !event->text().isEmpty()) {
        emit lengthBegun(event->text());
    } else {
        Chart::keyPressEvent(event);
    }
}

void TrackCanvas::resizeEvent(QResizeEvent* event)
{
    // It keeps showing all of a lab that has just been opened, while the window finds its size.
    PageView fitted = m_workshop.view;
    fitted.fit(boxOfAll(m_workshop.layout()));
    const bool wasFitted = fitted.size.isEmpty() ||
                           (coincide(fitted.centre, m_workshop.view.centre) && fitted.column == m_workshop.view.column);
    m_workshop.view.size = event->size();
    if (wasFitted) {
        fit();
    }
}

} // namespace raillab
