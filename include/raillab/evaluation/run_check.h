#pragma once

#include "raillab/evaluation/recording.h"

#include <span>

namespace raillab {

/// Whether the files of a run's folder agree with each other.
struct RunCheck {
    /// Where they first do not, so that the journal, an input or a table must have been changed.
    std::optional<Place> damage;
    /// The folder has all the tables that follow from its journal, and they go just as far.
    bool hasWholeTables = false;
};

/// Makes the tables anew from the journal and compares them with the folder's, and verifies the checksums if there are
/// any. No control is run. A journal that was cut short is no damage.
[[nodiscard]] RunCheck checkRun(const Recording& recording, const Scenario& scenario,
                                std::span<const JournalEntry> entries);

} // namespace raillab
