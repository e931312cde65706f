#include "raillab/solver/tabu_memory.h"

#include <algorithm>

namespace raillab::solver {

bool TabuLists::bars(const Revision& revision) const
{
    return std::ranges::any_of(revision.undone, [&](const Remedy& remedy) {
        return std::ranges::count(m_lists.at(static_cast<std::size_t>(remedy.kind)).entries, remedy, &Entry::remedy) >
               0;
    });
}

const TabuCandidate& TabuLists::choose(std::span<const TabuCandidate> candidates, double bestEver) const
{
    return *std::ranges::min_element(candidates, {}, [&](const TabuCandidate& candidate) {
        return std::pair(candidate.value >= bestEver && bars(candidate.revision), candidate.value);
    });
}

void TabuLists::record(const Remedy& remedy)
{
    List& own = m_lists.at(static_cast<std::size_t>(remedy.kind));
    own.entries.push_back({remedy, m_iteration + own.tenure});
    ++m_iteration;
    for (List& list : m_lists) {
        std::erase_if(list.entries, [&](const Entry& entry) { return entry.lastIteration < m_iteration; });
    }
}

CandidateSplit::CandidateSplit(std::size_t candidates)
    : m_all(std::max<std::size_t>(candidates, 2)), m_ranked(m_all - m_all / 2)
{
}

void CandidateSplit::adapt(bool hasImproved)
{
    m_ranked = std::clamp<std::size_t>(hasImproved ? m_ranked + 1 : m_ranked - 1, 1, m_all - 1);
}

} // namespace raillab::solver
