#include "raillab/session/console.h"

#include "live_console.h"
#include "raillab/session/playback_console.h"

namespace raillab {

std::unique_ptr<Console> openConsole(const RunChoice& choice, const QString& runsFolder,
                                     const std::function<void(Session&)>& onLive, Diagnostics& diagnostics)
{
    SessionOptions options = choice.session;
    const auto recorded = Recording::folderAt(choice.scenario);
    if (recorded && !options.takeOverAt) {
        options.speed = options.speed.value_or(1);
        return PlaybackConsole::open(*recorded, options, diagnostics);
    }
    auto scenario = recorded                ? openRerun(*recorded, options, diagnostics)
                    : choice.resume.empty() ? openScenario(choice.scenario, choice.choice, diagnostics)
                                            : reopen(choice.resume, choice.choice.settings, options, diagnostics);
    if (!scenario) {
        return nullptr;
    }
    options.speed = options.speed.value_or(1);
    options.builtIn = options.builtIn.value_or(DispatcherSetting()); // It can be switched on at any time.
    if (options.out.empty() && !runsFolder.isEmpty()) {
        options.out = newRunFolder(runsFolder, scenario->loaded.scenario.name);
    }
    auto session = Session::open(std::move(*scenario), options, diagnostics);
    if (session && onLive) {
        onLive(*session);
    }
    return session ? std::make_unique<LiveConsole>(std::move(session)) : nullptr;
}

} // namespace raillab
