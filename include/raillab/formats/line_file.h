#pragma once

#include "raillab/dynamics/line_run.h"
#include "raillab/formats/source.h"

namespace raillab {

/// The running paths of a railtoolkit file, or a TTOBench track. None after an error.
[[nodiscard]] std::vector<Line> readLines(const Source& source, Diagnostics& diagnostics);

} // namespace raillab
