#include "raillab/evaluation/run_folder.h"

#include "raillab/evaluation/checksums.h"
#include "raillab/evaluation/run_tables.h"
#include "raillab/evaluation/summary.h"
#include "raillab/formats/timetable_file.h"

#include <fmt/format.h>

namespace raillab {
namespace {

namespace fs = std::filesystem;

Result<> prepare(const fs::path& folder, RunFolder::Existing existing)
{
    std::error_code error;
    if (exists(folder, error) && !(is_directory(folder, error) && is_empty(folder, error))) {
        if (!exists(folder / journalName, error)) {
            return Refusal{"it exists, and is neither an empty folder nor a run; choose another"};
        }
        if (existing == RunFolder::Existing::Keep) {
            return Refusal{"it already holds a run; choose another folder, or add --force to replace that run"};
        }
        // A run that is cut short must not be taken for whole by the tables of the one before.
        for (const char* name : {"summary.json", "calls.csv", "trains.csv", "decisions.csv", "timetable.railml",
                                 "report.html", statesName, inputsName}) {
            remove_all(folder / name, error);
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
    return m_failure ? Result<>(*m_failure) : Done{};
}

void RunFolder::write(const fs::path& name, std::string_view bytes)
{
    std::error_code shownByTheStream;
    create_directories((m_folder / name).parent_path(), shownByTheStream);
    std::ofstream stream(m_folder / name, std::ios::binary);
    stream << bytes << std::flush;
    noteFailure(stream, name);
}

void RunFolder::noteFailure(const std::ofstream& stream, const fs::path& name)
{
    if (!stream && !m_failure) {
        m_failure = {fmt::format("cannot write {}: {}", name.string(), std::generic_category().message(errno))};
    }
}

} // namespace raillab
