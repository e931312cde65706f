#pragma once

#include <functional>

class QWidget;

namespace raillab {

class LabDraft;

/// A table of the lab's vehicles, with a form for the one that is selected.
/// It changes the draft at once, and then calls `changed`. After any other change of the draft, it must be made anew.
[[nodiscard]] QWidget* makeVehiclePage(LabDraft& draft, std::function<void()> changed);

} // namespace raillab
