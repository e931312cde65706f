#include "spacing.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace raillab {

void Spacing::addGap(std::size_t first, std::size_t second, double least, int stiffness)
{
    m_gapsAt[first].push_back(m_gaps.size());
    m_gapsAt[second].push_back(m_gaps.size());
    m_gaps.push_back({first, second, least, stiffness});
}

/// By a third thing that lies before both, and is drawn up to the first of them.
void Spacing::attract(std::size_t a, std::size_t b, int stiffness)
{
    m_gapsAt.emplace_back();
    addGap(m_gapsAt.size() - 1, a, 0, stiffness);
    addGap(m_gapsAt.size() - 1, b, 0, stiffness);
}

// Each gap pulls its ends together with its stiffness. The places are the best once all pulls are in balance. That is
// a flow of least cost, which is found by successive shortest paths.
std::vector<double> Spacing::solve()
{
    openGaps();
    m_pulls.assign(m_gapsAt.size(), 0);
    for (const Gap& gap : m_gaps) {
        m_pulls[gap.first] += gap.stiffness;
        m_pulls[gap.second] -= gap.stiffness;
    }
    for (std::size_t thing = 0; thing < m_pulls.size(); ++thing) {
        while (m_pulls[thing] > 0) {
            relieve(thing);
        }
    }
    return m_places;
}

void Spacing::openGaps()
{
    m_places.assign(m_gapsAt.size(), 0);
    bool hasMoved = true;
    for (std::size_t round = 0; std::exchange(hasMoved, false) && round < m_places.size(); ++round) {
        for (const Gap& gap : m_gaps) {
            if (const double least = m_places[gap.first] + gap.least; m_places[gap.second] < least) {
                m_places[gap.second] = least;
                hasMoved = true;
            }
        }
    }
}

/// Moves the thing on, with all that it takes along, until it meets one that is pulled the other way.
void Spacing::relieve(std::size_t thing)
{
    struct Reached {
        double after; ///< How far `thing` has moved by then.
        std::size_t byGap;
    };
    std::map<std::size_t, Reached> reached;
    std::set<std::tuple<double, std::size_t, std::size_t>> open{{0, thing, 0}};
    std::size_t last = thing;
    while (m_pulls[last] >= 0) {
        const auto [after, next, byGap] = open.extract(open.begin()).value();
        if (!reached.try_emplace(next, after, byGap).second) {
            continue;
        }
        last = next;
        for (const std::size_t index : m_gapsAt[next]) {
            if (const Gap& gap = m_gaps[index]; gap.first == next && !reached.contains(gap.second)) {
                open.emplace(after + std::max(m_places[gap.second] - m_places[next] - gap.least, 0.0), gap.second,
                             index);
            } else if (gap.thrust > 0 && !reached.contains(gap.first)) {
                open.emplace(after, gap.first, index);
            }
        }
    }
    for (const auto& [each, how] : reached) {
        m_places[each] += reached[last].after - how.after;
    }
    std::vector<std::pair<Gap*, int>> way; // With 1 where it is passed forward, and else -1.
    int force = std::min(m_pulls[thing], -m_pulls[last]);
    for (std::size_t at = last; at != thing;) {
        Gap& gap = m_gaps[reached[at].byGap];
        const bool isForward = gap.second == at;
        way.emplace_back(&gap, isForward ? 1 : -1);
        force = isForward ? force : std::min(force, gap.thrust);
        at = isForward ? gap.first : gap.second;
    }
    for (const auto& [gap, sign] : way) {
        gap->thrust += sign * force;
    }
    m_pulls[thing] -= force;
    m_pulls[last] += force;
}

} // namespace raillab
