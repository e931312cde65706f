#include "raillab/evaluation/run_folder.h"

#include "raillab/evaluation/summary.h"
#include "raillab/formats/csv.h"
#include "raillab/formats/message_log.h"
#include "raillab/formats/timetable_file.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

namespace fs = std::filesystem;

const char* const speedsName = "speeds.csv";
const char* const messagesName = "messages.log";
const char* const occupancyName = "occupancy.csv";

std::string clockCell(std::optional<LabTime> time)
{
    return time ? formatClockExactly(*time) : "";
}

std::string secondsCell(std::optional<Duration> duration)
{
    return duration ? fmt::format("{:.3f}", toSeconds(*duration).seconds()) : "";
}

std::string callsTable(const Results& results)
{
    const Scenario& scenario = results.scenario();
    std::string text = "train,station,planned_arrival,planned_departure,arrival,departure,track\n";
    for (const RunId id : scenario.timetable.runs.ids()) {
        const Run& run = scenario.timetable.runs[id];
        for (std::size_t i = 0; i < run.calls.size(); ++i) {
            const Call& planned = run.calls[i];
            const CallResult& actual = results[id].calls[i];
            text += fmt::format("{},{},{},{},{},{},{}\n", csvCell(run.number),
                                csvCell(scenario.network->infrastructure[planned.station].code),
                                clockCell(planned.arrival), clockCell(planned.departure), clockCell(actual.arrival),
                                clockCell(actual.departure), csvCell(actual.track));
        }
    }
    return text;
}

std::string trainsTable(const Results& results)
{
    const Scenario& scenario = results.scenario();
    std::string text = "train,class,weight,starting_delay_s,final_delay_s,unplanned_stops,energy_kwh";
    for (const auto& [name, part] : EnergyBalance::parts()) {
        text += fmt::format(",{}", name);
    }
    text += '\n';
    for (const RunId id : scenario.timetable.runs.ids()) {
        const Run& run = scenario.timetable.runs[id];
        const Vehicle& vehicle = scenario.network->fleet[run.vehicle];
        text += fmt::format("{},{},{},{},{},{},{:.3f}", csvCell(run.number), defaultsOf(vehicle.trainClass).label,
                            vehicle.weight, secondsCell(results.startingDelay(id)), secondsCell(results.finalDelay(id)),
                            results[id].unplannedStops, results[id].energy.net().kwh());
        for (const auto& [name, part] : EnergyBalance::parts()) {
            text += fmt::format(",{:.3f}", (results[id].energy.*part).kwh());
        }
        text += '\n';
    }
    return text;
}

std::string decisionsTable(const Results& results)
{
    std::string text = "time,measure,conflict,saving_s\n";
    for (const JournalEntry& entry : results.decisions()) {
        const auto& [measure, conflict, saving] = std::get<event::Decided>(entry.event);
        text += fmt::format("{},{},{},{}\n", clockCell(entry.time), csvCell(measure), csvCell(conflict),
                            secondsCell(toDuration(saving)));
    }
    return text;
}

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
                                 "report.html", inputsName}) {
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
    }
    created->m_journal << journalHeader(loaded.choiceOfCopies, origin) << '\n';
    created->m_speeds << "time_s,train,speed_kmh,distance_m\n";
    created->m_occupancy << "circuit,vehicle,enter_s,leave_s\n";
    created->flush();
    if (const auto failure = created->m_failure) {
        return *failure;
    }
    return created;
}

RunFolder::RunFolder(fs::path folder, const Results& results)
    : m_folder(std::move(folder)), m_results(results), m_scenario(results.scenario()),
      m_journal(m_folder / journalName), m_speeds(m_folder / speedsName), m_messages(m_folder / messagesName),
      m_occupancy(m_folder / occupancyName)
{
}

void RunFolder::record(const JournalEntry& entry)
{
    m_journal << journalLine(m_scenario, entry) << '\n';
    if (const auto* change = std::get_if<event::LevelChanged>(&entry.event)) {
        const auto run = m_results.runOf(change->vehicle);
        const auto& name =
            run ? m_scenario.timetable.runs[*run].number : m_scenario.network->fleet[change->vehicle].name;
        m_speeds << fmt::format("{},{},{:.6g},{:.1f}\n", secondsCell(entry.time.time_since_epoch()), csvCell(name),
                                change->speed.kmh(), m_results.distanceRun(change->vehicle).metres());
    } else if (const auto* line = std::get_if<event::Line>(&entry.event)) {
        m_messages << logLine(entry.time, line->text, line->kind == event::Line::Kind::Received);
    } else if (const auto* occupation = std::get_if<event::Occupation>(&entry.event)) {
        const Stay stay{occupation->circuit, occupation->vehicle};
        if (occupation->begins) {
            m_entered.emplace(stay, entry.time);
        } else if (const auto entered = m_entered.extract(stay)) {
            writeStay(stay, entered.mapped(), entry.time);
        }
    }
}

void RunFolder::flush()
{
    for (const auto& [stream, name] : {std::pair(&m_journal, journalName),
                                       {&m_speeds, speedsName},
                                       {&m_messages, messagesName},
                                       {&m_occupancy, occupancyName}}) {
        stream->flush();
        noteFailure(*stream, name);
    }
}

Result<> RunFolder::close()
{
    // A vehicle that still stands in a circuit leaves it, for this table, when the run ends.
    for (const auto& [stay, enter] : std::exchange(m_entered, {})) {
        writeStay(stay, enter, m_results.time());
    }
    flush();
    write("calls.csv", callsTable(m_results));
    write("trains.csv", trainsTable(m_results));
    if (!m_results.decisions().empty()) {
        write("decisions.csv", decisionsTable(m_results));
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

void RunFolder::writeStay(Stay stay, LabTime enter, LabTime leave)
{
    const Network& network = *m_scenario.network;
    m_occupancy << fmt::format("{},{},{},{}\n", csvCell(network.infrastructure.label(stay.first)),
                               csvCell(network.fleet[stay.second].name), secondsCell(enter.time_since_epoch()),
                               secondsCell(leave.time_since_epoch()));
}

} // namespace raillab
