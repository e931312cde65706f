#include "raillab/core/text.h"
#include "raillab/formats/csv.h"
#include "timetable_formats.h"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

namespace raillab {

std::vector<ListedRun> readCsvRuns(const Source& source, Faults& faults)
{
    constexpr double longestDwell = 24 * 3600;
    const auto table = readCsv(source, {"train", "station", "arrival", "departure"}, faults);
    if (!table) {
        return {};
    }
    const std::vector<std::string> names = {"train", "station", "arrival",    "departure",
                                            "track", "vehicle", "min_dwell_s"};
    std::unordered_map<std::string_view, std::optional<std::size_t>> columns;
    for (const std::string& name : names) {
        columns[name] = table->column(name);
    }
    for (std::size_t i = 0; i < table->header.cells.size(); ++i) {
        const std::string& name = table->header.cells[i];
        if (!name.empty() && std::ranges::none_of(columns, [&](const auto& known) { return known.second == i; })) {
            faults.warn(source.at(table->header.line),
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
        if (cell("train").empty()) {
            faults.error(source.at(row.line), "the row names no train");
            continue;
        }
        const auto [entry, isNew] = byNumber.emplace(folded(cell("train")), runs.size());
        ListedRun& run = isNew ? runs.emplace_back(ListedRun{std::string(cell("train"))}) : runs[entry->second];
        run.vehicle = run.vehicle.empty() ? cell("vehicle") : run.vehicle;
        ListedCall& call = addCall(run, {cell("station"), cell("arrival"), cell("departure"), cell("track")},
                                   source.at(row.line), faults);
        if (const auto dwell = parseNumber(cell("min_dwell_s")); dwell && *dwell >= 0 && *dwell <= longestDwell) {
            call.minimumDwell = toDuration(seconds(*dwell));
        } else if (!cell("min_dwell_s").empty()) {
            faults.error(source.at(row.line),
                         fmt::format("the minimum dwell is \"{}\", but must be seconds from 0 to {}",
                                     cell("min_dwell_s"), longestDwell));
        }
    }
    if (table->rows.empty()) {
        faults.error(source.at(table->header.line), "the timetable has no runs");
    }
    return runs;
}

} // namespace raillab
