#pragma once

#include "raillab/session/session.h"

namespace raillab {

enum class Ending : std::uint8_t { NothingLeft, Interrupted, TimedOut };

/// Any other entry is passed over.
void printAlarm(const JournalEntry& entry);

/// Runs the session's clock, and prints its alarms. However it ends, the results so far can still be written.
Ending operate(Session& session, bool resumes);

/// Prints the incidents, the unfinished work and the summary. Returns whether the run was whole and safe.
bool printResults(const Results& results, const std::vector<std::string>& unfinished, Ending ending, bool json);

} // namespace raillab
