#include "raillab/dispatch/coarse_units.h"

#include <cmath>
#include <map>
#include <set>

namespace raillab {
namespace {

// The source gives neither.
constexpr Seconds mergingSlot = seconds(10);
constexpr Seconds meanShift = seconds(120);

/// Which circuits follow each other on some way, and whether a main signal parts them there.
std::map<std::pair<CircuitId, CircuitId>, bool> jointsOf(const Network& network)
{
    std::map<std::pair<CircuitId, CircuitId>, bool> joints;
    const auto add = [&](const RouteSection& one, const RouteSection& next, bool hasSignal) {
        if (one.circuit != next.circuit) {
            joints[std::minmax(one.circuit, next.circuit)] |= hasSignal;
        }
    };
    for (const ElementId signal : network.infrastructure.elements().ids()) {
        for (const RoutePtr& route : network.routes.from(signal)) {
            for (std::size_t index = 1; index < route->sections.size(); ++index) {
                add(route->sections[index - 1], route->sections[index], false);
            }
            for (const RoutePtr& next : network.routes.from(route->end)) {
                add(route->sections.back(), next->sections.front(), true);
            }
        }
    }
    return joints;
}

/// Circuits on their way to being a mesoscopic unit.
struct Cluster {
    struct Holding {
        VehicleId vehicle;
        Seconds begin;
        Seconds end;
    };

    std::vector<CircuitId> circuits;
    std::vector<Holding> holdings;
    std::size_t throughput = 1;
    Seconds conflict;
};

/// A unit is released as a whole, so a vehicle's times that touch become one.
std::vector<Cluster::Holding> joined(std::vector<Cluster::Holding> holdings)
{
    std::ranges::sort(holdings, {}, [](const Cluster::Holding& each) { return std::pair(each.vehicle, each.begin); });
    std::vector<Cluster::Holding> result;
    for (const Cluster::Holding& each : holdings) {
        if (!result.empty() && result.back().vehicle == each.vehicle && each.begin <= result.back().end) {
            result.back().end = std::max(result.back().end, each.end);
        } else {
            result.push_back(each);
        }
    }
    return result;
}

/// For each throughput from 1 to `most`, if each holding is shifted by an exponential delay.
std::vector<Seconds> conflictsByThroughput(std::vector<Cluster::Holding> holdings, std::size_t most)
{
    constexpr Seconds longestShift = meanShift * 5;
    const auto isWithin = [](Seconds shift) { return shift > Seconds() ? -std::expm1(-(shift / meanShift)) : 0; };
    std::ranges::sort(holdings, {}, &Cluster::Holding::begin);
    std::vector<Seconds> sums(most);
    std::vector<Cluster::Holding> present;
    std::vector<double> chances;
    Seconds time;
    for (auto next = holdings.begin(); next != holdings.end() || present.size() > 1; time += mergingSlot) {
        if (present.size() < 2) {
            time = mergingSlot * std::ceil(next->begin / mergingSlot);
        }
        for (; next != holdings.end() && next->begin <= time + seconds(1e-3); ++next) {
            present.push_back(*next);
        }
        std::erase_if(present, [&](const Cluster::Holding& each) { return each.end + longestShift < time; });
        chances.resize(present.size());
        std::ranges::transform(present, chances.begin(), [&](const Cluster::Holding& each) {
            return isWithin(time - each.begin) - isWithin(time - each.end);
        });
        for (std::size_t throughput = 1; throughput <= most && throughput < chances.size(); ++throughput) {
            sums[throughput - 1] += expectedConflict(chances, throughput, mergingSlot);
        }
    }
    return sums;
}

class Merger {
public:
    Merger(const Network& network, const Table<VehicleId, Stairway>& stairways)
        : m_infrastructure(network.infrastructure), m_clusters(m_infrastructure.circuits().size())
    {
        for (const VehicleId vehicle : stairways.ids()) {
            for (const BlockingTime& time : stairways[vehicle]) {
                // An endless stand counts for as long as the vehicle takes to come or go.
                const Seconds begin = time.begin > -Seconds::unlimited() ? time.begin : time.end;
                const Seconds end = time.end < Seconds::unlimited() ? time.end : time.approach;
                if (!time.isOverlap && begin < end) {
                    m_clusters[time.circuit].holdings.push_back({vehicle, begin, end});
                }
            }
        }
        for (const CircuitId circuit : m_clusters.ids()) {
            Cluster& cluster = m_clusters[circuit];
            cluster.circuits = {circuit};
            cluster.holdings = joined(std::move(cluster.holdings));
            cluster.conflict = conflictsByThroughput(cluster.holdings, 1).front();
            m_units.add({circuit, Detail::Mesoscopic});
        }
        for (const auto& [circuits, hasSignal] : jointsOf(network)) {
            m_joints.insert(
                {{circuits.first, {circuits.second, hasSignal}}, {circuits.second, {circuits.first, hasSignal}}});
        }
    }

