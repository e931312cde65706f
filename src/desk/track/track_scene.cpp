#include "raillab/desk/track/track_scene.h"

#include "raillab/desk/widgets/chart.h"
#include "raillab/desk/widgets/words.h"

namespace raillab {
namespace {

/// In the order in which they are drawn, and from thin to thick.
enum Look : std::uint8_t { Unset, Vacant, InOverlap, TimeLocked, OnRoute, Occupied, Looks };

Look lookOf(const LabState& state, const Stroke& stroke)
{
    using Lock = published::Circuit::Lock;
    const published::Circuit& circuit = state.circuits[stroke.circuit];
    if (stroke.leg && state.switches[stroke.leg->toe].position != stroke.leg->position) {
        return Unset;
    }
    // While a switch moves, no way over it is shown as set.
    const auto liesOtherwise = [&](SwitchSetting each) {
        const auto position = state.switches[each.toe].position;
        return position ? position != each.position : !circuit.isOccupied();
    };
    if (std::ranges::any_of(stroke.needs, liesOtherwise)) {
        return Vacant;
    }
    return circuit.isOccupied()             ? Occupied
           : circuit.lock == Lock::None     ? Vacant
           : circuit.lock == Lock::TimeLock ? TimeLocked
           : circuit.lock == Lock::Overlap  ? InOverlap
                                            : OnRoute;
}

void drawCross(QPainter& painter, const Theme& theme, QPointF centre, double size)
{
    for (const auto& [colour, width] : {std::pair(theme.canvas, 4.5), {theme.amber, 2.0}}) {
        painter.setPen(QPen(colour, width, Qt::SolidLine, Qt::RoundCap));
        painter.drawLine(centre - QPointF(size, size), centre + QPointF(size, size));
        painter.drawLine(centre - QPointF(size, -size), centre + QPointF(size, -size));
    }
}

void drawTag(QPainter& painter, const Theme& theme, QPointF centre, const QString& words)
{
    setFontSize(painter, 10, true);
    QRectF box(0, 0, std::max(painter.fontMetrics().horizontalAdvance(words) + 6, 12), 13);
    box.moveCenter(centre);
    painter.setPen(Qt::NoPen);
    painter.setBrush(theme.amber);
    painter.drawRoundedRect(box, 3, 3);
    painter.setPen(theme.canvas);
    drawTextAt(painter, centre, words);
}

} // namespace

TrackScene::TrackScene(const Workplace& place, const Sheet& sheet, QPointF origin, QSizeF scale, const QFont& font)
    : m_place(place), m_state(place.state()), m_infrastructure(place.infrastructure()), m_sheet(sheet),
      m_origin(origin), m_scale(scale), m_unit(std::clamp(std::min(scale.width(), scale.height()) * 0.34, 3.2, 8.0)),
      m_showsNames(scale.width() >= 24 && scale.height() >= 27), m_badgeFont(font)
{
    m_badgeFont.setPixelSize(qRound(std::clamp(scale.height() * 0.68, 9.0, 13.0)));
    m_badgeFont.setBold(true);
}

QPointF TrackScene::onScreen(Point onSheet) const
{
    return m_origin + QPointF(onSheet.x * m_scale.width(), onSheet.y * m_scale.height());
}

std::vector<TrackScene::Badge> TrackScene::badges() const
{
    std::vector<Badge> badges;
    for (const VehicleId vehicle : m_state.vehicles()) {
        const published::Train& train = m_state.trains[vehicle];
        const published::Cab& cab = m_state.cabs[vehicle];
        const Path& path = m_state.routeLists[vehicle];
        const Length length = m_place.network().fleet[vehicle].length;
        const Spot middle = spotOf(m_infrastructure, m_place.schematic(), path, cab.position - length / 2);
        if (!m_sheet.shows(middle.station)) {
            continue;
        }
        QString words = text(train.number);
        if (const auto delay = m_place.delayOf(vehicle); delay >= 1min) {
            words += " +" + QString::number(*delay / 1min);
        }
        if (const auto speed = cab.advisedSpeed; speed && !train.throttle) {
            words += " ▾" + QString::number(std::lround(speed->kmh()));
        }
        if (train.throttle || !train.isAutomatic) {
            words += train.isShunting ? say(" S") : say(" M");
        }
        const QSizeF size(QFontMetricsF(m_badgeFont).horizontalAdvance(words) + 9,
                          std::clamp(m_scale.height() - 1, 9.0, m_badgeFont.pixelSize() + 6.0));
        // Over the train's middle, but short of the signal ahead.
        const auto ahead = std::find_if(path.begin(), std::prev(path.end()), [&](const PathPoint& point) {
            return point.at > cab.position && m_infrastructure.isMainSignal(point.heading);
        });
        const QPointF centre = onScreen(m_sheet.map(middle.point));
        const QPointF signal = pointOf(ahead->heading.element);
        const double sign = middle.leadsRight ? 1 : -1;
        const double room = sign * (signal.x() - centre.x());
        const bool isNear = room > 0 && std::abs(signal.y() - centre.y()) < size.height();
        QRectF box({}, size);
        box.moveCenter(centre + QPointF(isNear ? sign * std::min(room - m_unit - size.width() / 2, 0.0) : 0, 0));
        badges.push_back({vehicle, words, box, middle.leadsRight});
    }
    return badges;
}

std::vector<TrackScene::Anchor> TrackScene::anchors() const
{
    std::vector<Anchor> anchors;
    for (const ElementId id : m_infrastructure.elements().ids()) {
        const Element& element = m_infrastructure[id];
        if (m_sheet.shows(element.station) &&
            (element.as<Signal>() != nullptr || element.as<Switch>() != nullptr || element.as<TrackEnd>() != nullptr)) {
            anchors.push_back({id, pointOf(id)});
        }
    }
    for (const StationId id : m_infrastructure.stations().ids()) {
        if (const Point caption = m_place.schematic().captions[id]; m_sheet.shows(id) && std::isfinite(caption.y)) {
            anchors.push_back({id, onScreen(m_sheet.map(caption))});
        }
    }
    for (const Continuation& each : m_sheet.continuations()) {
        if (each.end && m_infrastructure[*each.end].as<Joint>() != nullptr) {
            anchors.push_back({*each.end, onScreen(each.at) + QPointF(each.leadsRight ? 14 : -14, 0)});
        }
    }
    for (const Badge& badge : badges()) {
        anchors.push_back({badge.vehicle, badge.box.center()});
    }
    std::map<CircuitId, QLineF> longest;
    for (const Stroke& stroke : m_sheet.strokes()) {
        const QLineF line(onScreen(stroke.from), onScreen(stroke.to));
        longest[stroke.circuit] = line.dx() > longest[stroke.circuit].dx() ? line : longest[stroke.circuit];
    }
    for (const auto& [circuit, line] : longest) {
        anchors.push_back({circuit, line.pointAt(0.7)});
    }
    return anchors;
}

std::optional<QPointF> TrackScene::pointOf(Target target) const
{
    const auto all = anchors();
    const auto found = std::ranges::find(all, target, &Anchor::target);
    return found == all.end() ? std::nullopt : std::optional(found->point);
}

/// A signal or switch that a train covers can still be hit in its middle.
std::optional<Target> TrackScene::targetAt(QPointF point) const
{

    std::optional<Target> best;
    double nearest = m_unit + 4;
    for (const auto& [target, anchor] : anchors()) {
        const QPointF away = anchor - point;
        const bool isText = holds_alternative<StationId>(target) ||
                            (holds_alternative<ElementId>(target) &&
                             m_infrastructure[std::get<ElementId>(target)].as<Joint>() != nullptr);
        const double distance = isText ? std::hypot(away.x() / 3, away.y()) : std::hypot(away.x(), away.y());
        if ((holds_alternative<ElementId>(target) || holds_alternative<StationId>(target)) && distance < nearest) {
            best = target;
            nearest = distance;
        }
    }

    for (const Badge& badge : badges()) {
        if (badge.box.contains(point) && nearest > m_unit * 0.7) {
            return badge.vehicle;
        }
    }
    for (const Stroke& stroke : best ? std::span<const Stroke>() : m_sheet.strokes()) {
        if (const double distance = distanceTo(point, {onScreen(stroke.from), onScreen(stroke.to)});
            distance < nearest) {
            best = stroke.circuit;
            nearest = distance;
        }
    }
    return best;
}

void TrackScene::draw(QPainter& painter, const Theme& theme) const
{
    drawTrack(painter, theme);
    drawCaptions(painter, theme);
    drawCircuitMarks(painter, theme);

    const QRectF visible = QRectF(painter.viewport()).adjusted(-40, -40, 40, 40);
    for (const ElementId id : m_infrastructure.elements().ids()) {
        const Element& element = m_infrastructure[id];
        if (!m_sheet.shows(element.station) || !visible.contains(pointOf(id))) {
            continue;
        }
        if (element.as<Signal>() != nullptr) {
            drawSignal(painter, theme, id);
        } else if (element.as<Switch>() != nullptr) {
            drawSwitch(painter, theme, id);
        } else if (element.is<DistantSignal>()) {
            drawDistantSignal(painter, theme, id);
        } else if (element.as<TrackEnd>() != nullptr) {
            painter.fillRect(QRectF(pointOf(id) - QPointF(1, m_unit), QSizeF(2, 2 * m_unit)), theme.track);
        }
    }
    for (const Badge& badge : badges()) {
        drawBadge(painter, theme, badge);
    }
}

void TrackScene::drawTrack(QPainter& painter, const Theme& theme) const
{
    std::array<QList<QLineF>, Looks> lines;
    for (const Stroke& stroke : m_sheet.strokes()) {
        lines[lookOf(m_state, stroke)].append({onScreen(stroke.from), onScreen(stroke.to)});
    }
    const double thin = std::max(m_unit * 0.36, 1.5);
    const std::array<QPen, Looks> pens{QPen(withAlpha(theme.track, 120), 1),
                                       QPen(theme.track, thin),
                                       QPen(theme.green, thin * 1.5, Qt::DotLine),
                                       QPen(theme.amber, thin * 1.5, Qt::DotLine),
                                       QPen(theme.green, thin * 1.7),
                                       QPen(theme.red, thin * 2.7)};
    for (std::size_t look = 0; look < Looks; ++look) {
        QPen pen = pens[look];
        pen.setCapStyle(Qt::FlatCap);
        painter.setPen(pen);
        for (QLineF line : lines[look]) {
            // Rectangles are many times as quick to paint, and sharp.
            if (line.dy() == 0 && pen.style() == Qt::SolidLine) {
                const int width = qRound(pen.widthF());
                painter.fillRect(QRect(qRound(line.x1()), qRound(line.y1() - width / 2.0),
                                       qRound(line.x2()) - qRound(line.x1()), width),
                                 pen.color());
            } else {
                painter.drawLine(line);
            }
        }
    }
}

void TrackScene::drawCircuitMarks(QPainter& painter, const Theme& theme) const
{
    for (const auto& [target, point] : anchors()) {
        const auto* circuit = std::get_if<CircuitId>(&target);
        if (circuit == nullptr) {
            continue;
        }
        const published::Circuit& shown = m_state.circuits[*circuit];
        const auto entry = shown.entry;
        const bool isOnRoute = entry && !shown.isOccupied() && shown.lock == published::Circuit::Lock::Route &&
                               m_sheet.shows(m_infrastructure[entry->element].station);
        if (isOnRoute) {
            const double sign = m_place.schematic().rightward[entry->element] == entry->direction ? 1 : -1;
            const QPointF tip = pointOf(entry->element) + QPointF(sign * 2.6 * m_unit, 0);
            if (std::abs(point.y() - tip.y()) < 1 && sign * (point.x() - tip.x()) > -m_unit) {
                painter.setPen(QPen(theme.green, 1.6));
                const double back = -sign * m_unit * 0.8;
                painter.drawPolyline(QPolygonF({point + QPointF(back, -m_unit), point, point + QPointF(back, m_unit)}));
            }
        }
        if (shown.isBlocked) {
            drawCross(painter, theme, point, m_unit);
        } else if (shown.restriction) {
            drawTag(painter, theme, point, QString::number(std::lround(shown.restriction->kmh())));
        }
    }
}

void TrackScene::drawCaptions(QPainter& painter, const Theme& theme) const
{
    const double size = std::clamp(m_scale.height() * 0.7, 10.0, 15.0);
    for (const StationId id : m_infrastructure.stations().ids()) {
        const Station& station = m_infrastructure[id];
        if (const Point caption = m_place.schematic().captions[id]; m_sheet.shows(id) && std::isfinite(caption.y)) {
            setFontSize(painter, size, true);
            const bool fits = painter.fontMetrics().horizontalAdvance(text(station.name)) < 7.5 * m_scale.width();
            painter.setPen(station.fiddleYard ? theme.faint : theme.text);
            const QRectF room = drawTextAt(
                painter, onScreen(m_sheet.map(caption)),
                m_showsNames ? nameOf(station) : text(fits && !station.name.empty() ? station.name : station.code));
            if (!m_state.stations[id].isAutomatic) {
                drawTag(painter, theme, {room.right() + 28, room.center().y()}, say("by hand"));
            }
        }
    }
    setFontSize(painter, std::clamp(m_scale.height() * 0.6, 8.0, 11.0));
    painter.setPen(theme.faint);
    for (const Continuation& each : m_sheet.continuations()) {
        drawTextAt(painter, onScreen(each.at) + QPointF(each.leadsRight ? 3 : -3, 0), text(each.label),
                   each.leadsRight ? Qt::AlignLeft : Qt::AlignRight);
    }
    for (const ElementId id : m_infrastructure.elements().ids()) {
        const auto* reference = m_infrastructure[id].as<ReferencePoint>();
        if (reference != nullptr && m_sheet.shows(m_infrastructure[id].station)) {
            const double width = painter.fontMetrics().horizontalAdvance(text(reference->track)) + 4;
            painter.fillRect(QRectF(pointOf(id) - QPointF(width / 2, m_unit * 0.7), QSizeF(width, m_unit * 1.4)),
                             theme.canvas);
            drawTextAt(painter, pointOf(id), text(reference->track));
        }
    }
}

/// A triangle in the direction in which it applies. At stop it has a bar before it, and a minor one is hollow.
void TrackScene::drawSignal(QPainter& painter, const Theme& theme, ElementId id) const
{
    const Signal& signal = *m_infrastructure[id].as<Signal>();
    const Aspect aspect = m_state.trackSignals[id].aspect;
    const bool isMain = signal.kind == Signal::Kind::Main;
    const double sign = m_place.schematic().rightward[id] == signal.facing ? 1 : -1;
    const double size = m_unit * (isMain ? 1 : 0.8) * (aspect.proceed ? 1.3 : 0.9);
    const QPointF centre = pointOf(id);
    const QColor colour = aspect.proceed ? theme.green : theme.red;
    // A gap in the track sets it off from one of its own colour.
    painter.fillRect(QRectF(centre - QPointF(size + 1.5, m_unit * 0.6), QSizeF(2 * size + 3, m_unit * 1.2)),
                     theme.canvas);
    painter.setPen(isMain ? QPen(Qt::NoPen) : QPen(colour, 1));
    painter.setBrush(isMain ? colour : theme.canvas);
    painter.drawConvexPolygon(
        QPolygonF({centre + QPointF(sign * size * 0.8, 0), centre + QPointF(-sign * size * 0.8, -size),
                   centre + QPointF(-sign * size * 0.8, size)}));
    if (!aspect.proceed) {
        painter.fillRect(QRectF(centre + QPointF(sign * size * 0.9 - 0.8, -size), QSizeF(1.6, 2 * size)), colour);
    }
    if (m_showsNames) {
        setFontSize(painter, 10);
        painter.setPen(theme.faint);
        const QString speed = aspect.speedKmh > 0 ? " · " + QString::number(aspect.speedKmh) : "";
        drawTextAt(painter, centre + QPointF(0, sign * (m_unit + 6)), text(m_infrastructure.nameOf(id)) + speed);
    }
    if (m_state.trackSignals[id].isBlocked) {
        drawCross(painter, theme, centre, m_unit);
    }
}

/// A disc beside the track, amber unless the next main signal is clear by the switches as they lie.
void TrackScene::drawDistantSignal(QPainter& painter, const Theme& theme, ElementId id) const
{
    constexpr int farthest = 500; // Elements. It bounds the walk on an oval.
    const Direction facing = m_infrastructure[id].as<DistantSignal>()->facing;
    std::optional<Heading> at = Heading{id, facing};
    for (int i = 0; at && i < farthest && !m_infrastructure.isMainSignal(*at); ++i) {
        const auto way =
            m_infrastructure.isFacingSwitch(*at) ? m_state.switches[at->element].position : SwitchPosition::Straight;
        at = way ? m_infrastructure.next(*at, *way) : std::nullopt;
    }
    const bool isClear = at && m_infrastructure.isMainSignal(*at) && m_state.trackSignals[at->element].aspect.proceed;
    const double side = m_place.schematic().rightward[id] == facing ? 1 : -1;
    painter.setPen(Qt::NoPen);
    painter.setBrush(isClear ? theme.green : theme.amber);
    painter.drawEllipse(pointOf(id) + QPointF(0, side * m_unit * 0.8), m_unit * 0.42, m_unit * 0.42);
}

/// The leg that is not set has a gap. A dot means that a route locks it, and a square that it is locked by hand.
void TrackScene::drawSwitch(QPainter& painter, const Theme& theme, ElementId id) const
{
    const published::Switch& shown = m_state.switches[id];
    const QPointF centre = pointOf(id);
    if (shown.isLocked) {
        painter.setPen(QPen(theme.canvas, 1));
        painter.setBrush(theme.text);
        painter.drawEllipse(centre, m_unit * 0.55, m_unit * 0.55);
    }
    if (shown.isLockedByHand) {
        painter.setPen(QPen(theme.amber, 2));
        painter.setBrush(Qt::NoBrush);
        painter.drawRect(QRectF(centre - QPointF(m_unit, m_unit), QSizeF(2 * m_unit, 2 * m_unit)));
    }
    if (m_showsNames && (!m_infrastructure[id].as<Switch>()->isOfSlip || m_infrastructure[id].name.ends_with('a'))) {
        const ElementId leg = pick(m_infrastructure[id].as<Switch>()->legs, SwitchPosition::Diverging);
        const Direction outward =
            m_infrastructure.leavesSection({leg, Direction::Up}) ? Direction::Down : Direction::Up;
        auto beyond = m_infrastructure.next({leg, outward});
        const bool divergesDown = beyond && pointOf(beyond->element).y() > centre.y();
        setFontSize(painter, 9);
        painter.setPen(theme.track);
        drawTextAt(painter, centre + QPointF(0, (divergesDown ? -1 : 1) * (m_unit + 4)),
                   text(m_infrastructure.nameOf(id)));
    }
    if (shown.hasFailed) {
        drawTag(painter, theme, centre, "!");
    } else if (shown.isBlocked) {
        drawCross(painter, theme, centre, m_unit);
    }
}

void TrackScene::drawBadge(QPainter& painter, const Theme& theme, const Badge& badge) const
{
    const QRectF& box = badge.box;
    const double nose = badge.leadsRight ? box.right() : box.left();
    const double neck = nose + (badge.leadsRight ? -5 : 5);
    const double tail = badge.leadsRight ? box.left() : box.right();
    const bool isSelected = m_place.selectedVehicle() == badge.vehicle;
    painter.setPen(isSelected ? QPen(theme.text, 2) : QPen(theme.canvas, 1));
    painter.setBrush(QColor(0xc62828));
    painter.drawConvexPolygon(QPolygonF(
        {{nose, box.center().y()}, {neck, box.top()}, {tail, box.top()}, {tail, box.bottom()}, {neck, box.bottom()}}));
    painter.setPen(Qt::white);
    painter.setFont(m_badgeFont);
    drawTextAt(painter, {(neck + tail) / 2, box.center().y()}, badge.words);
}

} // namespace raillab
