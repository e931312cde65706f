#pragma once

#include "raillab/evaluation/journal.h"
#include "raillab/model/itinerary.h"
#include "raillab/state/state_change.h"

namespace raillab {

/// The changes of state of a run that has only its journal, as those of RailLab 0.1.0 have. It follows the journal and
/// decides nothing. What that does not tell is simplified: switches move and signals clear as soon as their route is
/// locked, and a cancelled route is free at once.
[[nodiscard]] std::vector<StateChange> reconstructChanges(const Scenario& scenario, const Itineraries& itineraries,
                                                          LabTime start, std::span<const JournalEntry> entries);

} // namespace raillab
