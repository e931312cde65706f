#include "layout/layout_formats.h"

namespace raillab {

LayoutExport readInfrastructure(const Source& source, InputFiles& files, Diagnostics& diagnostics)
{
    const XmlFile file(source, diagnostics);
    const auto root = file.root();
    if (root && (root->is("XmlIssIndex") || root->is("XmlIssDaten"))) {
        return readIss(source, *root, files, diagnostics);
    }
    if (root && (root->is("railml") || root->child("tracks"))) {
        return readRailmlLayout(source, file, diagnostics);
    }
    return {readOwnLayout(source, file, diagnostics)};
}

} // namespace raillab
