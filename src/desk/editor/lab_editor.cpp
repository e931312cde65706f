#include "raillab/desk/editor/lab_editor.h"

#include "raillab/desk/editor/forms/exercise_page.h"
#include "raillab/desk/editor/forms/vehicle_page.h"
#include "raillab/desk/editor/timetable/timetable_page.h"
#include "raillab/desk/editor/track/track_page.h"
#include "raillab/desk/widgets/widgets.h"

#include <QApplication>
#include <QFileDialog>
#include <QShortcut>
#include <QStackedWidget>
#include <QTabBar>
#include <QTemporaryDir>

namespace raillab {
namespace {

enum LabTab : std::uint8_t { TrackTab, VehicleTab, TimetableTab, ExerciseTab };

QString firstErrorIn(const Diagnostics& diagnostics)
{
    const auto error = std::ranges::find(diagnostics.all(), Diagnostic::Severity::Error, &Diagnostic::severity);
    return error == diagnostics.all().end() ? QString() : text(describe(*error));
}

class LabEditor : public QWidget {
public:
    LabEditor(Workshop& workshop, LabEditorActions actions)
        : m_workshop(workshop), m_actions(std::move(actions)), m_tabs(new QTabBar), m_pages(new QStackedWidget),
          m_state(elasticLabel("faint")), m_message(elasticLabel()),
          m_undo(action("undo", say("Undo"), QKeySequence("Ctrl+Z"), [this] { step(&LabDraft::undo); })),
          m_redo(action("redo", say("Redo"), QKeySequence("Ctrl+Y"), [this] { step(&LabDraft::redo); }))
    {
        m_tabs->setObjectName("labTabs");
        m_state->setObjectName("labState");
        m_message->setObjectName("labMessage");
        m_message->setFixedHeight(fontMetrics().height() + 4); // The page must not jump under the pointer.
        for (const QString& title : {say("Track plan"), say("Vehicles"), say("Timetable"), say("Exercise")}) {
            const int index = m_tabs->addTab(title);
            const QKeySequence key(QString("Ctrl+%1").arg(index + 1));
            m_tabs->setTabToolTip(index, key.toString(QKeySequence::NativeText));
            connect(new QShortcut(key, this), &QShortcut::activated, this,
                    [this, index] { m_tabs->setCurrentIndex(index); });
        }
        connect(new QShortcut(QKeySequence("Ctrl+Shift+Z"), this), &QShortcut::activated, m_redo, &QPushButton::click);
        m_pages->addWidget(makeTrackPage(workshop));
        QBoxLayout* page = column(
            {row({m_tabs, m_state, m_undo, m_redo, action("tryLab", say("Try it"), Qt::Key_F5, [this] { tryIt(); }),
                  action("saveLab", say("Save"), QKeySequence("Ctrl+S"), [this] { save(); }),
                  action("saveLabAs", say("Save as…"), QKeySequence("Ctrl+Shift+S"), [this] { askForFolder(); }),
                  button("leaveEditor", say("Back to the start"), m_actions.leave)}),
             m_pages, m_message});
        offerLeftWork(*page);
        page->setStretchFactor(m_pages, 1);
        page->setContentsMargins(8, 4, 8, 6);
        setLayout(page);

        m_tabs->setCurrentIndex(workshop.tab);
        connect(m_tabs, &QTabBar::currentChanged, this, [this] { showPage(); });
        connect(&workshop, &Workshop::draftChanged, this, [this] { showState(); });
        connect(&workshop, &Workshop::saveWanted, this, [this] { save(); });
        connect(&workshop, &Workshop::changed, m_message, &QLabel::clear);
        connect(&workshop, &Workshop::refused, this,
                [this](const Phrase& reason) { warn(say("That is not possible: %1", translated(reason))); });
        connect(&workshop, &Workshop::keepingFailed, this,
                [this](const QString& reason) { warn(say("Unsaved work would not survive a crash: %1", reason)); });
        showPage();
        showState();
    }

private:
    QPushButton* action(const char* name, const QString& words, const QKeySequence& key, std::function<void()> deed)
    {
        QPushButton* made = button(name, words, [this, deed = std::move(deed)] {
            finishTyping();
            deed();
        });
        connect(new QShortcut(key, this), &QShortcut::activated, made, &QPushButton::click);
        made->setToolTip(key.toString(QKeySequence::NativeText));
        return made;
    }

    /// A field acts when it loses the keyboard, which a shortcut does not take from it.
    void finishTyping()
    {
        if (QWidget* focus = QApplication::focusWidget()) {
            focus->clearFocus();
        }
        m_pages->currentWidget()->setFocus();
    }

    void warn(const QString& words)
    {
        m_message->setText("⚠ " + words);
        m_message->setToolTip(plainTip(words));
    }

    void offerLeftWork(QBoxLayout& page)
    {
        for (const Recovery::Left& work : m_workshop.leftWork()) {
            auto* bar = new QWidget;
            QLabel* words = elasticLabel("heading");
            words->setText(
                say("RailLab has ended before %1 was saved.", work.file.empty() ? work.name : work.file.string()));
            const auto restore = [this, bar, work] {
                Diagnostics diagnostics;
                m_workshop.restore(work, diagnostics) ? bar->hide() : warn(firstErrorIn(diagnostics));
                showPage();
            };
            QPushButton* yes = button("restoreWork", say("Restore that work"), [this, restore] {
                m_workshop.draft().hasUnsavedChanges()
                    ? void(confirm(this, say("The lab has changes that are not saved."), say("Discard them"), restore))
                    : restore();
            });
            yes->setProperty("primary", true);
            bar->setLayout(row({words, yes, button("discardWork", say("Discard it"), [this, bar, work] {
                                    m_workshop.discard(work);
                                    bar->hide();
                                })}));
            page.insertWidget(0, bar);
        }
    }

