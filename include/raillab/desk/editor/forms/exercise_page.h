#pragma once

#include <functional>

class QWidget;

namespace raillab {

class LabDraft;

/// The lab's name, briefing and pauses, and the disruptions, which are picked on the track diagram.
/// It changes the draft at once, and then calls `changed`. After any other change of the draft, it must be made anew.
[[nodiscard]] QWidget* makeExercisePage(LabDraft& draft, std::function<void()> changed);

} // namespace raillab
