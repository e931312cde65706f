#include "raillab/planning/insertion.h"

namespace raillab {
namespace {

constexpr double unreachable = std::numeric_limits<double>::infinity();

/// The cheapest way to arrive at a node in one slot.
struct ArrivalLabel {
    static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

    double cost = unreachable;
    std::uint32_t arc = none;        ///< Without one it was there already, in the round before.
    std::uint32_t arrivedBefore = 0; ///< At that arc's first node.
};

/// Something for each slot of a stretch of time.
template <typename Value>
struct SlotWindow {
    std::size_t first = 0;
    std::vector<Value> values;

    [[nodiscard]] std::size_t end() const { return first + values.size(); }
    [[nodiscard]] Value& operator[](std::size_t slot) { return values[slot - first]; }
    [[nodiscard]] const Value& operator[](std::size_t slot) const { return values[slot - first]; }
};

using ArrivalLabels = SlotWindow<ArrivalLabel>;
/// The cheapest way to leave a node, with the slot of that arrival.
using DepartureLabels = SlotWindow<std::pair<double, std::size_t>>;

DepartureLabels departuresFrom(const Service::Node& node, const ArrivalLabels& arrivals,
                               const std::vector<double>& stand)
{
    const auto reached =
        std::ranges::find_if(arrivals.values, [](const ArrivalLabel& each) { return each.cost < unreachable; });
    std::size_t freeSince = arrivals.first + static_cast<std::size_t>(reached - arrivals.values.begin());
    DepartureLabels departures{freeSince, {arrivals.end() - freeSince, {unreachable, 0}}};
    for (std::size_t slot = freeSince; slot < arrivals.end(); ++slot) {
        if (!stand.empty() && stand[slot] == unreachable) {
            freeSince = slot + 1;
            continue;
        }
        if (slot > departures.first) {
            departures[slot] = {departures[slot - 1].first + node.waitCost + (stand.empty() ? 0 : stand[slot]),
                                departures[slot - 1].second};
        }
        if (slot >= freeSince + node.leastStay) {
            departures[slot] =
                std::min(departures[slot], {arrivals[slot - node.leastStay].cost, slot - node.leastStay});
        }
    }
    return departures;
}

class RoundPlanner {
public:
    RoundPlanner(const Service& service, const ServiceCosts& costs, const Rhythm& rhythm, std::size_t slotCount)
        : m_service(service), m_costs(costs), m_rhythm(rhythm), m_slots(slotCount),
          m_labels(rhythm.ideals.size() + 1, std::vector<ArrivalLabels>(service.nodes.size()))
    {
        for (std::size_t node = 0; node < service.nodes.size(); ++node) {
            if (service.nodes[node].beginsRound) {
                m_labels[0][node].values.resize(slotCount, {service.nodes[node].stand ? rhythm.positioningCost : 0});
                m_labels[0][node][0].cost = 0;
            }
        }
        for (std::size_t round = 0; round < rhythm.ideals.size(); ++round) {
            for (std::size_t node = 0; node < service.nodes.size(); ++node) {
                leave(round, node);
            }
        }
    }

    [[nodiscard]] Insertion traceBack() const
    {
        Insertion insertion{unreachable, std::vector<std::vector<Insertion::Departure>>(m_rhythm.ideals.size())};
        std::size_t round = m_rhythm.ideals.size();
        std::size_t node = 0;
        std::size_t slot = 0;
        for (std::size_t end = 0; end < m_service.nodes.size(); ++end) {
            const auto& labels = m_labels[round][end].values;
            if (const auto best = std::ranges::min_element(labels, {}, &ArrivalLabel::cost);
                best != labels.end() && best->cost < insertion.cost) {
                std::tie(insertion.cost, node, slot) =
                    std::tuple(best->cost, end, static_cast<std::size_t>(best - labels.begin()));
            }
        }
        while (round > 0 || !m_service.nodes[node].beginsRound) {
            const ArrivalLabel label = m_labels[round][node][slot];
            round -= m_service.nodes[node].beginsRound ? 1U : 0U;
            if (label.arc != ArrivalLabel::none) {
                const Service::Arc& arc = m_service.arcs[label.arc];
                insertion.rounds[round].insert(insertion.rounds[round].begin(), {label.arc, slot - arc.length});
                node = arc.from;
                slot = label.arrivedBefore;
            }
        }
        insertion.standsFromStart = slot == 0;
        return insertion;
    }

private:
    /// A round that is not over when the next must begin might as well be the one that is cancelled.
    ArrivalLabels& labelsAt(std::size_t round, std::size_t node)
    {
        const bool isNext = m_service.nodes[node].beginsRound;
        ArrivalLabels& labels = m_labels[round + (isNext ? 1 : 0)][node];
        if (labels.values.empty()) {
            const auto& ideals = m_rhythm.ideals;
            const std::size_t end = isNext || round + 1 == ideals.size()
                                        ? m_slots
                                        : std::min(m_slots, ideals[round + 1] + m_rhythm.tolerance);
            labels.first = isNext ? 0 : std::min(end, ideals[round] - std::min(ideals[round], m_rhythm.tolerance));
            labels.values.resize(end - labels.first);
        }
        return labels;
    }

