#pragma once

#include "raillab/dispatch/delay_forecast.h"
#include "raillab/dispatch/impossible_times.h"
#include "raillab/planning/routed_timetable.h"

#include <filesystem>

namespace raillab {

/// A timetable that is being edited. Each of its versions is one that a run would take, though maybe with conflicts.
class TimetableDraft {
public:
    /// The scenario must be one that has opened.
    explicit TimetableDraft(const Scenario& scenario);

    [[nodiscard]] const Scenario& scenario() const { return m_prospect->scenario(); }
    [[nodiscard]] const Timetable& timetable() const { return m_prospect->timetable(); }
    [[nodiscard]] const DelayForecast& outlook() const { return *m_outlook; }
    [[nodiscard]] std::vector<ImpossibleTime> impossibleTimes() const { return impossibleTimesOf(m_prospect->plan()); }

    /// If it `amends`, it takes the place of the last change, as a drag does on its way.
    Result<> change(const Timetable& timetable, bool amends = false);
    [[nodiscard]] bool canUndo() const { return m_current > 0; }
    [[nodiscard]] bool canRedo() const { return m_current + 1 < m_versions.size(); }
    void undo() { goTo(m_current - 1); }
    void redo() { goTo(m_current + 1); }

    /// As railML if its name ends so or in .xml, and else as CSV.
    Result<> save(const std::filesystem::path& file);
    [[nodiscard]] bool hasUnsavedChanges() const { return m_versions[m_current] != m_saved; }
    /// Of the trains that it began with, and no longer has.
    [[nodiscard]] std::vector<std::string> lostNumbers() const;
    /// Empty until it has been saved.
    [[nodiscard]] const std::filesystem::path& file() const { return m_file; }

private:
    Result<> load(const std::string& text);
    void goTo(std::size_t version);

    std::unique_ptr<RoutedTimetable> m_prospect;
    std::optional<DelayForecast> m_outlook;
    std::vector<std::string> m_versions; ///< As CSV.
    std::size_t m_current = 0;
    std::string m_saved;
    std::vector<std::string> m_firstNumbers;
    std::filesystem::path m_file;
};

} // namespace raillab
