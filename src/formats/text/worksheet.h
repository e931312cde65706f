#pragma once

#include <pugixml.hpp>

#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

struct zip;

namespace raillab {

/// It says what is wrong with a workbook, and never leaves workbookAsCsv().
struct WorkbookError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The cells of one sheet that hold anything.
class Worksheet {
public:
    struct Cell {
        std::string text;
        std::optional<double> number; ///< If it is shown as a plain one.
    };

    explicit Worksheet(std::string name) : m_name(std::move(name)) {}

    [[nodiscard]] static Cell numberCell(double number);
    /// Spreadsheets count time in days. From the third day on, they mean a date, of which only the time is kept.
    [[nodiscard]] static Cell timeCell(double days, bool isElapsed);

    /// Both count from 0.
    void set(std::size_t row, std::size_t column, const Cell& cell);
    /// A cell that is merged with those below it holds for each of their rows.
    void repeatDown(std::size_t row, std::size_t column, std::size_t lastRow);
    /// A time is a bare fraction of a day where its cell has lost its format.
    void readAsTimes(std::size_t column);

    [[nodiscard]] const std::string& name() const { return m_name; }
    [[nodiscard]] bool isEmpty() const { return m_cells.empty(); }
    [[nodiscard]] std::string csv() const;

private:
    std::string m_name;
    std::map<std::pair<std::size_t, std::size_t>, Cell> m_cells;
    std::size_t m_size = 0; ///< Of all that was set, in bytes.
};

/// The XML files in a zip archive. Its bytes must outlive it.
class XmlArchive {
public:
    explicit XmlArchive(std::string_view bytes);

    [[nodiscard]] bool has(const std::string& name) const;
    /// The names in it have lost their prefixes. It is empty if there is no such file.
    [[nodiscard]] pugi::xml_document read(const std::string& name) const;

private:
    std::unique_ptr<zip, void (*)(zip*)> m_archive;
};

/// Those that are not hidden.
[[nodiscard]] std::vector<Worksheet> readXlsx(const XmlArchive& archive);
[[nodiscard]] std::vector<Worksheet> readOds(const XmlArchive& archive);

} // namespace raillab
