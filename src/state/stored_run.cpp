#include "raillab/state/stored_run.h"

#include "raillab/evaluation/run_folder.h"
#include "raillab/state/reconstruction.h"
#include "raillab/state/state_file.h"

namespace raillab {

std::unique_ptr<StoredRun> StoredRun::read(const std::filesystem::path& folder, Diagnostics& diagnostics)
{
    const std::size_t errors = diagnostics.errorCount();
    auto recording = Recording::read(folder, diagnostics);
    auto open = recording ? openScenario(recording->choice().file, recording->choice(), diagnostics) : std::nullopt;
    if (!open) {
        return nullptr;
    }
    auto run = std::make_unique<StoredRun>(StoredRun{std::move(*recording), std::move(*open)});
    run->entries = run->recording.entries(run->scenario(), diagnostics, Recording::Wanted::All);
    auto stored = readStates(folder / statesName, run->scenario(), diagnostics);
    if (diagnostics.errorCount() > errors) {
        return nullptr;
    }
    run->isReconstructed = !stored;
    run->changes = stored ? std::move(*stored)
                          : reconstructChanges(run->scenario(), run->open.plan.itineraries(),
                                               run->recording.origin().start, run->entries);
    run->check = checkRun(run->recording, run->scenario(), run->entries);
    return run;
}

} // namespace raillab
