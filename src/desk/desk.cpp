#include "raillab/desk/desk.h"

#include "raillab/desk/commissioning/commissioning_page.h"
#include "raillab/desk/editor/timetable_editor.h"
#include "raillab/desk/widgets/theme.h"
#include "raillab/desk/widgets/widgets.h"

#include <QCloseEvent>
#include <QFileInfo>
#include <QMenuBar>
#include <QScreen>

namespace raillab {
namespace {

constexpr int settingsVersion = 1;
constexpr qsizetype mostRecent = 6;

} // namespace

Desk::Desk(DeskOptions options)
    : m_options(std::move(options)), m_settings(m_options.settingsFile, QSettings::IniFormat)
{
    const bool isGerman = m_settings.value("language", QLocale::system().name().left(2)) == "de";
    m_language = m_options.language.value_or(isGerman ? Language::German : Language::English);
    m_isDark = m_options.isDark.value_or(m_settings.value("theme") != "light");
    m_settings.setValue("version", settingsVersion);
    setDockOptions(AllowNestedDocks | AllowTabbedDocks);
    setTabPosition(Qt::AllDockWidgetAreas, QTabWidget::South);
    setMinimumWidth(1000);
    if (!restoreGeometry(m_settings.value("geometry").toByteArray())) {
        resize(screen()->availableSize().boundedTo({1920, 1080}).expandedTo({1000, 700}));
    }
    (m_isDark ? Theme::dark() : Theme::light()).apply();
    build();
}

Desk::~Desk()
{
    finish(false);
    takeDown();
}

void Desk::build()
{
    m_translation.emplace(m_language);
    setLocale({});
    setWindowTitle(m_place ? text(m_place->scenario().name) + " – RailLab" : "RailLab");
    if (m_place) {
        m_view = std::make_unique<RunView>(*this, *m_place);
    }
    if (m_place && m_place->session().isReplaying() && m_place->takenOverFrom().empty()) {
        const auto later = [this](bool takesOver) { // The bar goes with the run.
            return [this, takesOver](LabTime time) {
                QMetaObject::invokeMethod(
                    this, [=, this] { reopenAt(m_timeline->folder, time, takesOver); }, Qt::QueuedConnection);
            };
        };
        m_view->addBar(makeReplayBar(*m_place, *m_timeline, {later(false), later(true)}));
    }
    buildMenus();
    if (m_place) {
        layout()->activate(); // The tab bars must have their sizes, or the docks would shift a little each time.
        restoreState(m_settings.value(layoutKey()).toByteArray(), settingsVersion);
        m_view->docks().front()->widget()->setFocus();
    } else if (m_bench) {
        setCentralWidget(makeCommissioningPage(
            *m_bench, [this] { QMetaObject::invokeMethod(this, &Desk::closeRun, Qt::QueuedConnection); }));
    } else if (m_draft) {
        setCentralWidget(
            makeTimetableEditor(*m_draft, m_options.preset, [this] { leaveEditor([this] { closeRun(); }); }));
        centralWidget()->setFocus();
    } else {
        m_startPage = new StartPage(m_options.preset, m_settings.value("recent").toStringList(), m_options.runsFolder);
        connect(m_startPage, &StartPage::started, this, &Desk::start, Qt::QueuedConnection);
        for (const auto& [wanted, page] : {std::pair(&StartPage::commissioningWanted, &Desk::commission),
                                           {&StartPage::editingWanted, &Desk::edit}}) {
            const auto turnTo = [this, page = page] {
                if (Diagnostics diagnostics; m_startPage != nullptr) {
                    (this->*page)(m_startPage->choice(), diagnostics);
                }
            };
            connect(m_startPage, wanted, this, turnTo, Qt::QueuedConnection);
        }
        setCentralWidget(m_startPage);
        m_startPage->setFocus();
    }
}

void Desk::takeDown()
{
    if (m_view) {
        m_settings.setValue(layoutKey(), saveState(settingsVersion));
    }
    m_view.reset();
    delete takeCentralWidget();
    m_startPage = nullptr;
    qDeleteAll(menuBar()->findChildren<QMenu*>(Qt::FindDirectChildrenOnly));
}

QString Desk::layoutKey() const
{
    return m_place->isForTrainee() ? "layout/trainee" : "layout/instructor";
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
    if (!m_place->session().isReplaying() && m_place->scenario().exercise.briefing.empty()) {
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
            m_place->session().pacer().runTo(*time);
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
    auto bench = scenario ? Commissioning::open(std::move(*scenario), choice.session.speed.value_or(1),
                                                choice.session.crashGuard, diagnostics)
                          : nullptr;
    if (!bench) {
        m_startPage->showFaults(diagnostics);
        return false;
    }
    m_options.preset = choice;
    takeDown();
    m_bench = std::move(bench);
    m_bench->scheduler().runUntil(m_bench->scheduler().now() + 1s);
    m_bench->pacer().start();
    build();
    return true;
}

bool Desk::edit(const RunChoice& choice, Diagnostics& diagnostics)
{
    ScenarioChoice bare = choice.choice;
    bare.isForPlanning = true;
    auto scenario = openScenario(choice.scenario, bare, diagnostics);
    if (scenario && scenario->loaded.scenario.timetable.runs.empty()) {
        diagnostics.error({choice.scenario}, "it has no run to edit; raillab plan makes some from a list of lines");
        scenario.reset();
    }
    if (!scenario) {
        m_startPage->showFaults(diagnostics);
        return false;
    }
    m_options.preset = choice;
    takeDown();
    m_draft.emplace(scenario->loaded.scenario);
    build();
    return true;
}

void Desk::leaveEditor(const std::function<void()>& then)
{
    const auto leave = [this, then] { QMetaObject::invokeMethod(this, then, Qt::QueuedConnection); };
    m_draft->hasUnsavedChanges()
        ? confirm(centralWidget(), say("The timetable has changes that are not saved."), say("Discard them"), leave)
        : leave();
}

bool Desk::open(const RunChoice& choice, Diagnostics& diagnostics)
{
    SessionOptions options = choice.session;
    const auto recorded = Recording::folderAt(choice.scenario);
    auto scenario = recorded                ? openReplay(*recorded, options, diagnostics)
                    : choice.resume.empty() ? openScenario(choice.scenario, choice.choice, diagnostics)
                                            : reopen(choice.resume, choice.choice.settings, options, diagnostics);
    options.speed = options.speed.value_or(1);
    options.builtIn = options.builtIn.value_or(BuiltInDispatcher::Setting()); // It can be switched on at any time.
    if (scenario && recorded && !options.takeOverAt) {
        if (!m_timeline || m_timeline->folder != options.replayed->folder() ||
            m_timeline->end != options.replayed->end()) {
            m_timeline = Timeline::of(*options.replayed, *scenario);
        }
    } else if (scenario && options.out.empty() && !m_options.runsFolder.isEmpty()) {
        options.out = newRunFolder(m_options.runsFolder, scenario->loaded.scenario.name);
    }
    auto opened = scenario ? Session::open(std::move(*scenario), options, diagnostics) : nullptr;
    if (!opened) {
        if (m_startPage != nullptr) {
            m_startPage->showFaults(diagnostics);
        }
        return false;
    }
    m_options.preset = choice;
    m_options.preset.session.out.clear(); // It holds this run.
    m_options.preset.resume.clear();
    m_options.preset.session.startsAfresh = false;
    if (!choice.scenario.empty() && !recorded) {
        remember(choice.scenario);
    }
    takeDown();
    m_place = std::make_unique<Workplace>(std::move(opened), choice.isForTrainee,
                                          options.takeOverAt ? recorded.value_or("") : "");
    follow(m_place->session());
    build();
    findChild<QDockWidget*>("graph")->raise(); // The last run has left its figures in front.
    if (!recorded && !m_place->scenario().exercise.briefing.empty()) {
        findChild<QDockWidget*>("debrief")->raise();
    }
    return true;
}

void Desk::follow(Session& session)
{
    if (m_options.onRun) {
        m_options.onRun(session);
    }
    session.attend();
    connect(&session.pacer(), &Pacer::exhausted, this, [this] {
        finish(true);
        m_view->showPanel("punctuality");
        if (m_place->wantsDebrief() && !m_place->session().isReplaying()) {
            m_view->showPanel("debrief");
        }
    });
    connect(&session.lab(), &Lab::ratingDue, this, [this] {
        if (m_options.asksForRatings && m_view && !m_place->session().isReplaying()) {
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
    const std::string folder = m_place ? m_place->session().folder() : "";
    takeDown();
    m_place.reset();
    m_bench.reset();
    if (m_draft && !m_draft->file().empty()) {
        m_options.preset.choice.timetable = m_draft->file();
    }
    m_draft.reset();
    build();
    m_startPage->showResults(folder);
}

bool Desk::finish(bool isOver)
{
    if (!m_place || m_place->session().isClosed()) {
        return true;
    }
    const std::string folder = m_place->session().folder();
    const auto written = m_place->session().close(isOver);
    if (!written) {
        qWarning("%s: error: %s", folder.c_str(), written.error().reason.c_str());
        m_place->log().note(Notice::Severity::Danger,
                            {phrase("%1 could not be written: %2", folder, written.error().reason)});
    } else {
        m_place->log().note(Notice::Severity::Information,
                            {folder.empty() ? phrase("the run is over")
                                            : phrase("the run is over, and its results are in %1", folder)});
    }
    return static_cast<bool>(written);
}

void Desk::closeEvent(QCloseEvent* event)
{
    if (m_draft && m_draft->hasUnsavedChanges()) {
        event->ignore();
        leaveEditor([this] {
            closeRun();
            close();
        });
        return;
    }
    // Results that could not be written stay on the screen, until it is closed again.
    event->setAccepted(finish(false));
    m_settings.setValue("geometry", saveGeometry());
}

void Desk::remember(const std::string& scenario)
{
    const QFileInfo file(text(scenario));
    QStringList recent = m_settings.value("recent").toStringList();
    recent.prepend(file.exists() ? file.absoluteFilePath() : text(scenario));
    recent.removeDuplicates();
    m_settings.setValue("recent", recent.mid(0, mostRecent));
}

} // namespace raillab