    void chargeDeviation(DepartureLabels& departures, std::size_t ideal, double beyondTolerance) const
    {
        for (std::size_t slot = departures.first; slot < departures.end(); ++slot) {
            const std::size_t off = std::max(slot, ideal) - std::min(slot, ideal);
            departures[slot].first +=
                static_cast<double>(off) * m_rhythm.deviationCost + (off > m_rhythm.tolerance ? beyondTolerance : 0);
        }
    }

    void leave(std::size_t round, std::size_t index)
    {
        const ArrivalLabels& arrivals = m_labels[round][index];
        const Service::Node& node = m_service.nodes[index];
        if (arrivals.values.empty()) {
            return;
        }
        // Before its first round, the vehicle has had all the time that it needs.
        const Service::Node ready{.leastStay = round == 0 && node.beginsRound ? 0 : node.leastStay,
                                  .waitCost = node.waitCost};
        DepartureLabels departures = departuresFrom(ready, arrivals, m_costs.stands[index]);
        if (node.beginsRound) {
            ArrivalLabels& next = labelsAt(round, index);
            for (std::size_t slot = 0; slot < m_slots; ++slot) {
                if (const double skipped = arrivals[slot].cost + m_rhythm.cancellationCost; skipped < next[slot].cost) {
                    next[slot] = {skipped};
                }
            }
            chargeDeviation(departures, m_rhythm.ideals[round], unreachable);
        } else if (node.beginsWayBack && m_rhythm.wayBack) {
            chargeDeviation(departures, m_rhythm.ideals[round] + *m_rhythm.wayBack, m_rhythm.irregularityCost);
        }
        std::vector<std::size_t> possible;
        std::ranges::copy_if(std::views::iota(departures.first, departures.end()), std::back_inserter(possible),
                             [&](std::size_t slot) { return departures[slot].first < unreachable; });
        for (std::size_t each = 0; !possible.empty() && each < m_service.arcs.size(); ++each) {
            if (m_service.arcs[each].from == index) {
                follow(each, departures, possible, labelsAt(round, m_service.arcs[each].to));
            }
        }
    }

    void follow(std::size_t arc, const DepartureLabels& departures, std::span<const std::size_t> possible,
                ArrivalLabels& labels) const
    {
        const std::size_t length = m_service.arcs[arc].length;
        const std::span costs(m_costs.arcs[arc]);
        for (const std::size_t slot : std::span(
                 possible.begin(), std::ranges::lower_bound(possible, labels.end() - std::min(labels.end(), length)))) {
            if (const double cost = departures[slot].first + costs[slot]; cost < labels[slot + length].cost) {
                labels[slot + length] = {cost, static_cast<std::uint32_t>(arc),
                                         static_cast<std::uint32_t>(departures[slot].second)};
            }
        }
    }

    const Service& m_service;
    const ServiceCosts& m_costs;
    const Rhythm& m_rhythm;
    std::size_t m_slots;
    std::vector<std::vector<ArrivalLabels>> m_labels; ///< By round and node. They are empty until one is reached.
};

} // namespace

ServiceCosts costsOf(const Service& service, const MacroPlan& plan, VehicleId vehicle, MacroPlan::Shyness shyness)
{
    ServiceCosts costs;
    for (const Service::Arc& arc : service.arcs) {
        std::ranges::for_each(costs.arcs.emplace_back(plan.costsOf(arc.shape, vehicle, shyness)),
                              [&](double& cost) { cost += arc.cost; });
    }
    // A stand pays for each slot, and crowds nobody.
    constexpr double slotsOfPassage = 20;
    shyness.crowding = 0;
    std::ranges::for_each(shyness.ousting, [](auto& each) { each.second /= slotsOfPassage; });
    for (const Service::Node& node : service.nodes) {
        costs.stands.push_back(node.stand ? plan.costsOf(*node.stand, vehicle, shyness) : std::vector<double>());
    }
    return costs;
}

Insertion cheapestInsertion(const Service& service, const ServiceCosts& costs, const Rhythm& rhythm,
                            std::size_t slotCount)
{
    return RoundPlanner(service, costs, rhythm, slotCount).traceBack();
}

} // namespace raillab
