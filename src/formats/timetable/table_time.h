#pragma once

#include "raillab/formats/csv.h"
#include "raillab/model/timetable.h"

#include <fmt/format.h>

namespace raillab {

/// The time in a cell, on the day on which it is nearest to the timetable. There is none in an empty cell.
[[nodiscard]] inline Result<std::optional<LabTime>> timeInCell(const CsvTable& table, const CsvRow& row,
                                                               std::string_view column, const Timetable& timetable)
{
    const std::string text = table.cell(row, column);
    const auto time = parseClock(text);
    if (!time) {
        return text.empty() ? Result<std::optional<LabTime>>(std::optional<LabTime>())
                            : Refusal{fmt::format("{} is \"{}\", but must be a time such as 07:10:00", column, text)};
    }
    LabTime first = LabTime::max();
    LabTime last = LabTime::min();
    for (const Run& run : timetable.runs) {
        first = std::min(first, run.calls.front().firstTime());
        last = std::max(last, run.calls.back().lastTime());
    }
    const bool crossesMidnight = !timetable.runs.empty() && last >= LabTime(24h) && *time < LabTime(24h);
    return std::optional(crossesMidnight ? nearestTo(first + (last - first) / 2, *time) : *time);
}

} // namespace raillab
