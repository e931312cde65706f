#pragma once

#include "raillab/solver/revision.h"

#include <array>

namespace raillab::solver {

struct TabuCandidate {
    Revision revision;
    double value = 0; ///< Of the objective.
};

/// One list of recent swaps and one of recent inserts, which must not be undone (Liang 2017, section 6.3).
class TabuLists {
public:
    /// Tenures are in iterations.
    TabuLists(std::size_t swapTenure, std::size_t insertTenure) : m_lists{{{swapTenure}, {insertTenure}}} {}

    [[nodiscard]] bool bars(const Revision& revision) const;

    /// The best candidate that is not barred or beats the best value ever; failing that, the best of all.
    /// There must be at least one.
    [[nodiscard]] const TabuCandidate& choose(std::span<const TabuCandidate> candidates, double bestEver) const;

    /// Ends an iteration.
    void record(const Remedy& remedy);

private:
    struct Entry {
        Remedy remedy;
        std::size_t lastIteration = 0;
    };

    struct List {
        std::size_t tenure = 0;
        std::vector<Entry> entries;
    };

    std::array<List, 2> m_lists; ///< By kind of remedy.
    std::size_t m_iteration = 0;
};

/// How many candidates come from the top of the ranking, and how many are drawn from the rest (section 6.1.4).
class CandidateSplit {
public:
    /// There are at least two, so that each side keeps one.
    explicit CandidateSplit(std::size_t candidates);

    [[nodiscard]] std::size_t ranked() const { return m_ranked; }
    [[nodiscard]] std::size_t drawn() const { return m_all - m_ranked; }

    /// Success moves one place to the ranked side, and failure one to the drawn side.
    void adapt(bool hasImproved);

private:
    std::size_t m_all;
    std::size_t m_ranked;
};

} // namespace raillab::solver
