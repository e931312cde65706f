#pragma once

#include "raillab/desk/widgets/text_table.h"
#include "raillab/session/console.h"

namespace raillab {

[[nodiscard]] QStringList frameHeadings();
/// Its bytes, and what they mean.
[[nodiscard]] TextTable::Row rowOf(const BusFrame& entry);

[[nodiscard]] QString nameOf(Aspect aspect);
[[nodiscard]] QString nameOf(std::optional<SwitchPosition> position);

} // namespace raillab
