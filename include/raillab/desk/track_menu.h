#pragma once

#include "raillab/desk/track_scene.h"

#include <QMenu>

namespace raillab {

/// Its name and state. A signal says why it is at stop.
[[nodiscard]] QString describe(const Workplace& place, Target target);

/// Adds what can be done to it.
void addCommands(QMenu& menu, Workplace& place, Target target);

} // namespace raillab
