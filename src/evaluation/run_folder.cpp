#include "raillab/evaluation/run_folder.h"

#include "raillab/core/text.h"
#include "raillab/evaluation/checksums.h"
#include "raillab/evaluation/run_tables.h"
#include "raillab/evaluation/summary.h"
#include "raillab/formats/output_file.h"
#include "raillab/formats/timetable_file.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

namespace fs = std::filesystem;

/// A run is written as it goes, so the one that it replaces waits in this folder until the new one is whole.
constexpr const char* replacedName = "replaced";

constexpr std::array filesOfARun{journalName,    Checksums::fileName, statesName,      inputsName,   "summary.json",
                                 "calls.csv",    "trains.csv",        "decisions.csv", "speeds.csv", "occupancy.csv",
                                 "messages.log", "timetable.railml",  "report.html"};

/// Those that are missing at `from` are removed at `to`, so that no run has the tables of another.
void moveRun(const fs::path& from, const fs::path& to, std::error_code& error)
{
    for (const char* name : filesOfARun) {
        std::error_code own;
        remove_all(to / name, own);
        if (exists(from / name, own)) {
            rename(from / name, to / name, own);
        }
        error = error ? error : own;
    }
}

Result<> prepare(const fs::path& folder, RunFolder::Existing existing)
{
    std::error_code error;
    if (exists(folder, error) && !(is_directory(folder, error) && is_empty(folder, error))) {
        if (!exists(folder / journalName, error) && !exists(folder / replacedName / journalName, error)) {
            return Refusal{"it exists, and is neither an empty folder nor a run; choose another"};
        }
        if (existing == RunFolder::Existing::Keep) {
            return Refusal{"it already holds a run; choose another folder, or add --force to replace that run"};
        }
        if (exists(folder / replacedName / journalName, error)) { // That is the last whole run.
            std::ranges::for_each(filesOfARun, [&](const char* name) { remove_all(folder / name, error); });
        } else if (create_directories(folder / replacedName, error); !error) {
            moveRun(folder, folder / replacedName, error);
        }
        if (error) {
            return Refusal{"cannot put the old run aside: " + error.message()};
        }
    }
    create_directories(folder, error);
    return error ? Result<>(Refusal{"cannot create the folder: " + error.message()}) : Done{};
}

} // namespace

Result<std::unique_ptr<RunFolder>> RunFolder::create(const fs::path& folder, Existing existing,
                                                     const LoadedScenario& loaded, const Results& results,
                                                     const RunOrigin& origin)
{
    if (const auto prepared = prepare(folder, existing); !prepared) {
        return prepared.error();
    }
    std::unique_ptr<RunFolder> created(new RunFolder(folder, results));
    for (const auto& [path, bytes] : loaded.inputs) {
        created->write(inputsName / path, bytes);
        created->m_checksums->addFile(inputsName / path, bytes);
    }
    created->addToJournal(journalHeader(loaded.choiceOfCopies, origin));
    created->flush();
    if (const auto failure = created->m_failure) {
        created.reset();
        if (std::error_code ignored; exists(folder / replacedName / journalName, ignored)) {
            moveRun(folder / replacedName, folder, ignored);
            remove(folder / replacedName, ignored);
        }
        return *failure;
    }
    return created;
}

RunFolder::RunFolder(fs::path folder, const Results& results)
    : m_folder(std::move(folder)), m_results(results), m_scenario(results.scenario()),
      m_tables(std::make_unique<RunTables>(results)), m_checksums(std::make_unique<Checksums>())
{
}

RunFolder::~RunFolder()
{
    flush();
}

void RunFolder::record(const JournalEntry& entry)
{
    constexpr std::size_t mostUnwritten = 1U << 16U;
    addToJournal(journalLine(m_scenario, entry));
    m_tables->record(entry);
    if (m_journal.size() > mostUnwritten) {
        flush();
    }
}

void RunFolder::addToJournal(std::string_view line)
{
    (m_journal += line) += '\n';
    m_checksums->addLine(line);
}

void RunFolder::append(const std::string& name, std::string_view text)
{
    m_checksums->addToFile(name, text);
    writeOn(name, text);
}

void RunFolder::writeOn(const std::string& name, std::string_view text)
{
    std::ofstream& stream = m_streams[name];
    if (!stream.is_open()) {
        stream.open(m_folder / name, std::ios::binary);
    }
    stream << text << std::flush;
    noteFailure(stream, name);
}

/// The journal comes first, so that after a crash no other file knows more than it does.
void RunFolder::flush()
{
    writeOn(journalName, m_journal);
    m_journal.clear();
    writeOn(Checksums::fileName, m_checksums->takeNewLines());
    for (const auto& [name, rows] : m_tables->takeNewRows()) {
        writeOn(name, rows);
    }
}

Result<> RunFolder::close()
{
    m_tables->endStays();
    m_checksums->close();
    flush();
    for (const auto& [name, text] : m_tables->finalTables()) {
        write(name, text);
    }
    write("timetable.railml", writeRailml(m_scenario.timetable, *m_scenario.network,
                                          [&](RunId run) { return std::span(m_results[run].calls); }));
    write("summary.json", toJson(summarise(m_results)));
    std::error_code ignored;
    const fs::path old = m_folder / replacedName;
    if (!exists(old / journalName, ignored)) {
        return m_failure ? Result<>(*m_failure) : Done{};
    }
    if (m_failure) {
        return Refusal{fmt::format("{}; the run that was there is kept in {}", m_failure->reason, old.string())};
    }
    std::ranges::for_each(filesOfARun, [&](const char* name) { remove_all(old / name, ignored); });
    remove(old, ignored);
    return Done{};
}

void RunFolder::write(const fs::path& name, std::string_view bytes)
{
    std::error_code shownByWriting;
    create_directories((m_folder / name).parent_path(), shownByWriting);
    if (const auto written = writeFile(m_folder / name, bytes); !written && !m_failure) {
        m_failure = {replaced(written.error().reason, "the file", name.string())};
    }
}

void RunFolder::noteFailure(const std::ofstream& stream, const fs::path& name)
{
    if (!stream && !m_failure) {
        m_failure = {fmt::format("cannot write {}: {}", name.string(), std::generic_category().message(errno))};
    }
}

} // namespace raillab
