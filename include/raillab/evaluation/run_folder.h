#pragma once

#include "raillab/evaluation/results.h"
#include "raillab/formats/scenario_loader.h"

#include <fstream>

namespace raillab {

/// Writes a run's folder. Nothing in it depends on the wall clock or on where it lies.
class RunFolder {
public:
    enum class Existing : std::uint8_t { Keep, Replace };

    /// Refuses a folder that holds anything, unless it is to be replaced and holds a run. Even then, only the files
    /// of a run are touched. `results` must have recorded each entry before this folder does.
    [[nodiscard]] static Result<std::unique_ptr<RunFolder>> create(const std::filesystem::path& folder,
                                                                   Existing existing, const LoadedScenario& loaded,
                                                                   const Results& results, const RunOrigin& origin);

    void record(const JournalEntry& entry);
    /// Puts all that has been recorded on disk.
    void flush();
    /// Writes the tables and the summary. Fails if anything could not be written, now or earlier.
    Result<> close();

private:
    using Stay = std::pair<CircuitId, VehicleId>;

    RunFolder(std::filesystem::path folder, const Results& results);

    void write(const std::filesystem::path& name, std::string_view bytes);
    void noteFailure(const std::ofstream& stream, const std::filesystem::path& name);
    void writeStay(Stay stay, LabTime enter, LabTime leave);

    std::filesystem::path m_folder;
    const Results& m_results;
    const Scenario& m_scenario;
    std::ofstream m_journal;
    std::ofstream m_speeds;
    std::ofstream m_messages;
    std::ofstream m_occupancy;
    std::map<Stay, LabTime> m_entered; ///< And not yet left.
    std::optional<Refusal> m_failure;
};

} // namespace raillab
