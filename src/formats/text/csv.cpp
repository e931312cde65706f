#include "raillab/formats/csv.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>
#include <set>

namespace raillab {
namespace {

constexpr std::size_t mostColumns = 20'000;
constexpr std::size_t mostCells = 20'000'000;

using Synonym = std::pair<std::string_view, std::string_view>;
constexpr auto synonyms = std::to_array<Synonym>({{"train_number", "train"},
                                                  {"train_no", "train"},
                                                  {"train_no.", "train"},
                                                  {"zug", "train"},
                                                  {"zugnummer", "train"},
                                                  {"operating_station", "station"},
                                                  {"betriebsstelle", "station"},
                                                  {"bahnhof", "station"},
                                                  {"arrival_time", "arrival"},
                                                  {"ankunft", "arrival"},
                                                  {"departure_time", "departure"},
                                                  {"abfahrt", "departure"},
                                                  {"track_number", "track"},
                                                  {"gleis", "track"},
                                                  {"delay_at_entry", "entry"},
                                                  {"entry_delay", "entry"},
                                                  {"einbruch", "entry"}});

bool looksLikeFormula(std::string_view text)
{
    return !text.empty() && std::string_view("=+-@\t\r").find(text.front()) != std::string_view::npos;
}

/// A spreadsheet's error, such as `#DIV/0!` or `#N/A`, begins like a comment.
bool isComment(std::string_view text)
{
    const std::string_view cell = text.substr(0, text.find_first_of(",;\t\n "));
    return cell.starts_with('#') && !cell.ends_with('!') && !cell.ends_with('?') && cell != "#N/A" && cell != "#NV";
}

std::string columnKey(std::string_view name)
{
    std::string key = folded(name.substr(0, name.find_first_of("[(")));
    std::ranges::replace(key, ' ', '_');
    const auto* synonym = std::ranges::find(synonyms, key, &Synonym::first);
    return synonym == synonyms.end() ? key : std::string(synonym->second);
}

bool isEmpty(const CsvRow& row)
{
    return std::ranges::all_of(row.cells, &std::string::empty);
}

/// `1,95` for 1.95 in a table with commas shifts all that follows.
bool hasSplitNumber(const CsvRow& row)
{
    return std::ranges::adjacent_find(row.cells, [](const std::string& whole, const std::string& fraction) {
               return parseCount(whole) && parseCount(fraction);
           }) != row.cells.end();
}

/// Cuts text into rows.
class Scanner {
public:
    Scanner(std::string_view text, char separator) : m_text(text), m_separator(separator) {}

    std::optional<CsvRow> next()
    {
        while (isComment(m_text)) {
            takeUntil('\n');
            skipSeparator();
        }
        if (m_text.empty()) {
            return std::nullopt;
        }
        CsvRow row{m_line};
        do {
            row.cells.push_back(cell());
        } while (skipSeparator() && row.cells.size() <= mostColumns);
        return row;
    }

    /// As it is written, in the next row. If the row is too short, that is its end, and the separators that it lacks.
    std::pair<std::string_view, std::size_t> rawCell(std::size_t column)
    {
        for (; column > 0; --column) {
            cell();
            if (!m_text.starts_with(m_separator)) {
                return {m_text.substr(0, 0), column};
            }
            skipSeparator();
        }
        const std::string_view before = m_text;
        cell();
        return {before.substr(0, before.size() - m_text.size()), 0};
    }

    [[nodiscard]] char separator() const { return m_separator; }
    /// The line of the row after so many more, if there is one. It only looks for line ends, so it is quick.
    [[nodiscard]] std::optional<int> lineAfterRows(std::size_t rows) const
    {
        int line = m_line;
        for (std::string_view rest = m_text; rest.size() > rows; ++line) {
            const std::string_view text = rest.substr(0, rest.find('\n'));
            if (text.find_first_not_of(" ,;\t") != std::string_view::npos && !isComment(text) && rows-- == 0) {
                return line;
            }
            rest.remove_prefix(std::min(text.size() + 1, rest.size()));
        }
        return std::nullopt;
    }
    /// The line of a quote that is never closed.
    [[nodiscard]] std::optional<int> openQuote() const { return m_openQuote; }

private:
    std::string_view takeUntil(char end)
    {
        std::size_t size = 0;
        while (size < m_text.size() && m_text[size] != end && m_text[size] != '\n') {
            ++size;
        }
        const std::string_view taken = m_text.substr(0, size);
        m_text.remove_prefix(size);
        return taken;
    }

