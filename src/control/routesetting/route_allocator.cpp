#include "raillab/control/routesetting/route_allocator.h"

#include <algorithm>
#include <utility>

namespace raillab {

RouteAllocator::RouteAllocator(Scheduler& scheduler, WaitingList& waiting, SignalBox& box, OrderBook& orders,
                               const LiveTimetable& timetable, WorkingPlan& plan)
    : m_waiting(waiting), m_box(box), m_orders(orders), m_timetable(timetable), m_plan(plan),
      m_retry(scheduler, [this] { serve(); })
{
}

void RouteAllocator::request(RouteRequest request)
{
    m_waiting.add(std::move(request));
    retry();
}

void RouteAllocator::retry()
{
    if (!m_waiting.entries().empty()) {
        m_retry.setNow();
    }
}

void RouteAllocator::trainRested(VehicleId vehicle)
{
    if (const auto obstacle = m_waiting.obstacleFor(vehicle); obstacle && obstacle->kind == Obstacle::Kind::Moving) {
        retry();
    }
}

const Route* RouteAllocator::requestedBy(VehicleId vehicle) const
{
    const WaitingList::Entry* entry = m_waiting.find(vehicle);
    return entry == nullptr ? nullptr : entry->request.route.get();
}

/// Grants the first request that can be granted. That changes what the others meet, so the list is then read anew.
void RouteAllocator::serve()
{
    for (WaitingList::Entry& waiting : m_waiting.entries()) {
        auto obstacle = obstacleTo(waiting.request);
        if (!obstacle) {
            const auto granted = grant(RouteRequest(waiting.request));
            if (granted) {
                retry();
                return;
            }
            obstacle = granted.error();
        } else if (obstacle->kind == Obstacle::Kind::Ordered) {
            m_orders.noteHeld(waiting.request.vehicle);
        }
        if (std::exchange(waiting.obstacle, obstacle) != obstacle) {
            emit routeDelayed(waiting.request, *obstacle);
        }
    }
}

std::optional<Obstacle> RouteAllocator::obstacleTo(const RouteRequest& request) const
{
    const Interlocking& state = m_box.interlocking();
    auto obstacle = state.check(interlocking::SetRoute{request.route, request.vehicle});
    // A route that is set by hand comes before a dispatcher's order.
    if (!obstacle && !state.setByHandFrom(request.route->start)) {
        obstacle = m_orders.obstacleTo(request.vehicle);
    }
    // A measure of this very millisecond may have changed the train's way since the request.
    if (const Step* step = obstacle ? nullptr : m_timetable.nextStep(request.vehicle);
        !obstacle && (step == nullptr || step->route != request.route)) {
        obstacle = {Obstacle::Kind::Superseded, {}, {}};
    }
    return obstacle;
}

Result<Done, Obstacle> RouteAllocator::grant(const RouteRequest& request)
{
    if (const auto admitted = m_plan.admit(request.vehicle); !admitted) {
        const Deadlock& stuck = admitted.error();
        const auto other = std::ranges::find_if(stuck, [&](Progress each) { return each.vehicle != request.vehicle; });
        return Obstacle{
            Obstacle::Kind::DeadlockRisk, {}, other == stuck.end() ? std::nullopt : std::optional(other->vehicle)};
    }
    m_waiting.remove(request.vehicle);
    return m_box.step(interlocking::SetRoute{request.route, request.vehicle}); // It has passed this check just now.
}

} // namespace raillab
