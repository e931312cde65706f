// OpenDocument spreadsheets, after ODF 1.3 part 3, chapter 9.

#include "raillab/core/text.h"
#include "worksheet.h"

#include <algorithm>
#include <set>

namespace raillab {
namespace {

/// The text of a paragraph, with its spans and links.
class ParagraphText : public pugi::xml_tree_walker {
public:
    bool for_each(pugi::xml_node& node) override
    {
        const std::string_view name = node.name();
        text += name == "s" || name == "tab" || name == "line-break" ? " " : node.value();
        return true;
    }

    std::string text;
};

/// `PT08H05M30S`
std::optional<double> daysOf(std::string_view duration)
{
    if (!duration.starts_with("PT")) {
        return std::nullopt;
    }
    duration.remove_prefix(2);
    double total = 0;
    for (const auto& [letter, perDay] : {std::pair('H', 24), {'M', 24 * 60}, {'S', 24 * 3600}}) {
        if (const std::size_t end = duration.find(letter); end != std::string_view::npos) {
            total += parseNumber(duration.substr(0, end)).value_or(0) / perDay;
            duration.remove_prefix(end + 1);
        }
    }
    return total;
}

Worksheet::Cell odsCell(const pugi::xml_node& cell)
{
    // LibreOffice repeats the type under a prefix of its own, and says there if the cell is an error.
    const bool isError = std::ranges::any_of(cell.attributes(), [](const pugi::xml_attribute& each) {
        return std::string_view(each.name()) == "value-type" && std::string_view(each.value()) == "error";
    });
    if (const auto days = daysOf(cell.attribute("time-value").value())) {
        constexpr double longestElapsed = 366; // A longer time is a date that is shown as its time.
        return Worksheet::timeCell(*days, *days < longestElapsed);
    }
    if (const std::string_view date = cell.attribute("date-value").value(); date.find('T') != std::string_view::npos) {
        return {std::string(date.substr(date.find('T') + 1))};
    }
    if (const auto number = parseNumber(cell.attribute("value").value()); number && !isError) {
        return Worksheet::numberCell(*number);
    }
    ParagraphText walker;
    for (pugi::xml_node paragraph : cell.children("p")) {
        walker.text += walker.text.empty() ? "" : " ";
        paragraph.traverse(walker);
    }
    return {walker.text};
}

/// Rows may lie in groups, to any depth.
class RowReader : public pugi::xml_tree_walker {
public:
    explicit RowReader(Worksheet& sheet) : m_sheet(sheet) {}

    bool for_each(pugi::xml_node& node) override
    {
        if (std::string_view(node.name()) != "table-row") {
            return true;
        }
        const std::size_t rows = std::max(node.attribute("number-rows-repeated").as_uint(), 1U);
        std::size_t column = 0;
        for (const pugi::xml_node cell : node.children()) {
            if (!std::string_view(cell.name()).ends_with("table-cell")) {
                continue;
            }
            const std::size_t end = column + std::max(cell.attribute("number-columns-repeated").as_uint(), 1U);
            const std::size_t height = std::max<std::size_t>(rows, cell.attribute("number-rows-spanned").as_uint());
            const Worksheet::Cell content =
                std::string_view(cell.name()) == "table-cell" ? odsCell(cell) : Worksheet::Cell();
            for (; column < end && !content.text.empty(); ++column) {
                m_sheet.set(m_row, column, content);
                m_sheet.repeatDown(m_row, column, m_row + height - 1);
            }
            column = end;
        }
        m_row += rows;
        return true;
    }

private:
    Worksheet& m_sheet;
    std::size_t m_row = 0;
};

} // namespace

std::vector<Worksheet> readOds(const XmlArchive& archive)
{
    const pugi::xml_document document = archive.read("content.xml");
    std::set<std::string_view> hidingStyles;
    for (const pugi::xml_node style : document.document_element().child("automatic-styles").children("style")) {
        if (!style.child("table-properties").attribute("display").as_bool(true)) {
            hidingStyles.insert(style.attribute("name").value());
        }
    }
    std::vector<Worksheet> sheets;
    for (pugi::xml_node table : document.document_element().child("body").child("spreadsheet").children("table")) {
        if (!hidingStyles.contains(table.attribute("style-name").value())) {
            RowReader reader(sheets.emplace_back(table.attribute("name").value()));
            table.traverse(reader);
        }
    }
    return sheets;
}

} // namespace raillab