    [[nodiscard]] QWidget* makeTimetableTab()
    {
        Diagnostics diagnostics;
        const auto lab = m_workshop.draft().load(diagnostics, true);
        if (!lab) {
            QLabel* words =
                label(say("A timetable needs track and vehicles without errors.") + "\n\n" + firstErrorIn(diagnostics));
            words->setAlignment(Qt::AlignCenter);
            words->setWordWrap(true);
            return words;
        }
        return makeTimetablePage(*lab, m_workshop.draft().timetableText(), [this](std::string csv, bool amends) {
            m_workshop.draft().changeTimetable(std::move(csv), amends);
            m_workshop.noteChange();
        });
    }

    /// All pages but the track's are made anew, from the lab as it is now.
    void showPage()
    {
        finishTyping();
        m_workshop.tab = m_tabs->currentIndex();
        delete m_pages->widget(1);
        const auto changed = [this] { m_workshop.noteChange(); };
        if (m_workshop.tab != TrackTab) {
            m_pages->addWidget(m_workshop.tab == VehicleTab     ? makeVehiclePage(m_workshop.draft(), changed)
                               : m_workshop.tab == TimetableTab ? makeTimetableTab()
                                                                : makeExercisePage(m_workshop.draft(), changed));
        }
        m_pages->setCurrentIndex(m_pages->count() - 1);
        setFocusProxy(m_pages->currentWidget());
        m_pages->currentWidget()->setFocus();
        m_message->clear();
    }

    void showState()
    {
        const LabDraft& draft = m_workshop.draft();
        m_undo->setEnabled(draft.canUndo());
        m_redo->setEnabled(draft.canRedo());
        m_state->setText(text(draft.name()) + (draft.hasUnsavedChanges() ? " · " + say("not saved")
                                               : draft.file().empty()    ? QString()
                                                                         : " · " + text(draft.file().string())));
    }

    void step(void (LabDraft::*way)())
    {
        delete m_pages->widget(1); // It may refer to what is about to go.
        (m_workshop.draft().*way)();
        m_workshop.noteChange();
        showPage();
    }

    void tryIt()
    {
        if (m_workshop.layout().sections.empty() || !m_workshop.board().isSound()) {
            m_tabs->setCurrentIndex(TrackTab);
            warn(m_workshop.layout().sections.empty() ? sentence(phrase("draw some track first"))
                                                      : say("Mend the errors that the checks have found first."));
            return;
        }
        Diagnostics diagnostics;
        const auto open = m_workshop.draft().openForRun(diagnostics);
        if (!open || open->loaded.scenario.timetable.runs.empty()) {
            warn(open ? say("No way was found for a train. It needs a numbered track to start from, and a signal at "
                            "its end.")
                      : say("It cannot be run yet: %1", firstErrorIn(diagnostics)));
            return;
        }
        const QTemporaryDir folder;
        const auto copy = m_workshop.draft().writeCopy(folder.path().toStdString());
        if (!copy || !m_actions.run(*copy, diagnostics)) {
            warn(say("It cannot be run yet: %1", copy ? firstErrorIn(diagnostics) : text(copy.error().reason)));
        }
    }

    void save() { m_workshop.draft().file().empty() ? askForFolder() : report(m_workshop.draft().save()); }

    void askForFolder()
    {
        auto* dialog = new QFileDialog(this, say("Save the lab in a new folder"));
        dialog->setObjectName("folderDialog");
        dialog->setAttribute(Qt::WA_DeleteOnClose);
        dialog->setOptions(QFileDialog::DontUseNativeDialog | QFileDialog::ShowDirsOnly);
        dialog->setAcceptMode(QFileDialog::AcceptSave);
        dialog->setLabelText(QFileDialog::FileName, say("The new folder:"));
        dialog->selectFile(text(m_workshop.draft().name()).replace('/', '-'));
        connect(dialog, &QFileDialog::fileSelected, this, [this](const QString& folder) {
            if (text(m_workshop.draft().name()) == say("New lab")) {
                m_workshop.draft().rename(QFileInfo(folder).fileName().toStdString());
            }
            report(m_workshop.draft().saveAs(folder.toStdString()));
        });
        dialog->show();
    }

    void report(const Result<Done, Phrase>& saved)
    {
        m_workshop.noteChange();
        const auto loose = m_workshop.draft().looseReferences();
        if (!saved) {
            warn(say("It is not saved: %1", translated(saved.error())));
        } else if (!loose.empty()) {
            QStringList files;
            std::ranges::for_each(loose, [&](const LooseReference& each) { files << text(each.place.file); });
            files.removeDuplicates();
            warn(say("It is saved, but these files name what the track no longer has: %1", files.join(", ")));
        } else {
            m_message->setText(say("It is saved as %1.", m_workshop.draft().file().string()));
        }
    }

    Workshop& m_workshop;
    LabEditorActions m_actions;
    QTabBar* m_tabs;
    QStackedWidget* m_pages;
    QLabel* m_state;
    QLabel* m_message;
    QPushButton* m_undo;
    QPushButton* m_redo;
};

} // namespace

QWidget* makeLabEditor(Workshop& workshop, LabEditorActions actions)
{
    return new LabEditor(workshop, std::move(actions));
}

} // namespace raillab
