#pragma once

#include "raillab/commissioning/checklist.h"

#include <QWidget>

namespace raillab {

/// Throws each switch and signal, watches each detector, and places and calibrates each vehicle. `leave` must not
/// delete it at once.
[[nodiscard]] QWidget* makeCommissioningPage(Checklist& checklist, std::function<void()> leave);

/// Its part that calibrates. `vehicle` says which one is selected.
[[nodiscard]] QWidget* makeCalibrationBox(Checklist& checklist, std::function<std::optional<VehicleId>()> vehicle);

} // namespace raillab
