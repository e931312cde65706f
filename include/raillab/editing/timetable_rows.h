#pragma once

#include "raillab/core/result.h"

#include <string>
#include <vector>

namespace raillab {

/// A row of a timetable's table as it is written, whether or not it fits the layout.
struct CallRow {
    std::string station;
    std::string arrival;
    std::string departure;
    std::string track;
    std::string minimumDwell;
    std::vector<std::string> otherCells;

    friend bool operator==(const CallRow&, const CallRow&) = default;
};

struct RunRows {
    std::string number;
    std::string vehicle;        ///< Empty if the number tells it.
    std::vector<CallRow> calls; ///< At least one.

    friend bool operator==(const RunRows&, const RunRows&) = default;
};

/// A timetable as text. Editing goes through this, so that nothing is lost that RailLab cannot make sense of.
struct TimetableRows {
    std::string comments; ///< The lines above the header that begin with `#`.
    std::vector<std::string> otherColumns;
    std::vector<RunRows> runs;
};

/// It is refused only if the text is no table of calls at all. A blank text has no runs.
[[nodiscard]] Result<TimetableRows> readTimetableRows(const std::string& csv);

[[nodiscard]] std::string writeTimetableRows(const TimetableRows& rows);

} // namespace raillab
