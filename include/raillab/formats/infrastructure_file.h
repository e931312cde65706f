#pragma once

#include "raillab/formats/rolling_stock.h"
#include "raillab/model/infrastructure.h"

namespace raillab {

/// A layout, with what else an export tells.
struct LayoutExport {
    Layout layout;
    Census census; ///< Of what only the file has.
    RollingStock stock;
    std::optional<Duration> routeSetUp;
};

/// Reads RailLab's own XML, XML-ISS, railML or RailJSON, whichever the source is. The others are completed so that a
/// lab can run on them. After an error the layout has only its stations.
[[nodiscard]] LayoutExport readInfrastructure(const Source& source, InputFiles& files, Diagnostics& diagnostics);

} // namespace raillab
