#pragma once

#include "raillab/core/diagnostics.h"

namespace raillab {

/// To standard error, by file and line.
void printDiagnostics(const Diagnostics& diagnostics);
void printError(std::string place, std::string cause);

/// Each line that these print then goes there too.
void echoFaultsTo(void (*echo)(std::string_view));

} // namespace raillab
