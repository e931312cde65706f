#include "raillab/control/timetable/order_book.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {

OrderBook::OrderBook(const Network& network, const WorkingPlan& plan, const LiveTimetable& timetable,
                     const TrainControl& trains, const WaitingList& waiting, Scheduler& scheduler, Duration longestWait)
    : m_network(network), m_plan(plan), m_timetable(timetable), m_trains(trains), m_waiting(waiting),
      m_scheduler(scheduler), m_longestWait(longestWait), m_review(scheduler, [this] { review(); })
{
}

Result<TrainOrder> OrderBook::check(const message::OrderChange& message) const
{
    auto order = find(message);
    if (order && isAhead(order->first) && !isAhead(order->second)) {
        return Refusal{fmt::format("the route of {} from {} is already claimed", message.secondTrain,
                                   m_network.infrastructure.label(order->second.signal))};
    }
    return order;
}

Result<> OrderBook::fix(const message::OrderChange& message)
{
    const auto order = check(message);
    if (!order) {
        return order.error();
    }
    lift({order->second, order->first});
    m_orders.try_emplace(*order);
    emit changed(*order);
    return Done{};
}

Result<> OrderBook::cancel(const message::OrderChange& message)
{
    const auto order = find(message);
    if (!order) {
        return order.error();
    }
    lift(*order);
    return Done{};
}

std::optional<Obstacle> OrderBook::obstacleTo(VehicleId vehicle) const
{
    for (const TrainOrder& order : m_orders | std::views::keys | std::views::reverse) {
        if (holds(order, vehicle)) {
            return Obstacle{Obstacle::Kind::Ordered, order.first.signal, order.first.vehicle};
        }
    }
    return std::nullopt;
}

void OrderBook::noteHeld(VehicleId vehicle)
{
    for (auto& [order, lapses] : m_orders) {
        if (holds(order, vehicle)) {
            lapses = lapses.value_or(m_scheduler.now() + m_longestWait);
        }
    }
    reviewSoon();
}

std::vector<TrainOrder> OrderBook::inForce() const
{
    std::vector<TrainOrder> orders;
    std::ranges::copy_if(m_orders | std::views::keys, std::back_inserter(orders),
                         [this](const TrainOrder& order) { return isAhead(order.first) && isAhead(order.second); });
    return orders;
}

bool OrderBook::isAhead(const Passage& passage) const
{
    return passage.isAhead(m_plan, m_timetable.duty(passage.vehicle).progress);
}

bool OrderBook::isNext(const Passage& passage) const
{
    const TripProgress progress = m_timetable.duty(passage.vehicle).progress;
    return passage.trip == progress.trip && passage.step == progress.lockedSteps;
}

bool OrderBook::holds(const TrainOrder& order, VehicleId vehicle) const
{
    return order.second.vehicle == vehicle && isNext(order.second) && isAhead(order.first) && isAhead(order.second);
}

Result<TrainOrder> OrderBook::find(const message::OrderChange& message) const
{
    return findOrder(m_network, m_plan, message, [this](VehicleId id) { return m_timetable.duty(id).progress; });
}

/// A train that still moves may yet free what the other waits for.
bool OrderBook::waitsFor(VehicleId waiter, VehicleId other) const
{
    for (std::size_t links = 0; links < m_network.fleet.size() && m_trains[other].isStanding(); ++links) {
        const auto obstacle = m_waiting.obstacleFor(waiter);
        if (!obstacle || !obstacle->holder || (links > 0 && !m_trains[waiter].isStanding())) {
            return false;
        }
        if (waiter = *obstacle->holder; waiter == other) {
            return true;
        }
    }
    return false;
}

void OrderBook::lift(const TrainOrder& order)
{
    if (m_orders.erase(order) > 0) {
        emit cancelled(order);
        reviewSoon();
    }
}

void OrderBook::review()
{
    std::erase_if(m_orders,
                  [this](const auto& each) { return !isAhead(each.first.first) || !isAhead(each.first.second); });
    std::optional<LabTime> next;
    for (const auto& [order, lapses] : m_orders) {
        if (lapses && (*lapses <= m_scheduler.now() || waitsFor(order.first.vehicle, order.second.vehicle))) {
            lift(TrainOrder(order));
            return;
        }
        next = lapses ? std::min(*lapses, next.value_or(*lapses)) : next;
    }
    next ? m_review.set(*next) : m_review.cancel();
}

} // namespace raillab
