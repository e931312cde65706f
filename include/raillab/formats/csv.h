#pragma once

#include "raillab/formats/source.h"

namespace raillab {

struct CsvRow {
    int line = 0;
    std::vector<std::string> cells; ///< Trimmed. There is one for each column, and a lone dash is empty.
};

struct CsvTable {
    CsvRow header;
    std::vector<CsvRow> rows; ///< Without the empty ones.

    /// Letter case, a unit in brackets and blanks for underscores do not matter.
    [[nodiscard]] std::optional<std::size_t> column(std::string_view name) const;
};

/// Reads a table as spreadsheets save it, with commas, semicolons or tabs. Its header is the first row that has one
/// of the required columns; titles above it and lines that begin with `#` are passed over.
[[nodiscard]] std::optional<CsvTable> readCsv(const Source& source, const std::vector<std::string>& required,
                                              Faults& faults);

/// The text as a cell. An apostrophe keeps a spreadsheet from taking it for a formula; readCsv() drops it again.
[[nodiscard]] std::string csvCell(std::string_view text);

} // namespace raillab
