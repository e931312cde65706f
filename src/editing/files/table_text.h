#pragma once

#include "raillab/formats/csv.h"

#include <map>

namespace raillab {

/// A table that is changed in place, so that its comments, its separator and the order of its columns stay.
class TableText {
public:
    /// It has no rows if it lacks one of the columns.
    TableText(Source source, const std::vector<std::string>& required);

    [[nodiscard]] const CsvTable& table() const { return m_table; }
    [[nodiscard]] const std::vector<CsvRow>& rows() const { return m_table.rows; }
    /// Empty if there is no such column.
    [[nodiscard]] std::string cell(const CsvRow& row, const std::string& column) const;

    /// @name These show only in text()
    /// @{
    /// A column that the table lacks is added.
    void set(const CsvRow& row, const std::string& column, const std::string& text);
    void setHeading(std::size_t column, const std::string& text);
    /// @}

    [[nodiscard]] std::string text() const;
    [[nodiscard]] std::string textWithout(const CsvRow& row) const;

private:
    [[nodiscard]] std::optional<std::size_t> indexOf(const std::string& column) const;

    Source m_source;
    CsvTable m_table;
    std::size_t m_addedColumns = 0;
    mutable std::map<std::string, std::optional<std::size_t>> m_columns;         ///< Finding one is slow.
    std::map<int, std::map<std::size_t, std::string>, std::greater<>> m_changes; ///< By line and column.
};

} // namespace raillab
