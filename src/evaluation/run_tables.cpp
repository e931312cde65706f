#include "raillab/evaluation/run_tables.h"

#include "raillab/evaluation/run_score.h"
#include "raillab/formats/csv.h"
#include "raillab/formats/message_log.h"

#include <fmt/format.h>

#include <charconv>
#include <utility>

namespace raillab {
namespace {

std::string clockCell(std::optional<LabTime> time)
{
    return time ? formatClockExactly(*time) : "";
}

/// As printf would write it. There is a row for each change of level, and fmt takes several times as long.
std::string numberCell(double value, std::chars_format format, int precision)
{
    std::array<char, 32> digits{};
    const auto [end, error] = std::to_chars(digits.begin(), digits.end(), value, format, precision);
    return error == std::errc() ? std::string(digits.begin(), end) : "";
}

std::string secondsCell(std::optional<Duration> duration)
{
    return duration ? numberCell(toSeconds(*duration).seconds(), std::chars_format::fixed, 3) : "";
}

void appendRow(std::string& table, std::initializer_list<std::string_view> cells)
{
    for (const std::string_view cell : cells) {
        (table += cell) += ',';
    }
    table.back() = '\n';
}

std::string callsTable(const Results& results)
{
    const Scenario& scenario = results.scenario();
    std::string text = "train,station,planned_arrival,planned_departure,arrival,departure,track,status\n";
    const auto addRow = [&](const std::string& train, const Call& planned, const CallResult& actual,
                            std::string_view status) {
        appendRow(text, {csvCell(train), csvCell(scenario.network->infrastructure[planned.station].code),
                         clockCell(planned.arrival), clockCell(planned.departure), clockCell(actual.arrival),
                         clockCell(actual.departure), csvCell(actual.track), status});
    };
    std::vector<AddedCall> added = results.addedCalls();
    const auto addRowsOf = [&](const std::string& train) {
        for (const AddedCall& call : added) {
            if (call.train == train) {
                addRow(train, {call.station}, call.result, "added");
            }
        }
        std::erase_if(added, [&](const AddedCall& each) { return each.train == train; });
    };
    for (const RunId id : scenario.timetable.runs.ids()) {
        const Run& run = scenario.timetable.runs[id];
        const RunScore score(results, id);
        for (std::size_t i = 0; i < run.calls.size(); ++i) {
            addRow(run.number, run.calls[i], results[id].calls[i],
                   callStatusNames.at(static_cast<std::size_t>(score.statusOf(i))));
        }
        addRowsOf(run.number);
    }
    while (!added.empty()) {
        addRowsOf(std::string(added.front().train));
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
    text += ",status,counted_final_delay_s,stop_delay_s\n";
    for (const RunId id : scenario.timetable.runs.ids()) {
        const Run& run = scenario.timetable.runs[id];
        const Vehicle& vehicle = scenario.network->fleet[run.vehicle];
        text += fmt::format("{},{},{},{},{},{},{:.3f}", csvCell(run.number), defaultsOf(vehicle.trainClass).label,
                            vehicle.weight, secondsCell(results.startingDelay(id)), secondsCell(results.finalDelay(id)),
                            results[id].unplannedStops, results[id].energy.net().kwh());
        for (const auto& [name, part] : EnergyBalance::parts()) {
            text += fmt::format(",{:.3f}", (results[id].energy.*part).kwh());
        }
        const RunScore score(results, id);
        text += fmt::format(",{},{},{}\n",
                            score.isShortened() && score.status() == RunScore::Status::Made
                                ? "shortened"
                                : callStatusNames.at(static_cast<std::size_t>(score.status())),
                            secondsCell(score.finalDelay()), secondsCell(score.stopDelay()));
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

} // namespace

RunTables::RunTables(const Results& results) : m_results(results), m_scenario(results.scenario()) {}

void RunTables::record(const JournalEntry& entry)
{
    if (const auto* change = std::get_if<event::LevelChanged>(&entry.event)) {
        const auto run = m_results.runOf(change->vehicle);
        const auto& name =
            run ? m_scenario.timetable.runs[*run].number : m_scenario.network->fleet[change->vehicle].name;
        appendRow(m_speeds, {secondsCell(entry.time.time_since_epoch()), csvCell(name),
                             numberCell(change->speed.kmh(), std::chars_format::general, 6),
                             numberCell(m_results.distanceRun(change->vehicle).metres(), std::chars_format::fixed, 1)});
    } else if (const auto* line = std::get_if<event::Line>(&entry.event)) {
        m_messages += logLine(entry.time, line->text, line->kind == event::Line::Kind::Received);
    } else if (const auto* occupation = std::get_if<event::Occupation>(&entry.event)) {
        const Stay stay{occupation->circuit, occupation->vehicle};
        if (occupation->begins) {
            m_entered.emplace(stay, entry.time);
        } else if (const auto entered = m_entered.extract(stay)) {
            addStay(stay, entered.mapped(), entry.time);
        }
    }
}

void RunTables::endStays()
{
    for (const auto& [stay, enter] : std::exchange(m_entered, {})) {
        addStay(stay, enter, m_results.time());
    }
}

RunTables::Texts RunTables::takeNewRows()
{
    Texts texts;
    texts[speedsName].swap(m_speeds);
    texts[messagesName].swap(m_messages);
    texts[occupancyName].swap(m_occupancy);
    return texts;
}

RunTables::Texts RunTables::finalTables() const
{
    Texts texts{{"calls.csv", callsTable(m_results)}, {trainsName, trainsTable(m_results)}};
    if (!m_results.decisions().empty()) {
        texts["decisions.csv"] = decisionsTable(m_results);
    }
    return texts;
}

void RunTables::addStay(Stay stay, LabTime enter, LabTime leave)
{
    const Network& network = *m_scenario.network;
    appendRow(m_occupancy, {csvCell(network.infrastructure.label(stay.first)), csvCell(network.fleet[stay.second].name),
                            secondsCell(enter.time_since_epoch()), secondsCell(leave.time_since_epoch())});
}

} // namespace raillab
