#pragma once

#include "raillab/study/store.h"

namespace raillab {

struct WorkOptions {
    std::filesystem::path program; ///< `raillab`, to be started as a worker.
    std::size_t workers = 1;
    bool keepsRuns = false;
    /// After each job, with its trial's failure if it had one.
    std::function<void(std::size_t job, const std::string& failure)> done;
    std::function<bool()> isInterrupted;
};

/// Has the jobs done by processes of their own, so that one that crashes is a failed trial and no more. Returns false
/// if it is interrupted.
bool work(StudyStore& store, const std::vector<std::size_t>& jobs, const WorkOptions& options);

/// What a worker does. It reads the design from standard input, and then answers each job's number with its trial.
void serveJobs();

} // namespace raillab
