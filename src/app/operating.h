#pragma once

#include "raillab/session/session.h"

namespace raillab {

enum class Ending : std::uint8_t { NothingLeft, Interrupted, TimedOut };

/// Any other entry is passed over.
void printAlarm(const JournalEntry& entry);

/// Says where an external dispatcher is met, if there is one.
void announceLink(Session& session, bool isInLockstep);

/// Runs the session's clock, and prints its alarms. However it ends, the results so far can still be written.
/// `isTrackClear` is the operator's word for detectors that cannot be asked, at the start alone.
Ending operate(Session& session, bool resumes, bool isTrackClear = false);

/// Prints the incidents, the unfinished work and the summary. Returns whether the run was whole and safe.
bool printResults(const Results& results, const std::vector<std::string>& unfinished, Ending ending, bool json);

} // namespace raillab
