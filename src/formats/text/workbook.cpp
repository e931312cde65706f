#include "workbook.h"

#include "raillab/formats/csv.h"
#include "worksheet.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

bool holdsATable(const Worksheet& sheet)
{
    const Source source{sheet.name(), sheet.csv()};
    return std::ranges::any_of(std::array{"train", "station", "kind", "level", "acceleration"},
                               [&](const char* column) { return hasColumn(source, column); });
}

} // namespace

Result<std::string> workbookAsCsv(std::string_view bytes, const std::string& name, Diagnostics& diagnostics)
{
    try {
        const XmlArchive archive(bytes);
        if (!archive.has("xl/workbook.xml") && !archive.has("content.xml")) {
            return Refusal{"this is an archive, but no .xlsx or .ods workbook; unpack it first"};
        }
        std::vector<Worksheet> sheets = archive.has("content.xml") ? readOds(archive) : readXlsx(archive);
        std::erase_if(sheets, [](const Worksheet& each) { return each.isEmpty(); });
        if (sheets.empty()) {
            return Refusal{"the workbook has no sheet with anything in it"};
        }
        const auto found = std::ranges::find_if(sheets, holdsATable);
        Worksheet& sheet = found != sheets.end() ? *found : sheets.front();
        if (sheets.size() > 1) {
            diagnostics.note({name}, fmt::format("of its {} sheets, only \"{}\" is read", sheets.size(), sheet.name()));
        }
        Diagnostics reportedByTheReader;
        if (const auto table = readCsv({name, sheet.csv()}, {"arrival", "departure"}, reportedByTheReader)) {
            sheet.readAsTimes(table->column("arrival").value());
            sheet.readAsTimes(table->column("departure").value());
        }
        return sheet.csv();
    } catch (const WorkbookError& error) {
        return Refusal{error.what()};
    }
}

} // namespace raillab
