#include "raillab/desk/graph/speed_plot.h"

#include "raillab/desk/widgets/words.h"

namespace raillab {
namespace {

/// Each speed holds until the next.
QPolygonF stepsOf(const QPolygonF& changes)
{
    QPolygonF line;
    for (const QPointF change : changes) {
        line << QPointF(change.x(), line.empty() ? change.y() : line.back().y()) << change;
    }
    return line;
}

} // namespace

SpeedPlot::SpeedPlot(Workplace& place) : Chart("speedPlot", say("Speed over distance")), m_place(place) {}

void SpeedPlot::draw(QPainter& painter, const Theme& theme)
{
    const auto vehicle = m_place.selectedVehicle();
    painter.setPen(theme.faint);
    if (!vehicle || !m_place.state().trains[*vehicle].hasWork) {
        drawTextAt(painter, rect().center(), vehicle ? say("This train has done its work.") : say("Pick a train."));
        return;
    }
    const published::Cab& cab = m_place.state().cabs[*vehicle];
    const WorkingPlan& plan = m_place.dispatcher().outlook().picture.plan();
    const std::vector<Trip>& trips = plan.itineraries()[*vehicle].trips;
    if (cab.trip >= trips.size()) {
        return;
    }
    const Course& course = plan.courseOf(*vehicle, cab.trip);
    const std::vector<Motion> driven = cab.hasSetOff ? m_place.log().speeds(*vehicle) : std::vector<Motion>();
    const Length origin = driven.empty() ? cab.position : driven.front().at;
    const Length whole = std::max(course.waypoints.back().at, 100_m);
    const Speed top = m_place.network().fleet[*vehicle].topSpeed * 1.1;
    const QRectF plot = QRectF(rect()).adjusted(34, 20, -14, -18);
    const auto pointAt = [&](Length at, Speed speed) {
        return QPointF(plot.left() + std::clamp(at / whole, 0.0, 1.0) * plot.width(),
                       plot.bottom() - speed / top * plot.height());
    };

    drawTextAt(painter, {3, 9}, "km/h", Qt::AlignLeft);
    const Speed gridStep = plot.height() / (top / 20_kmh) > 20 ? 20_kmh : 50_kmh;
    for (Speed speed; speed < top; speed += gridStep) {
        painter.fillRect(QRectF(plot.left(), std::round(pointAt({}, speed).y()), plot.width(), 1),
                         withAlpha(theme.border, 130));
        drawTextAt(painter, pointAt({}, speed) - QPointF(5, 0), QString::number(std::lround(speed.kmh())),
                   Qt::AlignRight);
    }
    const int kilometres = whole > 30000_m ? 10 : whole > 10000_m ? 5 : 1;
    for (int km = 0; 1000_m * km < whole * 0.95; km += kilometres) {
        drawTextAt(painter, pointAt(1000_m * km, {}) + QPointF(0, 10), QString::number(km) + (km == 0 ? " km" : ""));
    }
    const Trip& trip = trips[cab.trip];
    double taken = 30;
    for (std::size_t index = 0; index < trip.waypoints.size(); ++index) {
        const Infrastructure& infrastructure = m_place.infrastructure();
        const QString code = text(infrastructure[infrastructure[trip.waypoints[index].reference].station].code);
        const double x = std::round(pointAt(course.waypoints[index].at, {}).x());
        painter.fillRect(QRectF(x, plot.top(), 1, plot.height()), theme.border);
        if (x - painter.fontMetrics().horizontalAdvance(code) / 2.0 > taken + 3) {
            taken = drawTextAt(painter, {x, 9}, code).right();
        }
    }

    QPolygonF limits;
    for (Length from; const SpeedProfile& hop : course.hops) {
        for (const SpeedLimit& limit : std::span(hop.limits).first(hop.limits.size() - 1)) {
            limits << pointAt(std::max(limit.from, from), limit.speed);
        }
        from = hop.limits.back().from;
    }
    // A hop's profile also tells of the track behind its start.
    const auto sameX = [](QPointF a, QPointF b) { return a.x() == b.x(); };
    limits.erase(limits.begin(), std::unique(limits.rbegin(), limits.rend(), sameX).base());
    painter.setPen(QPen(theme.red, 1, Qt::DotLine));
    painter.drawPolyline(stepsOf(limits << QPointF(plot.right(), limits.empty() ? plot.bottom() : limits.back().y())));

    const QPointF head = pointAt(cab.position - origin, cab.speed);
    QPolygonF line{head};
    for (const CurvePoint& point : cab.curve) {
        if (point.at > cab.position) {
            line << pointAt(point.at - origin, point.speed);
        }
    }
    painter.setPen(QPen(theme.accent, 1, Qt::DashLine));
    painter.drawPolyline(line);
    line.clear();
    std::ranges::for_each(driven, [&](Motion change) { line << pointAt(change.at - origin, change.speed); });
    painter.setPen(QPen(theme.accent, 1));
    line = stepsOf(line << head);
    painter.drawPolyline(line);
    painter.drawPolyline(line.translated(0.5, 0.7));
    painter.setBrush(theme.accent);
    painter.drawEllipse(head, 3.5, 3.5);
}

} // namespace raillab
