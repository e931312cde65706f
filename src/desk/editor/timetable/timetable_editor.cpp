#include "raillab/desk/editor/timetable/timetable_editor.h"

#include "editor/timetable/timetable_view.h"
#include "raillab/desk/widgets/widgets.h"
#include "raillab/formats/open_scenario.h"

#include <QShortcut>

namespace raillab {
namespace {

class TimetableEditor : public QWidget {
public:
    TimetableEditor(TimetableDraft& draft, RunChoice scenario, std::function<void()> leave)
        : m_draft(draft), m_scenario(std::move(scenario)),
          m_view(new TimetableView(draft, [this](bool /*amends*/) { showState(); })), m_state(elasticLabel("faint")),
          m_undo(
              action("undo", say("Undo"), QKeySequence("Ctrl+Z"), [this] { goThroughHistory(&TimetableDraft::undo); })),
          m_redo(
              action("redo", say("Redo"), QKeySequence("Ctrl+Y"), [this] { goThroughHistory(&TimetableDraft::redo); }))
    {
        m_state->setObjectName("draftState");
        QPushButton* save = action("saveDraft", say("Save as…"), QKeySequence("Ctrl+S"), [this] { askToSave(); });
        save->setProperty("primary", true);
        QBoxLayout* page = column({row({label(text(draft.scenario().name), "heading"), m_state, m_undo, m_redo, save,
                                        button("leaveEditor", say("Back to the start"), std::move(leave))}),
                                   m_view});
        page->setStretch(1, 1);
        page->setContentsMargins(8, 8, 8, 8);
        setLayout(page);
        setFocusProxy(m_view);
        showState();
    }

private:
    [[nodiscard]] QPushButton* action(const char* name, const QString& words, const QKeySequence& key,
                                      std::function<void()> deed)
    {
        QPushButton* made = button(name, words, std::move(deed));
        connect(new QShortcut(key, this), &QShortcut::activated, made, &QPushButton::click);
        made->setToolTip(key.toString(QKeySequence::NativeText));
        return made;
    }

    void goThroughHistory(void (TimetableDraft::*step)())
    {
        (m_draft.*step)();
        m_view->reload();
        showState();
    }

    /// It may have runs that cannot be run, and the scenario's other files name trains and their stops.
    [[nodiscard]] QString misfitOfSaved() const
    {
        ScenarioChoice choice = m_scenario.choice;
        choice.timetable = m_draft.file();
        if (Diagnostics diagnostics; !openScenario(m_scenario.scenario, choice, diagnostics)) {
            return say(
                "It is saved, but the scenario cannot be run with it: %1",
                describe(*std::ranges::find(diagnostics.all(), Diagnostic::Severity::Error, &Diagnostic::severity)));
        }
        QStringList gone;
        std::ranges::transform(m_draft.lostNumbers(), std::back_inserter(gone), text);
        return gone.empty()
                   ? ""
                   : say("It is saved. Delays, connections and disturbances no longer apply to %1.", gone.join(", "));
    }

    void askToSave()
    {
        askWhereToSave(this, say("Save the timetable"), {"CSV (*.csv)", "railML (*.railml)"},
                       [this](const QString& file) {
                           const auto saved = m_draft.save(file.toStdString());
                           m_view->showMessage(saved ? misfitOfSaved() : "");
                           showState();
                           return saved ? std::nullopt
                                        : std::optional(sentence(phrase("%1 could not be written: %2",
                                                                        file.toStdString(), saved.error().reason)));
                       });
    }

    void showState()
    {
        m_undo->setEnabled(m_draft.canUndo());
        m_redo->setEnabled(m_draft.canRedo());
        const std::size_t runs = m_draft.rows().runs.size();
        QStringList parts{say("Runs: %1 · Conflicts: %2", runs, m_draft.outlook().forecast.conflicts.size())};
        if (const std::size_t faulty = runs - m_draft.scenario().timetable.runs.size(); faulty > 0) {
            parts << say("Cannot run: %1", faulty);
        }
        if (m_draft.hasUnsavedChanges()) {
            parts << say("not saved");
        } else if (!m_draft.file().empty()) {
            parts << say("saved as %1", m_draft.file().string());
        }
        m_state->setText(parts.join(" · "));
    }

    TimetableDraft& m_draft;
    RunChoice m_scenario;
    TimetableView* m_view;
    QLabel* m_state;
    QPushButton* m_undo;
    QPushButton* m_redo;
};

} // namespace

QWidget* makeTimetableEditor(TimetableDraft& draft, RunChoice scenario, std::function<void()> leave)
{
    return new TimetableEditor(draft, std::move(scenario), std::move(leave));
}

} // namespace raillab
