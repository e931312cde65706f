#pragma once

#include "raillab/bus/field_link.h"
#include "raillab/core/scheduler.h"
#include "raillab/model/address_map.h"

#include <map>

namespace raillab {

/// After which a command that is not confirmed is sent again.
inline constexpr Duration retryInterval = 500ms;
/// Within which a sound signal confirms its aspect.
inline constexpr Duration signalTimeout = 3s;

/// Whether a report may have crossed the command that was sent then, or its repetition.
[[nodiscard]] inline bool mayBeEcho(std::optional<LabTime> sentAt, LabTime now, const FieldSetup& setup)
{
    return sentAt && now - *sentAt <= 2 * setup.lateness + retryInterval;
}

/// Whether one signal or switch can be asked for its state. Märklin's question is for detectors alone.
[[nodiscard]] inline bool canAskDevices(const FieldLink& bus)
{
    return bus.profile().carries<field::ReportAll>() && bus.profile().carries<field::Query>();
}

} // namespace raillab
