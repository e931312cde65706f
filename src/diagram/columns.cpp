#include "columns.h"

#include <algorithm>
#include <limits>
#include <map>
#include <numeric>
#include <set>
#include <utility>

namespace raillab {

Partition::Partition(std::size_t size) : m_parents(size)
{
    std::iota(m_parents.begin(), m_parents.end(), std::size_t{0});
}

std::size_t Partition::operator[](std::size_t member) const
{
    while (m_parents[member] != member) {
        member = m_parents[member] = m_parents[m_parents[member]];
    }
    return member;
}

void Columns::addGap(std::size_t left, std::size_t right, double least, double stiffness)
{
    m_rightward[m_same[left]].push_back({right, least, stiffness});
    m_leftward[m_same[right]].push_back({left, least, stiffness});
}

bool Columns::align(std::size_t a, std::size_t b)
{
    a = m_same[a];
    b = m_same[b];
    if (a != b && !reaches(a, b) && !reaches(b, a)) {
        m_same.join(a, b);
        for (Gaps* gaps : {&m_rightward, &m_leftward}) {
            std::ranges::move(std::exchange((*gaps)[b], {}), std::back_inserter((*gaps)[a]));
        }
    }
    return m_same[a] == m_same[b];
}

void Columns::order(std::size_t left, std::size_t right, double least, double stiffness)
{
    if (m_same[left] != m_same[right] && !reaches(m_same[right], m_same[left])) {
        addGap(left, right, least, stiffness);
    }
}

bool Columns::reaches(std::size_t from, std::size_t to) const
{
    std::set<std::size_t> seen;
    for (std::vector open{from}; !open.empty() && !seen.contains(to);) {
        const std::size_t mark = open.back();
        open.pop_back();
        for (const Gap& gap : m_rightward[mark]) {
            if (seen.insert(m_same[gap.other]).second) {
                open.push_back(m_same[gap.other]);
            }
        }
    }
    return seen.contains(to);
}

std::vector<double> Columns::solve(double apart)
{
    constexpr int mostRounds = 50;
    const std::size_t marks = m_rightward.size();
    pushRight();
    bool hasMoved = true;
    for (int round = 0; std::exchange(hasMoved, false) && round < mostRounds; ++round) {
        for (std::size_t mark = 0; mark < marks; ++mark) {
            hasMoved = shift(mark, m_rightward, m_leftward, 1) || shift(mark, m_leftward, m_rightward, -1) || hasMoved;
        }
    }
    Partition parts = m_same;
    for (std::size_t mark = 0; mark < marks; ++mark) {
        std::ranges::for_each(m_rightward[mark], [&](const Gap& gap) { parts.join(mark, gap.other); });
    }
    std::vector<double> places(marks);
    std::map<std::size_t, std::vector<std::size_t>> members;
    for (std::size_t mark = 0; mark < marks; ++mark) {
        places[mark] = m_places[m_same[mark]];
        members[parts[mark]].push_back(mark);
    }
    double next = 0;
    for (const auto& [part, own] : members) {
        if (own.size() > 1) {
            const auto [left, right] = std::ranges::minmax(own, {}, [&](std::size_t mark) { return places[mark]; });
            const double by = next - places[left];
            std::ranges::for_each(own, [&](std::size_t mark) { places[mark] += by; });
            next = places[right] + apart;
        }
    }
    return places;
}

/// Puts every mark as far to the left as its gaps allow.
void Columns::pushRight()
{
    m_places.assign(m_rightward.size(), 0);
    std::vector<std::size_t> waiting(m_leftward.size());
    std::vector<std::size_t> ready;
    for (std::size_t mark = 0; mark < waiting.size(); ++mark) {
        waiting[mark] = m_leftward[mark].size();
        if (waiting[mark] == 0) {
            ready.push_back(mark);
        }
    }
    while (!ready.empty()) {
        const std::size_t mark = ready.back();
        ready.pop_back();
        for (const Gap& gap : m_rightward[mark]) {
            const std::size_t other = m_same[gap.other];
            m_places[other] = std::max(m_places[other], m_places[mark] + gap.least);
            if (--waiting[other] == 0) {
                ready.push_back(other);
            }
        }
    }
}

/// Moves the mark, with all that it pushes along, if that narrows stiffer gaps than it widens.
bool Columns::shift(std::size_t mark, const Gaps& ahead, const Gaps& behind, double sign)
{
    constexpr double tiny = 1e-6;
    constexpr std::size_t largestGroup = 400; // It keeps the work linear on a large network.
    const auto slack = [&](std::size_t from, const Gap& gap) {
        return sign * (m_places[m_same[gap.other]] - m_places[from]) - gap.least;
    };
    std::set<std::size_t> group{mark};
    for (std::vector open{mark}; !open.empty();) {
        const std::size_t member = open.back();
        open.pop_back();
        for (const Gap& gap : ahead[member]) {
            if (slack(member, gap) < tiny && group.insert(m_same[gap.other]).second) {
                open.push_back(m_same[gap.other]);
            }
        }
        if (group.size() > largestGroup) {
            return false;
        }
    }
    double gain = 0;
    double room = std::numeric_limits<double>::infinity();
    for (const std::size_t member : group) {
        for (const Gap& gap : ahead[member]) {
            gain += gap.stiffness;
            room = group.contains(m_same[gap.other]) ? room : std::min(room, slack(member, gap));
        }
        std::ranges::for_each(behind[member], [&](const Gap& gap) { gain -= gap.stiffness; });
    }
    for (const std::size_t member : group) {
        m_places[member] += gain > tiny ? sign * room : 0;
    }
    return gain > tiny;
}

} // namespace raillab
