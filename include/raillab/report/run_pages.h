#pragma once

#include "raillab/evaluation/history.h"
#include "raillab/report/conflict_log.h"
#include "raillab/report/page.h"

namespace raillab {

/// Incidents, time-distance graphs, line sections, and each train's speed, force and energy.
/// `plan` is that of the planned timetable.
void writeRun(Page& page, const History& history, const WorkingPlan& plan);

/// Only its time-distance graphs. The timetable must have a run.
void writeGraphs(Page& page, const History& history, const WorkingPlan& plan);

[[nodiscard]] TextGrid reactionTable(std::span<const ConflictEpisode> episodes);

} // namespace raillab
