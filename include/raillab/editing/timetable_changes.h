#pragma once

#include "raillab/core/phrase.h"
#include "raillab/editing/timetable_draft.h"
#include "raillab/planning/run_way.h"

namespace raillab {

/// What an edit has done beyond what was asked, in sentences for the user; or why it is refused.
using TimetableEdit = Result<std::vector<Phrase>, Phrase>;

/// Has nothing to tell unless it is refused.
[[nodiscard]] TimetableEdit timetableEditOf(const Result<>& result);

// Changes of one run, which is counted among the runs of TimetableDraft::rows(). Each is one step of undo. A run that
// does not fit the layout takes whatever is typed, so that it can be mended cell by cell.

TimetableEdit renameRun(TimetableDraft& draft, std::size_t run, const std::string& number);
TimetableEdit setVehicleOfRun(TimetableDraft& draft, std::size_t run, const std::string& vehicle);
TimetableEdit copyRun(TimetableDraft& draft, std::size_t run);
TimetableEdit deleteRun(TimetableDraft& draft, std::size_t run);
TimetableEdit moveRun(TimetableDraft& draft, std::size_t run, Duration by);
TimetableEdit retimeRun(TimetableDraft& draft, std::size_t run, double margin);
TimetableEdit changeWayOfRun(TimetableDraft& draft, std::size_t run, const RunWay& way, double margin);

struct DraftCall {
    std::size_t run = 0;
    std::size_t call = 0;
};

/// Replaces the text of a cell, and changes nothing else.
TimetableEdit setCellOfCall(TimetableDraft& draft, DraftCall place, std::string CallRow::*cell,
                            const std::string& text);
/// With all that follows it.
TimetableEdit moveTimeOfCall(TimetableDraft& draft, DraftCall place, bool isDeparture, Duration by);
TimetableEdit setTrackOfCall(TimetableDraft& draft, DraftCall place, const std::string& track);
/// The run then begins at, ends at or goes via that station.
TimetableEdit setStationOfCall(TimetableDraft& draft, DraftCall place, const std::string& station, double margin);
/// Makes a stop a pass, or a pass a stop.
TimetableEdit toggleStopOfCall(TimetableDraft& draft, DraftCall place, double margin);
/// At an end, the run gets shorter. On the way, it no longer stops there and has no time there.
TimetableEdit removeCall(TimetableDraft& draft, DraftCall place, double margin);

} // namespace raillab
