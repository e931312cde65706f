#pragma once

#include "raillab/report/comparison.h"
#include "raillab/report/conflict_log.h"

#include <filesystem>

namespace raillab {

class StudyStore;

inline constexpr const char* reportName = "report.html";

struct Report {
    std::string html;
    Comparison comparison;
    std::vector<ConflictEpisode> conflicts; ///< Of the last run that is debriefed.
};

[[nodiscard]] Report reportOnStudy(const StudyStore& store);

/// From their journals. The floor is operated anew, and so are `none` and `auto` for the debrief of an exercise or if
/// `debriefs`. Several runs must be of one timetable.
[[nodiscard]] std::optional<Report> reportOnRuns(const std::vector<std::filesystem::path>& folders, bool debriefs,
                                                 Diagnostics& diagnostics);

/// As one word of a POSIX shell.
[[nodiscard]] std::string shellWord(std::string_view text);

} // namespace raillab
