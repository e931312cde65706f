#include "raillab/desk/graph/path_chart.h"

#include "raillab/desk/widgets/words.h"

#include <QMouseEvent>

namespace raillab {

PathChart::PathChart(const char* name, Duration span) : TimeChart(name, say("Time-distance graph"), span)
{
    setMouseTracking(true);
}

void PathChart::setCorridor(RunId run)
{
    setCorridor(Corridor(outlook().picture.network().infrastructure, outlook().picture.planOfAllRuns(), run));
}

void PathChart::setCorridor(std::optional<Corridor> corridor)
{
    m_corridor = std::move(corridor);
    setCredit(outlook().picture.network().infrastructure, CreditShown::InExports);
    layOutAxis();
}

void PathChart::resizeEvent(QResizeEvent* /*event*/)
{
    layOutAxis();
}

void PathChart::layOutAxis()
{
    if (m_corridor) {
        m_axis.emplace(outlook().picture.network().infrastructure, *m_corridor, plot().left(), plot().right(), font());
    }
}

void PathChart::setShowsStairways(bool shows)
{
    m_showsStairways = shows;
    update();
}

bool PathChart::shows(const Conflict& conflict) const
{
    return m_corridor && m_corridor->axis().contains(conflict.circuit);
}

QRectF PathChart::plot() const
{
    return QRectF(rect()).adjusted(42, m_axis ? m_axis->height() : 0, 0, 0);
}

QPointF PathChart::onScreen(GraphPoint point) const
{
    return {m_axis->xOf(point.at), plot().top() + (point.time - begin()) / span() * plot().height()};
}

QPolygonF PathChart::onScreen(const PathPart& part) const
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

std::vector<RunId> PathChart::visibleRuns() const
{
    std::vector<RunId> runs;
    const Timetable& planned = outlook().picture.planned();
    for (const RunId run : planned.runs.ids()) {
        const CallResult& last = outlook().forecast.runs[run].calls.back();
        const LabTime over = std::max(last.departure, last.arrival).value_or(LabTime::max());
        if (!planned.runs[run].isCancelled && planned.runs[run].calls.front().firstTime() < toLabTime(end()) &&
            over > toLabTime(begin())) {
            runs.push_back(run);
        }
    }
    return runs;
}

std::optional<QPointF> PathChart::pointOf(RunId run, std::size_t call, bool isDeparture) const
{
    for (const PathPart& part : m_corridor->path(outlook(), run)) {
        if (part.call == call && part.isDwell == isDeparture && !part.isOnward) {
            return onScreen(part.points.back());
        }
    }
    return std::nullopt;
}

QColor PathChart::colourOf(const Theme& theme, VehicleId vehicle) const
{
    return theme.colourOf(outlook().picture.network().fleet[vehicle].trainClass);
}

QString PathChart::textWithoutCorridor() const
{
    return say("Pick two different stations that are joined by track.");
}

void PathChart::draw(QPainter& painter, const Theme& theme)
{
    if (!m_corridor) {
        painter.setPen(theme.faint);
        drawTextAt(painter, QRectF(rect()).center(), textWithoutCorridor());
        return;
    }
    drawAxes(painter, theme);
    painter.setClipRect(plot());
    drawRestrictions(painter, theme);
    drawBlocks(painter, theme);
    const std::vector<RunId> runs = visibleRuns();
    for (const RunId run : runs) {
        drawRun(painter, theme, run);
    }
    drawOverPaths(painter, theme);
    drawNumbers(painter, theme, runs);
    if (const auto run = selectedRun()) {
        drawHandles(painter, theme, *run);
    }
}

void PathChart::drawAxes(QPainter& painter, const Theme& theme) const
{
    const QColor grid = withAlpha(theme.border, 130);
    const double nowY = isLive() ? onScreen({{}, now()}).y() : 0;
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
    m_axis->draw(painter, theme, height());
}

/// A closure of another track than the corridor's own lies beside its station's line.
void PathChart::drawRestrictions(QPainter& painter, const Theme& theme) const
{
    const TrafficState& picture = outlook().picture;
    for (const Restriction& each : picture.restrictions()) {
        const auto onAxis = m_corridor->axis().find(each.circuit);
        const auto post = std::ranges::find(m_corridor->posts(), picture.network().infrastructure[each.circuit].station,
                                            &Corridor::Post::station);
        if (isLifting(each.from, each.until) ||
            (onAxis == m_corridor->axis().end() && post == m_corridor->posts().end())) {
            continue;
        }
        const auto [from, to] = onAxis != m_corridor->axis().end() ? onAxis->second : std::pair(post->at, post->at);
        const QRectF band =
            QRectF(onScreen({from, toSeconds(each.from)}), onScreen({to, each.until ? toSeconds(*each.until) : end()}))
                .normalized()
                .adjusted(-4, 0, 4, 0);
        painter.fillRect(band, withAlpha(theme.amber, each.isClosure() ? 60 : 25));
        painter.fillRect(band,
                         QBrush(withAlpha(theme.amber, 130), each.isClosure() ? Qt::DiagCrossPattern : Qt::NoBrush));
    }
}

void PathChart::drawBlocks(QPainter& painter, const Theme& theme) const
{
    for (const BlockingArea& block : blockingAreasOf(outlook(), m_corridor->axis(), begin(), end())) {
        const QRect area(onScreen({block.from, block.begin}).toPoint(),
                         onScreen({block.to, block.end}).toPoint() - QPoint(1, 1));
        if (block.isConflict) {
            drawConflict(painter, theme, area.adjusted(0, -1, 0, 1));
        } else if (m_showsStairways) {
            const bool isSelected = block.party.run && block.party.run == selectedRun();
            painter.fillRect(area, withAlpha(colourOf(theme, block.party.vehicle), isSelected ? 80 : 38));
        }
    }
}

/// A pen of one pixel is many times as quick as a wider one, so a thick line is several thin ones.
void PathChart::drawParts(QPainter& painter, std::span<const PathPart> parts, const QPen& pen, int thickness) const
{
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
}

/// Planned is dotted, driven thick, and the forecast thin.
void PathChart::drawRun(QPainter& painter, const Theme& theme, RunId run) const
{
    const Timetable& planned = outlook().picture.planned();
    const QColor colour = colourOf(theme, planned.runs[run].vehicle);
    drawParts(painter, m_corridor->plannedPath(planned, run), QPen(withAlpha(colour, 150), 1, Qt::DotLine), 1);
    drawUnderPath(painter, theme, run);
    const auto parts = m_corridor->path(outlook(), run);
    drawParts(painter, parts, QPen(colour, 1), run == selectedRun() ? 3 : 1);
    if (isLive() && !parts.empty() && parts.front().points.front().time < now()) {
        painter.setClipRect(
            plot().intersected({plot().topLeft(), QPointF(width(), onScreen({{}, now()}).y())}).toRect());
        drawParts(painter, parts, QPen(colour, 1), 4);
        painter.setClipRect(plot());
    }
}

/// Each at the first place along its path where it covers no other.
void PathChart::drawNumbers(QPainter& painter, const Theme& theme, std::vector<RunId> runs) const
{
    std::ranges::stable_partition(runs, [&](RunId run) { return run == selectedRun(); });
    setFontSize(painter, 10, true);
    std::vector<QRectF> taken;
    for (const RunId id : runs) {
        const Run& run = outlook().picture.planned().runs[id];
        QRectF box(0, 0, painter.fontMetrics().horizontalAdvance(text(run.number)) + 6, 13);
        const auto isFree = [&] {
            return plot().contains(box) &&
                   std::ranges::none_of(taken, [&](const QRectF& other) { return other.intersects(box); });
        };
        const auto fits = [&](const PathPart& part, double leastWidth) {
            const QPolygonF line = onScreen(part);
            return !part.isDwell && line.boundingRect().width() > leastWidth &&
                   std::ranges::any_of(std::array{0.5, 0.25, 0.75}, [&](double share) {
                       const double x = std::lerp(line.front().x(), line.back().x(), share);
                       const auto next = std::find_if(line.begin() + 1, line.end() - 1, [&](QPointF point) {
                           return (point.x() - x) * (line.back().x() - line.front().x()) >= 0;
                       });
                       const QLineF piece(*std::prev(next), *next);
                       box.moveCenter(piece.pointAt(piece.dx() == 0 ? 0 : (x - piece.x1()) / piece.dx()));
                       return isFree();
                   });
        };
        const auto fitsAbove = [&](const PathPart& part) {
            box.moveCenter(onScreen(part.points.front()) - QPointF(0, box.height() / 2 + 1));
            box.moveLeft(std::max(std::min(box.left(), plot().right() - box.width()), plot().left()));
            return part.isDwell && isFree();
        };
        // Between close stations, no part of a path is as wide as the number.
        const auto parts = m_corridor->path(outlook(), id);
        if (std::ranges::any_of(parts, [&](const PathPart& part) { return fits(part, box.width()); }) ||
            (m_axis->isCrowded() && std::ranges::any_of(parts, [&](const PathPart& part) { return fits(part, 0); })) ||
            ((m_axis->isCrowded() || parts.size() == 1) && std::ranges::any_of(parts, fitsAbove))) {
            taken.push_back(box.adjusted(-3, -1, 3, 1));
            painter.fillRect(box, withAlpha(theme.canvas, 225));
            painter.setPen(colourOf(theme, run.vehicle));
            drawTextAt(painter, box.center(), text(run.number));
        }
    }
}

/// Round for an arrival or a passing time, and square for a departure.
void PathChart::drawHandles(QPainter& painter, const Theme& theme, RunId run) const
{
    painter.setPen(QPen(theme.accent, 1.5));
    for (const PathPart& part : m_corridor->path(outlook(), run)) {
        if (const GraphPoint last = part.points.back(); !part.isOnward && (!isLive() || last.time > now())) {
            const QRectF box(onScreen(last) - QPointF(3.5, 3.5), QSizeF(7, 7));
            painter.setBrush(part.isDwell ? theme.accent : theme.canvas);
            part.isDwell ? painter.drawRect(box) : painter.drawEllipse(box);
            if (m_grip && m_grip->hasEdited && m_grip->call == part.call && m_grip->isDeparture == part.isDwell) {
                const bool isLeft = box.left() > plot().center().x();
                const QRectF tag(box.center() + QPointF(isLeft ? -66 : 8, 4), QSizeF(58, 16));
                painter.fillRect(tag, theme.raised);
                // A timetable may ask for more than the train can do.
                const Call& call = outlook().picture.planned().runs[run].calls[part.call];
                const LabTime planned = part.isDwell ? call.lastTime() : call.firstTime();
                drawTextAt(painter, tag.center(), clockText(isLive() ? toLabTime(last.time) : planned));
            }
        }
    }
}

/// The nearest path. The selected train's handles come first.
std::optional<PathChart::Grip> PathChart::gripAt(QPointF point) const
{
    constexpr double reach = 7;
    std::optional<Grip> best;
    double nearest = reach;
    for (const RunId run : m_corridor ? visibleRuns() : std::vector<RunId>()) {
        for (const PathPart& part : m_corridor->path(outlook(), run)) {
            const QPolygonF line = onScreen(part);
            const double toHandle = QLineF(point, line.back()).length();
            // Of an arrival and a departure that lie on top of each other, the departure is meant.
            double distance = toHandle < reach ? toHandle / 2 - reach - (part.isDwell ? 1 : 0) : reach;
            for (qsizetype i = 1; i < line.size(); ++i) {
                distance = std::min(distance, distanceTo(point, {line[i - 1], line[i]}));
            }
            distance -= run == selectedRun() && distance < reach ? 3 : 0;
            if (distance < nearest && !part.isOnward) {
                nearest = distance;
                best = Grip{run, part.call, part.isDwell, toHandle < reach, part.points.back().time, point.y()};
            }
        }
    }
    return best;
}

void PathChart::mousePressEvent(QMouseEvent* event)
{
    m_grip = event->button() == Qt::LeftButton ? gripAt(event->position()) : std::nullopt;
    if (m_grip) {
        m_grip->isDeparture = m_grip->isDeparture || event->modifiers().testFlag(Qt::ShiftModifier);
        setFrozen(true);
        select(m_grip->run);
        update();
    }
}

void PathChart::mouseMoveEvent(QMouseEvent* event)
{
    if (!m_grip) {
        setCursor(gripAt(event->position()) ? Qt::SizeVerCursor : Qt::ArrowCursor);
        return;
    }
    const double moved = event->position().y() - m_grip->y;
    if (!m_grip->hasMoved && std::abs(moved) > 2) {
        m_grip->hasMoved = true;
        beginDrag();
    }
    if (m_grip->hasMoved) {
        m_grip->hasEdited = drag(*m_grip, span() * (moved / plot().height())) || m_grip->hasEdited;
    }
}

void PathChart::mouseReleaseEvent(QMouseEvent* /*event*/)
{
    m_grip.reset();
    setFrozen(false);
    update();
}

} // namespace raillab
