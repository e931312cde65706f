#pragma once

#include "raillab/formats/scenario_loader.h"

#include <QObject>

#include <thread>

namespace raillab {

/// Makes a scenario's folder of a map or a feed, on a thread of its own. Deleting it gives that up.
class ImportJob : public QObject {
    Q_OBJECT

public:
    ImportJob(const std::string& scenario, const ScenarioChoice& choice, const std::filesystem::path& folder);

    /// Whether any of these files is a map or a feed.
    [[nodiscard]] static bool isNeededFor(const std::string& scenario, const ScenarioChoice& choice);

signals:
    void progressed(const QString& file, int percent);
    /// `scenario` is the file that has been written. After an error it is empty.
    void finished(const QString& scenario, const raillab::Diagnostics& diagnostics);

private:
    void run(const std::stop_token& stop, const std::string& scenario, ScenarioChoice choice,
             const std::filesystem::path& folder);

    std::jthread m_thread;
};

} // namespace raillab
