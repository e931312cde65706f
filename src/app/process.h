#pragma once

#include "raillab/lab/crash_guard.h"
#include "raillab/lab/pacer.h"

#include <QEventLoop>

namespace raillab {

/// SIGINT, SIGTERM and SIGHUP no longer end the program. The function tells whether one has come.
[[nodiscard]] std::function<bool()> catchSignals();

/// From now on, SIGINT, SIGTERM and SIGHUP make the loop exit with `status` when the pacer next yields.
void exitOnSignals(QEventLoop& loop, const Pacer& pacer, int status);

/// These need an application object.
[[nodiscard]] CrashGuardOptions usualCrashGuard();
[[nodiscard]] QString usualRunsFolder();

/// By its address or its name.
[[nodiscard]] std::optional<VehicleId> vehicleOf(const Fleet& fleet, const std::string& word, const char* option);

/// Where RailLab keeps its log, and notes which run has a railway.
[[nodiscard]] std::filesystem::path stateFolder();

/// Without a path, to standard output.
Result<> writeOrPrint(const std::filesystem::path& path, std::string_view text);

} // namespace raillab
