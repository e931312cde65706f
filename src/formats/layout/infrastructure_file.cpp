#include "layout/layout_formats.h"
#include "raillab/core/text.h"

namespace raillab {

LayoutExport readInfrastructure(const Source& source, InputFiles& files, Diagnostics& diagnostics)
{
    if (trimmed(source.text).starts_with('{')) {
        return readRailJsonLayout(source, diagnostics);
    }
    const XmlFile file(source, diagnostics);
    const auto root = file.root();
    if (root && (root->is("XmlIssIndex") || root->is("XmlIssDaten"))) {
        return readIss(source, *root, files, diagnostics);
    }
    if (root && ((root->is("railml") && parseNumber(root->text("version")) >= 3) || !root->all("netElement").empty())) {
        return readRailml3Layout(source, *root, diagnostics);
    }
    if (root && (root->is("railml") || root->child("tracks"))) {
        return readRailmlLayout(source, file, diagnostics);
    }
    return {readOwnLayout(source, file, diagnostics)};
}

} // namespace raillab
