#pragma once

#include "raillab/desk/start_page.h"
#include "raillab/desk/timetable_draft.h"

namespace raillab {

/// The page on which runs are edited in tables and on the graph. What is saved is checked against the
/// scenario. The draft must outlive it.
[[nodiscard]] QWidget* makeTimetableEditor(TimetableDraft& draft, RunChoice scenario, std::function<void()> leave);

} // namespace raillab
