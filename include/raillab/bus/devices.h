#pragma once

#include "raillab/protocol/bus_address.h"

#include <QCanBusDevice>

#include <memory>

namespace raillab {

/// On a network, the railway listens and control calls.
enum class LinkEnd : std::uint8_t { Control, Railway };

/// For any address but the virtual one. It is yet to be opened.
[[nodiscard]] Result<std::unique_ptr<QCanBusDevice>> makeDevice(const BusAddress& address, LinkEnd end);

/// From then on, the device connects again whenever it has been cut off or unplugged.
Result<> openDevice(QCanBusDevice& device);

/// Returns once what has been written is on its way.
void flushDevice(QCanBusDevice& device);

} // namespace raillab
