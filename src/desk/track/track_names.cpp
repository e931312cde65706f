#include "raillab/desk/track/track_names.h"

#include "raillab/desk/track/track_symbols.h"
#include "raillab/desk/widgets/chart.h"
#include "raillab/desk/widgets/words.h"

namespace raillab {

TrackNames::TrackNames(const Infrastructure& infrastructure, const LabState& state, const ScreenSheet& screen,
                       QPainter& painter, const Theme& theme)
    : m_infrastructure(infrastructure), m_state(state), m_screen(screen), m_painter(painter), m_theme(theme)
{
}

void TrackNames::draw()
{
    drawCaptions();
    drawTrackNumbers();
    if (!m_screen.hasRoomForNames()) {
        return;
    }
    for (const Stroke& stroke : m_screen.sheet.strokes()) {
        const QPointF from = m_screen.fromSheet(stroke.from);
        const QPointF to = m_screen.fromSheet(stroke.to);
        if (QRectF(from, to).normalized().adjusted(-1, -1, 1, 1).intersects(m_painter.viewport())) {
            m_labeller.addTrack(plainPoint(from), plainPoint(to));
        }
    }
    std::vector<ElementId> signalsShown;
    std::vector<ElementId> switchesShown;
    for (const ElementId id : m_infrastructure.elements().ids()) {
        const Element& element = m_infrastructure[id];
        if ((element.is<Signal>() || element.is<Switch>()) && isVisible(id)) {
            const double size = m_screen.unit() * (element.is<Signal>() ? 1.8 : 1);
            m_labeller.addSymbol({plainPoint(m_screen.pointOf(id)), {size, size}});
            (element.is<Signal>() ? signalsShown : switchesShown).push_back(id);
        }
    }
    std::ranges::for_each(signalsShown, [this](ElementId id) { drawSignalName(id); });
    std::ranges::for_each(switchesShown, [this](ElementId id) { drawSwitchName(id); });
}

bool TrackNames::isVisible(ElementId id) const
{
    return m_screen.sheet.shows(m_infrastructure[id].station) &&
           QRectF(m_painter.viewport()).adjusted(-80, -40, 80, 40).contains(m_screen.pointOf(id));
}

void TrackNames::keepClear(const QRectF& box)
{
    m_labeller.addSymbol({plainPoint(box.center()), {box.width(), box.height() * 0.8}});
}

/// The larger stations come first. A name that would cover another moves up by a line, or else is left out.
void TrackNames::drawCaptions()
{
    const bool isCrowded = m_screen.isOverview();
    setFontSize(m_painter, std::clamp(m_screen.scale.height() * 0.7, 10.0, 15.0), true);
    const QFont font = m_painter.font();
    const QFontMetricsF metrics(font);
    for (const StationId id : stationsBySize(m_infrastructure)) {
        const Station& station = m_infrastructure[id];
        const Point caption = m_screen.schematic.captions[id];
        if (!m_screen.sheet.shows(id) || !std::isfinite(caption.y)) {
            continue;
        }
        const auto fits = [&](const QString& name) {
            return m_painter.fontMetrics().horizontalAdvance(name) < 7 * m_screen.scale.width();
        };
        m_painter.setFont(font);
        const QString name = m_screen.hasRoomForNames() || fits(nameOf(station)) ? nameOf(station)
                             : fits(shortNameOf(station))                        ? shortNameOf(station)
                                                                                 : text(station.code);
        const Point size{metrics.horizontalAdvance(name) + 4, metrics.height() * 0.8};
        Point at = plainPoint(m_screen.fromSchematic(caption) - QPointF(0, isCrowded ? 2 : 0));
        if (const double right = m_painter.window().width(); isCrowded && at.x > 0 && at.x < right) {
            at.x = std::max(std::min(at.x, right - size.x / 2), size.x / 2);
        }
        const std::array<Point, 4> centres{
            {at, {at.x - size.x / 3, at.y}, {at.x + size.x / 3, at.y}, {at.x, at.y - size.y - 1}}};
        if (const auto centre = m_screen.schematic.followsMap ? m_labeller.place(size, centres) : at) {
            m_painter.setPen(station.fiddleYard ? m_theme.faint : m_theme.text);
            const QRectF room = drawTextAt(m_painter, {centre->x, centre->y}, name);
            keepClear(room);
            if (!m_state.stations[id].isAutomatic) {
                drawTag(m_painter, m_theme, {room.right() + 28, room.center().y()}, say("by hand"));
            }
        }
    }
}

/// An overview names only the station in which a line goes on, and that once.
bool TrackNames::findsRoom(const Continuation& continuation, QPointF beside)
{
    const auto* joint = m_infrastructure[continuation.end.value()].as<Joint>();
    const double width = m_painter.fontMetrics().horizontalAdvance(text(continuation.label));
    const Point centre{beside.x() + (continuation.leadsRight ? width : -width) / 2, beside.y()};
    return joint != nullptr && !m_infrastructure.isOutside(joint->partner) && centre.x > width / 2 &&
           m_labeller.place({width, 8}, std::span(&centre, 1));
}

void TrackNames::drawTrackNumbers()
{
    // A label from a map may be a station's whole name, which must fit into its columns.
    const QSizeF scale = m_screen.scale;
    setFontSize(
        m_painter,
        std::clamp((m_screen.schematic.followsMap ? std::min(scale.width(), scale.height()) : scale.height()) * 0.6,
                   8.0, 11.0));
    m_painter.setPen(m_theme.faint);
    for (const Continuation& each : m_screen.sheet.continuations()) {
        const QPointF beside = m_screen.fromSheet(each.at) + QPointF(each.leadsRight ? 3 : -3, 0);
        if (!m_screen.isOverview() || !each.end || findsRoom(each, beside)) {
            keepClear(
                drawTextAt(m_painter, beside, text(each.label), each.leadsRight ? Qt::AlignLeft : Qt::AlignRight));
        }
    }
    for (const ElementId id : m_infrastructure.elements().ids()) {
        if (const auto* reference = m_infrastructure[id].as<ReferencePoint>();
            reference != nullptr && !m_screen.isOverview() && isVisible(id)) {
            QRectF gap(0, 0, m_painter.fontMetrics().horizontalAdvance(text(reference->track)) + 4,
                       m_screen.unit() * 1.4);
            gap.moveCenter(m_screen.pointOf(id));
            m_painter.fillRect(gap, m_theme.canvas);
            keepClear(drawTextAt(m_painter, gap.center(), text(reference->track)));
        }
    }
}

/// On the right of its trains, where it stands in Germany.
void TrackNames::drawSignalName(ElementId id)
{
    const int speed = m_state.trackSignals[id].aspect.speedKmh;
    setFontSize(m_painter, 10);
    m_painter.setPen(m_theme.faint);
    drawBeside(m_screen.pointOf(id), -m_screen.senseOf(m_infrastructure.facing(id)) * (m_screen.unit() + 6),
               briefNameOf(id) + (speed > 0 ? " · " + QString::number(speed) : ""));
}

/// Away from its diverging leg. Of a slip's switches, only the first is named.
void TrackNames::drawSwitchName(ElementId id)
{
    const Switch& toe = *m_infrastructure[id].as<Switch>();
    if (toe.isOfSlip && !m_infrastructure[id].name.ends_with('a')) {
        return;
    }
    const ElementId leg = pick(toe.legs, SwitchPosition::Diverging);
    const auto beyond = m_infrastructure.next(
        {leg, m_infrastructure.leavesSection({leg, Direction::Up}) ? Direction::Down : Direction::Up});
    const bool divergesDown = beyond && m_screen.pointOf(beyond->element).y() > m_screen.pointOf(id).y();
    setFontSize(m_painter, 9);
    m_painter.setPen(m_theme.track);
    drawBeside(m_screen.pointOf(id), (divergesDown ? 1 : -1) * (m_screen.unit() + 4), briefNameOf(id));
}

/// A name of several words that is wider than its room goes by the word with a digit, or else by the last.
QString TrackNames::briefNameOf(ElementId id) const
{
    const QString name = text(m_infrastructure.nameOf(id));
    const QStringList words = name.split(' ');
    const auto numbered = std::ranges::find_if(words, [](const QString& word) {
        return std::ranges::any_of(word, [](QChar each) { return each.isDigit(); });
    });
    return m_painter.fontMetrics().horizontalAdvance(name) < 1.1 * m_screen.scale.width() ? name
           : numbered != words.end()                                                      ? *numbered
                                                                                          : words.back();
}

void TrackNames::drawBeside(QPointF point, double above, const QString& name)
{
    const QFontMetricsF metrics(m_painter.font());
    const Point size{metrics.horizontalAdvance(name) + 4, metrics.capHeight() + 3};
    std::vector<Point> centres;
    for (const double aside : {0.0, -0.25, 0.25, -0.5, 0.5}) {
        for (const double height : {above, -above}) {
            centres.push_back({point.x() + aside * size.x, point.y() - height});
        }
    }
    if (const auto centre = m_labeller.place(size, centres)) {
        drawTextAt(m_painter, {centre->x, centre->y}, name);
    }
}

} // namespace raillab
