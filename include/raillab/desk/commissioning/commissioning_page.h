#pragma once

#include "raillab/commissioning/commissioning.h"

#include <QWidget>

namespace raillab {

/// Throws each switch and signal, watches each detector, and places and calibrates each vehicle. `leave` must not
/// delete it at once.
[[nodiscard]] QWidget* makeCommissioningPage(Commissioning& bench, std::function<void()> leave);

/// Its part that calibrates. `vehicle` says which one is selected. Its property `isDriving` holds while it measures.
[[nodiscard]] QWidget* makeCalibrationBox(Commissioning& bench, std::function<std::optional<VehicleId>()> vehicle);

} // namespace raillab
