#pragma once

#include "raillab/study/design.h"

struct sqlite3;

namespace raillab {

inline constexpr const char* storeName = "study.sqlite";

/// A study's results in SQLite. Each trial goes in whole or not at all. Whatever cannot be read or written throws a
/// std::runtime_error that names the file.
class StudyStore {
public:
    /// For reading. It refuses a file that is no study of a version that it knows.
    [[nodiscard]] static Result<StudyStore> open(const std::filesystem::path& folder);
    /// For adding to it, by this process alone. It refuses one with another design or shard.
    [[nodiscard]] static Result<StudyStore> openOrCreate(const std::filesystem::path& folder, const StudyDesign& design,
                                                         Shard shard);

    [[nodiscard]] const StudyDesign& design() const { return m_design; }
    [[nodiscard]] Shard shard() const { return m_shard; }
    [[nodiscard]] const std::filesystem::path& folder() const { return m_folder; }

    /// Forgets the trials of each dispatcher whose files differ from these now, and returns those files by its name.
    std::map<std::string, std::vector<std::string>> forgetOutdated(const std::vector<Contender>& contenders);

    /// Those of its shard that have no trial. With `orFailed`, also those whose trial failed.
    [[nodiscard]] std::vector<std::size_t> missingJobs(bool orFailed = false) const;
    /// These take and give what toJson() makes of a trial.
    void put(std::size_t job, std::string_view trial);
    [[nodiscard]] std::optional<std::string> get(std::size_t job) const;

    /// Writes a CSV file for each table, and leaves the database as one file.
    void finish();

private:
    explicit StudyStore(std::filesystem::path folder, int flags);
    Result<> readDesign();

    std::filesystem::path m_folder;
    std::shared_ptr<sqlite3> m_database;
    StudyDesign m_design;
    Shard m_shard;
};

/// Checks that the shards are all those of one study, and complete, and copies them into a new study.
[[nodiscard]] std::optional<StudyStore> mergeShards(const std::vector<std::filesystem::path>& shards,
                                                    const std::filesystem::path& out, Diagnostics& diagnostics);

} // namespace raillab
