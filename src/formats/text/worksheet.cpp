#include "worksheet.h"

#include "raillab/formats/csv.h"

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <cmath>

namespace raillab {
namespace {

constexpr std::size_t mostSheetRows = 1U << 20U;
constexpr std::size_t mostSheetColumns = 1U << 14U;
constexpr std::size_t largestSheet = 1U << 27U;
constexpr std::size_t roomOfCell = 128;

class PrefixStripper : public pugi::xml_tree_walker {
public:
    bool for_each(pugi::xml_node& node) override
    {
        strip(node);
        for (pugi::xml_attribute attribute : node.attributes()) {
            strip(attribute);
        }
        return true;
    }

private:
    static void strip(auto& named)
    {
        if (const std::string_view name = named.name(); name.find(':') != std::string_view::npos) {
            named.set_name(std::string(name.substr(name.find(':') + 1)).c_str());
        }
    }
};

} // namespace

Worksheet::Cell Worksheet::numberCell(double number)
{
    return {fmt::format("{:.15g}", number), number}; // Spreadsheets show no more digits, so 0.1 + 0.2 is 0.3.
}

Worksheet::Cell Worksheet::timeCell(double days, bool isElapsed)
{
    constexpr double lastDay = 3e6;
    if (days < 0 || days >= lastDay) {
        return numberCell(days);
    }
    const long long milliseconds = std::llround((isElapsed || days < 3 ? days : days - std::floor(days)) * 86'400'000);
    const long long whole = milliseconds / 1000;
    return {fmt::format("{:02}:{:02}:{:02}{}", whole / 3600, whole / 60 % 60, whole % 60,
                        milliseconds % 1000 == 0 ? "" : fmt::format(".{:03}", milliseconds % 1000))};
}

void Worksheet::set(std::size_t row, std::size_t column, const Cell& cell)
{
    if (cell.text.empty()) {
        return;
    }
    m_size += roomOfCell + cell.text.size() + column;
    if (row >= mostSheetRows || column >= mostSheetColumns || m_size > largestSheet) {
        throw WorkbookError(fmt::format("the sheet \"{}\" is too large; save it as CSV", m_name));
    }
    m_cells[{row, column}] = cell;
}

void Worksheet::repeatDown(std::size_t row, std::size_t column, std::size_t lastRow)
{
    if (const auto found = m_cells.find({row, column}); found != m_cells.end()) {
        while (++row <= lastRow) {
            set(row, column, found->second);
        }
    }
}

void Worksheet::readAsTimes(std::size_t column)
{
    for (auto& [place, cell] : m_cells) {
        if (place.second == column && cell.number && *cell.number >= 0 && *cell.number < 2) {
            cell = timeCell(*cell.number, true);
        }
    }
}

std::string Worksheet::csv() const
{
    std::string text;
    std::pair<std::size_t, std::size_t> at;
    for (const auto& [place, cell] : m_cells) {
        text.append(place.first - at.first, '\n');
        text.append(place.second - (place.first == at.first ? at.second : 0), ',');
        at = place;
        std::string own = cell.text;
        std::ranges::replace_if(
            own, [](char each) { return each == '\n' || each == '\r'; }, ' ');
        const bool isComment = place.second == 0 && own.starts_with("# ");
        text += isComment ? own : csvCell(own);
    }
    return text + '\n';
}

XmlArchive::XmlArchive(std::string_view bytes) : m_archive(nullptr, zip_discard)
{
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    m_archive.reset(source != nullptr ? zip_open_from_source(source, ZIP_RDONLY, nullptr) : nullptr);
    if (!m_archive) {
        zip_source_free(source);
        throw WorkbookError("this begins like a workbook or an archive, but is damaged or cut short; save it again, or "
                            "save the table as CSV");
    }
}

bool XmlArchive::has(const std::string& name) const
{
    return zip_name_locate(m_archive.get(), name.c_str(), ZIP_FL_NOCASE) >= 0;
}

pugi::xml_document XmlArchive::read(const std::string& name) const
{
    pugi::xml_document document;
    if (!has(name)) {
        return document;
    }
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
        zip_fopen(m_archive.get(), name.c_str(), ZIP_FL_NOCASE), zip_fclose);
    std::string text;
    zip_int64_t count = file ? 1 : -1;
    for (std::string piece(1U << 16U, '\0'); count > 0 && text.size() <= largestSheet;) {
        count = zip_fread(file.get(), piece.data(), piece.size());
        text.append(piece, 0, static_cast<std::size_t>(std::max<zip_int64_t>(count, 0)));
    }
    if (count > 0) {
        throw WorkbookError("the workbook is too large; save the table as CSV");
    }
    if (count < 0 || !document.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_ws_pcdata)) {
        throw WorkbookError(fmt::format("the workbook's part {} is damaged, or protected by a password", name));
    }
    PrefixStripper stripper;
    document.traverse(stripper);
    return document;
}

} // namespace raillab
