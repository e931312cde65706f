#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/infrastructure.h"

namespace raillab {

/// How many there are of each thing, by the names that `check` prints.
using Census = std::vector<std::pair<std::string, std::size_t>>;

[[nodiscard]] Census censusOf(const Infrastructure& infrastructure);

/// Tells by its content what a single file is, and checks as much as can be checked without the others.
[[nodiscard]] Census checkFile(const Source& source, Faults& faults);

/// Whether the text sets TOML keys, and so is neither XML nor a table.
[[nodiscard]] bool isScenarioFile(const Source& source);

} // namespace raillab
