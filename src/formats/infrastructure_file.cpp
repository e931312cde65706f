#include "layout_formats.h"

namespace raillab {

LayoutExport readInfrastructure(const Source& source, InputFiles& files, Faults& faults)
{
    const XmlFile file(source, faults);
    const auto root = file.root();
    if (root && (root->is("XmlIssIndex") || root->is("XmlIssDaten"))) {
        return readIss(source, *root, files, faults);
    }
    if (root && (root->is("railml") || root->child("tracks"))) {
        return readRailmlLayout(source, file, faults);
    }
    return {readOwnLayout(source, file, faults)};
}

} // namespace raillab
