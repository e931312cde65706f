#pragma once

#include "raillab/desk/start_page.h"
#include "raillab/editing/timetable_draft.h"

namespace raillab {

/// The timetable page by itself, with its own undo, save and leave bar. What is saved is checked against the
/// scenario. The draft must outlive it.
[[nodiscard]] QWidget* makeTimetableEditor(TimetableDraft& draft, RunChoice scenario, std::function<void()> leave);

} // namespace raillab
