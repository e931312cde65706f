#include "commands.h"
#include "findings.h"
#include "process.h"
#include "raillab/commissioning/calibration.h"
#include "raillab/commissioning/commissioning.h"
#include "raillab/formats/output_file.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <unistd.h>

#include <iostream>

namespace raillab {
namespace {

void printTable(const Vehicle& vehicle, std::span<const SpeedLevel> levels, double scale, bool json)
{
    Json list = Json::array();
    std::string text = fmt::format("{:>5}{:>9}{:>9}{:>11}\n", "Level", "km/h", "cm/s", "Was km/h");
    for (const auto [step, speed] : levels) {
        const double before = vehicle.levels.speedOfStep(step).kmh();
        const double model = speed.si() * 100 / scale;
        list.push_back({{"level", step},
                        {"speed_kmh", std::round(speed.kmh() * 100) / 100},
                        {"model_cm_s", std::round(model * 100) / 100},
                        {"old_speed_kmh", std::round(before * 100) / 100}});
        text += fmt::format("{:>5}{:>9.2f}{:>9.2f}{:>11.2f}\n", step, speed.kmh(), model, before);
    }
    json ? printJson({{"vehicle", vehicle.name}, {"levels", list}}) : fmt::print("{}", text);
}

/// Returns why the table is not whole, if it is not.
std::optional<Phrase> measure(Commissioning& bench, Calibration& calibration)
{
    QEventLoop loop;
    std::optional<Phrase> failure = phrase("it has been interrupted");
    exitOnSignals(loop, bench.pacer(), 0);
    QObject::connect(&calibration, &Calibration::levelMeasured, &loop, [](const Calibration::Measured& each) {
        fmt::print(stderr, "Level {}: {:.2f} km/h from {} timings, {} of them outliers\n", each.level.step,
                   each.level.speed.kmh(), each.timings, each.outliers);
    });
    QObject::connect(&bench.alarms(), &FaultAlarms::changed, &loop,
                     [](const FaultAlarm& /*alarm*/, const FaultAlarms::Report& report, bool isOpen) {
                         fmt::print(stderr, "{}: {}\n", isOpen ? "Alarm" : "Alarm over", toString(report.what));
                     });
    QObject::connect(&calibration, &Calibration::ended, &loop, [&](const std::optional<Phrase>& cause) {
        failure = cause;
        loop.quit();
    });
    bench.pacer().start();
    loop.exec();
    return failure;
}

} // namespace

ExitStatus calibrateCommand(const CalibrateOptions& options)
{
    Diagnostics diagnostics;
    auto open = openScenario(options.scenario, options.choice, diagnostics);
    printDiagnostics(std::exchange(diagnostics, {}));
    if (!open) {
        return ExitStatus::BadInput;
    }
    const auto network = open->loaded.scenario.network;
    const auto id = vehicleOf(network->fleet, options.vehicle, "--vehicle");
    if (!id) {
        return ExitStatus::BadInput;
    }
    const Vehicle& vehicle = network->fleet[*id];
    const bool isReal = !open->loaded.hardware.isVirtual();
    const double scale = open->loaded.hardware.setup.scale;
    auto track = findTestTrack(network->infrastructure, vehicle, options.from, options.to);
    const std::filesystem::path out = options.out.empty() && isReal ? vehicle.levelsFile : options.out.string();
    if (!track) {
        diagnostics.error({options.from.empty() ? options.scenario : "--from"}, track.error().reason);
    } else if (const auto file = out.empty() ? OutputFile() : OutputFile::open(out); !file) { // Before hours of work.
        diagnostics.error({out}, file.error().reason);
    } else if (out.empty() && isReal) {
        diagnostics.error(
            {"--out"},
            fmt::format("{} has no Speed_levels file in the trains file; name one here, and then there", vehicle.name));
    }
    const auto bench = diagnostics.errorCount() > 0
                           ? nullptr
                           : Commissioning::open(std::move(*open), options.speed.value_or(isReal ? 1 : Pacer::flatOut),
                                                 usualCrashGuard(), diagnostics);
    printDiagnostics(diagnostics);
    if (!bench) {
        return ExitStatus::BadInput;
    }
    track->length = options.centimetres ? metres(*options.centimetres / 100 * scale) : track->length;
    const bool asks = isReal && isatty(STDIN_FILENO) != 0;
    fmt::print(stderr, "First {}. They are {:.1f} cm apart.{}\n", toString(describeStart(*network, *id, *track, scale)),
               track->length.metres() * 100 / scale, asks ? " Then press Enter." : "");
    if (std::string line; asks && !std::getline(std::cin, line)) {
        return ExitStatus::Failed;
    }
    Calibration calibration(*bench, *id, *track, options.passes);
    if (const auto failure = measure(*bench, calibration)) {
        printError("calibration", toString(*failure) + "; the old table is kept");
        return ExitStatus::Failed;
    }
    printTable(vehicle, calibration.table(), scale, options.json);
    if (const auto saved = out.empty() ? Done{} : saveSpeedLevels(out, calibration.table()); !saved) {
        printError(out, saved.error().reason);
        return ExitStatus::Failed;
    }
    fmt::print(stderr, "{}\n",
               out.empty() ? "On the virtual lab, only --out saves the table." : "The table is in " + out.string());
    return ExitStatus::Done;
}

} // namespace raillab
