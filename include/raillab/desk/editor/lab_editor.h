#pragma once

#include "raillab/desk/editor/workshop.h"

class QWidget;

namespace raillab {

/// What the lab editor can have its window do.
struct LabEditorActions {
    std::function<void()> leave;
    /// Runs the scenario file. Returns false, after errors, if it cannot.
    std::function<bool(const std::filesystem::path& scenario, Diagnostics&)> run;
};

/// The pages for a lab's track, vehicles, timetable and exercise, under one bar that undoes, saves and tries it. The
/// workshop must outlive it.
[[nodiscard]] QWidget* makeLabEditor(Workshop& workshop, LabEditorActions actions);

} // namespace raillab
