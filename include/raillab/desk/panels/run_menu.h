#pragma once

#include "raillab/desk/workplace.h"

#include <QMenu>

namespace raillab {

/// Cancelling the run, turning it short at the call, giving it another vehicle, diverting it, and adding another run.
/// Each goes into the draft.
void addRunMeasures(QMenu& menu, Workplace& place, RunId run, std::size_t call);

} // namespace raillab
