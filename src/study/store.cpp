#include "raillab/study/store.h"

#include "raillab/core/text.h"
#include "raillab/formats/csv.h"
#include "raillab/formats/output_file.h"
#include "statement.h"

#include <fmt/format.h>
#include <sqlite3.h>

#include <ranges>
#include <set>

namespace raillab {
namespace {

namespace fs = std::filesystem;

/// Version 1 lacks the columns from `weighted_stop_delay_s` and `counted_final_delay_s` on. They are read as empty.
constexpr int storeVersion = 2;

struct StoreTable {
    std::string_view name;
    std::string_view columns; ///< After `job`.

    [[nodiscard]] std::vector<std::string> names() const
    {
        std::vector<std::string> all;
        for (const std::string_view column : split(columns, ',')) {
            all.emplace_back(column.substr(0, column.find(' ')));
        }
        return all;
    }
};

constexpr std::array<StoreTable, 4> storeTables{{
    {"runs",
     "scenario TEXT, delays TEXT, dispatcher TEXT, advice TEXT, failure TEXT, runs_planned INTEGER, "
     "runs_completed INTEGER, safety_violations INTEGER, emergency_stops INTEGER, messages_rejected INTEGER, "
     "decisions INTEGER, unplanned_stops INTEGER, weighted_starting_delay_s REAL, weighted_final_delay_s REAL, "
     "energy_kwh REAL, section TEXT, trains_per_hour REAL, mean_speed_kmh REAL, stability REAL, heterogeneity REAL, "
     "weighted_stop_delay_s REAL, runs_cancelled INTEGER, runs_shortened INTEGER, runs_stranded INTEGER, "
     "connections INTEGER, connections_missed INTEGER, passenger_delay_s REAL"},
    {"trains",
     "train TEXT, class TEXT, weight REAL, primary_delay_s REAL, starting_delay_s REAL, final_delay_s REAL, "
     "unplanned_stops INTEGER, energy_kwh REAL, traction_kwh REAL, regenerative_braking_kwh REAL, "
     "friction_braking_kwh REAL, drawn_kwh REAL, fed_back_kwh REAL, counted_final_delay_s REAL, stop_delay_s REAL"},
    {"waits", "train TEXT, held_by TEXT, waiting_s REAL"},
    {"answer_times", "answers INTEGER, median_s REAL, p99_s REAL, slowest_s REAL"},
}};

void execute(sqlite3* database, const std::string& sql)
{
    Statement(database, sql).step();
}

std::vector<std::string> changedFiles(const std::map<std::string, std::string>& before,
                                      const std::map<std::string, std::string>& now)
{
    std::map<std::string, std::string> changed;
    std::ranges::set_symmetric_difference(before, now, std::inserter(changed, changed.end()));
    const auto names = changed | std::views::keys;
    return {names.begin(), names.end()};
}

void warnOfOtherFiles(const StudyStore& first, const StudyStore& other, Diagnostics& diagnostics)
{
    for (std::size_t index = 0; index < first.design().contenders.size(); ++index) {
        const Contender& own = other.design().contenders[index];
        if (const auto files = changedFiles(first.design().contenders[index].files, own.files); !files.empty()) {
            diagnostics.warn({other.folder()}, fmt::format("{} ran with another {} than in {}", own.name,
                                                           fmt::join(files, " and "), first.folder().string()));
        }
    }
}

/// Row by row, so that memory does not grow with the study.
void writeCsv(Statement& rows, const fs::path& path)
{
    const auto refuse = [&](const Refusal& refusal) {
        throw std::runtime_error(fmt::format("{}: {}", path.string(), refusal.reason));
    };
    auto file = OutputFile::open(path);
    if (!file) {
        refuse(file.error());
    }
    const auto writeLine = [&](const auto& cellAt) {
        std::string line;
        for (int column = 0; column < rows.columns(); ++column) {
            line += cellAt(column) + (column + 1 < rows.columns() ? ',' : '\n');
        }
        file->append(line);
    };
    writeLine([&](int column) { return rows.name(column); });
    while (rows.step()) {
        writeLine([&](int column) {
            const nlohmann::json value = rows[column];
            return value.is_string() ? csvCell(value.get<std::string>())
                   : value.is_null() ? ""
                                     : fmt::to_string(value.get<double>());
        });
    }
    if (const auto written = file->commit(); !written) {
        refuse(written.error());
    }
}

} // namespace

StudyStore::StudyStore(fs::path folder, int flags) : m_folder(std::move(folder))
{
    sqlite3* database = nullptr;
    const int status = sqlite3_open_v2(absolute(m_folder / storeName).c_str(), &database, flags, nullptr);
    m_database.reset(database, sqlite3_close);
    if (status != SQLITE_OK) {
        throw std::runtime_error(fmt::format("{}: {}", (m_folder / storeName).string(), sqlite3_errstr(status)));
    }
    // Without shared memory, the log also works on the network disks of a cluster.
    execute(database, "PRAGMA locking_mode = EXCLUSIVE");
}

Result<> StudyStore::readDesign()
{
    Statement version(m_database.get(), "PRAGMA user_version");
    if (version.step() && (version[0] < 1 || version[0] > storeVersion)) {
        return Refusal{fmt::format("its {} is of format version {}, and this RailLab reads up to version {}", storeName,
                                   version[0].dump(), storeVersion)};
    }
    Statement row(m_database.get(), "SELECT design, shard, shards FROM study");
    row.step();
    m_design = designFromJson(row[0].get<std::string>());
    m_shard = {row[1], std::max(row[2].get<std::size_t>(), std::size_t{1})};
    return Done{};
}

Result<StudyStore> StudyStore::open(const fs::path& folder)
{
    if (std::error_code ignored; !exists(folder / storeName, ignored)) {
        return Refusal{"it holds no study"};
    }
    try {
        StudyStore store(folder, SQLITE_OPEN_READWRITE);
        const auto read = store.readDesign();
        execute(store.m_database.get(), "PRAGMA locking_mode = NORMAL");
        return read ? Result<StudyStore>(store) : read.error();
    } catch (const std::exception& error) {
        return Refusal{fmt::format("the study cannot be read: {}", error.what())};
    }
}

Result<StudyStore> StudyStore::openOrCreate(const fs::path& folder, const StudyDesign& design, Shard shard)
{
    std::error_code error;
    if (exists(folder, error) && !exists(folder / storeName, error) &&
        !(is_directory(folder, error) && is_empty(folder, error))) {
        return Refusal{"it exists, and is neither an empty folder nor a study; choose another"};
    }
    if (create_directories(folder, error); error) {
        return Refusal{"cannot create the folder: " + error.message()};
    }
    StudyStore store(folder, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    sqlite3* database = store.m_database.get();
    execute(database, "PRAGMA journal_mode = WAL");
    execute(database, "PRAGMA synchronous = NORMAL");
    execute(database, "BEGIN EXCLUSIVE");
    if (!Statement(database, "SELECT name FROM sqlite_schema").step()) {
        execute(database, fmt::format("PRAGMA user_version = {}", storeVersion));
        execute(database, "CREATE TABLE study (design TEXT, shard INTEGER, shards INTEGER)");
        Statement(database, "INSERT INTO study VALUES (?, ?, ?)")
            .with({toJson(design), shard.number, shard.count})
            .step();
        for (const auto& [name, columns] : storeTables) {
            execute(database, fmt::format("CREATE TABLE {} (job INTEGER, {})", name, columns));
            execute(database, fmt::format("CREATE INDEX {0}_by_job ON {0} (job)", name));
        }
    }
    execute(database, "COMMIT");
    if (const auto read = store.readDesign(); !read) {
        return read.error();
    }
    if (const std::string difference = differenceBetween(store.m_design, design); !difference.empty()) {
        return Refusal{fmt::format("it holds a study that differs in its {}; choose another folder", difference)};
    }
    if (store.m_shard != shard) {
        return Refusal{fmt::format("it holds shard {}/{}; each shard needs a folder of its own", store.m_shard.number,
                                   store.m_shard.count)};
    }
    return store;
}

std::map<std::string, std::vector<std::string>> StudyStore::forgetOutdated(const std::vector<Contender>& contenders)
{
    std::map<std::string, std::vector<std::string>> changed;
    execute(m_database.get(), "BEGIN");
    for (std::size_t index = 0; index < contenders.size(); ++index) {
        const Contender& now = contenders[index];
        const auto before = std::exchange(m_design.contenders.at(index).files, now.files);
        if (before == now.files) {
            continue;
        }
        changed[now.name] = changedFiles(before, now.files);
        // The table of runs is the last, for it says which they are.
        for (const StoreTable& table : storeTables | std::views::reverse) {
            Statement(
                m_database.get(),
                fmt::format("DELETE FROM {} WHERE job IN (SELECT job FROM runs WHERE dispatcher = ?)", table.name))
                .with({now.name})
                .step();
        }
        Statement(m_database.get(), "UPDATE study SET design = ?").with({toJson(m_design)}).step();
    }
    execute(m_database.get(), "COMMIT");
    return changed;
}

std::vector<std::size_t> StudyStore::missingJobs(bool orFailed) const
{
    std::vector<bool> isDone(m_design.jobCount());
    for (Statement row(m_database.get(), "SELECT job, failure FROM runs"); row.step();) {
        isDone.at(row[0]) = !orFailed || row[1].get<std::string>().empty();
    }
    std::vector<std::size_t> jobs;
    for (std::size_t job = 0; job < isDone.size(); ++job) {
        if (!isDone[job] && m_shard.has(m_design, job)) {
            jobs.push_back(job);
        }
    }
    return jobs;
}

void StudyStore::put(std::size_t job, std::string_view trial)
{
    const auto json = nlohmann::json::parse(trial);
    execute(m_database.get(), "BEGIN");
    for (const StoreTable& table : storeTables) {
        const std::vector<std::string> names = table.names();
        Statement(m_database.get(), fmt::format("DELETE FROM {} WHERE job = ?", table.name)).with({job}).step();
        Statement insert(m_database.get(), fmt::format("INSERT INTO {} VALUES (?{})", table.name,
                                                       replaced(std::string(names.size(), '?'), "?", ", ?")));
        for (const nlohmann::json& row : json.at(table.name)) {
            std::vector<nlohmann::json> values(1, job);
            std::ranges::transform(names, std::back_inserter(values),
                                   [&](const std::string& name) { return row.value(name, nlohmann::json()); });
            insert.with(values).step();
        }
    }
    execute(m_database.get(), "COMMIT");
}

std::optional<std::string> StudyStore::get(std::size_t job) const
{
    nlohmann::json json;
    for (const StoreTable& table : storeTables) {
        nlohmann::json& rows = json[table.name] = nlohmann::json::array();
        Statement row(m_database.get(), fmt::format("SELECT * FROM {} WHERE job = ? ORDER BY rowid", table.name));
        for (row.with({job}); row.step();) {
            nlohmann::json& own = rows.emplace_back();
            for (int column = 1; column < row.columns(); ++column) {
                own[row.name(column)] = row[column];
            }
        }
    }
    return json["runs"].empty() ? std::nullopt : std::optional(json.dump());
}

void StudyStore::finish()
{
    for (const StoreTable& table : storeTables) {
        const std::string columns = fmt::to_string(fmt::join(table.names(), ", own."));
        Statement rows(m_database.get(),
                       table.name == "runs"
                           ? fmt::format("SELECT own.{} FROM runs AS own ORDER BY job", columns)
                           : fmt::format("SELECT scenario, delays, dispatcher, advice, own.{} FROM {} AS own "
                                         "CROSS JOIN runs USING (job) ORDER BY own.job, own.rowid",
                                         columns, table.name));
        writeCsv(rows, m_folder / fmt::format("{}.csv", table.name));
    }
    execute(m_database.get(), "PRAGMA journal_mode = DELETE");
}

std::optional<StudyStore> mergeShards(const std::vector<fs::path>& shards, const fs::path& out,
                                      Diagnostics& diagnostics)
{
    std::map<std::size_t, StudyStore> stores;
    for (const fs::path& folder : shards) {
        const auto store = StudyStore::open(folder);
        if (!store) {
            diagnostics.error({folder}, store.error().reason);
            continue;
        }
        const StudyStore& first = stores.empty() ? *store : stores.begin()->second;
        const auto [number, count] = store->shard();
        if (const std::string difference = differenceBetween(first.design(), store->design());
            !difference.empty() || count != first.shard().count) {
            diagnostics.error({folder}, fmt::format("it differs from {} in its {}", first.folder().string(),
                                                    difference.empty() ? "number of shards" : difference));
        } else if (const auto [other, isNew] = stores.emplace(number, *store); !isNew) {
            diagnostics.error(
                {folder}, fmt::format("it is shard {}/{}, as {} is", number, count, other->second.folder().string()));
        } else if (const std::size_t missing = store->missingJobs().size(); missing > 0) {
            diagnostics.error({folder}, fmt::format("shard {}/{} is not complete; run it again. Runs that it lacks: {}",
                                                    number, count, missing));
        } else {
            warnOfOtherFiles(first, *store, diagnostics);
        }
    }
    for (std::size_t number = 1;
         !stores.empty() && number <= stores.begin()->second.shard().count && !diagnostics.isFull(); ++number) {
        if (!stores.contains(number)) {
            diagnostics.error({"merge"},
                              fmt::format("shard {}/{} is missing", number, stores.begin()->second.shard().count));
        }
    }
    if (diagnostics.errorCount() > 0) {
        return std::nullopt;
    }
    const StudyStore& first = stores.begin()->second;
    auto merged = StudyStore::openOrCreate(out, first.design(), {});
    if (!merged) {
        diagnostics.error({out}, merged.error().reason);
        return std::nullopt;
    }
    copy(first.folder() / inputsName, out / inputsName,
         fs::copy_options::recursive | fs::copy_options::overwrite_existing);
    for (const std::size_t job : merged->missingJobs(true)) {
        merged->put(job, stores.at(job / first.design().jobsPerCase() % stores.size() + 1).get(job).value());
    }
    return *merged;
}

} // namespace raillab
