#include "raillab/dispatch/time_corridors.h"

#include "forecast/waits.h"
#include "raillab/dispatch/forecast.h"

#include <algorithm>

namespace raillab {
namespace {

/// From the braking point to the signal, at the one speed that brings the train to that point as the signal clears.
Seconds approachTime(const Vehicle& vehicle, Length way, Seconds untilClear)
{
    const Speed lost = vehicle.braking * untilClear;
    const Speed speed = sqrt(lost * lost + 2 * vehicle.braking * way) - lost;
    return std::min(speed, vehicle.topSpeed) / (2 * vehicle.braking);
}

/// Who uses each circuit before and after whom, by a forecast with its waits.
class Succession {
public:
    Succession(const TrafficState& traffic, const AdviceSettings& settings, const UnadvisedBrakings& unadvised)
        : m_traffic(traffic), m_settings(settings), m_now(toSeconds(traffic.now())),
          m_horizon(m_now + toSeconds(settings.horizon)),
          m_forecast(forecastWithWaits(traffic, toLabTime(m_horizon), unadvised)), m_orders(traffic.orders()),
          m_users(traffic.network().infrastructure.circuits().size())
    {
        for (const VehicleId vehicle : m_forecast.stairways.ids()) {
            const SpeedCurve& trajectory = m_forecast.vehicles[vehicle].trajectory;
            m_heads.add(trajectory.empty() ? Length() : upTo(trajectory, m_now).back().at);
            for (std::size_t index = 0; index < m_forecast.stairways[vehicle].size(); ++index) {
                m_users[m_forecast.timeOf({vehicle, index}).circuit].push_back({vehicle, index});
            }
        }
    }

    void addCorridorsOf(VehicleId vehicle, std::vector<SignalCorridor>& corridors) const
    {
        const VehicleForecast& day = m_forecast.vehicles[vehicle];
        const std::vector<Leeway> leeways = day.steps.empty() ? std::vector<Leeway>() : leewaysOf(vehicle);
        for (std::size_t step = 0; step < day.steps.size(); ++step) {
            const Length way = day.steps[step].startSignal - m_heads[vehicle];
            const Seconds passing = pointAt(day.trajectory, day.steps[step].startSignal).time;
            const Seconds clears = leeways[step].free + toSeconds(m_settings.earlyMargin);
            if (way < Length() || (clears > m_now ? clears : passing) > m_horizon) {
                continue;
            }
            SignalCorridor corridor{day.passages[step]};
            if (clears > m_now) {
                corridor.clears = toLabTime(clears);
                corridor.earliest =
                    toLabTime(clears + approachTime(m_traffic.network().fleet[vehicle], way, clears - m_now));
                // The train waits before the single track, and not at the signals along it.
                corridor.isCrossing =
                    leeways[step].isCrossing && (step == 0 || leeways[step - 1].free < leeways[step].free);
            }
            if (step > 0 && leeways[step - 1].spare < Seconds::unlimited()) {
                corridor.latest = std::max(toLabTime(passing + leeways[step - 1].spare) - m_settings.lateMargin,
                                           corridor.earliest.value_or(LabTime::min()));
            }
            if (corridor.earliest || corridor.latest) {
                corridors.push_back(corridor);
            }
        }
    }

private:
    /// What the trains before and after leave of a step's time.
    struct Leeway {
        Seconds free = -Seconds::unlimited(); ///< Its route is, from then on.
        bool isCrossing = false;
        Seconds spare = Seconds::unlimited(); ///< By so much it may release the route later than forecast.
    };

    [[nodiscard]] std::vector<Leeway> leewaysOf(VehicleId vehicle) const
    {
        const Stairway& stairway = m_forecast.stairways[vehicle];
        std::vector<Leeway> leeways(m_forecast.vehicles[vehicle].steps.size());
        std::set<VehicleId> leaders; // On the circuit before.
        for (std::size_t index = 0; index < stairway.size(); ++index) {
            Leeway& leeway = leeways[stairway[index].step];
            std::set<VehicleId> ahead;
            for (const Clash::Party other : m_users[stairway[index].circuit]) {
                const BlockingTime& time = m_forecast.timeOf(other);
                if (other.vehicle != vehicle && time.begin > stairway[index].begin) {
                    leeway.spare = std::min(leeway.spare, time.begin - stairway[index].end);
                } else if (other.vehicle != vehicle && time.end < Seconds::unlimited() &&
                           (leaders.contains(other.vehicle) || isSureToLead(other, {vehicle, index}))) {
                    if (time.end > m_now) {
                        ahead.insert(other.vehicle);
                    }
                    if (time.end > leeway.free) {
                        leeway.free = time.end;
                        leeway.isCrossing = meets(other, {vehicle, index}) || meets({vehicle, index}, other);
                    }
                }
            }
            leaders = stairway[index].isOverlap ? leaders : ahead;
        }
        return leeways;
    }

    /// A train that has yet to leave a stop may be held there. To wait for it could cost much time, and gain nothing.
    [[nodiscard]] bool isSureToLead(Clash::Party leader, Clash::Party follower) const
    {
        const VehicleForecast& day = m_forecast.vehicles[leader.vehicle];
        const std::size_t step = m_forecast.timeOf(leader).step;
        if (m_settings.knowsDelays || day.steps.empty() || m_forecast.timeOf(leader).begin == -Seconds::unlimited()) {
            return true;
        }
        const TrainOrder order{m_forecast.passageOf(leader), m_forecast.passageOf(follower)};
        return !order.first.isAhead(m_traffic.plan(), m_traffic[leader.vehicle].progress()) ||
               !lastDeparture(day.trajectory, m_heads[leader.vehicle] - 1_m, day.steps[step].startSignal) ||
               std::ranges::count(m_orders, order) > 0;
    }

    /// Whether the one comes from where the other goes.
    [[nodiscard]] bool meets(Clash::Party one, Clash::Party other) const
    {
        return startOfSingleTrack(m_forecast.stairways[one.vehicle], m_forecast.stairways[other.vehicle],
                                  {one.index, other.index})
                   .own != one.index;
    }

    const TrafficState& m_traffic;
    const AdviceSettings& m_settings;
    Seconds m_now;
    Seconds m_horizon;
    Forecast m_forecast;
    std::vector<TrainOrder> m_orders;
    Table<VehicleId, Length> m_heads;
    Table<CircuitId, std::vector<Clash::Party>> m_users;
};

} // namespace

std::vector<SignalCorridor> timeCorridorsOf(const TrafficState& traffic, const AdviceSettings& settings,
                                            const UnadvisedBrakings& unadvised)
{
    const Succession succession(traffic, settings, unadvised);
    std::vector<SignalCorridor> corridors;
    for (const VehicleId vehicle : traffic.network().fleet.ids()) {
        succession.addCorridorsOf(vehicle, corridors);
    }
    return corridors;
}

} // namespace raillab
