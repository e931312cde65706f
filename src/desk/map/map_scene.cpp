#include "raillab/desk/map/map_scene.h"

#include "raillab/desk/widgets/chart.h"
#include "raillab/desk/widgets/words.h"

namespace raillab {
namespace {

constexpr int mapNameSize = 11;
constexpr int mapNumberSize = 10;

/// Beside the point on any side, and then the same further off.
std::optional<QRectF> placeNear(Labeller& labeller, QPointF point, QSizeF size, std::initializer_list<double> gaps)
{
    std::vector<Point> centres;
    for (const double gap : gaps) {
        for (const auto& [x, y] :
             std::array<Point, 8>{{{1, 0}, {-1, 0}, {1, 1}, {-1, -1}, {1, -1}, {-1, 1}, {0, -1}, {0, 1}}}) {
            const double away = x != 0 && y != 0 ? gap / 2 : gap;
            centres.push_back({point.x() + x * (size.width() / 2 + away), point.y() + y * (size.height() / 2 + away)});
        }
    }
    const auto centre = labeller.place({size.width(), size.height()}, centres);
    return centre ? std::optional(QRectF({centre->x - size.width() / 2, centre->y - size.height() / 2}, size))
                  : std::nullopt;
}

/// One that keeps its labels within the window, and off the scale bar and the credit.
Labeller labellerWithin(QSizeF window)
{
    const Point size{window.width(), window.height() - MapScene::footer};
    Labeller labeller;
    for (const auto& [x, y] : std::array<Point, 4>{{{-0.5, 0.5}, {1.5, 0.5}, {0.5, -0.5}, {0.5, 1.5}}}) {
        labeller.addSymbol({{x * size.x, y * size.y}, size});
    }
    labeller.addSymbol({{70, 14}, {140, 28}});
    return labeller;
}

} // namespace

MapScene::MapScene(const Workplace& place, const TrackMap& map, const Frame& frame, const QFont& font)
    : m_place(place), m_map(map), m_frame(frame), m_font(font)
{
    findTracks();
    findSymbols();
    placeNames();
}

QPointF MapScene::onScreen(Point point) const
{
    return m_frame.origin + QPointF(point.x, point.y) * m_frame.scale;
}

QRectF MapScene::surroundings() const
{
    return QRectF({}, m_frame.window).adjusted(-10, -10, 10, 10);
}

double MapScene::unit() const
{
    return std::clamp(m_frame.scale * 3, 3.2, 8.0); // Tracks lie about 4.5 m apart.
}

QFont MapScene::fontOf(int pixels) const
{
    QFont font = m_font;
    font.setPixelSize(pixels);
    font.setBold(true);
    return font;
}

void MapScene::findTracks()
{
    for (const auto& [stroke, points] : m_map.lines()) {
        if (!QRectF(onScreen(stroke.from), onScreen(stroke.to)).adjusted(-1, -1, 1, 1).intersects(surroundings())) {
            continue;
        }
        QPolygonF line;
        for (const Point& each : points) {
            // Points that lie on top of each other only cost time.
            if (line.empty() || &each == &points.back() || (onScreen(each) - line.back()).manhattanLength() > 3) {
                line << onScreen(each);
            }
        }
        m_tracks.push_back({&stroke, line});
    }
}

void MapScene::findSymbols()
{
    const Infrastructure& infrastructure = m_place.infrastructure();
    for (const ElementId id : infrastructure.elements().ids()) {
        const bool isShown = m_frame.scale >= scaleOfSymbols && TrackSymbols::hasSymbol(infrastructure[id]);
        if (const auto at = isShown ? m_map.positionOf({id, Direction::Up}) : std::nullopt;
            at && surroundings().contains(onScreen(at->point))) {
            m_symbols.push_back({id, onScreen(at->point), {at->ahead.x, at->ahead.y}});
        }
    }
}

void MapScene::placeNames()
{
    const Infrastructure& infrastructure = m_place.infrastructure();
    Labeller labeller = labellerWithin(m_frame.window);
    for (const Track& track : m_tracks) {
        for (qsizetype i = 1; i < track.line.size(); ++i) {
            const auto [left, right] = std::ranges::minmax({track.line[i - 1], track.line[i]}, {}, &QPointF::x);
            labeller.addTrack(plainPoint(left), plainPoint(right));
        }
    }
    for (const StationId id : stationsBySize(infrastructure)) {
        if (const auto point = m_map.pointOf(id); point && surroundings().contains(onScreen(*point))) {
            m_names.push_back({id, onScreen(*point)});
            labeller.addSymbol({plainPoint(onScreen(*point)), {4, 4}});
        }
    }
    const QFontMetricsF metrics(fontOf(mapNameSize));
    for (Name& name : m_names) {
        const QSizeF size(metrics.horizontalAdvance(shortNameOf(infrastructure[name.station])) + 4, mapNameSize + 2);
        name.box = placeNear(labeller, name.point, size, {5});
    }
}

std::optional<TrackMap::Position> MapScene::headOf(VehicleId vehicle) const
{
    return m_map.positionOn(m_place.state().routeLists[vehicle], m_place.state().cabs[vehicle].position);
}

/// A number may cover a station's name if there is no other place, but is never left out.
std::vector<TrainLabels::Label> MapScene::trainLabels() const
{
    Labeller labeller = labellerWithin(m_frame.window);
    Labeller amongTrains = labeller;
    for (const Name& name : m_names) {
        if (name.box) {
            labeller.addSymbol({plainPoint(name.box->center()), {name.box->width(), name.box->height()}});
        }
    }
    std::vector<TrainLabels::Label> labels;
    for (const VehicleId vehicle : m_place.state().vehicles()) {
        if (const auto head = headOf(vehicle); head && surroundings().contains(onScreen(head->point))) {
            const QString words = TrainLabels::wordsOf(m_place, vehicle);
            const QSizeF size(QFontMetricsF(fontOf(mapNumberSize)).horizontalAdvance(words) + 9, mapNumberSize + 4);
            const QPointF point = onScreen(head->point);
            auto box = placeNear(labeller, point, size, {8, 22, 40});
            box = box ? box : placeNear(amongTrains, point, size, {8, 22, 40});
            labels.push_back({vehicle, words, box.value_or(QRectF(point, size)), head->ahead.x >= 0});
            for (Labeller* each : {&labeller, &amongTrains}) {
                each->addSymbol({plainPoint(labels.back().box.center()), {size.width(), size.height()}});
            }
        }
    }
    return labels;
}

std::optional<QPointF> MapScene::pointOf(Target target) const
{
    const auto pointAt = [](std::optional<TrackMap::Position> at) {
        return at ? std::optional(at->point) : std::nullopt;
    };
    const auto point = std::visit(Overloaded{[&](StationId id) { return m_map.pointOf(id); },
                                             [&](VehicleId id) { return pointAt(headOf(id)); },
                                             [&](ElementId id) { return pointAt(m_map.positionOf({id})); },
                                             [](CircuitId /*id*/) { return std::optional<Point>(); }},
                                  target);
    return point ? std::optional(onScreen(*point)) : std::nullopt;
}

std::optional<Target> MapScene::targetAt(QPointF point) const
{
    std::optional<Target> best;
    double nearest = unit() + 4;
    const auto offer = [&](Target target, QPointF centre, std::optional<QRectF> box) {
        // A dot that another's label covers can still be hit in its middle.
        if (const double distance = std::min(QLineF(point, centre).length(), box && box->contains(point) ? 3 : nearest);
            distance < nearest) {
            best = target;
            nearest = distance;
        }
    };
    for (const TrainLabels::Label& label : trainLabels()) {
        offer(label.vehicle, pointOf(label.vehicle).value(), label.box);
    }
    for (const auto& [station, centre, box] : m_names) {
        offer(station, centre, box);
    }
    for (const Symbol& symbol : m_symbols) {
        if (!m_place.infrastructure()[symbol.element].is<DistantSignal>()) {
            offer(symbol.element, symbol.point, std::nullopt);
        }
    }
    return best;
}

void MapScene::draw(QPainter& painter, const Theme& theme) const
{
    const Infrastructure& infrastructure = m_place.infrastructure();
    TrackSymbols symbols(infrastructure, m_place.state(), painter, theme, unit());
    drawTrack(painter, theme, symbols);
    for (const auto& [element, point, up] : m_symbols) {
        if (infrastructure[element].is<Switch>()) {
            painter.fillRect(QRectF(point - QPointF(1.5, 1.5), QSizeF(3, 3)), theme.faint);
        }
        symbols.draw(element, point, up);
    }
    drawNames(painter, theme);
    drawTrains(painter, theme);
    drawScaleBar(painter, theme);
    if (std::ranges::any_of(m_symbols, [&](const Symbol& each) {
            return TrackSymbols::isMarkedInvented(infrastructure[each.element]);
        })) {
        symbols.drawLegend({10, 36});
    }
}

void MapScene::drawTrack(QPainter& painter, const Theme& theme, const TrackSymbols& symbols) const
{
    const TrackLooks looks(m_place.infrastructure(), m_place.state());
    std::array<std::vector<const QPolygonF*>, TrackLooks::Count> lines;
    for (const auto& [stroke, line] : m_tracks) {
        if (const auto pen = symbols.penOfRestriction(stroke->circuit)) {
            painter.setPen(*pen);
            painter.drawPolyline(line);
        }
        lines.at(looks.of(*stroke)).push_back(&line);
    }
    for (std::uint8_t look = 0; look < TrackLooks::Count; ++look) {
        // A pen of one pixel is many times as quick as a wider one, and keeps close tracks apart.
        painter.setPen(look == TrackLooks::Vacant ? QPen(theme.faint, 1) : symbols.penOf(TrackLooks::Look{look}));
        for (const QPolygonF* line : lines.at(look)) {
            painter.drawPolyline(*line);
        }
    }
}

void MapScene::drawNames(QPainter& painter, const Theme& theme) const
{
    painter.setFont(fontOf(mapNameSize));
    painter.setPen(QPen(theme.text, 1));
    painter.setBrush(theme.canvas);
    for (const auto& [station, point, box] : m_names) {
        if (box) {
            painter.fillRect(*box, withAlpha(theme.canvas, 190));
            drawTextAt(painter, box->center(), shortNameOf(m_place.infrastructure()[station]));
        }
    }
    for (const Name& name : m_names) {
        painter.drawEllipse(name.point, 2.5, 2.5);
    }
}

/// An arrow at the head of each, with a line to its number.
void MapScene::drawTrains(QPainter& painter, const Theme& theme) const
{
    painter.setFont(fontOf(mapNumberSize));
    for (const TrainLabels::Label& label : trainLabels()) {
        const auto [head, way] = headOf(label.vehicle).value();
        const QPointF point = onScreen(head);
        const QPointF ahead = QPointF(way.x, way.y) * 5;
        const QPointF aside = QPointF(-way.y, way.x) * 4;
        painter.setPen(QPen(theme.red, 1));
        painter.drawLine(point, label.box.center());
        painter.setPen(QPen(theme.canvas, 1));
        painter.setBrush(theme.text);
        painter.drawConvexPolygon(QPolygonF({point + ahead, point - ahead + aside, point - ahead - aside}));
        label.draw(painter, theme, m_place.selectedVehicle() == label.vehicle);
    }
}

/// The longest of 1, 2 or 5 times a power of ten that fits.
void MapScene::drawScaleBar(QPainter& painter, const Theme& theme) const
{
    const double most = 120 / m_frame.scale;
    const double power = std::pow(10, std::floor(std::log10(most)));
    const long length = std::lround(power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1));
    const QRectF bar(10, 20, static_cast<double>(length) * m_frame.scale, 2);
    painter.fillRect(bar.adjusted(-4, -16, 4, 4), withAlpha(theme.canvas, 190));
    for (const QRectF& part : {bar, QRectF(bar.left(), 16, 1, 5), QRectF(bar.right() - 1, 16, 1, 5)}) {
        painter.fillRect(part, theme.faint);
    }
    setFontSize(painter, 10);
    painter.setPen(theme.faint);
    drawTextAt(painter, {bar.center().x(), 11},
               length < 1000 ? QString::number(length) + " m" : QString::number(length / 1000) + " km");
}

} // namespace raillab
