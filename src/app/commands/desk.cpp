#include "raillab/desk/desk.h"
#include "commands.h"
#include "log.h"
#include "process.h"
#include "raillab/core/text.h"
#include "raillab/desk/graph/corridor_chooser.h"
#include "raillab/desk/map/map_view.h"
#include "raillab/desk/track/track_view.h"
#include "raillab/evaluation/summary.h"
#include "raillab/formats/output_file.h"

#include <QApplication>
#include <QBuffer>
#include <QFileInfo>
#include <QIcon>
#include <QSocketNotifier>
#include <QStandardPaths>
#include <QTemporaryDir>
#include <fmt/format.h>
#include <sys/signalfd.h>

#include <csignal>

namespace raillab {
namespace {

/// SIGINT, SIGTERM and SIGHUP, as something that an event loop can sleep on. It must come before any thread.
int takeSignals()
{
    sigset_t taken;
    sigemptyset(&taken);
    sigaddset(&taken, SIGINT);
    sigaddset(&taken, SIGTERM);
    sigaddset(&taken, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &taken, nullptr);
    return signalfd(-1, &taken, SFD_CLOEXEC);
}

/// A screenshot neither reads nor leaves anything of the user's.
DeskOptions deskOptionsOf(const DeskCommandOptions& options, const QTemporaryDir& scratch)
{
    const bool isScreenshot = !options.screenshot.empty();
    DeskOptions desk{.preset = {options.scenario, options.choice, static_cast<const SessionOptions&>(options),
                                options.trainee, options.resume}};
    desk.preset.session.crashGuard = usualCrashGuard();
    desk.preset.session.crashGuard.needsAnswer = false;
    if (auto& builtIn = desk.preset.session.builtIn; options.proposes) {
        builtIn = {builtIn ? builtIn->method : solver::Method::Auto, true};
    }
    if (!options.language.empty() || isScreenshot) {
        desk.language = options.language == "de" ? Language::German : Language::English;
    }
    if (!options.theme.empty()) {
        desk.isDark = options.theme == "dark";
    }
    desk.settingsFile = isScreenshot
                            ? scratch.filePath("desk.ini")
                            : QStandardPaths::writableLocation(QStandardPaths::AppConfigLocation) + "/desk.ini";
    desk.runsFolder = isScreenshot ? "" : usualRunsFolder();
    desk.asksForRatings = !isScreenshot;
    desk.onRun = logSession;
    return desk;
}

/// A panel, a station or a train.
bool show(Desk& desk, const std::string& name)
{
    Workplace& place = *desk.workplace();
    const auto station = place.infrastructure().findStation(name);
    const auto run = place.scenario().timetable.find(name);
    if (station) {
        desk.findChild<TrackView*>()->showStation(station);
    } else if (run) {
        place.select(*run);
    }
    return desk.view()->showPanel(text(name)) || station || run;
}

/// Returns false, after an error, if no track leads through the stations.
bool layGraph(Desk& desk, const std::vector<std::string>& names)
{
    const Infrastructure& infrastructure = desk.workplace()->infrastructure();
    std::vector<StationId> stations;
    for (const std::string& name : names) {
        const auto station = infrastructure.findStation(name);
        if (!station) {
            printError("--graph", infrastructure.unknownStation(name));
            return false;
        }
        stations.push_back(*station);
    }
    auto& chooser = *desk.findChild<CorridorChooser*>();
    chooser.choose(stations.front(), stations.size() > 2 ? std::optional(stations[1]) : std::nullopt, stations.back());
    if (!chooser.corridor()) {
        printError("--graph", "no track leads from one of these stations to another");
        return false;
    }
    return true;
}

/// Returns false after an error.
bool showAll(Desk& desk, const DeskCommandOptions& options)
{
    for (const std::string& name : options.shown) {
        if (!show(desk, name)) {
            printError("--show", name == "map" ? "this layout has no coordinates, and so no map"
                                               : fmt::format("\"{}\" is no panel, station or train", name));
            return false;
        }
    }
    const auto isNamed = [&](const QDockWidget* dock) {
        return std::ranges::count(options.shown, dock->objectName().toStdString()) > 0;
    };
    const auto& docks = desk.view()->docks();
    for (QDockWidget* dock : options.showsAlone ? docks : std::vector<QDockWidget*>()) {
        dock->setVisible(std::ranges::any_of(docks, isNamed) ? isNamed(dock) : dock == docks.front());
    }
    return options.graphStations.empty() || layGraph(desk, options.graphStations);
}

/// On a station that is named together with the map. How far depends on the size of the panel, so it must be shown.
void zoomMap(Desk& desk, const std::vector<std::string>& shown)
{
    for (const std::string& name : std::ranges::count(shown, "map") > 0 ? shown : std::vector<std::string>()) {
        auto* map = dynamic_cast<MapView*>(desk.findChild<ZoomChart*>("mapView"));
        if (const auto station = desk.workplace()->infrastructure().findStation(name); station && map != nullptr) {
            map->showStation(*station);
        }
    }
}

/// Returns whether that has begun a run.
bool openChosen(Desk& desk, const DeskCommandOptions& options, const RunChoice& choice, Diagnostics& diagnostics)
{
    if (options.editsTrack) {
        desk.editLab(choice, diagnostics);
        return false;
    }
    if (options.commissions || options.edits) {
        options.edits ? desk.edit(choice, diagnostics) : desk.commission(choice, diagnostics);
        return false;
    }
    return (!options.scenario.empty() || !options.resume.empty()) && desk.open(choice, diagnostics);
}

/// Returns false if there is no way to show a window.
bool choosePlatform(bool isScreenshot)
{
    if (qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM") && isScreenshot) {
        qputenv("QT_QPA_PLATFORM", "offscreen");
        qputenv("QT_LOGGING_RULES", "default.warning=false"); // It remarks on each thing that it has no use for.
    }
    return !std::ranges::all_of(std::array{"QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"},
                                qEnvironmentVariableIsEmpty);
}

LabTime goalOf(Desk& desk, std::optional<LabTime> time)
{
    const LabTime start = desk.workplace()->state().now;
    return time ? meantFrom(start, *time) : start;
}

void setOff(Desk& desk, const DeskCommandOptions& options)
{
    Workplace& place = *desk.workplace();
    if (options.at) {
        place.request(request::RunTo{goalOf(desk, options.at)});
    } else if (options.isTrackClear && place.state().clock.isBound) {
        startOnClearTrack(place);
    } else {
        desk.setOff();
    }
}

/// Returns false if it is interrupted.
bool runTo(Desk& desk, std::optional<LabTime> time, const QSocketNotifier& interruption)
{
    Workplace& place = *desk.workplace();
    QEventLoop loop;
    QObject::connect(&place.console(), &Console::changed, &loop,
                     [&] { place.state().clock.goal ? void() : loop.quit(); });
    QObject::connect(&interruption, &QSocketNotifier::activated, &loop, [&] { loop.exit(1); });
    place.request(request::RunTo{goalOf(desk, time)});
    return loop.exec() == 0;
}

ExitStatus takeScreenshot(Desk& desk, const DeskCommandOptions& options)
{
    for (int pass = 0; pass < 3; ++pass) { // Each layout settles only after the one around it.
        QCoreApplication::processEvents();
        if (desk.view() != nullptr) {
            desk.view()->refreshAll();
        }
    }
    QBuffer picture;
    const QByteArray format = QFileInfo(text(options.screenshot)).suffix().toLatin1();
    const auto written = !format.isEmpty() && desk.grab().save(&picture, format.constData())
                             ? writeFile(options.screenshot, picture.data().toStdString())
                             : Refusal{"the picture cannot be written there; its name should end in .png"};
    if (!written) {
        printError(options.screenshot, written.error().reason);
        return ExitStatus::Failed;
    }
    return ExitStatus::Done;
}

} // namespace

ExitStatus deskCommand(const DeskCommandOptions& options, char** argv)
{
    const bool isScreenshot = !options.screenshot.empty();
    if (options.proposes && options.dispatcher) {
        printError("--propose", "only a built-in dispatcher can propose");
        return ExitStatus::BadInput;
    }
    if (!choosePlatform(isScreenshot)) {
        printError("desk", "there is no display; use --screenshot FILE.png, or raillab run");
        return ExitStatus::BadInput;
    }
    const int interruptions = takeSignals();
    int qtArguments = 1;
    const QApplication application(qtArguments, argv);
    QApplication::setApplicationName("raillab");
    QApplication::setDesktopFileName("raillab");
    QApplication::setWindowIcon(QIcon(":/raillab/raillab.svg"));
    const QSocketNotifier interruption(interruptions, QSocketNotifier::Read);
    const QTemporaryDir scratch;
    const DeskOptions deskOptions = deskOptionsOf(options, scratch);
    Desk desk(deskOptions);
    if (const auto sides =
            split(options.size.empty() && isScreenshot ? "1920x1080" : std::string_view(options.size), 'x');
        sides.size() == 2) {
        desk.resize(text(sides[0]).toInt(), text(sides[1]).toInt());
    }
    Diagnostics diagnostics;
    const bool isOpen = openChosen(desk, options, deskOptions.preset, diagnostics);
    const bool isReal = isOpen && desk.workplace()->state().clock.isBound;
    if (isReal && options.at) {
        printError("--at", "the clock of a railway on a bus cannot be run forward");
        return ExitStatus::BadInput;
    }
    printDiagnostics(diagnostics);
    if (isOpen && !showAll(desk, options)) {
        return ExitStatus::BadInput;
    }
    desk.show();
    if (isOpen) {
        zoomMap(desk, options.shown);
    }
    ExitStatus status = ExitStatus::Done;
    if (isScreenshot) {
        status = isOpen && !isReal && !runTo(desk, options.at, interruption) ? ExitStatus::Failed
                                                                             : takeScreenshot(desk, options);
    } else {
        if (isOpen) {
            setOff(desk, options);
        }
        QObject::connect(&interruption, &QSocketNotifier::activated, &application, [] { QApplication::exit(); });
        QApplication::exec();
    }
    if (Workplace* place = desk.workplace(); place != nullptr && desk.workshop() == nullptr) {
        const Summary summary = summarise(place->results());
        fmt::print("{}", options.json ? toJson(summary) : "");
        if (!place->state().session.folder.empty()) {
            fmt::print(stderr, "The results are in {}\n", place->state().session.folder.string());
        }
        return desk.finish(false) && summary.safetyViolations == 0 ? status : ExitStatus::Failed;
    }
    return diagnostics.errorCount() > 0 && desk.workshop() == nullptr ? ExitStatus::BadInput : status;
}

} // namespace raillab
