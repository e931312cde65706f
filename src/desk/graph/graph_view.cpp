#include "raillab/desk/graph/graph_view.h"

#include "raillab/desk/panels/run_menu.h"

#include <QContextMenuEvent>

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
    if (run.index() < asItIs.forecast.runs.size() &&
        outlook().forecast.runs[run].calls != asItIs.forecast.runs[run].calls) {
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

void GraphView::contextMenuEvent(QContextMenuEvent* event)
{
    if (const auto grip = gripAt(event->pos())) {
        select(grip->run);
        auto* menu = new QMenu(this);
        menu->setAttribute(Qt::WA_DeleteOnClose);
        addRunMeasures(*menu, m_place, grip->run, grip->call);
        menu->popup(event->globalPos());
    }
}

/// A bar at the signal, for the time in which the train should pass. An open end fades out.
void GraphView::drawTimeCorridors(QPainter& painter, const Theme& theme) const
{
    constexpr double openLength = 26;
    const WorkingPlan& plan = m_place.dispatcher().outlook().picture.plan();
    for (const VehicleId vehicle : m_place.state().vehicles()) {
        const QColor colour = colourOf(theme, vehicle);
        const std::vector<Trip>& trips = plan.itineraries()[vehicle].trips;
        for (const SignalCorridor& corridor : m_place.state().cabs[vehicle].corridors) {
            // The forecast may not yet have heard of a change of route.
            const Passage& passage = corridor.passage;
            const bool isKnown = passage.trip < trips.size() && passage.step < trips[passage.trip].steps.size();
            const auto place = isKnown ? this->corridor().placeOf(plan, passage) : std::nullopt;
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
