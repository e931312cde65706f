#include "raillab/desk/editor/track/page_scene.h"

#include "raillab/desk/widgets/chart.h"
#include "raillab/desk/widgets/words.h"
#include "raillab/diagram/labeller.h"

namespace raillab {
namespace {

/// In pixels of a column: from here on, signals are shown, then their names, and then all else.
constexpr double columnForSignals = 4;
constexpr double columnForNames = 9;
constexpr double columnForAll = 13;

QPointF toTheRight(QPointF ahead)
{
    return {-ahead.y(), ahead.x()};
}

void paintArrowhead(QPainter& painter, QPointF centre, QPointF ahead, double size)
{
    const QPointF tip = ahead * size * 0.8;
    const QPointF side = toTheRight(ahead) * size * 0.8;
    painter.drawConvexPolygon(QPolygonF({centre + tip, centre - tip - side, centre - tip + side}));
}

void paintBoxed(QPainter& painter, const Theme& theme, QPointF centre, const QString& words, const QColor& colour)
{
    QRectF box(0, 0, painter.fontMetrics().horizontalAdvance(words) + 5, painter.fontMetrics().height() - 1);
    box.moveCenter(centre);
    painter.setPen(QPen(colour, 1));
    painter.setBrush(theme.canvas);
    painter.drawRoundedRect(box, 2, 2);
    drawTextAt(painter, centre, words);
}

/// At the first of the places that is free, if any is.
void paintName(QPainter& painter, Labeller& labeller, const QString& words, std::initializer_list<QPointF> places)
{
    std::vector<Point> centres;
    std::ranges::transform(places, std::back_inserter(centres), plainPoint);
    const Point size{painter.fontMetrics().horizontalAdvance(words) + 2.0, painter.fontMetrics().height() - 3.0};
    if (const auto centre = labeller.place(size, centres)) {
        drawTextAt(painter, {centre->x, centre->y}, words);
    }
}

} // namespace

PageScene::PageScene(const DrawingBoard& board, const PageView& view)
    : m_board(board), m_layout(board.layout()), m_view(view), m_unit(std::clamp(view.column * 0.33, 2.5, 8.0))
{
    const PageBox shown = view.shown();
    Table<StationId, PageBox> cores(m_layout.stations.size());
    for (const SectionId id : m_layout.sections.ids()) {
        const Section& section = m_layout.sections[id];
        PageBox box;
        box.cover(section.outline);
        if (box.high.x >= shown.low.x - 2 && box.low.x <= shown.high.x + 2 && box.high.y >= shown.low.y - 2 &&
            box.low.y <= shown.high.y + 2) {
            m_sections.push_back(id);
        }
        for (std::size_t index = section.first.index(); index <= section.last.index(); ++index) {
            const ElementId each(index);
            if (m_layout.elements[each].is<ReferencePoint>()) {
                cores[m_layout.elements[each].station].cover(pointOf(m_layout, each));
            }
            if (!m_sections.empty() && m_sections.back() == id && isShown(each) &&
                shown.holds(pointOf(m_layout, each), 2)) {
                m_symbols.push_back(each);
            }
        }
    }
    const auto boxes = boxesOfStations(m_layout);
    for (const StationId id : boxes.ids()) {
        if (const PageBox& box = cores[id].empty() ? boxes[id] : cores[id]; !box.empty()) {
            m_captions.emplace_back(id, view.onScreen({box.middle().x, box.low.y}) - QPointF(0, 14 + 3.6 * m_unit));
        }
    }
}

bool PageScene::isShown(ElementId id) const
{
    const Element& element = m_layout.elements[id];
    if (const auto* landmark = element.as<Landmark>(); landmark != nullptr && landmark->kind == Landmark::Kind::Bend) {
        return false;
    }
    if (element.is<SwitchLeg>() || element.is<Joint>()) { // One of them stands for all that meet at a point.
        const ElementId partner =
            element.is<Joint>() ? element.as<Joint>()->partner : element.as<SwitchLeg>()->setting.toe;
        return !coincide(pointOf(m_layout, id), pointOf(m_layout, partner)) || (element.is<Joint>() && id < partner);
    }
    const bool isMajor = endsSection(element) || element.is<Signal>();
    // A sign is as wide as two signals, and would cover those beside it.
    const double least = isMajor                                                 ? columnForSignals
                         : element.is<ReferencePoint>()                          ? columnForNames
                         : element.is<SpeedSign>() || element.is<CircuitLabel>() ? 2 * columnForAll
                                                                                 : columnForAll;
    return m_view.column >= least || m_board.selection().elements.contains(element.address);
}

QPointF PageScene::aheadOf(ElementId id) const
{
    const Point way = bearingOf(m_layout, id);
    const QPointF stretched(way.x, way.y * PageView::laneShare);
    return stretched.isNull() ? QPointF(1, 0) : stretched / std::hypot(stretched.x(), stretched.y());
}

QPointF PageScene::symbolOf(ElementId id) const
{
    const Element& element = m_layout.elements[id];
    // A signal stands to the right of its trains.
    const bool isBeside = element.is<Signal>() || element.is<DistantSignal>();
    const double side = isBeside ? 1.35 : element.is<Gradient>() || element.is<CircuitLabel>() ? 1.9 : 0;
    const double back = element.is<StoppingPosition>() ? 1.1 : 0; // Clear of the signal's axle counter.
    return m_view.onScreen(pointOf(m_layout, id)) + (toTheRight(aheadOf(id)) * side - aheadOf(id) * back) * m_unit;
}

Selection PageScene::pick(QPointF point) const
{
    const auto distance = [&](ElementId id) { return QLineF(point, symbolOf(id)).length(); };
    if (const auto nearest = std::ranges::min_element(m_symbols, {}, distance);
        nearest != m_symbols.end() && distance(*nearest) < m_unit + 2) {
        const auto* leg = m_layout.elements[*nearest].as<SwitchLeg>();
        return Selection::of(m_layout, leg != nullptr ? leg->setting.toe : *nearest);
    }
    std::pair<double, std::optional<SectionId>> best{8, std::nullopt};
    for (const SectionId id : m_sections) {
        const QPolygonF line = lineOf(m_layout.sections[id].outline);
        for (qsizetype i = 1; i < line.size(); ++i) {
            best = std::min(best, {distanceTo(point, {line[i - 1], line[i]}), id});
        }
    }
    if (best.second) {
        return Selection::of(m_layout, *best.second);
    }
    for (const auto& [station, centre] : m_captions) {
        const double reach = 12 + 4.0 * static_cast<double>(m_layout.stations[station].name.size());
        if (std::abs(point.x() - centre.x()) < reach && std::abs(point.y() - centre.y()) < 11) {
            return Selection::of(m_layout, station);
        }
    }
    return {};
}

QPolygonF PageScene::lineOf(const Outline& outline, Point shift) const
{
    QPolygonF line;
    std::ranges::for_each(outline, [&](const OutlinePoint& each) { line << m_view.onScreen(each.point + shift); });
    return line;
}

void PageScene::paintGrid(QPainter& painter, const Theme& theme) const
{
    if (m_view.column < 7) {
        return;
    }
    const auto [low, high] = m_view.shown();
    for (long lane = std::lround(low.y); lane <= std::lround(high.y); ++lane) {
        for (long column = std::lround(low.x); column <= std::lround(high.x); ++column) {
            const QPointF dot = m_view.onScreen({static_cast<double>(column), static_cast<double>(lane)});
            painter.fillRect(QRect(dot.toPoint() - QPoint(1, 1), QSize(2, 2)), withAlpha(theme.faint, 60));
        }
    }
}

void PageScene::paintTrack(QPainter& painter, const Theme& theme) const
{
    const double width = std::clamp(m_unit * 0.45, 1.0, 3.0);
    for (const bool paintsSelected : {true, false}) {
        for (const SectionId id : m_sections) {
            const Element& first = m_layout.elements[m_layout.sections[id].first];
            if (paintsSelected && !m_board.selection().sections.contains(first.address)) {
                continue;
            }
            painter.setPen(
                paintsSelected
                    ? QPen(withAlpha(theme.accent, 130), width + 7, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin)
                    : QPen(m_layout.stations[first.station].fiddleYard ? theme.faint : theme.track, width));
            painter.drawPolyline(lineOf(m_layout.sections[id].outline));
        }
    }
}

void PageScene::paintRoute(QPainter& painter, const Theme& theme, const Route& route) const
{
    const auto paintPath = [&](PathView path, const QPen& pen) {
        painter.setPen(pen);
        for (std::size_t i = 1; i < path.size(); ++i) {
            const Element& from = m_layout.elements[path[i - 1].heading.element];
            const Element& to = m_layout.elements[path[i].heading.element];
            if (!m_board.infrastructure().leavesSection(path[i - 1].heading)) {
                const Outline& outline = m_layout.sections[from.section].outline;
                const auto [low, high] = std::minmax(from.offset, to.offset);
                painter.drawPolyline(lineOf(outline.back().offset > Length() ? partOf(outline, low, high) : outline));
            }
        }
    };
    paintPath(route.path, QPen(theme.green, 5, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    Path overlap{route.path.back()};
    const auto isInOverlap = [&] {
        return std::ranges::count(route.overlap, m_board.infrastructure().circuitAhead(overlap.back().heading),
                                  &RouteSection::circuit) > 0;
    };
    while (!route.overlap.empty() && overlap.size() < m_layout.elements.size() &&
           (overlap.back().at - overlap.front().at <= route.overlap.front().from || isInOverlap()) &&
           extend(m_board.infrastructure(), overlap)) {
    }
    paintPath(overlap, QPen(withAlpha(theme.green, 110), 5, Qt::SolidLine, Qt::FlatCap));
    for (const auto* sections : {&route.sections, &route.overlap}) {
        std::ranges::for_each(*sections, [&](const RouteSection& each) { paintFlank(painter, theme, each.flank); });
    }
}

void PageScene::paintFlank(QPainter& painter, const Theme& theme, const FlankProtection& flank) const
{
    painter.setPen(QPen(theme.amber, 2));
    painter.setBrush(Qt::NoBrush);
    const auto ring = [&](ElementId id) { painter.drawEllipse(symbolOf(id), m_unit + 3, m_unit + 3); };
    std::ranges::for_each(flank.switches, ring, &SwitchSetting::toe);
    std::ranges::for_each(flank.signalsAtStop, ring);
}

void PageScene::paintEnd(QPainter& painter, const Theme& theme, ElementId id) const
{
    const Element& element = m_layout.elements[id];
    const QPointF centre = symbolOf(id);
    const QPointF out = aheadOf(id) * (m_layout.sections[element.section].last == id ? 1 : -1);
    const QPointF across = toTheRight(out) * m_unit;
    painter.setBrush(theme.canvas);
    if (element.is<Switch>()) {
        painter.setPen(Qt::NoPen);
        painter.setBrush(theme.track);
        painter.drawEllipse(centre, m_unit * 0.55, m_unit * 0.55);
    } else if (const auto* end = element.as<TrackEnd>()) {
        painter.setPen(QPen(theme.track, end->kind == TrackEnd::Kind::Bumper ? 3 : 1.5));
        end->kind == TrackEnd::Kind::Bumper       ? painter.drawLine(centre - across, centre + across)
        : end->kind == TrackEnd::Kind::OpenBorder ? paintArrowhead(painter, centre, out, m_unit * 1.1)
                                                  : painter.drawEllipse(centre, m_unit * 0.7, m_unit * 0.7);
    } else {
        const auto* joint = element.as<Joint>();
        const ElementId partner = joint != nullptr ? joint->partner : element.as<SwitchLeg>()->setting.toe;
        painter.setPen(QPen(theme.accent, 1.5));
        painter.drawLine(centre - across * 1.7, centre + across * 1.7);
        if (joint != nullptr && joint->regular && m_view.column >= columnForAll) {
            painter.setBrush(theme.accent);
            paintArrowhead(painter, centre, aheadOf(id) * (joint->regular == Direction::Up ? 1 : -1), m_unit);
        }
        if (!coincide(pointOf(m_layout, id), pointOf(m_layout, partner))) { // The track goes on elsewhere.
            const bool isSelected = m_board.selection().elements.contains(element.address);
            painter.setPen(QPen(withAlpha(theme.accent, isSelected ? 255 : 45), 1, Qt::DashLine));
            painter.drawLine(centre, isSelected || m_view.shown().holds(pointOf(m_layout, partner))
                                         ? symbolOf(partner)
                                         : centre + out * 3 * m_unit);
        }
    }
}

void PageScene::paintSymbol(QPainter& painter, const Theme& theme, ElementId id) const
{
    const Element& element = m_layout.elements[id];
    const QPointF centre = symbolOf(id);
    const QPointF ahead = aheadOf(id);
    const QPointF across = toTheRight(ahead) * m_unit;
    const auto use = [&](const QColor& colour, bool isFilled) {
        painter.setPen(isFilled ? Qt::NoPen : QPen(colour, 1));
        painter.setBrush(isFilled ? colour : theme.canvas);
    };
    std::visit(
        Overloaded{
            [&](const Signal& signal) {
                use(theme.red, signal.kind == Signal::Kind::Main);
                paintArrowhead(painter, centre, ahead, m_unit * 1.1);
                painter.setPen(QPen(theme.red, 1));
                painter.drawLine(centre + ahead * m_unit - across * 0.8, centre + ahead * m_unit + across * 0.8);
            },
            [&](const DistantSignal& /*signal*/) {
                use(theme.amber, true);
                paintArrowhead(painter, centre, ahead, m_unit * 0.85);
            },
            [&](const AxleCounter& counter) {
                const QRect box =
                    QRectF(centre - QPointF(m_unit, m_unit) * 0.45, QSizeF(m_unit, m_unit) * 0.9).toRect();
                painter.fillRect(box, theme.accent);
                painter.fillRect(box.adjusted(1, 1, -1, -1), counter.delimitsCircuits ? theme.accent : theme.canvas);
            },
            [&](const StoppingPosition& stop) {
                use(theme.text, stop.traffic == Traffic::Passenger);
                paintArrowhead(painter, centre, ahead, m_unit * 0.7);
            },
            [&](const SpeedSign& sign) {
                paintBoxed(painter, theme, centre, QString::number(std::lround(sign.speed.kmh())), theme.faint);
            },
            [&](const ReferencePoint& point) { paintBoxed(painter, theme, centre, text(point.track), theme.text); },
            [&](const Gradient& gradient) {
                paintBoxed(painter, theme, centre, QString::number(gradient.ahead[0] * 1000, 'g', 3) + "‰",
                           theme.faint);
            },
            [&](const CircuitLabel& /*label*/) {
                paintBoxed(painter, theme, centre, text(element.name), theme.accent);
            },
            [&](const Crossing& /*crossing*/) {
                use(theme.track, false);
                painter.drawEllipse(centre, m_unit * 0.45, m_unit * 0.45);
            },
            [&](const Landmark& mark) {
                use(theme.faint, false);
                const QPointF slant = mark.kind == Landmark::Kind::Omission ? ahead * m_unit * 0.7 : QPointF();
                for (const double side : {-1.0, 1.0}) {
                    const QPointF middle = centre + (slant.isNull() ? ahead * 2 * side : QPointF());
                    painter.drawLine(middle - across * 0.8 - slant * side, middle + across * 0.8 + slant * side);
                }
            },
            [&](const auto& /*end*/) { paintEnd(painter, theme, id); },
        },
        element.kind);
}

void PageScene::paintSymbols(QPainter& painter, const Theme& theme) const
{
    for (const bool paintsNumbers : {false, true}) { // A track's number covers its locating counter.
        setFontSize(painter, std::max(m_unit * 1.5, 8.0), paintsNumbers);
        for (const ElementId id : m_symbols) {
            if (m_layout.elements[id].is<ReferencePoint>() != paintsNumbers) {
                continue;
            }
            if (m_board.selection().elements.contains(m_layout.elements[id].address)) {
                painter.setPen(Qt::NoPen);
                painter.setBrush(withAlpha(theme.accent, 130));
                painter.drawEllipse(symbolOf(id), m_unit + 5, m_unit + 5);
            }
            paintSymbol(painter, theme, id);
        }
    }
}

void PageScene::paintNames(QPainter& painter, const Theme& theme) const
{
    Labeller labeller;
    setFontSize(painter, 13, true);
    for (const auto& [station, centre] : m_captions) {
        if (QRectF({}, m_view.size).adjusted(-100, -20, 100, 20).contains(centre)) {
            painter.setPen(m_board.selection().station == m_layout.stations[station].code ? theme.accent : theme.text);
            paintName(painter, labeller, text(m_layout.stations[station].name), {centre, centre - QPointF(0, 15)});
        }
    }
    if (m_view.column < columnForNames) {
        return;
    }
    for (const ElementId id : m_symbols) {
        const double width = m_layout.elements[id].is<SpeedSign>() ? 3.6 : facingOf(m_layout.elements[id]) ? 1.6 : 0.8;
        labeller.addSymbol({plainPoint(symbolOf(id)), {m_unit * width, m_unit * std::min(width, 1.8)}});
    }
    for (const SectionId id : m_sections) {
        const QPolygonF line = lineOf(m_layout.sections[id].outline);
        for (qsizetype i = 1; i < line.size(); ++i) {
            const auto [left, right] =
                std::minmax(line[i - 1], line[i], [](QPointF a, QPointF b) { return a.x() < b.x(); });
            labeller.addTrack(plainPoint(left), plainPoint(right));
        }
    }
    setFontSize(painter, std::clamp(m_unit * 1.8, 9.0, 12.0));
    paintNamesOfSymbols(painter, theme, labeller);
}

/// Those of signals get room first.
void PageScene::paintNamesOfSymbols(QPainter& painter, const Theme& theme, Labeller& labeller) const
{
    std::vector<ElementId> named;
    std::ranges::copy_if(m_symbols, std::back_inserter(named), [this](ElementId id) {
        const Element& element = m_layout.elements[id];
        const auto* toe = element.as<Switch>();
        return element.is<Signal>() || isOpenBorder(element) ||
               (toe != nullptr && (!toe->isOfSlip || m_view.column > 3 * columnForAll));
    });
    std::ranges::stable_partition(named, [this](ElementId id) { return m_layout.elements[id].is<Signal>(); });
    for (const ElementId id : named) {
        const bool isSignal = m_layout.elements[id].is<Signal>();
        const QString words = text(m_layout.elements[id].name);
        const QPointF back(
            std::copysign(m_unit + 3 + painter.fontMetrics().horizontalAdvance(words) / 2.0, -aheadOf(id).x()), 0);
        const QPointF up(0, std::copysign(m_unit + 5, isSignal ? aheadOf(id).x() : -1));
        const QPointF at = symbolOf(id);
        painter.setPen(isSignal ? theme.text : theme.faint);
        isSignal ? paintName(painter, labeller, words, {at + back + up * 0.15, at + up * 1.2, at - back + up * 0.15})
                 : paintName(painter, labeller, words,
                             {at + up, at - up, at + up + back * 0.6, at - up + back * 0.6, at + up - back * 0.6,
                              at - up - back * 0.6});
    }
}

void PageScene::paintFindings(QPainter& painter, const Theme& theme) const
{
    setFontSize(painter, 10, true);
    for (const TrackFinding& finding : m_board.findings() | std::views::reverse) {
        if (finding.severity == Diagnostic::Severity::Note ||
            !m_view.shown().holds(pointOf(m_layout, finding.element), 1)) {
            continue;
        }
        const bool isError = finding.severity == Diagnostic::Severity::Error;
        const QPointF centre = symbolOf(finding.element);
        const QPointF badge = centre + QPointF(1, -1) * (m_unit + 5);
        painter.setPen(QPen(isError ? theme.red : theme.amber, 1.5));
        painter.setBrush(Qt::NoBrush);
        painter.drawEllipse(centre, m_unit + 4, m_unit + 4);
        painter.setBrush(painter.pen().color());
        painter.drawEllipse(badge, 5, 5);
        painter.setPen(theme.canvas);
        drawTextAt(painter, badge, isError ? "×" : "!");
    }
}

} // namespace raillab
