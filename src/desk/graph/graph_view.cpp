#include "raillab/desk/graph/graph_view.h"

namespace raillab {

GraphView::GraphView(Workplace& place) : PathChart("graphView", 30min), m_place(place)
{
    connect(&place.dispatcher(), &ManualDispatcher::forecastChanged, this, [this] {
        if (isGripped()) {
            update();
        }
    });
}

/// What a draft would change stays behind, dashed.
void GraphView::drawUnderPath(QPainter& painter, const Theme& theme, RunId run) const
{
    const DelayForecast& asItIs = m_place.dispatcher().outlook();
    if (outlook().forecast.runs[run].calls != asItIs.forecast.runs[run].calls) {
        drawParts(painter, corridor().path(asItIs, run), QPen(theme.faint, 1, Qt::DashLine), 1);
    }
}

void GraphView::drawOverPaths(QPainter& painter, const Theme& theme) const
{
    drawTimeCorridors(painter, theme);
    painter.fillRect(QRectF(plot().left(), onScreen({{}, now()}).y() - 0.5, plot().width(), 1), theme.amber);
}

bool GraphView::drag(const Grip& grip, Seconds by)
{
    const auto edit =
        (grip.isDeparture ? departAt : arriveAt)(*m_beforeDrag, grip.run, grip.call, toLabTime(grip.time + by));
    return m_place.propose(edit, grip.hasEdited);
}

/// A bar at the signal, for the time in which the train should pass. An open end fades out.
void GraphView::drawTimeCorridors(QPainter& painter, const Theme& theme) const
{
    constexpr double openLength = 26;
    const Lab& lab = m_place.lab();
    for (const VehicleId vehicle : lab.trains().vehicles()) {
        const QColor colour = colourOf(theme, vehicle);
        std::vector<SignalCorridor> corridors = lab.advisor().corridors().corridorsOf(vehicle);
        std::ranges::copy(lab.autopilot().windowsOf(vehicle), std::back_inserter(corridors));
        for (const SignalCorridor& corridor : corridors) {
            const auto place = this->corridor().placeOf(lab.plan(), corridor.passage);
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

} // namespace raillab
