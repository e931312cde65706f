#pragma once

#include "raillab/commissioning/checklist.h"
#include "raillab/desk/editor/workshop.h"
#include "raillab/desk/preferences.h"
#include "raillab/desk/replay.h"
#include "raillab/desk/run_view.h"
#include "raillab/desk/start_page.h"
#include "raillab/editing/timetable_draft.h"

namespace raillab {

struct DeskOptions {
    RunChoice preset; ///< For the start page.
    /// These replace what the user has last chosen.
    std::optional<Language> language;
    std::optional<bool> isDark;
    QString settingsFile;
    QString runsFolder; ///< A run that has no folder of its own gets one in here. If it is empty, it gets none.
    bool asksForRatings = true;
    std::function<void(Session&)> onRun; ///< Is told of each live one, before it starts.
};

/// The main window: the start page, and then the panels of a run.
class Desk : public QMainWindow {
public:
    explicit Desk(DeskOptions options);
    ~Desk() override;

    /// From the start page, with its clock paused. Returns false, and lists the faults on the start page, if it cannot
    /// be run.
    bool open(const RunChoice& choice, Diagnostics& diagnostics);
    /// See startClock(). An exercise waits for its briefing to be read, and a replay for its timeline to be used.
    void setOff();
    /// From the start page, and like open().
    bool commission(const RunChoice& choice, Diagnostics& diagnostics);
    /// The same for the scenario's timetable.
    bool edit(const RunChoice& choice, Diagnostics& diagnostics);
    /// The same for the whole lab. Without a scenario, it is a new one.
    bool editLab(const RunChoice& choice, Diagnostics& diagnostics);
    /// Ends the run, if there is one. Returns false if its results could not be written.
    bool finish(bool isOver);
    /// Also returns to the start page, or from a trial to the lab editor.
    void closeRun();

    /// Null on the start page.
    [[nodiscard]] Workplace* workplace() { return m_place.get(); }
    [[nodiscard]] RunView* view() { return m_view.get(); }
    /// Null unless a lab is being edited or tried.
    [[nodiscard]] Workshop* workshop() { return m_workshop.get(); }

private:
    void closeEvent(QCloseEvent* event) override;
    void build();
    void takeDown();
    void buildMenus();
    void start();
    void buildStartPage();
    [[nodiscard]] std::filesystem::path recoveryFolder() const;
    /// Runs a copy of the lab that is being edited, and leaves no folder.
    bool tryLab(const std::filesystem::path& scenario, Diagnostics& diagnostics);
    [[nodiscard]] bool hasUnsavedChanges() const;
    /// Asks first if that would lose changes.
    void leaveEditor(const std::function<void()>& then);
    /// Ends the run, and replays that folder up to the time.
    void reopenAt(const std::filesystem::path& folder, std::optional<LabTime> time, bool takesOver);
    void follow(Console& console);

    DeskOptions m_options;
    Preferences m_preferences;
    std::optional<Translation> m_translation;
    std::optional<Timeline> m_timeline; ///< Of the last replay.
    std::unique_ptr<Workplace> m_place;
    std::unique_ptr<RunView> m_view;
    std::unique_ptr<Checklist> m_checklist;
    std::optional<TimetableDraft> m_draft;
    std::unique_ptr<Workshop> m_workshop;
    StartPage* m_startPage = nullptr;
};

} // namespace raillab
