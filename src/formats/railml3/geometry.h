#pragma once

#include "raillab/model/location.h"
#include "railml3/index.h"

namespace raillab::railml3 {

/// Where a net element lies, from its `<geometricCoordinate>`s.
struct Geometry {
    Shape shape;        ///< With offsets from 0 to 1 m. Empty unless the coordinates are of a known system.
    Length drawnLength; ///< Coordinates of an unknown system are taken for metres.
};

/// For each of the net elements.
[[nodiscard]] std::vector<Geometry> readGeometries(const std::vector<XmlElement>& netElements, const Index& index);

} // namespace raillab::railml3
