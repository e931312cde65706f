#include "raillab/formats/delay_table.h"

#include "raillab/core/text.h"
#include "raillab/formats/csv.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

namespace raillab {
namespace {

constexpr double longestMinutes = 24 * 60;

struct DelayColumn {
    std::size_t index;
    std::optional<StationId> station; ///< None for the delay at entry.
    double secondsPerUnit;
};

/// `Primary delay M-Dorf [min]` as `M-Dorf` and 60. Brackets that hold no unit of time belong to the name.
std::pair<std::string_view, double> parseHeading(std::string_view heading)
{
    const std::map<std::string, double> units{{"min", 60}, {"minutes", 60}, {"minuten", 60}, {"s", 1},
                                              {"sec", 1},  {"sek", 1},      {"seconds", 1},  {"h", 3600}};
    constexpr std::string_view prefix = "primary delay";
    const auto [name, unit] = splitUnit(heading);
    const auto factor = units.find(folded(unit));
    heading = factor == units.end() ? heading : name;
    if (sameName(heading.substr(0, prefix.size()), prefix)) {
        heading = trimmed(heading.substr(prefix.size()));
    }
    return {heading, factor == units.end() ? 60 : factor->second};
}

std::vector<DelayColumn> readColumns(const CsvTable& table, const Source& source, const Infrastructure& infrastructure,
                                     Diagnostics& diagnostics)
{
    std::vector<DelayColumn> columns;
    for (std::size_t index = 0; index < table.header.cells.size(); ++index) {
        const std::string& name = table.header.cells[index];
        if (name.empty() || index == table.column("train")) {
            continue;
        }
        const auto [place, secondsPerUnit] = parseHeading(name);
        const auto whole = infrastructure.findStation(name);
        const auto station = whole ? whole : infrastructure.findStation(place);
        if (station && std::ranges::count(columns, station, &DelayColumn::station) > 0) {
            diagnostics.error(source.at(table.header.line),
                              fmt::format("the header has station {} twice", infrastructure[*station].code));
        } else if (station || index == table.column("entry") || infrastructure.stations().empty()) {
            columns.push_back({index, station, whole ? 60 : secondsPerUnit});
        } else if (std::ranges::none_of(table.rows,
                                        [&](const CsvRow& row) { return parseNumber(row.cells[index]).has_value(); })) {
            diagnostics.warn(source.at(table.header.line),
                             fmt::format("the column \"{}\" is ignored: it is no station, and holds no minutes", name));
        } else {
            diagnostics.error(source.at(table.header.line), infrastructure.unknownStation(place));
        }
    }
    return columns;
}

/// Returns false if the run has no stop there that could be prolonged.
bool apply(Duration delay, std::optional<StationId> station, const Run& run, RunDelays& delays)
{
    if (!station) {
        (run.comesFromYard() ? delays.entry : delays.primary.front()) += delay;
        return true;
    }
    const auto call = firstStopAt(run, *station);
    if (call) {
        delays.primary[*call] += delay;
    }
    return call.has_value();
}

} // namespace

Delays readDelays(const Source& source, const Infrastructure& infrastructure, const Timetable& timetable,
                  const std::vector<std::string>& absentTrains, Diagnostics& diagnostics)
{
    Delays delays = noDelays(timetable);
    const auto table = readCsv(source, {"train"}, diagnostics);
    if (!table) {
        return delays;
    }
    table->checkUnit("entry", {"min", "minutes", "minuten", "s", "sec", "sek", "seconds", "h"}, source, diagnostics);
    const auto columns = readColumns(*table, source, infrastructure, diagnostics);
    std::map<std::string, int> lines;
    for (const CsvRow& row : table->rows) {
        if (diagnostics.isFull()) {
            break;
        }
        const Place place = source.at(row.line);
        const std::string& train = row.cells[table->column("train").value_or(0)];
        const auto run = timetable.find(train);
        const auto isThisTrain = [&](const std::string& number) { return sameName(number, train); };
        if (const auto [first, isNew] = lines.emplace(folded(train), row.line); !isNew) {
            diagnostics.error(place, fmt::format("{} already has its delays in line {}", train, first->second));
        } else if (!run && !timetable.runs.empty() && std::ranges::none_of(absentTrains, isThisTrain)) {
            diagnostics.error(place, timetable.unknownTrain(train));
        }
        for (const auto& [index, station, secondsPerUnit] : columns) {
            const std::string& cell = row.cells[index];
            const std::string& name = table->header.cells[index];
            const double minutes = cell.empty() ? 0 : parseNumber(cell).value_or(-1) * (secondsPerUnit / 60);
            if (minutes < 0 || minutes > longestMinutes) {
                diagnostics.error(place, fmt::format("the delay at {} is \"{}\", but must be minutes from 0 to {}",
                                                     name, cell, longestMinutes));
            } else if (run && minutes > 0 &&
                       !apply(toDuration(seconds(minutes * 60)), station, timetable.runs[*run], delays[*run])) {
                diagnostics.warn(
                    place,
                    fmt::format("{} does not stop and leave again at {}, so its delay there is ignored", train, name));
            }
        }
    }
    return delays;
}

std::string writeDelays(const Delays& delays, const Infrastructure& infrastructure, const Timetable& timetable)
{
    const auto minutes = [](Duration delay) { return fmt::format("{}", static_cast<double>(delay.count()) / 60000); };
    std::set<StationId> stations;
    for (const Run& run : timetable.runs) {
        for (const Call& call : run.calls | std::views::filter(canBeDelayed)) {
            stations.insert(call.station);
        }
    }
    std::string text = "train,entry";
    for (const StationId station : stations) {
        text += ',' + csvCell(infrastructure[station].code);
    }
    for (const RunId id : timetable.runs.ids()) {
        const Run& run = timetable.runs[id];
        text += fmt::format("\n{},{}", csvCell(run.number), run.comesFromYard() ? minutes(delays[id].entry) : "");
        for (const StationId station : stations) {
            const auto call = firstStopAt(run, station);
            text += ',' + (call ? minutes(delays[id].primary[*call]) : "");
        }
    }
    return text + '\n';
}

} // namespace raillab
