#pragma once

#include "raillab/core/result.h"
#include "raillab/formats/source.h"

namespace raillab {

/// The table in an .xlsx or .ods file as CSV, with a line for each row of the sheet. Of several sheets, it takes the
/// first that has a column of one of RailLab's tables, and notes that.
[[nodiscard]] Result<std::string> workbookAsCsv(std::string_view bytes, const std::string& name,
                                                Diagnostics& diagnostics);

} // namespace raillab
