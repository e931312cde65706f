#include "forecast/waits.h"

#include "forecast/day_forecaster.h"

#include <algorithm>

namespace raillab {
namespace {

/// Lets trains wait for each other, clash by clash.
class WaitingRoom {
public:
    WaitingRoom(const TrafficState& traffic, Forecast& forecast, std::optional<LabTime> until,
                UnadvisedBrakings unadvised)
        : m_traffic(traffic), m_forecast(forecast), m_until(until ? toSeconds(*until) : Seconds::unlimited()),
          m_orders(traffic.orders()), m_unadvised(std::move(unadvised))
    {
        for (const VehicleId vehicle : forecast.vehicles.ids()) {
            m_days.emplace_back(traffic, vehicle, forecast, until);
            if (!traffic.plan().itineraries()[vehicle].trips.empty()) {
                m_days.back().run(false);
            }
        }
    }

    void settle()
    {
        constexpr std::size_t mostWaits = 120;
        const auto resolves = [this](const Clash& each) { return resolve(each); };
        const auto enforces = [this](const TrainOrder& each) { return enforce(each); };
        while (m_waits.size() < mostWaits && (std::ranges::any_of(clashesOf(m_forecast.stairways), resolves) ||
                                              std::ranges::any_of(m_orders, enforces))) {
        }
    }

private:
    struct Wait {
        VehicleId waiter;
        VehicleId other;
        Seconds until;
    };

    [[nodiscard]] bool isClaimed(Clash::Party party) const
    {
        return m_days[party.vehicle.index()].isClaimed(m_forecast.timeOf(party));
    }

    /// Advice leaves the queue as it was. Otherwise a train that it has slowed would seem to hurry, and so ask first.
    [[nodiscard]] Seconds placeInQueue(Clash::Party party) const
    {
        const BlockingTime& time = m_forecast.timeOf(party);
        const auto found = m_unadvised.find(m_forecast.passageOf(party));
        return found == m_unadvised.end() ? time.begin : toSeconds(found->second) - (time.watching - time.begin);
    }

    [[nodiscard]] bool isOrdered(Clash::Party first, Clash::Party second) const
    {
        return !isClaimed(second) &&
               std::ranges::count(m_orders, TrainOrder{m_forecast.passageOf(first), m_forecast.passageOf(second)}) > 0;
    }

    /// Where `waiter` would wait for `other`. On single track that is before it, and until the other has left it.
    [[nodiscard]] Clash waitOf(Clash::Party waiter, Clash::Party other) const
    {
        const Meeting start = startOfSingleTrack(m_forecast.stairways[waiter.vehicle],
                                                 m_forecast.stairways[other.vehicle], {waiter.index, other.index});
        return {{other.vehicle, start.other}, {waiter.vehicle, start.own}};
    }

    bool resolve(const Clash& clash)
    {
        const Clash usual = waitOf(clash.second, clash.first);
        const Clash turned = waitOf(clash.first, clash.second);
        const auto [one, other] = std::pair(usual.second, turned.second);
        const bool isAhead = isClaimed(one) || (!isClaimed(other) && !isOrdered(other, one) &&
                                                (isOrdered(one, other) || placeInQueue(one) < placeInQueue(other)));
        return m_forecast.timeOf(one).begin < m_until && letWait(isAhead ? turned : usual);
    }

    /// An order also holds a train that would have been gone before the other came.
    bool enforce(const TrainOrder& order)
    {
        const auto routeOf = [&](const Passage& passage) -> std::optional<BlockingTime> {
            for (std::size_t index = 0; const BlockingTime& time : m_forecast.stairways[passage.vehicle]) {
                if (const Clash::Party party{passage.vehicle, index++};
                    !isClaimed(party) && m_forecast.passageOf(party) == passage) {
                    return time;
                }
            }
            return std::nullopt;
        };
        const auto first = routeOf(order.first);
        const auto second = routeOf(order.second);
        if (!first || !second || second->setUp >= first->begin || second->begin >= m_until ||
            !m_enforced.insert(order).second) {
            return false;
        }
        m_waits.push_back({order.second.vehicle, order.first.vehicle, first->setUp});
        m_unadvised.erase(order.second);
        m_days[order.second.vehicle.index()].holdUntil(second->step, toLabTime(first->setUp));
        return true;
    }

    bool letWait(const Clash& clash)
    {
        const auto [other, waiter] = std::pair(clash.first.vehicle, clash.second.vehicle);
        const BlockingTime own = m_forecast.timeOf(clash.second);
        const BlockingTime held = m_forecast.timeOf(clash.first);
        const auto isOver = [&, other = other, waiter = waiter](const Wait& wait) {
            const bool isMutual =
                wait.waiter == other && wait.other == waiter && wait.until > held.begin && wait.until < held.end;
            return isMutual ||
                   (wait.waiter == waiter && wait.other == other && abs(wait.until - held.end) < seconds(1));
        };
        if (held.end == Seconds::unlimited() ||
            held.end < std::max(own.setUp, toSeconds(m_traffic.now())) + seconds(1) || isClaimed(clash.second) ||
            std::ranges::any_of(m_waits, isOver)) {
            return false;
        }
        m_waits.push_back({waiter, other, held.end});
        m_unadvised.erase(m_forecast.passageOf(clash.second));
        m_days[waiter.index()].holdUntil(own.step, toLabTime(held.end));
        return true;
    }

    const TrafficState& m_traffic;
    Forecast& m_forecast;
    Seconds m_until;
    std::vector<TrainOrder> m_orders;
    std::set<TrainOrder> m_enforced; ///< Once each, or two trains could put each other off for ever.
    UnadvisedBrakings m_unadvised;   ///< Of those that have not had to wait.
    std::vector<DayForecaster> m_days;
    std::vector<Wait> m_waits;
};

} // namespace

Meeting startOfSingleTrack(const Stairway& own, const Stairway& other, Meeting meeting)
{
    const auto isRoute = [](const BlockingTime& time) { return !time.isOverlap; };
    while (true) {
        const auto before = std::find_if(own.rend() - static_cast<std::ptrdiff_t>(meeting.own), own.rend(), isRoute);
        const auto after =
            std::find_if(other.begin() + static_cast<std::ptrdiff_t>(meeting.other) + 1, other.end(), isRoute);
        if (before == own.rend() || after == other.end() || before->circuit != after->circuit) {
            return meeting;
        }
        meeting = {static_cast<std::size_t>(&*before - own.data()), static_cast<std::size_t>(after - other.begin())};
    }
}

Forecast forecastWithWaits(const TrafficState& traffic, std::optional<LabTime> until, UnadvisedBrakings unadvised)
{
    Forecast forecast = emptyForecast(traffic);
    WaitingRoom(traffic, forecast, until, std::move(unadvised)).settle();
    return forecast;
}

} // namespace raillab
