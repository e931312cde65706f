#pragma once

#include "raillab/formats/source.h"

namespace raillab {

struct CsvRow {
    int line = 0;
    std::vector<std::string> cells; ///< Trimmed. There is one for each column, and a lone dash is empty.
    std::string title; ///< The line above the latest header. A file may hold several tables with the same header.
};

struct CsvTable {
    CsvRow header;
    std::vector<CsvRow> rows; ///< Without the empty ones.
    char separator = ',';

    /// Letter case, a unit in brackets and blanks for underscores do not matter. The headings of the thesis, and German
    /// ones, count as ours.
    [[nodiscard]] std::optional<std::size_t> column(std::string_view name) const;
    /// Empty if there is no such column.
    [[nodiscard]] std::string cell(const CsvRow& row, std::string_view name) const;
    /// Reports the column if its heading has a unit other than these.
    void checkUnit(std::string_view name, std::initializer_list<std::string_view> units, const Source& source,
                   Diagnostics& diagnostics) const;
};

/// `delay [min]` as `delay` and `min`.
[[nodiscard]] std::pair<std::string_view, std::string_view> splitUnit(std::string_view heading);

/// Reads a table as spreadsheets save it, with commas, semicolons or tabs. Its header is the first row that has one
/// of the required columns; titles above it and lines that begin with `#` are passed over.
[[nodiscard]] std::optional<CsvTable> readCsv(const Source& source, const std::vector<std::string>& required,
                                              Diagnostics& diagnostics);

/// The text as a cell. An apostrophe keeps a spreadsheet from taking it for a formula; readCsv() drops it again.
[[nodiscard]] std::string csvCell(std::string_view text);

/// The source's text with one cell replaced, and all else as it stands. The row must have had something in that cell.
[[nodiscard]] std::string withCell(const Source& source, const CsvTable& table, const CsvRow& row, std::size_t column,
                                   std::string_view text);

/// Whether a row near the top names the column. The rest is not read.
[[nodiscard]] bool hasColumn(const Source& source, const std::string& name);

} // namespace raillab