    Table<CircuitId, Scale::Unit> mergeWithin(Seconds mostError)
    {
        std::ranges::for_each(m_clusters.ids(), [&](CircuitId first) { offerNeighboursOf(first); });
        while (!m_offers.empty() && m_offers.begin()->first <= mostError) {
            Cluster merged = std::move(m_offers.extract(m_offers.begin()).mapped());
            // A part that has since gone into another unit has made the offer void.
            const auto fits = [&](CircuitId circuit) {
                return std::ranges::includes(merged.circuits, m_clusters[m_units[circuit].first].circuits);
            };
            const CircuitId first = merged.circuits.front();
            if (std::ranges::all_of(merged.circuits, fits) && m_clusters[first].circuits != merged.circuits) {
                for (const CircuitId circuit : merged.circuits) {
                    m_units[circuit] = {first, Detail::Mesoscopic, merged.throughput};
                }
                m_clusters[first] = std::move(merged);
                offerNeighboursOf(first);
            }
        }
        return std::move(m_units);
    }

private:
    void offerNeighboursOf(CircuitId first)
    {
        std::map<CircuitId, bool> isParted;
        for (const CircuitId circuit : m_clusters[first].circuits) {
            for (auto [joint, end] = m_joints.equal_range(circuit); joint != end; ++joint) {
                isParted[m_units[joint->second.first].first] |= joint->second.second;
            }
        }
        for (const auto& [other, hasSignal] : isParted) {
            const bool isNew = other > first || m_clusters[first].circuits.size() > 1;
            if (!hasSignal && other != first && isNew &&
                m_infrastructure[other].station == m_infrastructure[first].station) {
                offer(m_clusters[first], m_clusters[other]);
            }
        }
    }

    void offer(const Cluster& one, const Cluster& other)
    {
        Cluster merged{.holdings = one.holdings};
        std::ranges::merge(one.circuits, other.circuits, std::back_inserter(merged.circuits));
        merged.holdings.insert(merged.holdings.end(), other.holdings.begin(), other.holdings.end());
        merged.holdings = joined(std::move(merged.holdings));
        const auto conflicts = conflictsByThroughput(merged.holdings, one.throughput + other.throughput);
        const auto errorOf = [&](Seconds conflict) { return abs(one.conflict + other.conflict - conflict); };
        const auto best = std::ranges::min_element(conflicts, {}, errorOf);
        merged.throughput = static_cast<std::size_t>(best - conflicts.begin()) + 1;
        merged.conflict = *best;
        m_offers.emplace(errorOf(*best), std::move(merged));
    }

    const Infrastructure& m_infrastructure;
    Table<CircuitId, Cluster> m_clusters; ///< By each unit's first circuit.
    Table<CircuitId, Scale::Unit> m_units;
    std::multimap<CircuitId, std::pair<CircuitId, bool>> m_joints;
    std::multimap<Seconds, Cluster, std::less<>> m_offers; ///< By their errors.
};

} // namespace

Seconds expectedConflict(std::span<const double> chances, std::size_t throughput, Seconds slot)
{
    std::vector<double> ofCount(chances.size() + 1);
    ofCount[0] = 1;
    for (std::size_t known = 0; const double chance : chances) {
        for (std::size_t count = ++known; count > 0; --count) {
            ofCount[count] = ofCount[count] * (1 - chance) + ofCount[count - 1] * chance;
        }
        ofCount[0] *= 1 - chance;
    }
    const auto pairsOf = [](std::size_t count) { return static_cast<double>(count * (count - 1)) / 2; };
    double pairs = 0;
    for (std::size_t count = throughput + 1; count < ofCount.size(); ++count) {
        pairs += ofCount[count] * (pairsOf(count) - pairsOf(throughput));
    }
    return slot * pairs;
}

Table<CircuitId, Scale::Unit> mesoscopicUnits(const Network& network, const Table<VehicleId, Stairway>& stairways,
                                              Seconds mostError)
{
    return Merger(network, stairways).mergeWithin(mostError);
}

Table<CircuitId, Scale::Unit> macroscopicUnits(const Network& network)
{
    const Infrastructure& infrastructure = network.infrastructure;
    Table<CircuitId, std::vector<CircuitId>> neighbours(infrastructure.circuits().size());
    for (const auto& [circuits, hasSignal] : jointsOf(network)) {
        neighbours[circuits.first].push_back(circuits.second);
        neighbours[circuits.second].push_back(circuits.first);
    }
    const auto branches = [&](CircuitId circuit) { return neighbours[circuit].size() > 2; };
    Table<CircuitId, Scale::Unit> units(neighbours.size());
    std::map<StationId, CircuitId> throats;
    for (const CircuitId first : units.ids()) {
        const StationId station = infrastructure[first].station;
        if (branches(first)) {
            units[first] = {throats.try_emplace(station, first).first->second, Detail::Macroscopic,
                            Scale::Unit::anyNumber};
        }
        for (std::vector open{first}; !open.empty();) {
            const CircuitId circuit = open.back();
            open.pop_back();
            if (units[circuit].detail != Detail::Macroscopic && !branches(circuit) &&
                infrastructure[circuit].station == station) {
                units[circuit] = {first, Detail::Macroscopic};
                open.insert(open.end(), neighbours[circuit].begin(), neighbours[circuit].end());
            }
        }
    }
    return units;
}

} // namespace raillab
