#pragma once

#include "raillab/evaluation/journal.h"
#include "raillab/formats/scenario_loader.h"

namespace raillab {

/// The journal of a run's folder, read back. A last line that is not whole is left out.
class Recording {
public:
    enum class Wanted : std::uint8_t {
        Effective, ///< The entries that results are built from, and the inputs that have had an effect.
        All        ///< Also refused commands, advice, predicted entries, faults, levers and the ends of alarms.
    };

    [[nodiscard]] static std::optional<Recording> read(const std::filesystem::path& folder, Diagnostics& diagnostics);
    /// The folder, if the path is that of a run or of its journal.
    [[nodiscard]] static std::optional<std::filesystem::path> folderAt(const std::filesystem::path& path);

    /// Loads the scenario from the folder's copies.
    [[nodiscard]] const ScenarioChoice& choice() const { return m_choice; }
    [[nodiscard]] const RunOrigin& origin() const { return m_origin; }
    [[nodiscard]] LabTime end() const { return m_end; }
    [[nodiscard]] bool isComplete() const;
    [[nodiscard]] const std::string& file() const { return m_file; }
    [[nodiscard]] std::filesystem::path folder() const { return std::filesystem::path(m_file).parent_path(); }
    /// With the header.
    [[nodiscard]] const std::vector<std::string>& lines() const { return m_lines; }

    /// None after an error.
    [[nodiscard]] std::vector<JournalEntry> entries(const Scenario& scenario, Diagnostics& diagnostics,
                                                    Wanted wanted = Wanted::Effective) const;

private:
    std::string m_file;
    ScenarioChoice m_choice;
    RunOrigin m_origin;
    LabTime m_end;
    std::vector<std::string> m_lines;
};

} // namespace raillab
