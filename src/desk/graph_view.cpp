#include "raillab/desk/graph_view.h"

#include "raillab/desk/words.h"

#include <QMouseEvent>

namespace raillab {

GraphView::GraphView(Workplace& place) : TimeChart("graphView", say("Time-distance graph"), 30min), m_place(place)
{
    setMouseTracking(true);
    connect(&place.dispatcher(), &ManualDispatcher::forecastChanged, this, [this] {
        if (m_grip) {
            update();
        }
    });
}

void GraphView::setCorridor(RunId run)
{
    m_corridor.emplace(m_place.infrastructure(), m_place.dispatcher().preview().picture.plan(), run);
}

void GraphView::setShowsStairways(bool shows)
{
    m_showsStairways = shows;
    update();
}

bool GraphView::shows(const Conflict& conflict) const
{
    return m_corridor && m_corridor->axis().contains(conflict.circuit);
}

QRectF GraphView::plot() const
{
    return QRectF(rect()).adjusted(42, 20, 0, 0);
}

QPointF GraphView::onScreen(GraphPoint point) const
{
    constexpr double margin = 26;
    const Length first = m_corridor->posts().front().at;
    const Length whole = std::max(m_corridor->posts().back().at - first, 1_m);
    return {plot().left() + margin + (point.at - first) / whole * (plot().width() - 2 * margin),
            plot().top() + (point.time - begin()) / span() * plot().height()};
}

QPolygonF GraphView::onScreen(const PathPart& part) const
{
    QPolygonF line;
    for (const GraphPoint& each : part.points) {
        // Points that lie on top of each other only cost time.
        const QPointF point = onScreen(each);
        if (line.empty() || &each == &part.points.back() || (point - line.back()).manhattanLength() > 5) {
            line << point;
        }
    }
    return line;
}

std::vector<RunId> GraphView::visibleRuns() const
{
    std::vector<RunId> runs;
    const Timetable& planned = m_place.scenario().timetable;
    for (const RunId run : planned.runs.ids()) {
        const CallResult& last = m_place.dispatcher().preview().forecast.runs[run].calls.back();
        const LabTime over = std::max(last.departure, last.arrival).value_or(LabTime::max());
        if (planned.runs[run].calls.front().firstTime() < toLabTime(end()) && over > toLabTime(begin())) {
            runs.push_back(run);
        }
    }
    return runs;
}

std::optional<QPointF> GraphView::pointOf(RunId run, std::size_t call, bool isDeparture) const
{
    for (const PathPart& part : m_corridor->path(m_place.dispatcher().preview(), run)) {
        if (part.call == call && part.isDwell == isDeparture) {
            return onScreen(part.points.back());
        }
    }
    return std::nullopt;
}

QColor GraphView::colourOf(const Theme& theme, VehicleId vehicle) const
{
    return theme.colourOf(m_place.network().fleet[vehicle].trainClass);
}

void GraphView::draw(QPainter& painter, const Theme& theme)
{
    if (!m_corridor) {
        return;
    }
    drawAxes(painter, theme);
    painter.setClipRect(plot());
    drawBlocks(painter, theme);
    const std::vector<RunId> runs = visibleRuns();
    for (const RunId run : runs) {
        drawRun(painter, theme, run);
    }
    drawTimeCorridors(painter, theme);
    const double y = onScreen({{}, now()}).y();
    painter.fillRect(QRectF(plot().left(), y - 0.5, plot().width(), 1), theme.amber);
    drawNumbers(painter, theme, runs);
    if (const auto run = m_place.selectedRun()) {
        drawHandles(painter, theme, *run);
    }
}

void GraphView::drawAxes(QPainter& painter, const Theme& theme) const
{
    const QColor grid = withAlpha(theme.border, 130);
    const double nowY = onScreen({{}, now()}).y();
    painter.setPen(theme.faint);
    for (const Seconds time : ticks(plot().height() / 36)) {
        const double y = std::round(onScreen({{}, time}).y());
        painter.fillRect(QRectF(plot().left(), y, plot().width(), 1), grid);
        if (std::abs(y - nowY) > 11 && y < height() - 6) {
            drawTextAt(painter, {plot().left() - 5, y}, tickText(time), Qt::AlignRight);
        }
    }
    painter.setPen(theme.amber);
    if (nowY > plot().top()) {
        drawTextAt(painter, {plot().left() - 5, nowY}, say("now"), Qt::AlignRight);
    }
    painter.setPen(theme.text);
    setFontSize(painter, 11, true);
    double taken = 0;
    for (const auto& [station, at] : m_corridor->posts()) {
        const double x = std::round(onScreen({at, {}}).x());
        painter.fillRect(QRectF(x, plot().top(), 1, plot().height()), theme.border);
        const QString code = text(m_place.infrastructure()[station].code);
        const double half = painter.fontMetrics().horizontalAdvance(code) / 2.0;
        // Close neighbours push each other aside, but not away from their lines.
        if (taken < x) {
            taken = drawTextAt(painter, {std::max(x, taken + half + 5), 10}, code).right();
        }
    }
}

void GraphView::drawBlocks(QPainter& painter, const Theme& theme) const
{
    for (const BlockingArea& block :
         blockingAreasOf(m_place.dispatcher().preview(), m_corridor->axis(), begin(), end())) {
        const QRect area(onScreen({block.from, block.begin}).toPoint(),
                         onScreen({block.to, block.end}).toPoint() - QPoint(1, 1));
        if (block.isConflict) {
            drawConflict(painter, theme, area.adjusted(0, -1, 0, 1));
        } else if (m_showsStairways) {
            const bool isSelected = block.party.run && block.party.run == m_place.selectedRun();
            painter.fillRect(area, withAlpha(colourOf(theme, block.party.vehicle), isSelected ? 80 : 38));
        }
    }
}

/// A bar at the signal, for the time in which the train should pass. An open end fades out.
void GraphView::drawTimeCorridors(QPainter& painter, const Theme& theme) const
{
    constexpr double openLength = 26;
    const Lab& lab = m_place.lab();
    for (const VehicleId vehicle : lab.trains().vehicles()) {
        const QColor colour = colourOf(theme, vehicle);
        std::vector<SignalCorridor> corridors = lab.advisor().corridorsOf(vehicle);
        std::ranges::copy(lab.autopilot().windowsOf(vehicle), std::back_inserter(corridors));
        for (const SignalCorridor& corridor : corridors) {
            const auto place = m_corridor->placeOf(lab.plan(), corridor.passage);
            if (!place || (!corridor.earliest && (!corridor.latest || vehicle != m_place.selectedVehicle()))) {
                continue;
            }
            const auto pointAt = [&](LabTime time) { return onScreen({*place, toSeconds(time)}); };
            const QPointF open(0, openLength);
            const QPointF top = corridor.earliest ? pointAt(*corridor.earliest) : pointAt(*corridor.latest) - open;
            const QPointF bottom = corridor.latest ? pointAt(*corridor.latest) : top + open;
            QLinearGradient fade(top, bottom + QPointF(0, 1));
            for (const auto& [at, end, isClosed] :
                 {std::tuple(0, top, corridor.earliest.has_value()), {1, bottom, corridor.latest.has_value()}}) {
                fade.setColorAt(at, withAlpha(colour, isClosed ? 230 : 0));
                painter.fillRect(QRectF(end - QPointF(5, 1), QSizeF(10, isClosed ? 2 : 0)), theme.text);
            }
            painter.fillRect(QRectF(top + QPointF(-2, 1), bottom + QPointF(2, 0)), fade);
        }
    }
}

/// Planned is dotted, driven thick, and the forecast thin. What a draft would change stays behind, dashed.
void GraphView::drawRun(QPainter& painter, const Theme& theme, RunId run) const
{
    ManualDispatcher& dispatcher = m_place.dispatcher();
    const QColor colour = colourOf(theme, m_place.scenario().timetable.runs[run].vehicle);
    // A pen of one pixel is many times as quick as a wider one, so a thick line is several thin ones.
    const auto drawParts = [&](const std::vector<PathPart>& parts, const QPen& pen, int thickness) {
        painter.setPen(pen);
        for (const PathPart& part : parts) {
            if (part.points.back().time > begin() && part.points.front().time < end()) {
                const QPolygonF line = onScreen(part);
                for (int stroke = 0; stroke < thickness; ++stroke) {
                    const double aside = (stroke - (thickness - 1) / 2.0) * 0.75;
                    painter.drawPolyline(line.translated(part.isDwell ? aside : 0, part.isDwell ? 0 : aside));
                }
            }
        }
    };
    drawParts(m_corridor->plannedPath(m_place.scenario().timetable, run), QPen(withAlpha(colour, 150), 1, Qt::DotLine),
              1);
    if (dispatcher.preview().forecast.runs[run].calls != dispatcher.outlook().forecast.runs[run].calls) {
        drawParts(m_corridor->path(dispatcher.outlook(), run), QPen(theme.faint, 1, Qt::DashLine), 1);
    }
    const auto parts = m_corridor->path(dispatcher.preview(), run);
    drawParts(parts, QPen(colour, 1), run == m_place.selectedRun() ? 3 : 1);
    if (!parts.empty() && parts.front().points.front().time < now()) {
        painter.setClipRect(
            plot().intersected({plot().topLeft(), QPointF(width(), onScreen({{}, now()}).y())}).toRect());
        drawParts(parts, QPen(colour, 1), 4);
        painter.setClipRect(plot());
    }
}

/// Each at the first place along its path where it covers no other.
void GraphView::drawNumbers(QPainter& painter, const Theme& theme, std::vector<RunId> runs) const
{
    std::ranges::stable_partition(runs, [&](RunId run) { return run == m_place.selectedRun(); });
    setFontSize(painter, 10, true);
    std::vector<QRectF> taken;
    for (const RunId id : runs) {
        const Run& run = m_place.scenario().timetable.runs[id];
        QRectF box(0, 0, painter.fontMetrics().horizontalAdvance(text(run.number)) + 6, 13);
        const auto fits = [&](const PathPart& part) {
            const QPolygonF line = onScreen(part);
            return !part.isDwell && line.boundingRect().width() > box.width() &&
                   std::ranges::any_of(std::array{0.5, 0.25, 0.75}, [&](double share) {
                       const double x = std::lerp(line.front().x(), line.back().x(), share);
                       const auto next = std::find_if(line.begin() + 1, line.end() - 1, [&](QPointF point) {
                           return (point.x() - x) * (line.back().x() - line.front().x()) >= 0;
                       });
                       const QLineF piece(*std::prev(next), *next);
                       box.moveCenter(piece.pointAt(piece.dx() == 0 ? 0 : (x - piece.x1()) / piece.dx()));
                       return plot().contains(box) &&
                              std::ranges::none_of(taken, [&](const QRectF& other) { return other.intersects(box); });
                   });
        };
        if (std::ranges::any_of(m_corridor->path(m_place.dispatcher().preview(), id), fits)) {
            taken.push_back(box.adjusted(-3, -1, 3, 1));
            painter.fillRect(box, withAlpha(theme.canvas, 225));
            painter.setPen(colourOf(theme, run.vehicle));
            drawTextAt(painter, box.center(), text(run.number));
        }
    }
}

/// Round for an arrival or a passing time, and square for a departure.
void GraphView::drawHandles(QPainter& painter, const Theme& theme, RunId run) const
{
    painter.setPen(QPen(theme.accent, 1.5));
    for (const PathPart& part : m_corridor->path(m_place.dispatcher().preview(), run)) {
        if (const GraphPoint last = part.points.back(); last.time > now()) {
            const QRectF box(onScreen(last) - QPointF(3.5, 3.5), QSizeF(7, 7));
            painter.setBrush(part.isDwell ? theme.accent : theme.canvas);
            part.isDwell ? painter.drawRect(box) : painter.drawEllipse(box);
            if (m_grip && m_grip->hasEdited && m_grip->call == part.call && m_grip->isDeparture == part.isDwell) {
                const bool isLeft = box.left() > plot().center().x();
                const QRectF tag(box.center() + QPointF(isLeft ? -66 : 8, 4), QSizeF(58, 16));
                painter.fillRect(tag, theme.raised);
                drawTextAt(painter, tag.center(), clockText(toLabTime(last.time)));
            }
        }
    }
}

/// The nearest path. The selected train's handles come first.
std::optional<GraphView::Grip> GraphView::gripAt(QPointF point) const
{
    constexpr double reach = 7;
    std::optional<Grip> best;
    double nearest = reach;
    for (const RunId run : m_corridor ? visibleRuns() : std::vector<RunId>()) {
        for (const PathPart& part : m_corridor->path(m_place.dispatcher().preview(), run)) {
            const QPolygonF line = onScreen(part);
            const double toHandle = QLineF(point, line.back()).length();
            // Of an arrival and a departure that lie on top of each other, the departure is meant.
            double distance = toHandle < reach ? toHandle / 2 - reach - (part.isDwell ? 1 : 0) : reach;
            for (qsizetype i = 1; i < line.size(); ++i) {
                distance = std::min(distance, distanceTo(point, {line[i - 1], line[i]}));
            }
            distance -= run == m_place.selectedRun() && distance < reach ? 3 : 0;
            if (distance < nearest) {
                nearest = distance;
                best = Grip{run, part.call, part.isDwell, part.points.back().time, point.y()};
            }
        }
    }
    return best;
}

void GraphView::mousePressEvent(QMouseEvent* event)
{
    m_grip = event->button() == Qt::LeftButton ? gripAt(event->position()) : std::nullopt;
    if (m_grip) {
        m_grip->isDeparture = m_grip->isDeparture || event->modifiers().testFlag(Qt::ShiftModifier);
        setFrozen(true);
        m_place.select(m_grip->run);
        update();
    }
}

void GraphView::mouseMoveEvent(QMouseEvent* event)
{
    if (!m_grip) {
        setCursor(gripAt(event->position()) ? Qt::SizeVerCursor : Qt::ArrowCursor);
        return;
    }
    const double moved = event->position().y() - m_grip->y;
    if (!m_grip->before && std::abs(moved) > 2) {
        m_grip->before = m_place.dispatcher().picture();
    }
    if (m_grip->before) {
        const LabTime time = toLabTime(m_grip->time + span() * (moved / plot().height()));
        const auto edit = (m_grip->isDeparture ? departAt : arriveAt)(*m_grip->before, m_grip->run, m_grip->call, time);
        m_grip->hasEdited = m_place.propose(edit, m_grip->hasEdited) || m_grip->hasEdited;
    }
}

void GraphView::mouseReleaseEvent(QMouseEvent* /*event*/)
{
    m_grip.reset();
    setFrozen(false);
    update();
}

} // namespace raillab
