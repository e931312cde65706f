#include "raillab/desk/desk.h"

#include "raillab/desk/commissioning/commissioning_page.h"
#include "raillab/desk/editor/lab_editor.h"
#include "raillab/desk/editor/timetable/timetable_editor.h"
#include "raillab/desk/menus.h"
#include "raillab/desk/widgets/theme.h"
#include "raillab/desk/widgets/widgets.h"
#include "raillab/formats/open_data.h"

#include <QCloseEvent>
#include <QFileInfo>
#include <QLayout>
#include <QMenuBar>
#include <QMessageBox>
#include <QScreen>

namespace raillab {
namespace {

class TrialBar : public Panel {
public:
    explicit TrialBar(std::function<void()> back)
    {
        QLabel* words = elasticLabel("faint");
        words->setText(say("A trial of the lab that you are editing. Its results are not kept."));
        QPushButton* leave = button("backToEditor", say("Back to the editor"), std::move(back));
        leave->setProperty("primary", true);
        setLayout(row({leave, words}));
        setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    }

    void refresh() override {}
};

} // namespace

Desk::Desk(DeskOptions options)
    : m_options(std::move(options)), m_preferences(m_options.settingsFile, m_options.language, m_options.isDark)
{
    setDockOptions(AllowNestedDocks | AllowTabbedDocks);
    setTabPosition(Qt::AllDockWidgetAreas, QTabWidget::South);
    setMinimumWidth(1000);
    if (!m_preferences.restoreGeometry(*this)) {
        constexpr QSize frame(16, 72); // A window manager adds its own, and tells of it only once the window shows.
        resize((screen()->availableSize() - frame).boundedTo({1920, 1080}));
    }
    (m_preferences.isDark() ? Theme::dark() : Theme::light()).apply();
    build();
}

Desk::~Desk()
{
    finish(false);
    takeDown();
}

void Desk::build()
{
    m_translation.emplace(m_preferences.language());
    setLocale({});
    setWindowTitle(m_place ? text(m_place->scenario().name) + " – RailLab" : "RailLab");
    if (m_place) {
        m_view = std::make_unique<RunView>(*this, *m_place);
    }
    if (m_place && m_place->console().storedRun() != nullptr) {
        const auto later = [this](bool takesOver) { // The bar goes with the run.
            return [this, takesOver](LabTime time) {
                QMetaObject::invokeMethod(
                    this, [=, this] { reopenAt(m_timeline->folder, time, takesOver); }, Qt::QueuedConnection);
            };
        };
        m_view->addBar(makeReplayBar(*m_place, *m_timeline, {later(false), later(true)}));
    }
    if (m_place && m_workshop) {
        m_view->addBar(
            new TrialBar([this] { QMetaObject::invokeMethod(this, &Desk::closeRun, Qt::QueuedConnection); }));
    }
    buildMenus();
    if (m_place) {
        layout()->activate(); // The tab bars must have their sizes, or the docks would shift a little each time.
        m_preferences.restorePanels(*this, m_place->isForTrainee());
        m_view->docks().front()->widget()->setFocus();
    } else if (m_checklist) {
        setCentralWidget(makeCommissioningPage(
            *m_checklist, [this] { QMetaObject::invokeMethod(this, &Desk::closeRun, Qt::QueuedConnection); }));
    } else if (m_draft) {
        setCentralWidget(
            makeTimetableEditor(*m_draft, m_options.preset, [this] { leaveEditor([this] { closeRun(); }); }));
        centralWidget()->setFocus();
    } else if (m_workshop) {
        setCentralWidget(makeLabEditor(
            *m_workshop, {[this] { leaveEditor([this] { closeRun(); }); }, std::bind_front(&Desk::tryLab, this)}));
        centralWidget()->setFocus();
    } else {
        buildStartPage();
    }
}

void Desk::buildStartPage()
{
    m_startPage = new StartPage(m_options.preset, m_preferences.recentScenarios(), m_options.runsFolder);
    connect(m_startPage, &StartPage::started, this, &Desk::start, Qt::QueuedConnection);
    for (const auto& [wanted, page] : {std::pair(&StartPage::commissioningWanted, &Desk::commission),
                                       {&StartPage::editingWanted, &Desk::edit},
                                       {&StartPage::labEditingWanted, &Desk::editLab},
                                       {&StartPage::newLabWanted, &Desk::editLab}}) {
        const auto turnTo = [this, page = page, isNew = wanted == &StartPage::newLabWanted] {
            if (Diagnostics diagnostics; m_startPage != nullptr) {
                (this->*page)(isNew ? RunChoice() : m_startPage->choice(), diagnostics);
            }
        };
        connect(m_startPage, wanted, this, turnTo, Qt::QueuedConnection);
    }
    setCentralWidget(m_startPage);
    if (const auto left = Recovery(recoveryFolder()).left(); !left.empty()) {
        m_startPage->offerLeftWork(text(left.front().name), [this, work = left.front()] {
            if (Diagnostics diagnostics;
                m_startPage != nullptr && editLab({}, diagnostics) && m_workshop->restore(work, diagnostics)) {
                takeDown();
                build();
            }
        });
    }
    m_startPage->setFocus();
}

std::filesystem::path Desk::recoveryFolder() const
{
    return QFileInfo(m_options.settingsFile).filesystemAbsolutePath() / "unsaved";
}

void Desk::takeDown()
{
    if (m_view) {
        m_preferences.savePanels(*this, m_place->isForTrainee());
    }
    m_view.reset();
    delete takeCentralWidget();
    m_startPage = nullptr;
    qDeleteAll(menuBar()->findChildren<QMenu*>(Qt::FindDirectChildrenOnly));
}

void Desk::buildMenus()
{
    const std::filesystem::path folder = m_place ? m_place->state().session.folder : "";
    MenuActions actions{.rebuild = [this] {
        takeDown();
        build();
    }};
    if (m_place || m_checklist) {
        actions.endRun = [this] { closeRun(); };
    }
    actions.isEditingLab = m_workshop && !m_place;
    if (!folder.empty()) {
        actions.replayRun = [this, folder] { reopenAt(folder, {}, false); };
    }
    addMenus(*this, m_view.get(), m_place ? text(folder.string()) : m_options.runsFolder, m_preferences, actions);
}

void Desk::start()
{
    Diagnostics diagnostics;
    if (m_startPage != nullptr && open(m_startPage->choice(), diagnostics)) {
        setOff();
    }
}

void Desk::setOff()
{
    if (!m_place->state().session.isReplaying && m_place->scenario().exercise.briefing.empty()) {
        startClock(m_view->docks().front(), *m_place);
    }
}

void Desk::reopenAt(const std::filesystem::path& folder, std::optional<LabTime> time, bool takesOver)
{
    const RunChoice preset = m_options.preset;
    RunChoice choice{.scenario = folder, .isForTrainee = m_place->isForTrainee()};
    choice.session.takeOverAt = takesOver ? time : std::nullopt;
    const bool hadTimeline = focusWidget() != nullptr && focusWidget()->objectName() == "timeline";
    const auto selected = m_place->selectedRun();
    if (Diagnostics diagnostics; finish(false) && open(choice, diagnostics)) {
        m_options.preset = preset;
        if (time) {
            m_place->request(request::RunTo{*time});
        }
        if (selected) {
            m_place->select(*selected);
        }
        if (auto* timeline = findChild<QWidget*>("timeline"); timeline != nullptr && hadTimeline) {
            timeline->setFocus();
        }
    } else if (diagnostics.errorCount() > 0) {
        tell(this, "RailLab", plainTip(text(describe(diagnostics.all().back()))));
    }
}

bool Desk::commission(const RunChoice& choice, Diagnostics& diagnostics)
{
    auto scenario = openScenario(choice.scenario, choice.choice, diagnostics);
    auto checklist = scenario ? Checklist::open(std::move(*scenario), choice.session.speed.value_or(1),
                                                choice.session.crashGuard, diagnostics)
                              : nullptr;
    if (!checklist) {
        m_startPage->showFaults(diagnostics);
        return false;
    }
    m_options.preset = choice;
    takeDown();
    m_checklist = std::move(checklist);
    build();
    return true;
}

bool Desk::edit(const RunChoice& choice, Diagnostics& diagnostics)
{
    auto draft = TimetableDraft::open(choice.scenario, choice.choice, diagnostics);
    if (!draft) {
        m_startPage->showFaults(diagnostics);
        return false;
    }
    m_options.preset = choice;
    takeDown();
    m_draft = std::move(draft);
    build();
    return true;
}

bool Desk::editLab(const RunChoice& choice, Diagnostics& diagnostics)
{
    auto draft = choice.scenario.empty() ? LabDraft::blank(say("New lab").toStdString())
                                         : LabDraft::open(choice.scenario, choice.choice, diagnostics);
    if (!draft) {
        m_startPage->showFaults(diagnostics);
        return false;
    }
    if (!choice.scenario.empty()) {
        m_options.preset = choice;
    }
    takeDown();
    m_workshop = std::make_unique<Workshop>(std::move(*draft), recoveryFolder());
    connect(m_workshop.get(), &Workshop::draftChanged, this, [this] {
        if (const LabDraft& lab = m_workshop->draft(); !lab.file().empty() && !lab.hasUnsavedChanges()) {
            m_preferences.addRecentScenario(lab.file());
        }
    });
    m_workshop->scale = m_preferences.lengthScale();
    connect(m_workshop.get(), &Workshop::changed, this, [this] { m_preferences.setLengthScale(m_workshop->scale); });
    build();
    return true;
}

bool Desk::tryLab(const std::filesystem::path& scenario, Diagnostics& diagnostics)
{
    constexpr double briskly = 10;
    if (m_place) { // It has been asked for twice.
        return true;
    }
    auto console = openConsole({.scenario = scenario, .session = {.speed = briskly}}, {}, m_options.onRun, diagnostics);
    if (!console) {
        return false;
    }
    m_place = std::make_unique<Workplace>(std::move(console), false);
    const auto show = [this] { // The editor, whose button has asked for it, must go first.
        takeDown();
        follow(m_place->console());
        build();
        startClock(m_view->docks().front(), *m_place);
    };
    QMetaObject::invokeMethod(this, show, Qt::QueuedConnection);
    return true;
}

bool Desk::hasUnsavedChanges() const
{
    return (m_draft && m_draft->hasUnsavedChanges()) || (m_workshop && m_workshop->draft().hasUnsavedChanges());
}

void Desk::leaveEditor(const std::function<void()>& then)
{
    const auto leave = [this, then] { QMetaObject::invokeMethod(this, then, Qt::QueuedConnection); };
    if (!hasUnsavedChanges()) {
        leave();
    } else if (m_draft) {
        confirm(centralWidget(), say("The timetable has changes that are not saved."), say("Discard them"), leave);
    } else {
        QMessageBox* box =
            confirm(centralWidget(), say("The lab has changes that are not saved."), say("Discard them"), leave);
        QPushButton* save = box->addButton(say("Save"), QMessageBox::AcceptRole);
        save->setObjectName("saveFirst");
        connect(save, &QPushButton::clicked, this, [this, leave] {
            emit m_workshop->saveWanted();
            if (!hasUnsavedChanges()) { // Otherwise it asks for a folder, or says why it cannot.
                leave();
            }
        });
    }
}

bool Desk::open(const RunChoice& choice, Diagnostics& diagnostics)
{
    const auto recorded = Recording::folderAt(choice.scenario);
    auto console = openConsole(choice, m_options.runsFolder, m_options.onRun, diagnostics);
    if (!console) {
        if (m_startPage != nullptr) {
            m_startPage->showFaults(diagnostics);
        }
        return false;
    }
    m_options.preset = choice;
    m_options.preset.session.out.clear(); // It holds this run.
    m_options.preset.resume.clear();
    m_options.preset.session.startsAfresh = false;
    // The start page would import a map again whenever it opens.
    if (!choice.scenario.empty() && !recorded && !openDataKindOf(choice.scenario)) {
        m_preferences.addRecentScenario(choice.scenario);
    }
    takeDown();
    if (const StoredRun* run = console->storedRun();
        run != nullptr &&
        (!m_timeline || m_timeline->folder != run->recording.folder() || m_timeline->end != run->recording.end())) {
        m_timeline = Timeline::of(*run);
    }
    m_place = std::make_unique<Workplace>(std::move(console), choice.isForTrainee,
                                          choice.session.takeOverAt ? recorded.value_or("") : "");
    follow(m_place->console());
    build();
    findChild<QDockWidget*>("graph")->raise(); // The last run has left its figures in front.
    if (!recorded && !m_place->scenario().exercise.briefing.empty()) {
        findChild<QDockWidget*>("debrief")->raise();
    }
    return true;
}

void Desk::follow(Console& console)
{
    console.begin();
    connect(&console, &Console::ended, this, [this] {
        finish(true);
        m_view->showPanel("punctuality");
        if (m_place->wantsDebrief() && !m_place->state().session.isReplaying) {
            m_view->showPanel("debrief");
        }
    });
    connect(&console, &Console::ratingDue, this, [this] {
        if (m_options.asksForRatings && m_view) {
            m_place->askForRating();
            m_view->showPanel("debrief");
        }
    });
}

void Desk::closeRun()
{
    if (!finish(false)) {
        return; // The alarm says why, and the figures stay on the screen.
    }
    const std::string folder = m_place ? m_place->state().session.folder : "";
    takeDown();
    if (m_workshop && !m_place) {
        if (const std::filesystem::path& file = m_workshop->draft().file(); !file.empty()) {
            m_options.preset = {.scenario = file,
                                .choice = {.hardware = m_options.preset.choice.hardware},
                                .session = m_options.preset.session};
        }
        m_workshop->abandon();
        m_workshop.reset();
    }
    m_place.reset();
    m_checklist.reset();
    if (m_draft && !m_draft->file().empty()) {
        m_options.preset.choice.timetable = m_draft->file();
    }
    m_draft.reset();
    build();
    if (m_startPage != nullptr) {
        m_startPage->showResults(folder);
    }
}

bool Desk::finish(bool isOver)
{
    if (!m_place || m_place->state().session.isClosed) {
        return true;
    }
    const std::string folder = m_place->state().session.folder;
    const Outcome written = m_place->console().send(request::Close{isOver});
    if (!written) {
        qWarning("error: %s", toString(written.error()).c_str());
        m_place->log().note(Notice::Severity::Danger, {written.error()});
    } else {
        m_place->log().note(Notice::Severity::Information,
                            {folder.empty() ? phrase("the run is over")
                                            : phrase("the run is over, and its results are in %1", folder)});
    }
    return static_cast<bool>(written);
}

void Desk::closeEvent(QCloseEvent* event)
{
    if (m_place && m_workshop) {
        closeRun(); // A trial has nothing to lose.
    }
    if (hasUnsavedChanges()) {
        event->ignore();
        leaveEditor([this] {
            closeRun();
            close();
        });
        return;
    }
    if (m_place && !m_place->state().session.isClosed && !m_place->state().session.isReplaying) {
        event->ignore();
        if (findChild<QWidget*>("confirmation", Qt::FindDirectChildrenOnly) == nullptr) {
            confirm(this, say("The run is not over. Quitting stops all trains and ends it."), say("End it, and quit"),
                    [this] {
                        if (finish(false)) {
                            QMetaObject::invokeMethod(this, &QWidget::close, Qt::QueuedConnection);
                        }
                    });
        }
        return;
    }
    // Results that could not be written stay on the screen, until it is closed again.
    event->setAccepted(finish(false));
    m_preferences.saveGeometry(*this);
}

} // namespace raillab
