#pragma once

#include "keys.h"

namespace raillab {

/// The scenario file's `[exercise]`.
void readExercise(Keys& keys, ScenarioFile& file, Faults& faults);

} // namespace raillab
