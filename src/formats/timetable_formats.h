#pragma once

#include "raillab/formats/timetable_file.h"

namespace raillab {

[[nodiscard]] std::vector<ListedRun> readCsvRuns(const Source& source, Faults& faults);
[[nodiscard]] std::vector<ListedRun> readRailmlRuns(const Source& source, Faults& faults);

/// What the two formats write alike, as text. Each part may be empty.
struct CallText {
    std::string_view station;
    std::string_view arrival;
    std::string_view departure;
    std::string_view route;
};

/// Adds the call to the run, and reports what cannot be read.
ListedCall& addCall(ListedRun& run, const CallText& text, const Place& place, Faults& faults);

} // namespace raillab
