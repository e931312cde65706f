#pragma once

#include "raillab/formats/scenario_loader.h"

#include <QWidget>

namespace raillab {

/// `lab` was loaded for planning from files in memory; its timetable may lack faulty runs, be empty, or be only the
/// sample train, and its fleet may be only the sample's: `csv` is the truth, and is empty if there is no timetable. The
/// page has no undo, save or leave buttons or shortcuts of its own. It calls `changed` with the whole new CSV after
/// each edit; `amends` is as in TimetableDraft::change. It copies what it needs.
[[nodiscard]] QWidget* makeTimetablePage(const LoadedScenario& lab, const std::string& csv,
                                         std::function<void(std::string csv, bool amends)> changed);

} // namespace raillab
