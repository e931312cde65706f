#include "raillab/formats/trace_table.h"

#include "raillab/core/text.h"
#include "raillab/formats/csv.h"

#include <fmt/format.h>

namespace raillab {
namespace {

Result<LoggedSpeed> readLoggedSpeed(const CsvTable& table, const CsvRow& row)
{
    std::array<double, 3> numbers{};
    for (auto* number = numbers.begin();
         const auto& [column, least, most] :
         {std::tuple("time_s", -1e6, 1e10), {"distance_m", 0, 1e7}, {"speed_kmh", 0, 1000}}) {
        const std::string& text = row.cells[table.column(column).value_or(0)];
        const auto read = parseNumber(text);
        if (!read || *read < least || *read > most) {
            return Refusal{fmt::format("{} is \"{}\", but must be a number from {} to {}", column, text, least, most)};
        }
        *number++ = *read;
    }
    return LoggedSpeed{seconds(numbers[0]), metres(numbers[1]), kmh(numbers[2])};
}

/// Other units, or separators of thousands, would be read without a fault.
Result<> checkUnits(std::span<const LoggedSpeed> trace)
{
    Length driven;
    for (std::size_t row = 1; row < trace.size(); ++row) {
        driven += trace[row - 1].speed * (trace[row].time - trace[row - 1].time);
    }
    const Length logged = trace.back().at - trace.front().at;
    if (std::max(driven, logged) > 2 * std::min(driven, logged) + 100_m) {
        return Refusal{fmt::format("covers {:.0f} m by its distances, but {:.0f} m by its times and speeds",
                                   logged.metres(), driven.metres())};
    }
    return Done{};
}

} // namespace

SpeedTraces readTraces(const Source& source, const Timetable& timetable, const Fleet& fleet,
                       const std::vector<std::string>& absentTrains, Diagnostics& diagnostics)
{
    SpeedTraces traces;
    std::map<RunId, int> lastLines;
    const auto table = readCsv(source, {"speed_kmh", "train", "time_s", "distance_m"}, diagnostics);
    for (const CsvRow& row : table ? table->rows : std::span<const CsvRow>()) {
        const std::string& train = row.cells[table->column("train").value_or(0)];
        const auto isTrain = [&](const std::string& name) { return sameName(name, train); };
        const auto run = timetable.find(train);
        const auto line = readLoggedSpeed(*table, row);
        if (!line) {
            diagnostics.error(source.at(row.line), line.error().reason);
        } else if (run) {
            auto& trace = traces[*run];
            if (!trace.empty() && (line->time < trace.back().time || line->at < trace.back().at)) {
                diagnostics.error(source.at(row.line),
                                  fmt::format("the time or distance of {} is less than in its row before", train));
            }
            trace.push_back(*line);
            lastLines[*run] = row.line;
        } else if (!timetable.runs.empty() && std::ranges::none_of(absentTrains, isTrain) &&
                   std::ranges::none_of(fleet, isTrain, &Vehicle::name)) {
            diagnostics.error(source.at(row.line), timetable.unknownTrain(train));
        }
    }
    for (const auto& [run, line] : lastLines) {
        if (const auto fits = checkUnits(traces.at(run)); !fits) {
            diagnostics.error(source.at(line), fmt::format("{} {}", timetable.runs[run].number, fits.error().reason));
        }
    }
    return traces;
}

} // namespace raillab
