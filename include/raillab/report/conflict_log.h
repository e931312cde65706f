#pragma once

#include "raillab/dispatch/forecast.h"
#include "raillab/evaluation/journal.h"

namespace raillab {

/// A conflict between two trains, from when the forecast first showed it.
struct ConflictEpisode {
    std::string first;
    std::string second;
    std::string place;
    LabTime seen;
    LabTime begin;                  ///< As last forecast.
    std::optional<LabTime> reacted; ///< The first measure or command for either train, before it was gone.
    bool isResolved = false;        ///< It was gone before it began.
};

/// Makes the forecast that a dispatcher had: at least every `interval`, and before each of its answers.
/// `plan` is that of the planned timetable.
[[nodiscard]] std::vector<ConflictEpisode> conflictsIn(const Scenario& scenario, const WorkingPlan& plan,
                                                       std::span<const JournalEntry> entries, Duration interval);

/// Whether it is a dispatcher's measure or an operator's command.
[[nodiscard]] bool isIntervention(const JournalEntry& entry);

} // namespace raillab
