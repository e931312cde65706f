#include "raillab/desk/track/track_scene.h"

#include "raillab/desk/track/track_names.h"
#include "raillab/desk/widgets/chart.h"

namespace raillab {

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
    TrackSymbols symbols(m_infrastructure, m_state, painter, theme, m_unit);
    drawPlatforms(painter, theme);
    drawTrack(painter, symbols, looks);
    drawRouteArrows(painter, theme, looks);
    TrackNames(m_infrastructure, m_state, m_screen, painter, theme).draw();
    drawCircuitMarks(painter, theme, symbols);
    drawSymbols(painter, symbols);
    if (m_trains) {
        m_trains->draw(painter, theme);
    }
}

/// An overview has only the signals that are clear, and what is blocked or has failed.
void TrackScene::drawSymbols(const QPainter& painter, TrackSymbols& symbols) const
{
    const QRectF visible = QRectF(painter.viewport()).adjusted(-40, -40, 40, 40);
    const auto standsOut = [&](ElementId id) {
        const published::Signal& signal = m_state.trackSignals[id];
        const published::Switch& toe = m_state.switches[id];
        return signal.aspect.proceed || signal.isBlocked || toe.hasFailed || toe.isBlocked || toe.isLockedByHand;
    };
    bool showsInvented = false;
    for (const ElementId id : m_infrastructure.elements().ids()) {
        const Element& element = m_infrastructure[id];
        if (TrackSymbols::hasSymbol(element) && m_sheet.shows(element.station) &&
            (!m_screen.isOverview() || standsOut(id)) && visible.contains(m_screen.pointOf(id))) {
            symbols.draw(id, m_screen.pointOf(id), {m_screen.senseOf({id, Direction::Up}), 0});
            showsInvented = showsInvented || TrackSymbols::isMarkedInvented(element);
        }
    }
    if (showsInvented) {
        symbols.drawLegend({8, 10});
    }
}

void TrackScene::drawTrack(QPainter& painter, const TrackSymbols& symbols, const TrackLooks& looks) const
{
    const QRectF visible = QRectF(painter.viewport()).adjusted(-10, -10, 10, 10);
    std::array<QList<QLineF>, TrackLooks::Count> lines;
    for (const Stroke& stroke : m_sheet.strokes()) {
        const QLineF line(m_screen.fromSheet(stroke.from), m_screen.fromSheet(stroke.to));
        if (line.x2() < visible.left() || line.x1() > visible.right()) {
            continue;
        }
        if (const auto pen = symbols.penOfRestriction(stroke.circuit)) {
            painter.setPen(*pen);
            painter.drawLine(line);
        }
        lines[looks.of(stroke)].append(line);
    }
    for (std::uint8_t look = 0; look < TrackLooks::Count; ++look) {
        QPen pen = symbols.penOf(TrackLooks::Look{look});
        if (look == TrackLooks::Vacant && m_screen.isOverview()) {
            pen.setWidth(1);
        }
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

void TrackScene::drawCircuitMarks(QPainter& painter, const Theme& theme, TrackSymbols& symbols) const
{
    if (std::ranges::none_of(m_state.circuits, [](const auto& each) { return each.isBlocked || each.restriction; })) {
        return;
    }
    for (const auto& [target, point] : anchors()) {
        const auto* circuit = std::get_if<CircuitId>(&target);
        if (circuit == nullptr) {
            continue;
        }
        const published::Circuit& shown = m_state.circuits[*circuit];
        if (shown.isBlocked) {
            symbols.drawCross(point);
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

} // namespace raillab
