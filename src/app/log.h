#pragma once

#include "raillab/session/session.h"

namespace raillab {

/// Opens the user's rotating log, and sends faults and Qt's warnings there too. Where it cannot be written, there is
/// none.
void openLog(std::span<char* const> commandLine);

void writeToLog(std::string_view text);

/// Its alarms, incidents and what happens on its link.
void logSession(Session& session);

} // namespace raillab
