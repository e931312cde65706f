#pragma once

#include "raillab/evaluation/recording.h"
#include "raillab/formats/open_scenario.h"
#include "raillab/lab/crash_guard.h"
#include "raillab/links/mqtt_client.h"
#include "raillab/protocol/endpoint.h"
#include "raillab/state/lab_state.h"

namespace raillab {

struct SessionOptions {
    std::optional<double> speed;
    std::optional<Endpoint> dispatcher; ///< Of an external one.
    bool lockstep = false;
    /// Never together with an external one.
    std::optional<DispatcherSetting> builtIn;
    std::optional<BrokerAccess> broker;
    std::filesystem::path out; ///< Without one, no folder is written.
    bool force = false;

    CrashGuardOptions crashGuard;
    /// The run on hardware that this one goes on from. See reopen().
    std::shared_ptr<const Recording> resumed;
    bool startsAfresh = false; ///< Though the last run on this railway was cut off.

    /// The run whose inputs come again. See openRerun().
    std::shared_ptr<const Recording> replayed;
    /// From then on they do not, and the run is for a person or the built-in dispatcher to go on with.
    std::optional<LabTime> takeOverAt;
};

/// All that it takes to begin a run on the desk.
struct RunChoice {
    std::string scenario; ///< A path or a bundled name. A run's folder is replayed.
    ScenarioChoice choice;
    SessionOptions session;
    bool isForTrainee = false;
    std::filesystem::path resume; ///< The folder of a run on hardware to go on with, in place of the scenario.
};

/// A name in `runsFolder` that is not taken, from the date and the scenario's name.
[[nodiscard]] std::filesystem::path newRunFolder(const QString& runsFolder, const std::string& scenario);

/// Loads the scenario of a run on hardware, for `options` to resume it. `settings` add to those that it had.
[[nodiscard]] std::optional<OpenScenario> reopen(const std::filesystem::path& folder,
                                                 const std::vector<std::string>& settings, SessionOptions& options,
                                                 Diagnostics& diagnostics);

/// Loads the scenario of any run, for `options` to give today's control the same inputs. No hardware is touched: a run
/// on hardware is run again from the reports in its journal or, to be taken over, operated anew on the virtual lab.
[[nodiscard]] std::optional<OpenScenario> openRerun(const std::filesystem::path& folder, SessionOptions& options,
                                                    Diagnostics& diagnostics);

/// Returns false, after an error, if the options cannot go with a replay of that folder.
[[nodiscard]] bool checkForReplay(const std::filesystem::path& folder, const SessionOptions& options,
                                  Diagnostics& diagnostics);

} // namespace raillab
