#include "raillab/session/session_options.h"

#include <QDateTime>
#include <QDir>
#include <QRegularExpression>

namespace raillab {

std::filesystem::path newRunFolder(const QString& runsFolder, const std::string& scenario)
{
    const QString name =
        QDateTime::currentDateTime().toString("yyyy-MM-dd-HHmmss-") +
        QString::fromStdString(scenario).toLower().replace(QRegularExpression("[^a-z0-9]+"), "-").left(40);
    QString folder = QDir(runsFolder).filePath(name);
    for (int serial = 2; QFileInfo::exists(folder); ++serial) {
        folder = QDir(runsFolder).filePath(name + '-' + QString::number(serial));
    }
    return folder.toStdString();
}

std::optional<OpenScenario> reopen(const std::filesystem::path& folder, const std::vector<std::string>& settings,
                                   SessionOptions& options, Diagnostics& diagnostics)
{
    auto recording = Recording::read(folder, diagnostics);
    if (!recording) {
        return std::nullopt;
    }
    std::error_code ignored;
    const char* hindrance = !recording->origin().speed ? "only a run on hardware can be resumed"
                            : recording->isComplete()  ? "this run is complete"
                            : equivalent(folder, options.out, ignored)
                                ? "a run is resumed into another folder than its own"
                                : nullptr;
    if (hindrance != nullptr) {
        diagnostics.error({folder}, hindrance);
        return std::nullopt;
    }
    ScenarioChoice choice = recording->choice();
    choice.settings.insert(choice.settings.end(), settings.begin(), settings.end());
    options.speed = recording->origin().speed;
    options.resumed = std::make_shared<Recording>(std::move(*recording));
    auto open = openScenario(choice.file, choice, diagnostics);
    if (open && open->loaded.hardware.isVirtual()) {
        diagnostics.error({folder}, "a run on hardware cannot be resumed on the virtual lab");
        return std::nullopt;
    }
    return open;
}

std::optional<OpenScenario> openRerun(const std::filesystem::path& folder, SessionOptions& options,
                                      Diagnostics& diagnostics)
{
    auto recording = Recording::read(folder, diagnostics);
    if (!recording || !checkForReplay(folder, options, diagnostics)) {
        return std::nullopt;
    }
    ScenarioChoice choice = recording->choice();
    if (options.takeOverAt && recording->origin().speed) {
        diagnostics.warn(
            {folder},
            "this run was on hardware; its commands and measures come again on the virtual lab, so times will differ");
        choice.hardware.clear();
        std::erase_if(choice.settings, [](const std::string& each) { return each.starts_with(hardwarePrefix); });
    }
    options.replayed = std::make_shared<Recording>(std::move(*recording));
    return openScenario(choice.file, choice, diagnostics);
}

bool checkForReplay(const std::filesystem::path& folder, const SessionOptions& options, Diagnostics& diagnostics)
{
    const bool isIntruded = options.dispatcher && !(options.takeOverAt && options.lockstep);
    if (std::error_code ignored; equivalent(folder, options.out, ignored) || isIntruded) {
        diagnostics.error({folder}, isIntruded ? "an external dispatcher cannot take part in a replay, but can take it "
                                                 "over: see raillab replay --take-over"
                                               : "a run is replayed into another folder than its own");
        return false;
    }
    return true;
}

} // namespace raillab
