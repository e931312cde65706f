#include "raillab/desk/import_job.h"

#include "raillab/desk/widgets/words.h"
#include "raillab/formats/import.h"
#include "raillab/formats/open_data.h"
#include "raillab/formats/output_file.h"

namespace raillab {
namespace {

/// An import asks nobody whether to go on, so this is thrown where it tells its progress.
struct ImportGivenUp : std::exception {};

} // namespace

ImportJob::ImportJob(const std::string& scenario, const ScenarioChoice& choice, const std::filesystem::path& folder)
    : m_thread([=, this](const std::stop_token& stop) { run(stop, scenario, choice, folder); })
{
}

bool ImportJob::isNeededFor(const std::string& scenario, const ScenarioChoice& choice)
{
    return openDataKindOf(scenario) ||
           std::ranges::any_of(choice.companions, [](const auto& file) { return openDataKindOf(file).has_value(); });
}

/// The signals are sent from the desk's thread, so that none comes after it is deleted.
void ImportJob::run(const std::stop_token& stop, const std::string& scenario, ScenarioChoice choice,
                    const std::filesystem::path& folder)
{
    std::pair<std::string, int> told;
    choice.file = scenario;
    choice.progress = [&](const std::string& file, double share) {
        if (stop.stop_requested()) {
            throw ImportGivenUp();
        }
        if (const std::pair now(file, static_cast<int>(share * 100)); std::exchange(told, now) != now) {
            QMetaObject::invokeMethod(this, [this, now] { emit progressed(text(now.first), now.second); });
        }
    };
    Diagnostics diagnostics;
    QString made;
    try {
        const auto loaded = loadScenario(choice, diagnostics);
        if (loaded && diagnostics.errorCount() == 0 && !stop.stop_requested()) {
            if (const auto written = writeFolder(folder, scenarioFolderOf(*loaded, diagnostics), false)) {
                made = text((folder / "scenario.toml").string());
            } else {
                diagnostics.error({folder}, written.error().reason);
            }
        }
    } catch (const std::exception& failure) {
        diagnostics.error({scenario}, failure.what());
    }
    QMetaObject::invokeMethod(this, [=, this] { emit finished(made, diagnostics); });
}

} // namespace raillab
