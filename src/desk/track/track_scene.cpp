#include "raillab/desk/track/track_scene.h"

#include "raillab/desk/track/track_names.h"
#include "raillab/desk/widgets/chart.h"

namespace raillab {
namespace {

void drawCross(QPainter& painter, const Theme& theme, QPointF centre, double size)
{
    for (const auto& [colour, width] : {std::pair(theme.canvas, 4.5), {theme.amber, 2.0}}) {
        painter.setPen(QPen(colour, width, Qt::SolidLine, Qt::RoundCap));
        painter.drawLine(centre - QPointF(size, size), centre + QPointF(size, size));
        painter.drawLine(centre - QPointF(size, -size), centre + QPointF(size, -size));
    }
}

} // namespace

TrackScene::TrackScene(const Workplace& place, const ScreenSheet& screen, const QFont& font)
    : TrackScene(place.infrastructure(), place.state(), screen)
{
    m_trains.emplace(place, screen, font);
}

TrackScene::TrackScene(const Infrastructure& infrastructure, const LabState& state, const ScreenSheet& screen)
    : m_state(state), m_infrastructure(infrastructure), m_screen(screen), m_sheet(screen.sheet), m_unit(screen.unit())
{
}

std::vector<TrackScene::Anchor> TrackScene::anchors() const
{
    std::vector<Anchor> anchors;
    for (const ElementId id : m_infrastructure.elements().ids()) {
        const Element& element = m_infrastructure[id];
        if (m_sheet.shows(element.station) &&
            (element.as<Signal>() != nullptr || element.as<Switch>() != nullptr || element.as<TrackEnd>() != nullptr)) {
            anchors.push_back({id, m_screen.pointOf(id)});
        }
    }
    for (const StationId id : m_infrastructure.stations().ids()) {
        if (const Point caption = m_screen.schematic.captions[id]; m_sheet.shows(id) && std::isfinite(caption.y)) {
            anchors.push_back({id, m_screen.fromSchematic(caption)});
        }
    }
    for (const Continuation& each : m_sheet.continuations()) {
        if (each.end && m_infrastructure[*each.end].as<Joint>() != nullptr) {
            anchors.push_back({*each.end, m_screen.fromSheet(each.at) + QPointF(each.leadsRight ? 14 : -14, 0)});
        }
    }
    for (const TrainLabels::Label& label :
         m_trains ? std::span(m_trains->all()) : std::span<const TrainLabels::Label>()) {
        anchors.push_back({label.vehicle, label.box.center()});
    }
    std::map<CircuitId, QLineF> longest;
    for (const Stroke& stroke : m_sheet.strokes()) {
        const QLineF line(m_screen.fromSheet(stroke.from), m_screen.fromSheet(stroke.to));
        longest[stroke.circuit] = line.dx() > longest[stroke.circuit].dx() ? line : longest[stroke.circuit];
    }
    for (const auto& [circuit, line] : longest) {
        anchors.push_back({circuit, line.pointAt(0.7)});
    }
    return anchors;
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
    if (const auto train = trainAt(point); train && nearest > m_unit * 0.7) {
        return *train;
    }
    for (const Stroke& stroke : best ? std::span<const Stroke>() : m_sheet.strokes()) {
        if (const double distance = distanceTo(point, {m_screen.fromSheet(stroke.from), m_screen.fromSheet(stroke.to)});
            distance < nearest) {
            best = stroke.circuit;
            nearest = distance;
        }
    }
    return best;
}

std::optional<VehicleId> TrackScene::trainAt(QPointF point) const
{
    const TrainLabels::Label* label = m_trains ? m_trains->at(point) : nullptr;
    return label != nullptr ? std::optional(label->vehicle) : std::nullopt;
}

std::vector<ElementId> TrackScene::coveredBy(VehicleId vehicle) const
{
    std::vector<ElementId> covered;
    for (const auto& [target, point] : anchors()) {
        const auto* id = std::get_if<ElementId>(&target);
        if (id != nullptr && !m_infrastructure[*id].is<Joint>() && !m_infrastructure[*id].is<TrackEnd>() &&
            trainAt(point) == vehicle) {
            covered.push_back(*id);
        }
    }
    return covered;
}

void TrackScene::draw(QPainter& painter, const Theme& theme) const
{
    const TrackLooks looks(m_infrastructure, m_state);
    drawPlatforms(painter, theme);
    drawTrack(painter, theme, looks);
    drawRouteArrows(painter, theme, looks);
    TrackNames(m_infrastructure, m_state, m_screen, painter, theme).draw();
    drawCircuitMarks(painter, theme);

    const QRectF visible = QRectF(painter.viewport()).adjusted(-40, -40, 40, 40);
    for (const ElementId id : m_infrastructure.elements().ids()) {
        const Element& element = m_infrastructure[id];
        if (!m_sheet.shows(element.station) || !visible.contains(m_screen.pointOf(id))) {
            continue;
        }
        if (element.as<Signal>() != nullptr) {
            drawSignal(painter, theme, id);
        } else if (element.as<Switch>() != nullptr) {
            drawSwitch(painter, theme, id);
        } else if (element.is<DistantSignal>()) {
            drawDistantSignal(painter, theme, id);
        } else if (element.as<TrackEnd>() != nullptr) {
            painter.fillRect(QRectF(m_screen.pointOf(id) - QPointF(1, m_unit), QSizeF(2, 2 * m_unit)), theme.track);
        }
    }
    if (m_trains) {
        m_trains->draw(painter, theme);
    }
}

void TrackScene::drawTrack(QPainter& painter, const Theme& theme, const TrackLooks& looks) const
{
    std::array<QList<QLineF>, TrackLooks::Count> lines;
    for (const Stroke& stroke : m_sheet.strokes()) {
        if (const published::Circuit& circuit = m_state.circuits[stroke.circuit];
            circuit.isBlocked || circuit.restriction) {
            painter.setPen(
                QPen(withAlpha(theme.amber, circuit.isBlocked ? 110 : 50), m_unit * 1.7, Qt::SolidLine, Qt::FlatCap));
            painter.drawLine(m_screen.fromSheet(stroke.from), m_screen.fromSheet(stroke.to));
        }
        lines[looks.of(stroke)].append({m_screen.fromSheet(stroke.from), m_screen.fromSheet(stroke.to)});
    }
    const double thin = std::max(m_unit * 0.36, 1.5);
    const std::array<QPen, TrackLooks::Count> pens{QPen(withAlpha(theme.track, 120), 1),
                                                   QPen(theme.track, thin),
                                                   QPen(theme.green, thin * 1.5, Qt::DotLine),
                                                   QPen(theme.amber, thin * 1.5, Qt::DotLine),
                                                   QPen(theme.green, thin * 1.7),
                                                   QPen(theme.red, thin * 2.7)};
    for (std::size_t look = 0; look < TrackLooks::Count; ++look) {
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

void TrackScene::drawRouteArrows(QPainter& painter, const Theme& theme, const TrackLooks& looks) const
{
    std::map<CircuitId, QLineF> longestOnRoute;
    for (const Stroke& stroke : m_sheet.strokes()) {
        if (stroke.from.y == stroke.to.y && looks.of(stroke) == TrackLooks::OnRoute) {
            const QLineF line(m_screen.fromSheet(stroke.from), m_screen.fromSheet(stroke.to));
            longestOnRoute[stroke.circuit] =
                std::max(longestOnRoute[stroke.circuit], line, [](QLineF a, QLineF b) { return a.dx() < b.dx(); });
        }
    }
    painter.setPen(QPen(theme.green, 1.6));
    for (const auto& [circuit, line] : longestOnRoute) {
        if (const auto entry = m_state.circuits[circuit].entry;
            entry && line.dx() > 3 * m_unit && !m_infrastructure.isOutside(entry->element)) {
            const QPointF tip = line.pointAt(0.78); // A track's number is in its middle.
            const double back = -m_screen.senseOf(*entry) * m_unit * 0.8;
            painter.drawPolyline(QPolygonF({tip + QPointF(back, -m_unit), tip, tip + QPointF(back, m_unit)}));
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
        if (shown.isBlocked) {
            drawCross(painter, theme, point, m_unit);
        } else if (shown.restriction) {
            drawTag(painter, theme, point, QString::number(std::lround(shown.restriction->kmh())));
        }
    }
}

/// Beside each track at which passenger trains can stop. Where tracks lie close, only a halt has one.
void TrackScene::drawPlatforms(QPainter& painter, const Theme& theme) const
{
    for (const StationId station : m_infrastructure.stations().ids()) {
        const auto& elements = m_infrastructure.elementsOf(station);
        if (!m_sheet.shows(station) || m_infrastructure[station].fiddleYard ||
            (!m_screen.hasRoomForNames() &&
             std::ranges::any_of(elements, [&](ElementId id) { return m_infrastructure.isSwitch(id); }))) {
            continue;
        }
        std::set<CircuitId> withStop;
        for (const ElementId id : elements) {
            if (const auto* stop = m_infrastructure[id].as<StoppingPosition>();
                stop != nullptr && stop->traffic == Traffic::Passenger) {
                withStop.insert(m_infrastructure.circuitAhead({id, stop->facing}));
            }
        }
        for (const ElementId id : elements) {
            if (m_infrastructure[id].is<ReferencePoint>() &&
                withStop.contains(m_infrastructure.circuitAhead({id, Direction::Up}))) {
                const double half = 0.9 * m_screen.scale.width();
                painter.fillRect(
                    QRectF(m_screen.pointOf(id) + QPointF(-half, m_unit * 0.95), QSizeF(2 * half, m_unit * 0.7)),
                    withAlpha(theme.accent, 90));
            }
        }
    }
}

/// A triangle in the direction in which it applies. At stop it has a bar before it, and a minor one is hollow.
void TrackScene::drawSignal(QPainter& painter, const Theme& theme, ElementId id) const
{
    const Signal& signal = *m_infrastructure[id].as<Signal>();
    const Aspect aspect = m_state.trackSignals[id].aspect;
    const bool isMain = signal.kind == Signal::Kind::Main;
    const double sign = m_screen.senseOf({id, signal.facing});
    const double size = m_unit * (isMain ? 1 : 0.8) * (aspect.proceed ? 1.3 : 0.9);
    const QPointF centre = m_screen.pointOf(id);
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
    if (m_state.trackSignals[id].isBlocked) {
        drawCross(painter, theme, centre, m_unit);
    }
}

/// A disc beside the track, amber unless the next main signal is clear by the switches as they lie.
void TrackScene::drawDistantSignal(QPainter& painter, const Theme& theme, ElementId id) const
{
    const Direction facing = m_infrastructure[id].as<DistantSignal>()->facing;
    const auto main =
        mainSignalAhead(m_infrastructure, {id, facing}, [&](ElementId toe) { return m_state.switches[toe].position; });
    const bool isClear = main && m_state.trackSignals[*main].aspect.proceed;
    const double side = m_screen.senseOf({id, facing});
    painter.setPen(Qt::NoPen);
    painter.setBrush(isClear ? theme.green : theme.amber);
    painter.drawEllipse(m_screen.pointOf(id) + QPointF(0, side * m_unit * 0.8), m_unit * 0.42, m_unit * 0.42);
}

/// The leg that is not set has a gap. A dot means that a route locks it, and a square that it is locked by hand.
void TrackScene::drawSwitch(QPainter& painter, const Theme& theme, ElementId id) const
{
    const published::Switch& shown = m_state.switches[id];
    const QPointF centre = m_screen.pointOf(id);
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
    if (shown.hasFailed) {
        drawTag(painter, theme, centre, "!");
    } else if (shown.isBlocked) {
        drawCross(painter, theme, centre, m_unit);
    }
}

} // namespace raillab
