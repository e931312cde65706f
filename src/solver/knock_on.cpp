#include "raillab/solver/knock_on.h"

#include <algorithm>
#include <map>

namespace raillab::solver {
namespace {

std::optional<KnockOn> knockOnAt(const TrackOrder& order, std::size_t train, std::size_t step)
{
    const Time ready = order.ready(train, step);
    KnockOn knockOn{train, step, order.path(train)[step].time - ready};
    if (knockOn.wait <= 0) {
        return std::nullopt;
    }
    std::vector<const Stay*> inTheWay;
    Time vacant = ready;
    for (const StayId stay : order.staysBegun(train, step)) {
        for (StayId id = order[stay].ahead; id != noStay && order[id].train != train && order[id].until > ready;
             id = order[id].ahead) {
            inTheWay.push_back(&order[id]);
            if (order[id].until > vacant) {
                vacant = order[id].until;
                knockOn.stay = stay;
            }
        }
    }
    std::ranges::stable_sort(inTheWay, {}, &Stay::until);
    Time since = ready;
    for (const Stay* stay : inTheWay) {
        if (stay->until > since) {
            knockOn.hindrances.push_back({stay->train, stay->endStep, stay->until - since});
            since = stay->until;
        }
    }
    return inTheWay.empty() ? std::nullopt : std::optional(std::move(knockOn));
}

std::vector<double> scaledToUnit(std::span<const double> values)
{
    std::vector<double> scaled(values.size());
    if (!values.empty()) {
        const auto [least, most] = std::ranges::minmax(values);
        for (std::size_t index = 0; index < values.size() && most > least; ++index) {
            scaled[index] = (values[index] - least) / (most - least);
        }
    }
    return scaled;
}

} // namespace

std::vector<KnockOn> knockOnsOf(const TrackOrder& order)
{
    std::vector<KnockOn> knockOns;
    std::vector<std::size_t> steps(order.problem().trains.size());
    for (const Start& start : order.sequence()) {
        if (auto knockOn = knockOnAt(order, start.train, steps[start.train]++)) {
            knockOns.push_back(std::move(*knockOn));
        }
    }
    return knockOns;
}

Cost costRateOf(const Operations& train)
{
    Cost rate = 0;
    for (const Operation& operation : train) {
        for (const DelayCost& cost : operation.costs) {
            rate = std::max(rate, cost.rate);
        }
    }
    return rate;
}

double viscosityOf(std::span<const KnockOn> knockOns, std::size_t resources)
{
    double sum = 0;
    for (const KnockOn& knockOn : knockOns) {
        sum += static_cast<double>(knockOn.wait);
    }
    return resources == 0 ? 0 : sum / static_cast<double>(resources);
}

std::vector<double> weightedWaits(std::span<const KnockOn> knockOns, std::span<const double> weights, double viscosity)
{
    std::vector<double> weighted;
    for (const KnockOn& knockOn : knockOns) {
        weighted.push_back(static_cast<double>(knockOn.wait) * (weights[knockOn.train] + viscosity) / (1 + viscosity));
    }
    return weighted;
}

std::vector<double> influencesOf(std::span<const KnockOn> knockOns, std::span<const double> weighted)
{
    std::map<std::size_t, std::vector<std::size_t>> byTrain;
    for (std::size_t index = 0; index < knockOns.size(); ++index) {
        byTrain[knockOns[index].train].push_back(index);
    }
    std::vector<double> influences(knockOns.size());
    // A cause comes before its effect in the sequence, so there are no circles, and one pass backwards is enough.
    for (std::size_t effect = knockOns.size(); effect-- > 0;) {
        double hindered = 0;
        for (const Hindrance& hindrance : knockOns[effect].hindrances) {
            hindered += static_cast<double>(hindrance.duration);
        }
        for (const Hindrance& hindrance : knockOns[effect].hindrances) {
            auto causes = byTrain[hindrance.train] |
                          std::views::take_while([&](std::size_t at) { return knockOns[at].step <= hindrance.step; });
            double delay = 0;
            for (const std::size_t cause : causes) {
                delay += static_cast<double>(knockOns[cause].wait);
            }
            const double blame =
                (weighted[effect] + influences[effect]) * static_cast<double>(hindrance.duration) / hindered;
            for (const std::size_t cause : causes) {
                influences[cause] += blame * static_cast<double>(knockOns[cause].wait) / delay;
            }
        }
    }
    return influences;
}

std::vector<double> prioritiesOf(std::span<const KnockOn> knockOns, std::span<const double> weighted,
                                 double shareOfWait)
{
    std::vector<double> priorities = scaledToUnit(weighted);
    const std::vector<double> influences = scaledToUnit(influencesOf(knockOns, weighted));
    for (std::size_t index = 0; index < priorities.size(); ++index) {
        priorities[index] = shareOfWait * priorities[index] + (1 - shareOfWait) * influences[index];
    }
    return priorities;
}

} // namespace raillab::solver
