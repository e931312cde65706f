#include "raillab/desk/track/track_symbols.h"

#include "raillab/desk/widgets/chart.h"
#include "raillab/desk/widgets/words.h"

namespace raillab {
namespace {

QPointF rightOf(QPointF ahead)
{
    return {-ahead.y(), ahead.x()};
}

/// A rectangle, by its middle and the ways from there to two of its sides.
void fillBar(QPainter& painter, QPointF centre, QPointF along, QPointF across, const QColor& colour)
{
    if (along.y() == 0) { // An upright one is many times as quick to paint.
        painter.fillRect(QRectF(centre - along - across, centre + along + across).normalized(), colour);
        return;
    }
    painter.setPen(Qt::NoPen);
    painter.setBrush(colour);
    painter.drawConvexPolygon(QPolygonF(
        {centre - along - across, centre - along + across, centre + along + across, centre + along - across}));
}

} // namespace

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

TrackSymbols::TrackSymbols(const Infrastructure& infrastructure, const LabState& state, QPainter& painter,
                           const Theme& theme, double unit)
    : m_infrastructure(infrastructure), m_state(state), m_painter(painter), m_theme(theme), m_unit(unit)
{
}

bool TrackSymbols::hasSymbol(const Element& element)
{
    const auto* landmark = element.as<Landmark>();
    return element.is<Signal>() || element.is<Switch>() || element.is<DistantSignal>() || element.is<TrackEnd>() ||
           (landmark != nullptr && (element.isInvented || landmark->kind == Landmark::Kind::LevelCrossing));
}

bool TrackSymbols::isMarkedInvented(const Element& element)
{
    return element.isInvented && (element.is<Signal>() || element.is<Switch>() || element.is<Landmark>());
}

void TrackSymbols::draw(ElementId id, QPointF centre, QPointF up)
{
    const Element& element = m_infrastructure[id];
    const QPointF ahead = facingOf(element) == Direction::Down ? -up : up;
    if (element.is<Signal>()) {
        drawSignal(id, centre, ahead);
    } else if (element.is<Switch>()) {
        drawSwitch(id, centre);
    } else if (element.is<DistantSignal>()) {
        drawDistantSignal(id, centre, ahead);
    } else if (element.is<TrackEnd>()) {
        fillBar(m_painter, centre, up, rightOf(up) * m_unit, m_theme.track);
    } else if (element.as<Landmark>()->kind == Landmark::Kind::LevelCrossing) {
        for (const double side : {-1.5, 1.5}) {
            fillBar(m_painter, centre + up * side, up / 2, rightOf(up) * m_unit * 0.9, m_theme.faint);
        }
    }
    if (isMarkedInvented(element)) {
        drawInventedMark(centre, m_unit * (element.is<Signal>() ? 1.6 : 1.1));
    }
}

/// A hollow symbol would be taken for a shunting signal.
void TrackSymbols::drawInventedMark(QPointF centre, double radius)
{
    QPen pen(m_theme.invented, 1);
    pen.setDashPattern({2, 2});
    m_painter.setPen(pen);
    m_painter.setBrush(Qt::NoBrush);
    m_painter.drawEllipse(centre, radius, radius);
}

void TrackSymbols::drawLegend(QPointF left)
{
    setFontSize(m_painter, 10);
    const QString words = say("Invented by the import");
    m_painter.fillRect(QRectF(left - QPointF(2, 7), QSizeF(m_painter.fontMetrics().horizontalAdvance(words) + 20, 14)),
                       m_theme.canvas);
    drawInventedMark(left + QPointF(5, 0), 5);
    m_painter.setPen(m_theme.faint);
    drawTextAt(m_painter, left + QPointF(15, 0), words, Qt::AlignLeft);
}

QPen TrackSymbols::penOf(TrackLooks::Look look) const
{
    const double thin = std::max(m_unit * 0.36, 1.5);
    QPen pen = std::array{QPen(withAlpha(m_theme.track, 120), 1),
                          QPen(m_theme.track, thin),
                          QPen(m_theme.green, thin * 1.5, Qt::DotLine),
                          QPen(m_theme.amber, thin * 1.5, Qt::DotLine),
                          QPen(m_theme.green, thin * 1.7),
                          QPen(m_theme.red, thin * 2.7)}
                   .at(look);
    pen.setCapStyle(Qt::FlatCap);
    return pen;
}

std::optional<QPen> TrackSymbols::penOfRestriction(CircuitId id) const
{
    const published::Circuit& circuit = m_state.circuits[id];
    if (!circuit.isBlocked && !circuit.restriction) {
        return std::nullopt;
    }
    return QPen(withAlpha(m_theme.amber, circuit.isBlocked ? 110 : 50), m_unit * 1.7, Qt::SolidLine, Qt::FlatCap);
}

void TrackSymbols::drawCross(QPointF centre)
{
    for (const auto& [colour, width] : {std::pair(m_theme.canvas, 4.5), {m_theme.amber, 2.0}}) {
        m_painter.setPen(QPen(colour, width, Qt::SolidLine, Qt::RoundCap));
        m_painter.drawLine(centre - QPointF(m_unit, m_unit), centre + QPointF(m_unit, m_unit));
        m_painter.drawLine(centre - QPointF(m_unit, -m_unit), centre + QPointF(m_unit, -m_unit));
    }
}

/// A triangle in the direction in which it applies. At stop it has a bar before it, and a minor one is hollow.
void TrackSymbols::drawSignal(ElementId id, QPointF centre, QPointF ahead)
{
    const Aspect aspect = m_state.trackSignals[id].aspect;
    const bool isMain = m_infrastructure[id].as<Signal>()->kind == Signal::Kind::Main;
    const double size = m_unit * (isMain ? 1 : 0.8) * (aspect.proceed ? 1.3 : 0.9);
    const QColor colour = aspect.proceed ? m_theme.green : m_theme.red;
    const QPointF right = rightOf(ahead);
    // A gap in the track sets it off from one of its own colour.
    fillBar(m_painter, centre, ahead * (size + 1.5), right * m_unit * 0.6, m_theme.canvas);
    m_painter.setPen(isMain ? QPen(Qt::NoPen) : QPen(colour, 1));
    m_painter.setBrush(isMain ? colour : m_theme.canvas);
    const QPointF tip = ahead * size * 0.8;
    m_painter.drawConvexPolygon(QPolygonF({centre + tip, centre - tip - right * size, centre - tip + right * size}));
    if (!aspect.proceed) {
        fillBar(m_painter, centre + ahead * size * 0.9, ahead * 0.8, right * size, colour);
    }
    if (m_state.trackSignals[id].isBlocked) {
        drawCross(centre);
    }
}

/// A disc beside the track, amber unless the next main signal is clear by the switches as they lie.
void TrackSymbols::drawDistantSignal(ElementId id, QPointF centre, QPointF ahead)
{
    const Direction facing = m_infrastructure[id].as<DistantSignal>()->facing;
    const auto main =
        mainSignalAhead(m_infrastructure, {id, facing}, [&](ElementId toe) { return m_state.switches[toe].position; });
    const bool isClear = main && m_state.trackSignals[*main].aspect.proceed;
    m_painter.setPen(Qt::NoPen);
    m_painter.setBrush(isClear ? m_theme.green : m_theme.amber);
    m_painter.drawEllipse(centre + rightOf(ahead) * m_unit * 0.8, m_unit * 0.42, m_unit * 0.42);
}

/// The leg that is not set has a gap. A dot means that a route locks it, and a square that it is locked by hand.
void TrackSymbols::drawSwitch(ElementId id, QPointF centre)
{
    const published::Switch& shown = m_state.switches[id];
    if (shown.isLocked) {
        m_painter.setPen(QPen(m_theme.canvas, 1));
        m_painter.setBrush(m_theme.text);
        m_painter.drawEllipse(centre, m_unit * 0.55, m_unit * 0.55);
    }
    if (shown.isLockedByHand) {
        m_painter.setPen(QPen(m_theme.amber, 2));
        m_painter.setBrush(Qt::NoBrush);
        m_painter.drawRect(QRectF(centre - QPointF(m_unit, m_unit), QSizeF(2 * m_unit, 2 * m_unit)));
    }
    if (shown.hasFailed) {
        drawTag(m_painter, m_theme, centre, "!");
    } else if (shown.isBlocked) {
        drawCross(centre);
    }
}

} // namespace raillab
