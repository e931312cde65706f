#include "files/table_text.h"

#include "files/text_edit.h"
#include "raillab/core/text.h"

namespace raillab {

TableText::TableText(Source source, const std::vector<std::string>& required) : m_source(std::move(source))
{
    Diagnostics reportedByLoading;
    m_table = readCsv(m_source, required, reportedByLoading).value_or(CsvTable());
}

std::optional<std::size_t> TableText::indexOf(const std::string& column) const
{
    const auto known = m_columns.find(column);
    return known != m_columns.end() ? known->second : m_columns[column] = m_table.column(column);
}

std::string TableText::cell(const CsvRow& row, const std::string& column) const
{
    const auto index = indexOf(column);
    return index && *index < row.cells.size() ? row.cells[*index] : "";
}

void TableText::set(const CsvRow& row, const std::string& column, const std::string& text)
{
    if (cell(row, column) == text) {
        return;
    }
    if (!indexOf(column)) {
        m_columns[column] = m_table.header.cells.size() + m_addedColumns++;
        setHeading(indexOf(column).value(), column);
    }
    m_changes[row.line][indexOf(column).value()] = text;
}

void TableText::setHeading(std::size_t column, const std::string& text)
{
    const auto lines = split(m_source.text, '\n');
    const std::string_view header = lines.at(static_cast<std::size_t>(m_table.header.line) - 1);
    const bool goesOnBelow = column < m_table.header.cells.size() && header.find('"') == std::string_view::npos &&
                             header.find(m_table.header.cells[column]) == std::string_view::npos;
    // A file may repeat its header above each run.
    for (int line = 1; const std::string_view each : lines) {
        if (each == header) {
            m_changes[line][column] = text;
        }
        if (each == header && goesOnBelow) {
            m_changes[line + 1][column] = "";
        }
        ++line;
    }
}

std::string TableText::text() const
{
    // From the last line up, since a cell may have had a line break.
    Source changed = m_source;
    for (const auto& [line, cells] : m_changes) {
        for (const auto& [column, words] : cells) {
            changed.text = withCell(changed, m_table, {line}, column, words);
        }
    }
    return changed.text;
}

std::string TableText::textWithout(const CsvRow& row) const
{
    std::size_t begin = 0;
    for (int line = 1; line < row.line; ++line) {
        begin = endOfLine(m_source.text, begin) + 1;
    }
    std::size_t end = endOfLine(m_source.text, begin) + 1;
    for (const std::string& each : row.cells) {
        for (auto breaks = std::ranges::count(each, '\n'); breaks > 0; --breaks) {
            end = endOfLine(m_source.text, end) + 1;
        }
    }
    return withEdits(m_source.text, {{begin, end}});
}

} // namespace raillab
