#include "layout/layout_formats.h"
#include "raillab/core/text.h"
#include "raillab/formats/unfinished_scenario.h"

namespace raillab {
namespace {

enum class LayoutFormat : std::uint8_t { Own, Iss, Railml2, Railml3 };

LayoutFormat layoutFormatOf(const XmlFile& file)
{
    const auto root = file.root();
    if (root && (root->is("XmlIssIndex") || root->is("XmlIssDaten"))) {
        return LayoutFormat::Iss;
    }
    if (root && ((root->is("railml") && parseNumber(root->text("version")) >= 3) || !root->all("netElement").empty())) {
        return LayoutFormat::Railml3;
    }
    return root && (root->is("railml") || root->child("tracks")) ? LayoutFormat::Railml2 : LayoutFormat::Own;
}

} // namespace

bool isOwnLayout(const Source& source)
{
    Diagnostics reportedByTheReader;
    return !trimmed(source.text).starts_with('{') &&
           layoutFormatOf(XmlFile(source, reportedByTheReader)) == LayoutFormat::Own;
}

LayoutExport readInfrastructure(const Source& source, InputFiles& files, Diagnostics& diagnostics)
{
    if (trimmed(source.text).starts_with('{')) {
        return readRailJsonLayout(source, diagnostics);
    }
    const XmlFile file(source, diagnostics);
    switch (layoutFormatOf(file)) {
    case LayoutFormat::Iss:
        return readIss(source, file.root().value(), files, diagnostics);
    case LayoutFormat::Railml3:
        return readRailml3Layout(source, file.root().value(), diagnostics);
    case LayoutFormat::Railml2:
        return readRailmlLayout(source, file, diagnostics);
    default:
        return {readOwnLayout(source, file, diagnostics)};
    }
}

} // namespace raillab
