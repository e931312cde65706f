#pragma once

#include "raillab/desk/timetable_draft.h"

#include <QWidget>

namespace raillab {

/// The page on which runs are edited in tables and on the graph. The draft must outlive it.
[[nodiscard]] QWidget* makeTimetableEditor(TimetableDraft& draft, std::function<void()> leave);

} // namespace raillab
