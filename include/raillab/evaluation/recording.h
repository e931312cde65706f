#pragma once

#include "raillab/evaluation/journal.h"
#include "raillab/formats/scenario_loader.h"

namespace raillab {

/// The journal of a run's folder, read back. A last line that is not whole is left out.
class Recording {
public:
    [[nodiscard]] static std::optional<Recording> read(const std::filesystem::path& folder, Faults& faults);

    /// Loads the scenario from the folder's copies.
    [[nodiscard]] const ScenarioChoice& choice() const { return m_choice; }
    /// Only a run on hardware has one.
    [[nodiscard]] std::optional<double> speed() const { return m_speed; }
    [[nodiscard]] LabTime end() const { return m_end; }
    [[nodiscard]] bool isComplete() const;
    [[nodiscard]] const std::string& file() const { return m_file; }

    /// All that came from outside: reports, commands, messages and interruptions. With them come the routes that were
    /// locked, by which a replay can be checked.
    [[nodiscard]] std::vector<JournalEntry> inputs(const Scenario& scenario, Faults& faults) const;

private:
    std::string m_file;
    ScenarioChoice m_choice;
    std::optional<double> m_speed;
    LabTime m_end;
    std::vector<std::string> m_lines;
};

} // namespace raillab
