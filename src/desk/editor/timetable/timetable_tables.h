#pragma once

#include "editor/timetable/timetable_shortcomings.h"
#include "raillab/editing/timetable_changes.h"

namespace raillab {

/// A row for each run of a draft, whose key is its place among those of TimetableDraft::rows().
class RunTable : public TextTable {
public:
    explicit RunTable(TimetableDraft& draft);

    void showRuns(std::span<const TimetableShortcoming> shortcomings);

    /// After something has been typed into a cell, and the draft has taken or refused it.
    std::function<void(const TimetableEdit&)> onEdited;

private:
    TimetableEdit editCell(std::size_t run, int column, const QString& typed);

    TimetableDraft& m_draft;
};

/// A row for each call of one run. A run that does not fit the layout is shown as it is written.
class CallTable : public TextTable {
public:
    /// `margin` is for the times of a run whose station is changed.
    CallTable(TimetableDraft& draft, std::function<double()> margin);

    void showRun(std::optional<std::size_t> run);

    std::function<void(const TimetableEdit&)> onEdited;

private:
    TimetableEdit editCell(DraftCall place, int column, const QString& typed);

    TimetableDraft& m_draft;
    std::function<double()> m_margin;
    std::size_t m_run = 0;
};

} // namespace raillab
