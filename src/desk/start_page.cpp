#include "raillab/desk/start_page.h"

#include "raillab/desk/import_job.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/desk/widgets/widgets.h"
#include "raillab/formats/file_check.h"
#include "raillab/formats/open_data.h"
#include "raillab/formats/scenario_file.h"

#include <QCoreApplication>
#include <QFileDialog>
#include <QFormLayout>
#include <QLineEdit>
#include <QListWidget>
#include <QProgressBar>
#include <QSpinBox>

namespace raillab {
namespace {

enum DispatcherKind : std::uint8_t { ByHand, Proposing, Automatic, Connecting, InLockstep, Called };

DispatcherKind kindOf(const SessionOptions& session)
{
    if (!session.dispatcher) {
        return !session.builtIn ? ByHand : session.builtIn->proposes ? Proposing : Automatic;
    }
    return session.dispatcher->role == Endpoint::Role::Connects ? Called : session.lockstep ? InLockstep : Connecting;
}

/// Without its faults, which show once it is picked.
ScenarioFile glanceAt(const QString& name)
{
    Diagnostics ignored;
    const auto file = findScenario(name.toStdString(), bundledFolder());
    const auto source = file && file->extension() == ".toml" ? InputFiles().read(*file, ignored) : std::nullopt;
    return source ? readScenarioFile(*source, {}, ignored) : ScenarioFile();
}

/// Those of the bundled scenarios are translated.
QString descriptionOf(const QString& name)
{
    return QCoreApplication::translate("", glanceAt(name).description.c_str());
}

/// In two lines.
QString entryOf(const QString& name)
{
    const QString title = text(glanceAt(name).name);
    const QString description = descriptionOf(name).simplified();
    const bool isOwn = QFileInfo::exists(name);
    return (title.isEmpty() ? QFileInfo(name).fileName() : title) + (isOwn ? "" : "  ·  " + name) +
           QChar::LineSeparator + (isOwn ? name : description);
}

} // namespace

StartPage::StartPage(RunChoice preset, const QStringList& recent, QString runsFolder)
    : m_preset(std::move(preset)), m_runsFolder(std::move(runsFolder)), m_scenarios(new QListWidget),
      m_motto(elasticLabel("faint")), m_name(elasticLabel("figure")), m_description(label()),
      m_contents(elasticLabel("faint")), m_timetable(chooser("timetableChoice", say("Timetable"))),
      m_delays(chooser("delays", say("Delays"))), m_seed(new QSpinBox),
      m_dispatcher(chooser("dispatcher", say("Dispatcher"))), m_address(new QLineEdit),
      m_advice(chooser("advice", say("Advice"))), m_railway(chooser("railway", say("Railway"))),
      m_role(chooser("role", say("Role"))), m_resume(button("resume", say("Resume the run that was cut off"),
                                                            [this] {
                                                                m_preset.resume = m_cutOff.value_or("");
                                                                start();
                                                            })),
      m_start(button("start", say("Start the run"),
                     [this] {
                         m_preset.resume.clear();
                         m_preset.session.startsAfresh = m_cutOff.has_value();
                         start();
                     })),
      m_diagnostics(new TextTable("faultTable", {say("Kind"), say("File"), say("Line"), say("Cause")},
                                  say("The files have no faults."))),
      m_form(new QWidget), m_progress(new QProgressBar)
{
    m_progress->setObjectName("importProgress");
    m_progress->setAccessibleName(say("Progress of the import"));
    m_importDue.setSingleShot(true);
    connect(&m_importDue, &QTimer::timeout, this, &StartPage::import);
    m_scenarios->setObjectName("scenarios");
    m_scenarios->setAccessibleName(say("Scenario"));
    m_scenarios->setTextElideMode(Qt::ElideMiddle);
    m_scenarios->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    m_motto->setText(say("Operate a railway lab under real signalling."));
    m_description->setObjectName("description");
    m_description->setWordWrap(true);
    m_start->setProperty("primary", true);
    m_diagnostics->wrapLastColumn();
    const std::vector<std::string> bundled = bundledScenarios(bundledFolder());
    for (const std::string& name : bundled | std::views::reverse) {
        addScenario(text(name));
    }
    std::for_each(recent.rbegin(), recent.rend(), [this](const QString& name) { addScenario(name); });
    addScenario(!m_preset.scenario.empty() ? text(m_preset.scenario) : recent.value(0, "elva/concept-2"));

    QBoxLayout* left = column({label(say("Scenario"), "heading"), m_scenarios,
                               row({button("openOwn", say("Open your own…"), [this] { pickFile(); }),
                                    button("openRun", say("Replay a run…"), [this] { pickRun(); })}),
                               row({button("newLab", say("New lab"), [this] { emit newLabWanted(); }),
                                    button("editLab", say("Edit this lab…"), [this] { emit labEditingWanted(); })})});
    m_form->setLayout(makeForm());
    QBoxLayout* right =
        column({m_name, m_description, m_contents, m_progress, m_form, m_resume, m_start, m_diagnostics});
    m_resume->hide();
    right->setSpacing(10);
    QBoxLayout* sides = row({left, right});
    sides->setSpacing(28);
    sides->setStretch(0, 5);
    sides->setStretch(1, 6);
    sides->setContentsMargins(0, 22, 0, 0);
    m_restore = new QPushButton(say("Restore that work"));
    m_restore->setObjectName("restoreLab");
    m_restore->setProperty("primary", true);
    m_restore->hide();
    auto* card = new QWidget;
    card->setLayout(column({label("RailLab", "title"), row({m_motto, m_restore}), sides}));
    card->setMaximumSize(1200, 780);
    setLayout(row({card}));
    layout()->setContentsMargins(24, 16, 24, 16);
    setFocusProxy(m_scenarios);

    offerDelays();
    connect(m_scenarios, &QListWidget::currentRowChanged, this, [this] {
        m_preset.choice = {.seed = m_preset.choice.seed,
                           .hardware = m_preset.choice.hardware}; // The rest was meant for the other scenario.
        offerTimetables();
        offerRailways();
        offerDelays();
    });
    connect(m_scenarios, &QListWidget::itemActivated, m_start, &QPushButton::click);
    connect(m_delays, &QComboBox::activated, this, &StartPage::pickDelays);
}

StartPage::~StartPage() = default;

QLayout* StartPage::makeForm()
{
    const SessionOptions& session = m_preset.session;
    m_seed->setRange(0, std::numeric_limits<int>::max());
    m_seed->setValue(
        static_cast<int>(std::min<std::uint64_t>(m_preset.choice.seed, static_cast<std::uint64_t>(m_seed->maximum()))));
    m_seed->setPrefix(say("Seed") + ' ');
    m_seed->setAccessibleName(say("Seed"));
    m_address->setText(text(toString(session.dispatcher.value_or(Endpoint()))));
    m_address->setAccessibleName(say("The dispatcher's address"));
    m_address->setEnabled(false);
    for (QWidget* field : std::array<QWidget*, 2>{m_seed, m_address}) {
        field->setFixedWidth(140);
    }
    m_dispatcher->addItems({say("You, by hand"), say("Built in, which proposes"), say("Built in, which acts"),
                            say("External, which connects to the lab"), say("External, in lockstep"),
                            say("External, which the lab calls")});
    connect(m_dispatcher, &QComboBox::currentIndexChanged, this,
            [this](int kind) { m_address->setEnabled(kind >= Connecting); });
    m_dispatcher->setCurrentIndex(kindOf(session));
    m_advice->addItem(say("As the scenario says"), "");
    const std::array words{say("None"),          say("Time corridors"),
                           say("For crossings"), say("For crossings, by simple dynamics"),
                           say("As logged"),     say("Train path envelopes")};
    for (std::size_t kind = 0; kind < words.size(); ++kind) {
        m_advice->addItem(words[kind], "advice.kind=" + text(std::string(AdviceSettings::kindNames.at(kind))));
    }
    for (const std::string& setting : m_preset.choice.settings) {
        m_advice->setCurrentIndex(std::max(m_advice->findData(text(setting)), m_advice->currentIndex()));
    }
    connect(m_advice, &QComboBox::activated, this, &StartPage::check);
    offerRailways();
    connect(m_railway, &QComboBox::activated, this, &StartPage::pickRailway);
    m_role->addItems({say("Instructor or operator"), say("Trainee: delays stay hidden")});
    m_role->setCurrentIndex(m_preset.isForTrainee ? 1 : 0);

    auto* form = new QFormLayout;
    form->setContentsMargins({});
    form->setSpacing(9);
    QPushButton* edit = button("editTimetable", say("Edit…"), [this] { emit editingWanted(); });
    edit->setFixedWidth(140);
    offerTimetables();
    connect(m_timetable, &QComboBox::activated, this, &StartPage::pickTimetable);
    form->addRow(say("Timetable"), row({m_timetable, edit}));
    form->addRow(say("Delays"), row({m_delays, m_seed}));
    form->addRow(say("Dispatcher"), row({m_dispatcher, m_address}));
    form->addRow(say("Advice"), m_advice);
    QPushButton* commission = button("commission", say("Commission…"), [this] { emit commissioningWanted(); });
    commission->setFixedWidth(140);
    form->addRow(say("Railway"), row({m_railway, commission}));
    form->addRow(say("Role"), m_role);
    return form;
}

/// At the top, unless it is there already, and selects it.
void StartPage::addScenario(const QString& name)
{
    int index = 0;
    while (index < m_scenarios->count() && m_scenarios->item(index)->data(Qt::UserRole) != name) {
        ++index;
    }
    if (index == m_scenarios->count()) {
        auto* item = new QListWidgetItem(entryOf(name));
        item->setData(Qt::UserRole, name);
        item->setToolTip(plainTip(name + '\n' + descriptionOf(name)));
        item->setSizeHint({1, 2 * fontMetrics().height() + 10});
        m_scenarios->insertItem(index = 0, item);
    }
    m_scenarios->setCurrentRow(index);
}

void StartPage::pickFile()
{
    openFiles(QFileDialog::getOpenFileNames(
        this, say("Open a scenario, or infrastructure with its timetable and vehicles"), {},
        say("All files") + " (*);;" + say("A map with its timetable feed") +
            " (*.osm.pbf *.osm *.osm.gz *.osm.bz2 *.zip)"));
}

void StartPage::pickRun()
{
    if (const QString folder = QFileDialog::getExistingDirectory(this, say("Replay a run…").chopped(1), m_runsFolder);
        !folder.isEmpty()) {
        addScenario(folder);
        check();
    }
}

void StartPage::openFiles(const QStringList& files)
{
    if (files.isEmpty()) {
        return;
    }
    // The list remembers one file, and infrastructure opens by itself.
    const auto isInfrastructure = [](const QString& file) {
        if (const auto kind = openDataKindOf(file.toStdString())) { // It may have gigabytes.
            return kind == OpenData::Map;
        }
        Diagnostics ignored;
        const auto source = InputFiles().read(file.toStdString(), ignored);
        return source && std::ranges::count(kindsOf(*source, ignored), FileKind::Track) > 0;
    };
    QStringList sorted = files;
    std::ranges::stable_partition(sorted, isInfrastructure);
    addScenario(sorted.takeFirst());
    m_preset.choice.companions.clear();
    std::ranges::transform(sorted, std::back_inserter(m_preset.choice.companions), &QString::toStdString);
    check();
}

void StartPage::offerTimetables()
{
    m_timetable->clear();
    m_timetable->addItem(say("As the scenario says"));
    if (!m_preset.choice.timetable.empty()) {
        m_timetable->addItem(text(m_preset.choice.timetable.filename().string()));
        m_timetable->setCurrentIndex(1);
    }
    m_timetable->addItem(say("From a file…"));
}

void StartPage::pickTimetable()
{
    const bool wantsFile = m_timetable->currentIndex() == m_timetable->count() - 1;
    const QString file = wantsFile ? QFileDialog::getOpenFileName(this, say("Open a timetable")) : "";
    if (m_timetable->currentIndex() == 0 || !file.isEmpty()) {
        m_preset.choice.timetable = file.toStdString();
    }
    offerTimetables();
    check();
}

void StartPage::offerRailways()
{
    const ScenarioChoice& choice = m_preset.choice;
    const auto bus = std::ranges::find_if(choice.settings,
                                          [](const std::string& each) { return each.starts_with("hardware.bus="); });
    m_railway->clear();
    m_railway->addItem(say("Virtual lab"));
    if (bus != choice.settings.end() || !choice.hardware.empty()) {
        m_railway->addItem(
            text(bus != choice.settings.end() ? bus->substr(bus->find('=') + 1) : choice.hardware.string()));
        m_railway->setCurrentIndex(1);
    }
    m_railway->addItem(say("From a hardware file…"));
}

void StartPage::pickRailway()
{
    const bool wantsFile = m_railway->currentIndex() == m_railway->count() - 1;
    const QString file =
        wantsFile ? QFileDialog::getOpenFileName(this, say("Open a hardware file"), {}, "TOML (*.toml)") : "";
    if (m_railway->currentIndex() == 0 || !file.isEmpty()) {
        m_preset.choice.hardware = file.toStdString();
        std::erase_if(m_preset.choice.settings,
                      [](const std::string& each) { return each.starts_with(hardwarePrefix); });
    }
    offerRailways();
    check();
}

void StartPage::offerDelays()
{
    m_delays->clear();
    m_delays->addItem(say("As the scenario says"), "");
    m_delays->addItem(say("None"), "none");
    if (const auto file = findScenario(choice().scenario, bundledFolder())) {
        for (const std::string& name : delayCases(*file)) {
            m_delays->addItem(text(name), text(name));
        }
    }
    m_delays->addItem(say("Drawn at random"), "draw");
    const QString preset = text(m_preset.choice.delays);
    if (m_delays->findData(preset) < 0) {
        m_delays->addItem(preset, preset);
    }
    m_delays->addItem(say("From a file…"));
    m_delays->setCurrentIndex(std::max(m_delays->findData(preset), 0));
    check();
}

void StartPage::pickDelays()
{
    if (m_delays->currentIndex() == m_delays->count() - 1) {
        m_preset.choice.delays = QFileDialog::getOpenFileName(this, say("Open a delay table")).toStdString();
        offerDelays();
    } else {
        check();
    }
}

RunChoice StartPage::choice() const
{
    RunChoice chosen = m_preset;
    chosen.scenario = m_scenarios->currentItem()->data(Qt::UserRole).toString().toStdString();
    chosen.choice.delays = m_delays->currentData().toString().toStdString();
    chosen.choice.seed = static_cast<std::uint64_t>(m_seed->value());
    std::erase_if(chosen.choice.settings, [](const std::string& each) { return each.starts_with("advice.kind="); });
    if (m_advice->currentIndex() > 0) {
        chosen.choice.settings.push_back(m_advice->currentData().toString().toStdString());
    }
    chosen.isForTrainee = m_role->currentIndex() == 1;
    return chosen;
}

void StartPage::check()
{
    const RunChoice chosen = choice();
    m_import.reset();
    showImporting(!m_runsFolder.isEmpty() && ImportJob::isNeededFor(chosen.scenario, chosen.choice));
    if (m_importDue.isActive()) {
        m_name->setText(QFileInfo(text(chosen.scenario)).fileName());
        m_description->hide();
        m_contents->clear();
        showFaults({});
        return;
    }
    Diagnostics diagnostics;
    SessionOptions replay;
    const auto recorded = Recording::folderAt(chosen.scenario);
    const auto open = recorded ? openRerun(*recorded, replay, diagnostics)
                               : openScenario(chosen.scenario, chosen.choice, diagnostics);
    m_isSound = open.has_value();
    m_start->setText(recorded ? say("Replay the run") : say("Start the run"));
    m_name->setText(text(open ? open->loaded.scenario.name : chosen.scenario));
    m_description->setText(descriptionOf(text(chosen.scenario)));
    m_description->setVisible(!m_description->text().isEmpty());
    m_contents->setText(open ? say("Stations: %1 · Vehicles: %2 · Runs: %3",
                                   open->loaded.withoutOutside->infrastructure.stations().size(),
                                   open->loaded.scenario.network->fleet.size(),
                                   open->loaded.scenario.timetable.runs.size())
                             : say("Mend the errors below, and start again."));
    m_seed->setEnabled(chosen.choice.delays == "draw");
    if (open && !recorded && !open->loaded.scenario.exercise.empty()) {
        m_role->setCurrentIndex(1);
    }
    m_cutOff = open && !recorded && !open->loaded.hardware.isVirtual()
                   ? CrashGuard::cutOffRun(open->loaded.hardware, chosen.session.crashGuard)
                   : std::nullopt;
    m_resume->setVisible(m_cutOff.has_value());
    showFaults(diagnostics);
}

/// The import begins from the event loop, since the choice may change, or the page be left, before that.
void StartPage::showImporting(bool isImporting)
{
    isImporting ? m_importDue.start(0) : m_importDue.stop();
    m_progress->setValue(0);
    m_progress->setVisible(isImporting);
    m_form->setEnabled(!isImporting);
    m_start->setEnabled(!isImporting);
}

void StartPage::import()
{
    const RunChoice chosen = choice();
    m_import = std::make_unique<ImportJob>(
        chosen.scenario,
        ScenarioChoice{.timetable = chosen.choice.timetable,
                       .settings = chosen.choice.settings,
                       .companions = chosen.choice.companions,
                       .map = chosen.choice.map},
        newRunFolder(m_runsFolder + "/imports", QFileInfo(text(chosen.scenario)).baseName().toStdString()));
    connect(m_import.get(), &ImportJob::progressed, this, [this](const QString& file, int percent) {
        m_contents->setText(say("Importing %1…", file));
        m_progress->setValue(percent);
    });
    // Queued, since it deletes the job.
    connect(m_import.get(), &ImportJob::finished, this, &StartPage::adoptImport, Qt::QueuedConnection);
}

/// What was made takes the place of the map in the list, so that it is not imported again.
void StartPage::adoptImport(const QString& scenario, const Diagnostics& diagnostics)
{
    if (scenario.isEmpty()) {
        m_progress->hide();
        m_contents->setText(say("Mend the errors below, and open the files again."));
        showFaults(diagnostics);
        return;
    }
    const QListWidgetItem* source = m_scenarios->currentItem();
    addScenario(scenario);
    if (openDataKindOf(source->data(Qt::UserRole).toString().toStdString())) {
        const QSignalBlocker blocker(m_scenarios);
        delete source;
    }
    if (m_isSound) {
        showFaults(diagnostics); // They tell what the import has assumed.
    }
}

void StartPage::showFaults(const Diagnostics& diagnostics)
{
    std::vector<TextTable::Row> rows;
    for (const auto& [severity, place, cause] : diagnostics.all()) {
        const auto index = static_cast<std::size_t>(severity);
        rows.push_back(
            {{std::array{say("note"), say("warning"), say("error")}[index], QFileInfo(text(place.file)).fileName(),
              place.line > 0 ? QString::number(place.line) : "", text(cause)},
             std::array{TextTable::Tone(), TextTable::Tone::Warning, TextTable::Tone::Danger}[index],
             rows.size()});
    }
    m_diagnostics->setRows(std::move(rows));
}

void StartPage::showResults(const std::string& folder)
{
    if (!folder.empty()) {
        m_motto->setText(sentence(phrase("the run is over, and its results are in %1", folder)));
    }
}

void StartPage::offerLeftWork(const QString& name, const std::function<void()>& restore)
{
    m_motto->setText(say("RailLab has ended before %1 was saved.", name));
    m_restore->show();
    connect(m_restore, &QPushButton::clicked, window(), restore, Qt::QueuedConnection);
}

void StartPage::start()
{
    SessionOptions& session = m_preset.session;
    const int kind = m_dispatcher->currentIndex();
    auto endpoint = parseEndpoint(m_address->text().toStdString(),
                                  kind == Called ? Endpoint::Role::Connects : Endpoint::Role::Listens);
    if (kind >= Connecting && !endpoint) {
        Diagnostics diagnostics;
        diagnostics.error({say("Dispatcher").toStdString()}, endpoint.error().reason);
        showFaults(diagnostics);
        return;
    }
    if (endpoint && session.dispatcher) {
        endpoint->allowed = session.dispatcher->allowed;
    }
    session.dispatcher = kind < Connecting ? std::nullopt : std::optional(*endpoint);
    const DispatcherSetting builtIn{session.builtIn ? session.builtIn->method : solver::Method::Auto,
                                    kind == Proposing};
    session.builtIn = kind == Proposing || kind == Automatic ? std::optional(builtIn) : std::nullopt;
    session.lockstep = kind == InLockstep || (kind == Called && session.lockstep);
    emit started();
}

} // namespace raillab
