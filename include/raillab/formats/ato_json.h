#pragma once

#include "raillab/formats/source.h"
#include "raillab/protocol/ato_message.h"

namespace raillab {

/// On one line. `Document` is a plan, a profile, a status report or a train's position.
template <typename Document>
[[nodiscard]] std::string writeAtoJson(Document document);

/// Nothing if there is any error.
template <typename Document>
[[nodiscard]] std::optional<Document> readAtoJson(const Source& source, Diagnostics& diagnostics);

} // namespace raillab
