#pragma once

#include "raillab/core/print_diagnostics.h"

namespace raillab {

inline void printFaults(const Diagnostics& diagnostics)
{
    printDiagnostics(diagnostics);
}

} // namespace raillab
