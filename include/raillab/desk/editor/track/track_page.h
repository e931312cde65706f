#pragma once

#include "raillab/desk/editor/workshop.h"

class QWidget;

namespace raillab {

/// The canvas, with its tools above it, and the inspector and the checks below. The workshop must outlive it.
[[nodiscard]] QWidget* makeTrackPage(Workshop& workshop);

} // namespace raillab
