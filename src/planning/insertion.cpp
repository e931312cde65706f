#include "raillab/planning/insertion.h"

namespace raillab {
namespace {

constexpr double unreachable = std::numeric_limits<double>::infinity();

/// The cheapest way to arrive at a node in one slot.
struct ArrivalLabel {
    double cost = unreachable;
    std::optional<std::uint32_t> arc; ///< Without one it was there already, in the round before.
    std::uint32_t arrivedBefore = 0;  ///< At that arc's first node.
};

using ArrivalLabels = std::vector<ArrivalLabel>;

/// The cheapest way to leave a node in each slot, with the slot of that arrival.
std::vector<std::pair<double, std::size_t>> departuresFrom(const Service::Node& node, const ArrivalLabels& arrivals,
                                                           const std::vector<double>& stand)
{
    std::vector<std::pair<double, std::size_t>> departures(arrivals.size(), {unreachable, 0});
    const auto first = std::ranges::find_if(arrivals, [](const ArrivalLabel& each) { return each.cost < unreachable; });
    auto freeSince = static_cast<std::size_t>(first - arrivals.begin());
    for (std::size_t slot = freeSince; slot < arrivals.size(); ++slot) {
        if (!stand.empty() && stand[slot] == unreachable) {
            freeSince = slot + 1;
            continue;
        }
        if (slot > 0) {
            departures[slot] = {departures[slot - 1].first + node.waitCost, departures[slot - 1].second};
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
                m_labels[0][node].resize(slotCount, {service.nodes[node].stand ? rhythm.positioningCost : 0});
                m_labels[0][node].front().cost = 0;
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
            const ArrivalLabels& labels = m_labels[round][end];
            if (const auto best = std::ranges::min_element(labels, {}, &ArrivalLabel::cost);
                best != labels.end() && best->cost < insertion.cost) {
                std::tie(insertion.cost, node, slot) =
                    std::tuple(best->cost, end, static_cast<std::size_t>(best - labels.begin()));
            }
        }
        while (round > 0 || !m_service.nodes[node].beginsRound) {
            const ArrivalLabel label = m_labels[round][node][slot];
            round -= m_service.nodes[node].beginsRound ? 1U : 0U;
            if (label.arc) {
                const Service::Arc& arc = m_service.arcs[*label.arc];
                insertion.rounds[round].insert(insertion.rounds[round].begin(), {*label.arc, slot - arc.length});
                node = arc.from;
                slot = label.arrivedBefore;
            }
        }
        insertion.standsFromStart = slot == 0;
        return insertion;
    }

private:
    ArrivalLabels& labelsAt(std::size_t round, std::size_t node)
    {
        ArrivalLabels& labels = m_labels[round + (m_service.nodes[node].beginsRound ? 1 : 0)][node];
        labels.resize(m_slots);
        return labels;
    }

    void leave(std::size_t round, std::size_t index)
    {
        const ArrivalLabels& arrivals = m_labels[round][index];
        const Service::Node& node = m_service.nodes[index];
        if (arrivals.empty()) {
            return;
        }
        // Before its first round, the vehicle has had all the time that it needs.
        const Service::Node ready{.leastStay = round == 0 && node.beginsRound ? 0 : node.leastStay,
                                  .waitCost = node.waitCost};
        auto departures = departuresFrom(ready, arrivals, m_costs.stands[index]);
        if (node.beginsRound) {
            ArrivalLabels& next = labelsAt(round, index);
            const std::size_t ideal = m_rhythm.ideals[round];
            for (std::size_t slot = 0; slot < m_slots; ++slot) {
                if (const double skipped = arrivals[slot].cost + m_rhythm.cancellationCost; skipped < next[slot].cost) {
                    next[slot] = {skipped};
                }
                const std::size_t off = std::max(slot, ideal) - std::min(slot, ideal);
                departures[slot].first += static_cast<double>(off) * m_rhythm.deviationCost;
                if (off > m_rhythm.tolerance) {
                    departures[slot].first = unreachable;
                }
            }
        }
        const auto isReached = [](const auto& each) { return each.first < unreachable; };
        const auto first = static_cast<std::size_t>(std::ranges::find_if(departures, isReached) - departures.begin());
        const auto end = static_cast<std::size_t>(departures.rend() -
                                                  std::find_if(departures.rbegin(), departures.rend(), isReached));
        for (std::size_t each = 0; first < end && each < m_service.arcs.size(); ++each) {
            const Service::Arc& arc = m_service.arcs[each];
            if (arc.from != index) {
                continue;
            }
            ArrivalLabels& labels = labelsAt(round, arc.to);
            for (std::size_t slot = first; slot < end && slot + arc.length < m_slots; ++slot) {
                if (const double cost = departures[slot].first + m_costs.arcs[each][slot];
                    cost < labels[slot + arc.length].cost) {
                    labels[slot + arc.length] = {cost, static_cast<std::uint32_t>(each),
                                                 static_cast<std::uint32_t>(departures[slot].second)};
                }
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
