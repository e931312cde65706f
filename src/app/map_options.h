#pragma once

#include "common_options.h"

namespace raillab {

/// Those that cut a map. A long import also gets to show its progress on standard error.
void addMapOptions(CLI::App& command, ScenarioChoice& choice);

} // namespace raillab
