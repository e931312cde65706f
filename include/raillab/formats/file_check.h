#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/infrastructure.h"

namespace raillab {

enum class FileKind : std::uint8_t {
    Toml,
    Track,
    Runs,
    Trains,
    Stock,
    Lines,
    Rules,
    DelayTable,
    ConnectionTable,
    TraceTable,
    LevelTable,
    AccelerationTable,
    Displib,
};

/// By its content. railML can be infrastructure and a timetable at once. If it is nothing known, that is reported.
[[nodiscard]] std::vector<FileKind> kindsOf(const Source& source, Diagnostics& diagnostics);

/// Without the outside. `signals` are the main ones, and `switches` those that are no part of a slip.
[[nodiscard]] Census censusOf(const Infrastructure& infrastructure);

/// Checks as much of a single file as can be checked without the others.
[[nodiscard]] Census checkFile(const Source& source, Diagnostics& diagnostics);

/// Whether the text sets TOML keys, and so is neither XML nor a table.
[[nodiscard]] bool isScenarioFile(const Source& source);

} // namespace raillab
