#pragma once

#include "raillab/model/infrastructure.h"
#include "text/xml.h"

namespace raillab {

/// railML's operation control points, by their ids.
using Ocps = std::map<std::string, Station, std::less<>>;

[[nodiscard]] Ocps ocpsOf(const XmlElement& root);

} // namespace raillab
