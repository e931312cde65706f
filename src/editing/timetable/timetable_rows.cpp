#include "raillab/editing/timetable_rows.h"

#include "raillab/core/text.h"
#include "raillab/formats/csv.h"
#include "raillab/formats/timetable_file.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

constexpr std::array timetableColumns{"train", "station", "arrival", "departure", "track", "min_dwell_s", "vehicle"};

std::string commentsAboveHeader(std::string_view text)
{
    std::size_t end = 0;
    while (text.substr(end).starts_with('#') && text.find('\n', end) != std::string_view::npos) {
        end = text.find('\n', end) + 1;
    }
    return std::string(text.substr(0, end));
}

/// The train of each line, also where a table has it in its title and not in a column.
std::map<int, std::string> trainsByLine(const Source& source)
{
    std::map<int, std::string> trains;
    Diagnostics foundWhenItIsChecked;
    for (const ListedRun& run : readTimetable(source, foundWhenItIsChecked).runs) {
        for (const ListedCall& each : run.calls) {
            trains[each.call.line] = run.number;
        }
    }
    return trains;
}

} // namespace

Result<TimetableRows> readTimetableRows(const std::string& csv)
{
    if (trimmed(csv).empty()) {
        return TimetableRows();
    }
    Diagnostics diagnostics;
    const auto source = decodeSource("timetable.csv", csv, diagnostics);
    const auto table = source ? readCsv(*source, {"station", "arrival", "departure"}, diagnostics) : std::nullopt;
    if (!table || diagnostics.errorCount() > 0) {
        return Refusal{
            describe(*std::ranges::find(diagnostics.all(), Diagnostic::Severity::Error, &Diagnostic::severity))};
    }
    TimetableRows rows{commentsAboveHeader(source->text)};
    std::array<std::optional<std::size_t>, timetableColumns.size()> known;
    std::ranges::transform(timetableColumns, known.begin(), [&](const char* name) { return table->column(name); });
    std::vector<std::size_t> others;
    for (std::size_t column = 0; column < table->header.cells.size(); ++column) {
        if (!table->header.cells[column].empty() && std::ranges::count(known, std::optional(column)) == 0) {
            others.push_back(column);
            rows.otherColumns.push_back(table->header.cells[column]);
        }
    }
    const auto [train, station, arrival, departure, track, dwell, vehicle] = known;
    std::map<int, std::string> titled = train ? std::map<int, std::string>() : trainsByLine(*source);
    std::map<std::string, std::size_t> byNumber;
    for (const CsvRow& row : table->rows) {
        const auto cell = [&](std::optional<std::size_t> column) { return column ? row.cells[*column] : ""; };
        const std::string number = train ? cell(train) : titled[row.line];
        const auto [entry, isNew] = byNumber.emplace(folded(number), rows.runs.size());
        RunRows& run = isNew ? rows.runs.emplace_back(RunRows{number}) : rows.runs[entry->second];
        run.vehicle = run.vehicle.empty() ? cell(vehicle) : run.vehicle;
        run.calls.push_back({cell(station), cell(arrival), cell(departure), cell(track), cell(dwell)});
        std::ranges::transform(others, std::back_inserter(run.calls.back().otherCells), cell);
    }
    return rows;
}

std::string writeTimetableRows(const TimetableRows& rows)
{
    std::string text = rows.comments;
    const auto addLine = [&](std::vector<std::string> cells, const std::vector<std::string>& others) {
        cells.insert(cells.end(), others.begin(), others.end());
        cells.resize(timetableColumns.size() + rows.otherColumns.size());
        std::ranges::transform(cells, cells.begin(), csvCell);
        text += fmt::format("{}\n", fmt::join(cells, ","));
    };
    addLine({timetableColumns.begin(), timetableColumns.end()}, rows.otherColumns);
    for (const RunRows& run : rows.runs) {
        for (const CallRow& call : run.calls) {
            addLine({run.number, call.station, call.arrival, call.departure, call.track, call.minimumDwell,
                     &call == run.calls.data() ? run.vehicle : ""},
                    call.otherCells);
        }
    }
    return text;
}

} // namespace raillab