    /// Returns whether the row goes on.
    bool skipSeparator()
    {
        const bool goesOn = m_text.starts_with(m_separator);
        m_line += m_text.starts_with('\n') ? 1 : 0;
        m_text.remove_prefix(m_text.empty() ? 0 : 1);
        return goesOn;
    }

    std::string cell()
    {
        m_text.remove_prefix(std::min(m_text.find_first_not_of(' '), m_text.size()));
        std::string text;
        for (bool doubled = false; m_text.starts_with('"'); doubled = true) {
            const std::size_t close = m_text.find('"', 1);
            if (close == std::string_view::npos) {
                m_openQuote = m_line;
                m_text.remove_prefix(m_text.size());
                break;
            }
            const std::string_view part = m_text.substr(doubled ? 0 : 1, doubled ? close : close - 1);
            m_line += static_cast<int>(std::ranges::count(part, '\n'));
            text += part;
            m_text.remove_prefix(close + 1);
        }
        text += takeUntil(m_separator);
        const std::string_view content = trimmed(text);
        if (content.size() <= 3 && withPlainDashes(content) == "-") {
            return {};
        }
        return std::string(content.substr(content.starts_with('\'') && looksLikeFormula(content.substr(1)) ? 1 : 0));
    }

    std::string_view m_text;
    char m_separator;
    int m_line = 1;
    std::optional<int> m_openQuote;
};

struct Header {
    CsvTable table;
    Scanner scanner;
    std::vector<std::string> missing;
};

/// The row, and the separator, that give the most of the required columns.
std::optional<Header> findHeader(const Source& source, const std::vector<std::string>& required)
{
    constexpr int deepestHeader = 30;
    std::optional<Header> best;
    for (const char separator : {',', ';', '\t'}) {
        Scanner scanner(source.text, separator);
        std::string title;
        for (auto row = scanner.next(); row && row->line <= deepestHeader && row->cells.size() <= mostColumns;
             row = scanner.next()) {
            row->title = title;
            title = isEmpty(*row) ? title : row->cells.front();
            Header header{{std::move(*row)}, scanner, required};
            std::erase_if(header.missing,
                          [&](const std::string& name) { return header.table.column(name).has_value(); });
            if (header.missing.size() < (best ? best->missing.size() : required.size())) {
                best = std::move(header);
            }
        }
    }
    return best;
}

/// The thesis prints `Train` above `number`, and `Delay at` above `entry [min]`.
void joinSecondLine(Header& header)
{
    Scanner ahead = header.scanner;
    const auto train = header.table.column("train");
    auto second = ahead.next();
    if (train && second && *train < second->cells.size() && sameName(second->cells[*train], "number")) {
        second->cells.resize(header.table.header.cells.size());
        for (std::size_t i = 0; std::string & cell : header.table.header.cells) {
            cell = std::string(trimmed(fmt::format("{} {}", cell, second->cells[i++])));
        }
        header.scanner = ahead;
    }
}

void checkCells(const CsvRow& row, const Header& header, const Source& source, Diagnostics& diagnostics)
{
    const std::vector<std::string>& names = header.table.header.cells;
    if (row.cells.size() > names.size() && header.scanner.separator() == ',' && hasSplitNumber(row)) {
        diagnostics.error(source.at(row.line),
                          "the row has more cells than the header; with commas between cells, a decimal "
                          "comma must be a point or stand in quotes");
        return;
    }
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
        if (!row.cells[i].empty() && (i >= names.size() || (names[i].empty() && i > 0))) {
            diagnostics.error(
                source.at(row.line),
                fmt::format("\"{}\" is in column {}, which has no name in the header", row.cells[i], i + 1));
            return;
        }
    }
}

bool checkHeader(const Source& source, const Header& header, Diagnostics& diagnostics)
{
    const CsvRow& row = header.table.header;
    const std::size_t errors = diagnostics.errorCount();
    for (const std::string& name : header.missing) {
        diagnostics.error(source.at(row.line),
                          fmt::format("the header has no column \"{}\"; it has {}", name, fmt::join(row.cells, ", ")));
    }
    std::set<std::string> seen;
    for (const std::string& name : row.cells) {
        const std::string key = columnKey(name);
        const bool isOurs = std::ranges::count(synonyms, key, &Synonym::second) > 0;
        if (!name.empty() && !seen.insert(isOurs ? key : folded(name)).second) {
            diagnostics.error(source.at(row.line), fmt::format("the header has the column \"{}\" twice", name));
        }
    }
    return diagnostics.errorCount() == errors;
}

} // namespace

