#pragma once

#include "raillab/desk/track/track_scene.h"

#include <QMenu>

namespace raillab {

/// Its name and state. A signal says why it is at stop.
[[nodiscard]] QString describe(const Workplace& place, Target target);

/// Adds what can be done to it.
void addCommands(QMenu& menu, Workplace& place, Target target);

/// What the command is called, if it is one of those that must be confirmed or that end an alarm.
[[nodiscard]] QString titleOf(const Command& command);
/// Carries it out: if it overrides what the railway reports, only once the operator has vouched for that.
void executeOnceConfirmed(QWidget* parent, Workplace& place, const Command& command);

} // namespace raillab
