#include "process.h"

#include "raillab/core/print_diagnostics.h"
#include "raillab/core/text.h"
#include "raillab/formats/output_file.h"

#include <QCoreApplication>
#include <QDir>
#include <QStandardPaths>
#include <fmt/format.h>

#include <csignal>

namespace raillab {
namespace {

volatile std::sig_atomic_t interrupted = 0; // NOLINT(*-non-const-global-variables): a signal handler has no other way.

} // namespace

std::function<bool()> catchSignals()
{
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        std::ignore = std::signal(signal, [](int /*signal*/) { interrupted = 1; });
    }
    return [] { return interrupted != 0; };
}

void exitOnSignals(QEventLoop& loop, const Pacer& pacer, int status)
{
    QObject::connect(&pacer, &Pacer::yielded, &loop, [&loop, status, isInterrupted = catchSignals()] {
        if (isInterrupted()) {
            loop.exit(status);
        }
    });
}

std::filesystem::path stateFolder()
{
    const QString state = qEnvironmentVariable("XDG_STATE_HOME");
    return ((state.isEmpty() ? QDir::homePath() + "/.local/state" : state) + "/raillab").toStdString();
}

CrashGuardOptions usualCrashGuard()
{
    return {stateFolder(), QCoreApplication::applicationFilePath().toStdString()};
}

Result<> writeOrPrint(const std::filesystem::path& path, std::string_view text)
{
    if (path.empty()) {
        fmt::print("{}", text);
    }
    return path.empty() ? Done{} : writeFile(path, text);
}

QString usualRunsFolder()
{
    return QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation) + "/raillab/runs";
}

std::optional<VehicleId> vehicleOf(const Fleet& fleet, const std::string& word, const char* option)
{
    std::string known;
    for (const VehicleId id : fleet.ids()) {
        if (parseCount(word) == fleet[id].address || sameName(word, fleet[id].name)) {
            return id;
        }
        known += (known.empty() ? "" : ", ") + std::to_string(fleet[id].address) + " (" + fleet[id].name + ')';
    }
    printError(option, "there is no vehicle \"" + word + "\"; the addresses are " + known);
    return std::nullopt;
}

} // namespace raillab
