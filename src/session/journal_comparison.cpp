#include "raillab/session/journal_comparison.h"

#include <algorithm>

namespace raillab {

JournalComparison::JournalComparison(const Scenario& scenario, std::shared_ptr<const Recording> recording,
                                     std::span<const JournalEntry> expected)
    : m_scenario(scenario), m_recording(std::move(recording))
{
    for (const JournalEntry& entry : expected) {
        m_expectedTimes.push_back(entry.time);
        addMove(m_expectedMoves, entry.event);
    }
}

void JournalComparison::see(const JournalEntry& entry)
{
    if (m_hasEnded) {
        return;
    }
    addMove(m_moves, entry.event);
    if (m_departure || m_repeated == m_expectedTimes.size()) {
        return;
    }
    const auto* commanded = std::get_if<event::Commanded>(&entry.event);
    if (journalLine(m_scenario, entry) == m_recording->lines()[m_repeated + 1]) {
        ++m_repeated;
    } else if (commanded == nullptr || !commanded->refusal || entry.isInput) { // RailLab 0.1.0 kept no refusals.
        departHere();
    }
}

void JournalComparison::end()
{
    if (!m_departure && m_repeated < m_expectedTimes.size()) {
        departHere();
    }
    m_hasEnded = true;
}

bool JournalComparison::hasSameMoves() const
{
    // A crash may have lost the journal's last lines, so there can be more.
    return std::ranges::all_of(m_expectedMoves, [this](const auto& expected) {
        const auto made = m_moves.find(expected.first);
        return made != m_moves.end() &&
               std::ranges::mismatch(expected.second, made->second).in1 == expected.second.end();
    });
}

void JournalComparison::addMove(Moves& moves, const Event& event)
{
    if (const auto* locked = std::get_if<event::RouteLocked>(&event)) {
        moves[{locked->vehicle, event.index()}].push_back(locked->end);
    } else if (const auto* reached = std::get_if<event::SignalReached>(&event)) {
        moves[{reached->vehicle, event.index()}].push_back(reached->signal);
    }
}

void JournalComparison::departHere()
{
    m_departure = {static_cast<int>(m_repeated) + 2, m_expectedTimes[m_repeated]}; // The header is line 1.
}

} // namespace raillab
