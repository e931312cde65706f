#pragma once

#include "raillab/desk/editor/timetable_draft.h"
#include "raillab/desk/start_page.h"

namespace raillab {

/// The page on which runs are edited in tables and on the graph. What is saved is checked against the
/// scenario. The draft must outlive it.
[[nodiscard]] QWidget* makeTimetableEditor(TimetableDraft& draft, RunChoice scenario, std::function<void()> leave);

} // namespace raillab
