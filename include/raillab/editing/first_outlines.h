#pragma once

#include "raillab/model/infrastructure.h"

namespace raillab {

/// Puts a layout on the track editor's page. Unless every section has an outline already, they get those of the desk's
/// diagram. Nothing else changes.
[[nodiscard]] Layout withOutlines(Layout layout);

} // namespace raillab
