#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/infrastructure.h"

namespace raillab {

/// Reads RailLab's own infrastructure XML. After an error the layout has only its stations, so that other files can
/// still be checked against their names.
[[nodiscard]] Layout readLayout(const Source& source, Diagnostics& diagnostics);
[[nodiscard]] std::string writeLayout(const Layout& layout);

/// `-2,544+0`: kilometres, with a decimal comma or point, and then metres of overlength.
[[nodiscard]] std::optional<Length> parseKilometrage(std::string_view text);

} // namespace raillab
