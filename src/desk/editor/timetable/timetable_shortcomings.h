#pragma once

#include "raillab/desk/widgets/text_table.h"
#include "raillab/editing/timetable_draft.h"

namespace raillab {

/// A run that cannot be run, a conflict, or a time that cannot be kept.
struct TimetableShortcoming {
    std::optional<LabTime> time;
    std::optional<std::size_t> run; ///< Among those of TimetableDraft::rows().
    QStringList cells;              ///< The train, the place and the cause.
    TextTable::Tone tone = TextTable::Tone::Danger;
};

/// The runs that cannot be run come first, and the others in order of time.
[[nodiscard]] std::vector<TimetableShortcoming> shortcomingsOf(const TimetableDraft& draft);

} // namespace raillab
