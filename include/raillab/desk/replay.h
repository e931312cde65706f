#pragma once

#include "raillab/desk/panels/panels.h"
#include "raillab/report/conflict_log.h"

namespace raillab {

/// What a timeline shows of a recorded run.
struct Timeline {
    std::filesystem::path folder;
    LabTime start;
    LabTime end;
    std::vector<ConflictEpisode> conflicts;
    std::vector<std::pair<LabTime, std::string>>
        interventions; ///< Each with its line of the protocol, or nothing for a command.

    [[nodiscard]] static Timeline of(const StoredRun& run);
};

/// A run is played only forwards, so these are for the window to do, by opening the run anew.
struct ReplayActions {
    std::function<void(LabTime)> goBackTo;
    std::function<void(LabTime)> takeOverAt;
};

/// The timeline to scrub, and the button to take over. The timeline must outlive it.
[[nodiscard]] Panel* makeReplayBar(Workplace& place, const Timeline& timeline, const ReplayActions& actions);

} // namespace raillab
