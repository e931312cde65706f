#pragma once

#include "raillab/desk/text_table.h"
#include "raillab/lab/logbook.h"

namespace raillab {

[[nodiscard]] QStringList frameHeadings();
/// Its bytes, and what they mean.
[[nodiscard]] TextTable::Row rowOf(const Logbook::Frame& entry, const AddressMap& addresses);

[[nodiscard]] QString nameOf(Aspect aspect);
[[nodiscard]] QString nameOf(std::optional<SwitchPosition> position);

} // namespace raillab
