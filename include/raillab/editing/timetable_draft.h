#pragma once

#include "raillab/editing/timetable_check.h"
#include "raillab/formats/scenario_loader.h"

#include <filesystem>

namespace raillab {

/// A timetable that is being edited, with its earlier versions. It may be empty, and may have runs that cannot be run.
class TimetableDraft {
public:
    /// The layout, vehicles and settings are the lab's, and the runs are those of `csv`, which may be empty.
    TimetableDraft(const LoadedScenario& lab, std::string csv);
    /// With the scenario's own timetable, which may have faults. Nothing if any of its other files has one.
    [[nodiscard]] static std::optional<TimetableDraft> open(const std::string& scenario, ScenarioChoice choice,
                                                            Diagnostics& diagnostics);

    /// As CSV. It is empty once the last run has been deleted.
    [[nodiscard]] const std::string& text() const { return m_versions[m_current]; }
    [[nodiscard]] const TimetableRows& rows() const { return m_rows; }
    [[nodiscard]] const TimetableCheck& check() const { return *m_check; }
    [[nodiscard]] const TimetableRouter& router() const { return m_router; }
    /// The runs that fit the layout and the fleet, whether or not they find a way.
    [[nodiscard]] const Timetable& timetable() const { return m_check->read; }
    /// With only the runs that can be run.
    [[nodiscard]] const Scenario& scenario() const { return m_check->routed->scenario(); }
    [[nodiscard]] const DelayForecast& outlook() const { return *m_check->outlook; }
    /// Among the runs of rows(), by its number.
    [[nodiscard]] std::optional<std::size_t> find(std::string_view number) const;
    /// The vehicle of a sample train does not count.
    [[nodiscard]] bool hasVehicles() const { return m_hasVehicles; }
    /// Why the text is no table of calls, if it is none. No change is then taken, since it would lose the text.
    [[nodiscard]] const std::optional<Refusal>& unreadable() const { return m_unreadable; }

    /// Takes a changed timetable(), and keeps the rows that are not in that. It is refused only if a file could not
    /// hold it, as with an unknown track or times out of order. If it `amends`, it takes the place of the last change,
    /// as a drag does on its way.
    Result<> change(const Timetable& timetable, bool amends = false);
    Result<> changeRows(const TimetableRows& rows, bool amends = false);
    [[nodiscard]] bool canUndo() const { return m_current > 0; }
    [[nodiscard]] bool canRedo() const { return m_current + 1 < m_versions.size(); }
    void undo() { goTo(m_current - 1); }
    void redo() { goTo(m_current + 1); }

    /// As railML if its name ends so or in .xml, and else as CSV.
    Result<> save(const std::filesystem::path& file);
    [[nodiscard]] bool hasUnsavedChanges() const { return text() != m_saved; }
    /// Of the trains that it began with, and no longer has.
    [[nodiscard]] std::vector<std::string> lostNumbers() const;
    /// Empty until it has been saved.
    [[nodiscard]] const std::filesystem::path& file() const { return m_file; }

private:
    void goTo(std::size_t version);
    [[nodiscard]] std::vector<RunRows> rowsOf(const Timetable& timetable) const;

    TimetableRouter m_router;
    bool m_hasVehicles;
    std::vector<std::string> m_versions;
    std::size_t m_current = 0;
    TimetableRows m_rows;
    std::optional<Refusal> m_unreadable;
    std::optional<TimetableCheck> m_check;
    std::string m_saved;
    std::vector<std::string> m_firstNumbers;
    std::filesystem::path m_file;
};

} // namespace raillab
