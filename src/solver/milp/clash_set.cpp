#include "milp/clash_set.h"

#include <algorithm>

namespace raillab::solver {

void ClashSet::addOpen(const Clash& clash)
{
    if (!canOccur(clash)) {
        return;
    }
    if (!m_stretchOf.contains(clash.unordered())) {
        const auto [nearEnd, farEnd] = std::ranges::minmax(markStretch(clash.unordered()));
        include(nearEnd);
        include(farEnd);
    }
    include(clash.unordered());
}

void ClashSet::addFixed(const Clash& order)
{
    if (canOccur(order)) {
        m_fixed.push_back(order);
    }
}

bool ClashSet::canOccur(const Clash& clash) const
{
    return windowOf(clash.first).isOpen() && windowOf(clash.second).isOpen() && headwayOf(m_problem, clash);
}

/// The operation and those of its neighbours that the train visits exactly if it visits this one.
std::vector<TrainOperation> ClashSet::inseparableFrom(TrainOperation at) const
{
    std::vector<TrainOperation> found{at};
    const TimeWindow& window = windowOf(at);
    if (window.successors.size() == 1 && windowOf({at.train, window.successors[0]}).predecessors.size() == 1) {
        found.push_back({at.train, window.successors[0]});
    }
    if (window.predecessors.size() == 1 && windowOf({at.train, window.predecessors[0]}).successors.size() == 1) {
        found.push_back({at.train, window.predecessors[0]});
    }
    return found;
}

std::vector<Clash> ClashSet::markStretch(const Clash& clash)
{
    std::vector<Clash> stretch{clash};
    m_stretchOf[clash] = m_stretches;
    for (std::size_t next = 0; next < stretch.size(); ++next) {
        const std::vector<TrainOperation> seconds = inseparableFrom(stretch[next].second);
        for (const TrainOperation first : inseparableFrom(stretch[next].first)) {
            for (const TrainOperation second : seconds) {
                if (canOccur({first, second}) && m_stretchOf.try_emplace({first, second}, m_stretches).second) {
                    stretch.push_back({first, second});
                }
            }
        }
    }
    ++m_stretches;
    return stretch;
}

void ClashSet::include(const Clash& clash)
{
    if (m_open.try_emplace(clash, m_stretchOf.at(clash)).second) {
        forbidSwaps(clash);
        forbidSwaps(clash.reversed());
    }
}

/// The times alone would let two opposing trains exchange their places at one instant.
void ClashSet::forbidSwaps(const Clash& order)
{
    for (const std::size_t onward : windowOf(order.first).successors) {
        for (const std::size_t earlier : windowOf(order.second).predecessors) {
            const Clash opposite{{order.second.train, earlier}, {order.first.train, onward}};
            const auto known = m_open.find(opposite.unordered());
            if (known != m_open.end() && known->second != m_open.at(order.unordered())) {
                m_circles.push_back({order, opposite});
            }
        }
    }
}

} // namespace raillab::solver
