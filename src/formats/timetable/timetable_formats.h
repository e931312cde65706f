#pragma once

#include "raillab/formats/timetable_file.h"
#include "railml/operating_days.h"

namespace raillab {

[[nodiscard]] std::vector<ListedRun> readCsvRuns(const Source& source, Diagnostics& diagnostics);
/// XML-KSS, which the thesis's appendix C shows too.
[[nodiscard]] std::vector<ListedRun> readKssRuns(const XmlFile& file, std::optional<Day> day, Diagnostics& diagnostics);
[[nodiscard]] std::vector<ListedRun> readRailmlRuns(const XmlFile& file, std::optional<Day> day, RollingStock& stock,
                                                    Diagnostics& diagnostics);

/// A field such as `PT1H2M30.5S`.
[[nodiscard]] std::optional<Duration> readIsoDuration(const XmlElement& xml, std::string_view field);

/// What the formats write alike, as text. Each part may be empty.
struct CallText {
    std::string_view station;
    std::string_view arrival;
    std::string_view departure;
    std::string_view route;
};

/// Adds the call to the run, and reports what cannot be read.
ListedCall& addCall(ListedRun& run, const CallText& text, const Place& place, Diagnostics& diagnostics);

} // namespace raillab
