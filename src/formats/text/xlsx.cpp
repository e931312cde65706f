// Office Open XML workbooks, after ECMA-376 part 1, chapter 18.

#include "raillab/core/text.h"
#include "worksheet.h"

#include <algorithm>

namespace raillab {
namespace {

enum class Shown : std::uint8_t { AsNumber, AsTime, AsElapsedTime };

/// A format such as `[h]:mm` or `0.0 "min"`.
Shown shownBy(std::string_view format)
{
    std::string letters;
    for (std::size_t i = 0; i < format.size(); ++i) {
        if (format[i] == '"' || format[i] == '[') {
            const std::size_t end = std::min(format.find(format[i] == '"' ? '"' : ']', i + 1), format.size());
            const std::string inner = folded(format.substr(i + 1, end - i - 1));
            if (format[i] == '[' && !inner.empty() && inner.find_first_not_of("hms") == std::string::npos) {
                return Shown::AsElapsedTime;
            }
            i = end;
        } else if (format[i] == '\\' || format[i] == '_' || format[i] == '*') {
            ++i;
        } else {
            letters += format[i];
        }
    }
    return letters.find_first_of("hHsS") != std::string::npos && letters.find(':') != std::string::npos
               ? Shown::AsTime
               : Shown::AsNumber;
}

/// By the index that a cell names as its style.
std::vector<Shown> stylesOf(const XmlArchive& archive)
{
    using enum Shown;
    std::map<int, Shown> formats{{18, AsTime}, {19, AsTime}, {20, AsTime},        {21, AsTime},
                                 {22, AsTime}, {45, AsTime}, {46, AsElapsedTime}, {47, AsTime}};
    const pugi::xml_document document = archive.read("xl/styles.xml");
    for (const pugi::xml_node format : document.document_element().child("numFmts").children("numFmt")) {
        formats[format.attribute("numFmtId").as_int()] = shownBy(format.attribute("formatCode").value());
    }
    std::vector<Shown> styles;
    for (const pugi::xml_node style : document.document_element().child("cellXfs").children("xf")) {
        styles.push_back(formats[style.attribute("numFmtId").as_int()]);
    }
    return styles;
}

/// Plain, or in runs of different fonts.
std::string richText(const pugi::xml_node& node)
{
    std::string text = node.child_value("t");
    for (const pugi::xml_node run : node.children("r")) {
        text += run.child_value("t");
    }
    return text;
}

/// `B3` is row 2 and column 1.
std::optional<std::pair<std::size_t, std::size_t>> placeOfCell(std::string_view name)
{
    const std::size_t letters = name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    const auto row = letters > 0 && letters <= 3 ? parseCount(name.substr(letters)) : std::nullopt;
    if (!row || *row == 0) {
        return std::nullopt;
    }
    std::size_t column = 0;
    for (const char letter : name.substr(0, letters)) {
        column = 26 * column + static_cast<std::size_t>(letter - 'A' + 1);
    }
    return std::pair(*row - 1, column - 1);
}

class XlsxReader {
public:
    explicit XlsxReader(const XmlArchive& archive) : m_archive(archive), m_styles(stylesOf(archive))
    {
        const pugi::xml_document strings = archive.read("xl/sharedStrings.xml");
        for (const pugi::xml_node each : strings.document_element().children("si")) {
            m_strings.push_back(richText(each));
        }
    }

    [[nodiscard]] Worksheet read(std::string name, const std::string& part) const
    {
        Worksheet sheet(std::move(name));
        const pugi::xml_document document = m_archive.read(part);
        std::size_t nextRow = 0;
        for (const pugi::xml_node line : document.document_element().child("sheetData").children("row")) {
            const std::size_t row = line.attribute("r").as_uint() > 0 ? line.attribute("r").as_uint() - 1 : nextRow;
            nextRow = row + 1;
            std::size_t column = 0;
            for (const pugi::xml_node cell : line.children("c")) {
                column = placeOfCell(cell.attribute("r").value()).value_or(std::pair(row, column)).second;
                sheet.set(row, column++, contentOf(cell));
            }
        }
        for (const pugi::xml_node merged : document.document_element().child("mergeCells").children("mergeCell")) {
            const auto corners = split(merged.attribute("ref").value(), ':');
            const auto first = placeOfCell(corners.front());
            if (const auto last = placeOfCell(corners.back()); first && last) {
                sheet.repeatDown(first->first, first->second, last->first);
            }
        }
        return sheet;
    }

private:
    [[nodiscard]] Worksheet::Cell contentOf(const pugi::xml_node& cell) const
    {
        const std::string_view type = cell.attribute("t").as_string("n");
        const std::string_view value = cell.child_value("v");
        if (type == "inlineStr") {
            return {richText(cell.child("is"))};
        }
        if (value.empty() && !cell.child("f").empty() && type != "str") {
            return {"#NOT-CALCULATED!"}; // A program has written the formula, and no spreadsheet has opened it since.
        }
        if (type == "s") {
            const std::size_t index = parseCount(value).value_or(UINT32_MAX);
            return {index < m_strings.size() ? m_strings[index] : "#REF!"};
        }
        if (type == "d") {
            return {std::string(value.substr(value.find('T') + 1))};
        }
        const auto number = type == "n" ? parseNumber(value) : std::nullopt;
        if (!number) {
            return {std::string(type != "b" ? value : value == "0" ? "false" : "true")};
        }
        const std::size_t style = cell.attribute("s").as_uint();
        const Shown shown = style < m_styles.size() ? m_styles[style] : Shown::AsNumber;
        return shown == Shown::AsNumber ? Worksheet::numberCell(*number)
                                        : Worksheet::timeCell(*number, shown == Shown::AsElapsedTime);
    }

    const XmlArchive& m_archive;
    std::vector<Shown> m_styles;
    std::vector<std::string> m_strings;
};

} // namespace

std::vector<Worksheet> readXlsx(const XmlArchive& archive)
{
    const XlsxReader reader(archive);
    const pugi::xml_document workbook = archive.read("xl/workbook.xml");
    const pugi::xml_document relations = archive.read("xl/_rels/workbook.xml.rels");
    std::vector<Worksheet> sheets;
    for (const pugi::xml_node sheet : workbook.document_element().child("sheets").children("sheet")) {
        const std::string target = relations.document_element()
                                       .find_child_by_attribute("Id", sheet.attribute("id").value())
                                       .attribute("Target")
                                       .value();
        if (std::string_view(sheet.attribute("state").as_string("visible")) == "visible") {
            sheets.push_back(reader.read(sheet.attribute("name").value(),
                                         target.starts_with('/') ? target.substr(1) : "xl/" + target));
        }
    }
    return sheets;
}

} // namespace raillab
