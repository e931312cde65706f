#pragma once

#include "text/keys.h"

namespace raillab {

/// The scenario file's `[exercise]`.
void readExercise(Keys& keys, ScenarioFile& file, Diagnostics& diagnostics);

} // namespace raillab
