#include "least_cost.h"

#include "raillab/dynamics/energy.h"

namespace raillab {

/// From one place on, by the speed there. It is known at the highest speed and on a grid, and is linear in between.
class LeastCost::CostToGo {
public:
    /// The grid has a node at `through`, so that holding that speed suffers no error.
    template <typename Cost>
    CostToGo(Speed step, Speed through, Speed highest, const Cost& cost)
        : m_step(step), m_first(through - step * std::floor(through / step)), m_highest(highest)
    {
        for (std::size_t node = 0; node == 0 || speedAt(node - 1) < highest; ++node) {
            m_costs.push_back(cost(speedAt(node)));
        }
    }

    [[nodiscard]] Energy operator()(Speed speed) const
    {
        const auto node = static_cast<std::size_t>(std::max((speed - m_first) / m_step, 0.0));
        if (node + 1 >= m_costs.size()) {
            return m_costs.back();
        }
        const SpeedSquared low = speedAt(node) * speedAt(node);
        const double share = (speed * speed - low) / (speedAt(node + 1) * speedAt(node + 1) - low);
        return m_costs[node] + (m_costs[node + 1] - m_costs[node]) * share;
    }

private:
    [[nodiscard]] Speed speedAt(std::size_t node) const
    {
        return std::min(m_first + m_step * static_cast<double>(node), m_highest);
    }

    Speed m_step;
    Speed m_first;
    Speed m_highest;
    std::vector<Energy> m_costs;
};

LeastCost::LeastCost(const DrivingTask& task) : m_task(task), m_vehicle(task.vehicle)
{
    const SpeedCurve flatOut = task.runUnder({});
    const Length end = flatOut.back().at;
    std::vector<Length> places{task.start.at, end};
    for (Length from = -Length::unlimited(); const auto& [limits, slopes] : task.hops) {
        std::ranges::transform(limits, std::back_inserter(places), &SpeedLimit::from);
        for (const auto [begin, gradient] : slopes) {
            places.push_back(m_slopes.emplace_back(Slope{std::max(begin, from), gradient}).from);
        }
        from = limits.back().from;
    }
    std::erase_if(places, [&](Length at) { return at < task.start.at || at > end; });
    std::ranges::sort(places);

    const Length longest = std::max((end - task.start.at) / (task.holdsLevels ? 50 : 400), 10_m);
    for (std::size_t i = 1; i < places.size(); ++i) {
        const Length whole = places[i] - places[i - 1];
        const int count = whole < metres(0.01) ? 0 : std::max(static_cast<int>(std::ceil(whole / longest)), 1);
        for (int part = 0; part < count; ++part) {
            const Length from = places[i - 1] + whole * part / count;
            const Length to = from + whole / count;
            m_spans.push_back({from, to - from, rise(holding<Slope>(m_slopes, from, to), from, to) / (to - from),
                               pointAt(flatOut, to).speed});
        }
    }
}

Guidance LeastCost::at(Power price) const
{
    const Regime holds = holdingAt(price);
    const Speed step = m_vehicle.topSpeed / (m_task.holdsLevels ? 30 : 100);
    const Speed through = std::min(holds.cruise, m_vehicle.topSpeed);
    std::vector<CostToGo> costs; // From the last span's end backwards.
    costs.reserve(m_spans.size());
    for (auto span = m_spans.rbegin(); span != m_spans.rend(); ++span) {
        costs.push_back({step, through, span->exitSpeed, [&](Speed speed) {
                             return costs.empty() ? -worthOf(speed)
                                                  : choose(*std::prev(span), speed, price, holds, costs.back()).cost;
                         }});
    }

    Guidance guidance;
    Speed speed = m_task.start.speed;
    for (const Span& span : m_spans) {
        const Choice choice = choose(span, speed, price, holds, costs.back());
        if (guidance.empty() || choice.regime.cruise != guidance.back().cruise) {
            guidance.push_back(choice.regime);
        }
        speed = choice.exitSpeed;
        costs.pop_back();
    }
    return guidance;
}

Energy LeastCost::energyOf(const SpeedCurve& run) const
{
    return energyOver(m_vehicle, run, m_slopes).net() - worthOf(run.back().speed);
}

/// The speeds at which a stretch costs least, on a climb that needs power and on a descent that needs the brake.
Regime LeastCost::holdingAt(Power price) const
{
    constexpr std::size_t fineSpeeds = 500;
    const std::size_t count = m_task.holdsLevels ? m_vehicle.levels.size() - 1 : fineSpeeds;
    const auto speedOf = [&](std::size_t index) {
        return m_task.holdsLevels ? m_vehicle.levels[index].speed
                                  : m_vehicle.topSpeed * (static_cast<double>(index) / fineSpeeds);
    };
    // Only the resistance grows with the speed. A joule of it is drawn from the line, or else not fed back.
    const auto cheapest = [&](const auto& shareAt) {
        return speedOf(std::ranges::min(std::views::iota(std::size_t{1}, count + 1), {}, [&](std::size_t index) {
            const Speed speed = speedOf(index);
            return m_vehicle.mass * m_vehicle.resistance.at(speed) * shareAt(speed) + price / speed;
        }));
    };
    const auto& drive = m_vehicle.drive;
    const Speed cruise =
        cheapest([&](Speed speed) { return 1 / (drive ? drive->efficiency : poweringEfficiency(speed)); });
    const Speed ceiling =
        cheapest([&](Speed speed) { return drive ? drive->regenerativeEfficiency : poweringEfficiency(speed) / 2; });
    return {.cruise = cruise, .ceiling = std::max(cruise, ceiling)};
}

/// What it would cost to regain.
Energy LeastCost::worthOf(Speed speed) const
{
    return energyOver(m_vehicle, {{}, speed}).traction /
           (m_vehicle.drive ? m_vehicle.drive->efficiency : poweringEfficiency(m_vehicle.topSpeed / 2));
}

LeastCost::Choice LeastCost::choose(const Span& span, Speed speed, Power price, Regime holds,
                                    const CostToGo& after) const
{
    const auto under = [&](Acceleration acceleration) {
        return sqrt(speed * speed +
                    2 * span.length * (acceleration - gravity * (span.gradient / m_vehicle.massFactor)));
    };
    const Speed crawl = m_vehicle.levels[1].speed;
    const auto band = std::ranges::upper_bound(m_vehicle.acceleration, speed, {}, &AccelerationBand::from);
    const Speed powered = std::max(under(std::prev(band)->acceleration), crawl);
    const Speed coasted = std::clamp(under(coastingAt(m_vehicle, speed)), crawl, powered);

    Choice best;
    for (const Speed cruise : {holds.cruise, Speed(), Speed::unlimited()}) {
        const Regime regime{span.from, cruise, std::max(cruise, holds.ceiling)};
        const Speed exit = std::min({std::clamp(cruise, coasted, powered), regime.ceiling, span.exitSpeed});
        if (exit != best.exitSpeed || best.cost == Energy::unlimited()) {
            const Energy cost = energyOver(m_vehicle, {speed, exit, span.length, span.length * span.gradient}).net() +
                                price * (2 * span.length / std::max(speed + exit, crawl)) + after(exit);
            best = cost < best.cost ? Choice{regime, exit, cost} : best;
        }
    }
    return best;
}

} // namespace raillab
