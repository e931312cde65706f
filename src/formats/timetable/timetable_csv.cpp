#include "raillab/core/text.h"
#include "raillab/formats/csv.h"
#include "timetable/timetable_formats.h"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

namespace raillab {
namespace {

/// The thesis has a table for each run, under a title such as `Table E.1: Timetable Concept 1 - ICE 1/2`.
std::string_view trainInTitle(std::string_view title)
{
    for (const std::string_view mark : {" - ", " – ", ": "}) {
        if (const std::size_t at = title.rfind(mark); at != std::string_view::npos) {
            return trimmed(title.substr(at + mark.size()));
        }
    }
    return title;
}

std::string timeCell(std::optional<LabTime> time)
{
    return !time ? "" : time->time_since_epoch() % 1s == 0s ? formatClock(*time) : formatClockExactly(*time);
}

} // namespace

std::string writeTimetable(const Timetable& timetable, const Network& network)
{
    std::string text = "train,station,arrival,departure,track,min_dwell_s,vehicle\n";
    for (const Run& run : timetable.runs) {
        for (const Call& call : run.calls) {
            text += fmt::format("{},{},{},{},{},{},{}\n", csvCell(run.number),
                                csvCell(network.infrastructure[call.station].code), timeCell(call.arrival),
                                timeCell(call.departure), call.route.track.empty() ? "" : csvCell(toString(call.route)),
                                call.stops() ? fmt::to_string(toSeconds(call.minimumDwell).seconds()) : "",
                                &call == run.calls.data() ? csvCell(network.fleet[run.vehicle].name) : "");
        }
    }
    return text;
}

std::vector<ListedRun> readCsvRuns(const Source& source, Diagnostics& diagnostics)
{
    constexpr double longestDwell = 24 * 3600;
    const auto table = readCsv(source, {"station", "arrival", "departure"}, diagnostics);
    if (!table) {
        return {};
    }
    if (!table->column("train") && table->header.title.empty()) {
        diagnostics.error(source.at(table->header.line), fmt::format("the header has no column \"train\"; it has {}",
                                                                     fmt::join(table->header.cells, ", ")));
        return {};
    }
    table->checkUnit("min_dwell_s", {"s", "sec", "seconds"}, source, diagnostics);
    const std::vector<std::string> names = {"train", "station", "arrival",    "departure",
                                            "track", "vehicle", "min_dwell_s"};
    std::unordered_map<std::string_view, std::optional<std::size_t>> columns;
    for (const std::string& name : names) {
        columns[name] = table->column(name);
    }
    for (std::size_t i = 0; i < table->header.cells.size(); ++i) {
        const std::string& name = table->header.cells[i];
        if (!name.empty() && std::ranges::none_of(columns, [&](const auto& known) { return known.second == i; })) {
            diagnostics.warn(source.at(table->header.line),
                             fmt::format("the column \"{}\" is ignored{}", name, suggestion(name, names)));
        }
    }

    std::vector<ListedRun> runs;
    std::unordered_map<std::string, std::size_t> byNumber;
    for (const CsvRow& row : table->rows) {
        const auto cell = [&](std::string_view name) -> std::string_view {
            const auto column = columns[name];
            return column ? std::string_view(row.cells[*column]) : "";
        };
        const std::string_view train = columns["train"] ? cell("train") : trainInTitle(row.title);
        if (train.empty()) {
            diagnostics.error(source.at(row.line), "the row names no train");
            continue;
        }
        const auto [entry, isNew] = byNumber.emplace(folded(train), runs.size());
        ListedRun& run = isNew ? runs.emplace_back(ListedRun{std::string(train)}) : runs[entry->second];
        if (run.vehicle.empty()) {
            run.vehicle = cell("vehicle");
        } else if (!cell("vehicle").empty() && !sameName(run.vehicle, cell("vehicle"))) {
            diagnostics.error(source.at(row.line),
                              fmt::format("{} is worked by {} in an earlier row", run.number, run.vehicle));
        }
        ListedCall& call = addCall(run, {cell("station"), cell("arrival"), cell("departure"), cell("track")},
                                   source.at(row.line), diagnostics);
        if (const auto dwell = parseNumber(cell("min_dwell_s")); dwell && *dwell >= 0 && *dwell <= longestDwell) {
            call.minimumDwell = toDuration(seconds(*dwell));
        } else if (!cell("min_dwell_s").empty()) {
            diagnostics.error(source.at(row.line),
                              fmt::format("the minimum dwell is \"{}\", but must be seconds from 0 to {}",
                                          cell("min_dwell_s"), longestDwell));
        }
    }
    if (table->rows.empty()) {
        diagnostics.error(source.at(table->header.line), "the timetable has no runs");
    }
    return runs;
}

} // namespace raillab