std::optional<std::size_t> CsvTable::column(std::string_view name) const
{
    const auto found = std::ranges::find(header.cells, columnKey(name), columnKey);
    return found == header.cells.end() ? std::nullopt
                                       : std::optional(static_cast<std::size_t>(found - header.cells.begin()));
}

std::string CsvTable::cell(const CsvRow& row, std::string_view name) const
{
    const auto index = column(name);
    return index ? row.cells[*index] : "";
}

void CsvTable::checkUnit(std::string_view name, std::initializer_list<std::string_view> units, const Source& source,
                         Diagnostics& diagnostics) const
{
    const auto index = column(name);
    const std::string unit = index ? folded(splitUnit(header.cells[*index]).second) : "";
    if (!unit.empty() && std::ranges::count(units, unit) == 0) {
        diagnostics.error(source.at(header.line),
                          fmt::format("the column \"{}\" must be in {}", header.cells[*index], *units.begin()));
    }
}

std::pair<std::string_view, std::string_view> splitUnit(std::string_view heading)
{
    const std::size_t open = heading.find_last_of("[(");
    if (open == std::string_view::npos || !(heading.ends_with(']') || heading.ends_with(')'))) {
        return {heading, {}};
    }
    return {trimmed(heading.substr(0, open)), trimmed(heading.substr(open + 1, heading.size() - open - 2))};
}

std::optional<CsvTable> readCsv(const Source& source, const std::vector<std::string>& required,
                                Diagnostics& diagnostics)
{
    auto header = findHeader(source, required);
    if (!header) {
        diagnostics.error(source.at(1), fmt::format("expected a table with the header {}", fmt::join(required, ",")));
    } else {
        joinSecondLine(*header);
    }
    if (!header || !checkHeader(source, *header, diagnostics)) {
        return std::nullopt;
    }
    CsvTable& table = header->table;
    table.separator = header->scanner.separator();
    const std::vector<std::string>& names = table.header.cells;
    const auto refuseAt = [&](int line) {
        diagnostics.error(source.at(line),
                          fmt::format("a table may have {} columns and {} cells at most", mostColumns, mostCells));
        return std::nullopt;
    };
    if (const auto line = header->scanner.lineAfterRows(mostCells / names.size() + 1)) {
        return refuseAt(*line);
    }
    std::string title = table.header.title;
    for (auto row = header->scanner.next(); row && !header->scanner.openQuote() && !diagnostics.isFull();
         row = header->scanner.next()) {
        if (row->cells.size() > mostColumns) {
            return refuseAt(row->line);
        }
        if (isEmpty(*row)) {
            continue;
        }
        checkCells(*row, *header, source, diagnostics);
        row->cells.resize(names.size());
        if (row->cells != names) {
            row->title = shortened(title, 200);
            table.rows.push_back(std::move(*row));
        } else if (!table.rows.empty() &&
                   std::ranges::all_of(table.rows.back().cells | std::views::drop(1), &std::string::empty)) {
            title = table.rows.back().cells.front();
            table.rows.pop_back();
        }
    }
    if (const auto line = header->scanner.openQuote()) {
        diagnostics.error(source.at(*line), "a quotation mark is never closed");
    }
    return std::move(table);
}

std::string withCell(const Source& source, const CsvTable& table, const CsvRow& row, std::size_t column,
                     std::string_view text)
{
    std::string_view rest = source.text;
    for (int line = 1; line < row.line; ++line) {
        rest.remove_prefix(rest.find('\n') + 1);
    }
    const auto [old, lacking] = Scanner(rest, table.separator).rawCell(column);
    return std::string(source.text)
        .replace(static_cast<std::size_t>(old.data() - source.text.data()), old.size(),
                 std::string(lacking, table.separator) + csvCell(text));
}

bool hasColumn(const Source& source, const std::string& name)
{
    return findHeader(source, {name}).has_value();
}

std::string csvCell(std::string_view text)
{
    std::string cell = looksLikeFormula(text) ? "'" : "";
    for (const char each : text) {
        cell.append(each == '"' ? 2 : 1, each);
    }
    return cell.find_first_of(",;\"\t\r\n#") == std::string::npos ? cell : '"' + cell + '"';
}

} // namespace raillab
