#pragma once

#include "raillab/desk/workplace.h"

#include <QWidget>

namespace raillab {

/// With which an instructor begins a disruption that ends by itself, and tells the dispatchers of an end that may be
/// wrong.
[[nodiscard]] QWidget* makeTimedDisruption(Workplace& place);

} // namespace raillab
