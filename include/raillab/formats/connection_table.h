#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/connection.h"
#include "raillab/model/infrastructure.h"

namespace raillab {

/// Rows that name one of `absentTrains` are passed over.
[[nodiscard]] std::vector<Connection> readConnections(const Source& source, const Infrastructure& infrastructure,
                                                      const Timetable& timetable,
                                                      const std::vector<std::string>& absentTrains,
                                                      Diagnostics& diagnostics);

} // namespace raillab
