#include "station_chains.h"

#include "columns.h"

#include <algorithm>
#include <complex>

namespace raillab {
namespace {

class StationChainer {
public:
    explicit StationChainer(const Infrastructure& infrastructure) : m_infrastructure(infrastructure) {}

    StationChains run()
    {
        findAxes();
        orient();
        pairSides();
        for (const StationId station : m_infrastructure.stations().ids()) {
            followChain(station);
        }
        std::ranges::stable_sort(m_result.chains, std::greater(), &std::vector<StationId>::size);
        for (SectionRow& row : m_result.sections) {
            if (m_turned.contains(m_infrastructure[row.front()].station)) {
                std::ranges::reverse(row);
            }
        }
        for (const StationId station : m_turned) {
            m_result.axes[station] = {-m_result.axes[station].east, -m_result.axes[station].north};
        }
        return std::move(m_result);
    }

private:
    /// A station, and whether its right end is meant.
    using Side = std::pair<StationId, bool>;

    [[nodiscard]] const Section& sectionAt(ElementId id) const
    {
        return m_infrastructure.layout().sections[m_infrastructure[id].section];
    }

    [[nodiscard]] Displacement wayBetween(ElementId from, ElementId to) const
    {
        return displacement(m_infrastructure.locationOf(from).value(), m_infrastructure.locationOf(to).value());
    }

    /// How far the second lies beyond the first, along their station's axis.
    [[nodiscard]] double advance(ElementId from, ElementId to) const
    {
        const Displacement way = wayBetween(from, to);
        const Displacement axis = m_result.axes[m_infrastructure[from].station];
        return (way.east * axis.east + way.north * axis.north).si();
    }

    /// The mean direction of the track. Squaring doubles an angle, so that opposite directions count as the same.
    void findAxes()
    {
        constexpr Length longestCounted = 500_m; // The open line must not outweigh the station.
        Table<StationId, std::complex<double>> sums(m_infrastructure.stations().size());
        for (const Section& section : m_infrastructure.layout().sections) {
            if (!m_infrastructure.isOutside(section.first)) {
                const Displacement way = wayBetween(section.first, section.last);
                sums[m_infrastructure[section.first].station] += std::polar(
                    std::min(way.length(), longestCounted).metres(), 2 * std::atan2(way.north.si(), way.east.si()));
            }
        }
        for (const std::complex<double> sum : sums) {
            m_result.axes.add({metres(std::cos(std::arg(sum) / 2)), metres(std::sin(std::arg(sum) / 2))});
        }
    }

    /// A wye is cut where it runs most across the axis.
    void orient()
    {
        const auto alignment = [&](ElementId id) {
            const Section& section = sectionAt(id);
            return (std::abs(advance(section.first, section.last)) + 1) /
                   (m_infrastructure[section.last].offset.metres() + 1);
        };
        const auto costOfCut = [&](ElementId end) {
            return isBorder(end) ? -1
                                 : std::min(alignment(end), alignment(*partnerOf(m_infrastructure, end))) +
                                       0.01 * costOfCutting(m_infrastructure[end]);
        };
        std::vector<SectionRow>& rows = m_result.sections =
            orientedSections(m_infrastructure, costOfCut, [](const SectionRow& /*row*/) { return false; });
        Partition parts(rows.size());
        for (const SectionRow& row : rows) {
            for (const ElementId end : {row.front(), row.back()}) {
                if (const auto partner = partnerOf(m_infrastructure, end); partner && !isBorder(end)) {
                    parts.join(m_infrastructure[end].section.index(), m_infrastructure[*partner].section.index());
                }
            }
        }
        std::vector<double> advances(rows.size());
        for (std::size_t section = 0; section < rows.size(); ++section) {
            advances[parts[section]] += advance(rows[section].front(), rows[section].back());
        }
        for (std::size_t section = 0; section < rows.size(); ++section) {
            if (advances[parts[section]] < 0) {
                std::ranges::reverse(rows[section]);
            }
        }
    }

    [[nodiscard]] bool isBorder(ElementId id) const
    {
        const auto partner = partnerOf(m_infrastructure, id);
        return partner && m_infrastructure[*partner].station != m_infrastructure[id].station;
    }

    [[nodiscard]] Side sideOf(ElementId end) const
    {
        return {m_infrastructure[end].station, m_result.sections[m_infrastructure[end].section.index()].back() == end};
    }

    /// Each end of a station is drawn to one neighbour: that with the most tracks, and of those the nearest.
    void pairSides()
    {
        std::map<std::pair<Side, Side>, std::vector<ElementId>> lines;
        for (const ElementId id : m_infrastructure.elements().ids()) {
            if (m_infrastructure[id].is<Joint>() && !m_infrastructure.isOutside(id) && isBorder(id)) {
                lines[std::minmax({sideOf(id), sideOf(*partnerOf(m_infrastructure, id))})].push_back(id);
            }
        }
        std::vector<std::tuple<std::ptrdiff_t, Length, std::pair<Side, Side>>> ranked;
        for (const auto& [sides, joints] : lines) {
            const Length apart = distanceBetween(middleOf(sides.first.first), middleOf(sides.second.first));
            ranked.emplace_back(-std::ssize(joints), apart, sides);
        }
        std::ranges::sort(ranked);
        Partition chains(m_infrastructure.stations().size());
        for (const auto& [tracks, apart, sides] : ranked) {
            const auto [a, b] = sides;
            if (!m_beyond.contains(a) && !m_beyond.contains(b) && chains[a.first.index()] != chains[b.first.index()]) {
                chains.join(a.first.index(), b.first.index());
                m_beyond.insert({{a, b}, {b, a}});
                m_result.drawnBorders.insert(lines[sides].begin(), lines[sides].end());
            }
        }
    }

    [[nodiscard]] Location middleOf(StationId station) const
    {
        return m_infrastructure.locationOf(station).value_or(
            m_infrastructure.locationOf(m_infrastructure.elementsOf(station).front()).value());
    }

    /// Only from the western end of a chain, so that each is found once.
    void followChain(StationId first)
    {
        const bool hasLeftNeighbour = m_beyond.contains({first, false});
        if (m_infrastructure[first].isOutside || m_infrastructure.elementsOf(first).empty() ||
            (hasLeftNeighbour && m_beyond.contains({first, true}))) {
            return;
        }
        std::vector<Side> entries{{first, hasLeftNeighbour}};
        while (m_beyond.contains({entries.back().first, !entries.back().second})) {
            entries.push_back(m_beyond.at({entries.back().first, !entries.back().second}));
        }
        const StationId last = entries.back().first;
        if (std::pair(middleOf(first).longitude, first) <= std::pair(middleOf(last).longitude, last)) {
            std::vector<StationId>& chain = m_result.chains.emplace_back();
            for (const auto& [station, isEnteredOnRight] : entries) {
                chain.push_back(station);
                if (isEnteredOnRight) {
                    m_turned.insert(station);
                }
            }
        }
    }

    const Infrastructure& m_infrastructure;
    std::map<Side, Side> m_beyond;
    std::set<StationId> m_turned;
    StationChains m_result;
};

} // namespace

bool isAllOnMap(const Infrastructure& infrastructure)
{
    const auto& sections = infrastructure.layout().sections;
    return !sections.empty() && std::ranges::all_of(sections, [&](const Section& section) {
        return !section.shape.empty() || infrastructure.isOutside(section.first);
    });
}

StationChains chainStations(const Infrastructure& infrastructure)
{
    return StationChainer(infrastructure).run();
}

} // namespace raillab
