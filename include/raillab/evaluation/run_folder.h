#pragma once

#include "raillab/evaluation/results.h"
#include "raillab/formats/scenario_loader.h"

#include <fstream>
#include <map>

namespace raillab {

class Checksums;
class RunTables;

/// The file with the changes of the lab's published state. Runs of RailLab 0.1.0 have none.
inline constexpr const char* statesName = "states.jsonl";

/// Writes a run's folder. Nothing in it depends on the wall clock or on where it lies.
class RunFolder {
public:
    enum class Existing : std::uint8_t { Keep, Replace };

    /// Refuses a folder that holds anything, unless it is to be replaced and holds a run. Even then, only the files
    /// of a run are touched. `results` must have recorded each entry before this folder does.
    [[nodiscard]] static Result<std::unique_ptr<RunFolder>> create(const std::filesystem::path& folder,
                                                                   Existing existing, const LoadedScenario& loaded,
                                                                   const Results& results, const RunOrigin& origin);

    ~RunFolder();

    void record(const JournalEntry& entry);
    /// Adds to a further file of the folder, which the first call begins anew. It gets a checksum.
    void append(const std::string& name, std::string_view text);
    /// Puts all that has been recorded on disk.
    void flush();
    /// Writes the tables and the summary. Fails if anything could not be written, now or earlier.
    Result<> close();

private:
    RunFolder(std::filesystem::path folder, const Results& results);

    void write(const std::filesystem::path& name, std::string_view bytes);
    void noteFailure(const std::ofstream& stream, const std::filesystem::path& name);
    void writeOn(const std::string& name, std::string_view text);
    void addToJournal(std::string_view line);

    std::filesystem::path m_folder;
    const Results& m_results;
    const Scenario& m_scenario;
    std::string m_journal; ///< The lines that are not yet on disk.
    std::unique_ptr<RunTables> m_tables;
    std::unique_ptr<Checksums> m_checksums;
    std::map<std::string, std::ofstream> m_streams;
    std::optional<Refusal> m_failure;
};

} // namespace raillab
