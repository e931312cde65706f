#pragma once

#include "raillab/evaluation/run_check.h"
#include "raillab/formats/open_scenario.h"
#include "raillab/state/state_change.h"

namespace raillab {

/// All that a run's folder tells of the run. Reading it runs no control.
struct StoredRun {
    /// Null after an error.
    [[nodiscard]] static std::unique_ptr<StoredRun> read(const std::filesystem::path& folder, Diagnostics& diagnostics);

    [[nodiscard]] const Scenario& scenario() const { return open.loaded.scenario; }

    Recording recording;
    OpenScenario open;
    std::vector<JournalEntry> entries;
    std::vector<StateChange> changes;
    bool isReconstructed = false; ///< The folder has no changes of state, so they are derived from the journal.
    RunCheck check;
};

} // namespace raillab
