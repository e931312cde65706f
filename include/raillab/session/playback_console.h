#pragma once

#include "raillab/evaluation/run_folder.h"
#include "raillab/lab/pacer.h"
#include "raillab/session/console.h"
#include "raillab/state/playback.h"

namespace raillab {

/// The console of a stored run, which it plays as recorded. It runs no control, and takes requests only for its clock.
class PlaybackConsole : public Console {
public:
    /// Of the options it uses the speed, and the folder into which it writes the run again. Null after an error.
    [[nodiscard]] static std::unique_ptr<PlaybackConsole> open(const std::filesystem::path& folder,
                                                               const SessionOptions& options, Diagnostics& diagnostics);

    [[nodiscard]] const Scenario& scenario() const override { return m_run->scenario(); }
    [[nodiscard]] const WorkingPlan& initialPlan() const override { return m_run->open.plan; }
    [[nodiscard]] const LabState& state() const override { return m_playback.state(); }
    [[nodiscard]] const Results& results() const override { return m_playback.results(); }
    [[nodiscard]] const StoredRun* storedRun() const override { return m_run.get(); }
    [[nodiscard]] const Playback& playback() const { return m_playback; }
    [[nodiscard]] const Pacer& pacer() const { return m_pacer; }

    void begin() override;
    void update() override;
    Outcome send(const Request& request) override;
    /// Writes what it has played so far.
    Result<> close();

private:
    PlaybackConsole(std::unique_ptr<const StoredRun> run, double speed);
    void play();
    void take(const JournalEntry& entry);
    [[nodiscard]] std::optional<Notice> noticeOf(const JournalEntry& entry) const;
    Result<> copyStoredTables() const;

    std::unique_ptr<const StoredRun> m_run;
    Playback m_playback;
    Scheduler m_scheduler;
    Pacer m_pacer;
    Timer m_next;
    std::unique_ptr<RunFolder> m_folder;
};

} // namespace raillab
