#pragma once

#include "raillab/planning/routed_timetable.h"

#include <map>

namespace raillab {

/// How a vehicle's new runs differ from what was wished. Runs are counted among the new ones.
struct RunVariant {
    using RunAndCall = std::pair<std::size_t, std::size_t>;

    Duration advance{};                    ///< By so much all is earlier.
    std::map<std::size_t, LabTime> starts; ///< The run begins no earlier.
    std::map<RunAndCall, LabTime> waits;   ///< It stops there, and leaves no earlier.
    std::map<RunAndCall, std::string> tracks;
    /// Vehicles that would stand in the way before or after their work are expected to wait on other tracks.
    bool reliesOnEmptyMoves = false;

    // NOLINTNEXTLINE(readability-implicit-bool-conversion): it is in the code that the compiler writes.
    friend auto operator<=>(const RunVariant&, const RunVariant&) = default;
};

/// Gives variants their routes and times, as if the vehicle were alone on the railway.
class VariantRouter {
public:
    /// `ownRuns` are the vehicle's other runs. The scenario must outlive it.
    VariantRouter(const Scenario& scenario, Timetable ownRuns, std::vector<Run> wished);

    [[nodiscard]] const std::vector<Run>& wished() const { return m_wished; }
    /// The vehicle's other runs, and after them the new ones. Null if they find no way.
    [[nodiscard]] std::unique_ptr<RoutedTimetable> route(const RunVariant& variant) const;
    /// The new runs of what route() has given, with their tracks filled in.
    [[nodiscard]] std::vector<Run> newRunsOf(const RoutedTimetable& routed) const;
    [[nodiscard]] RunId idOf(std::size_t run) const { return RunId(m_ownRuns.runs.size() + run); }
    /// With the wished times, even where they cannot be kept.
    [[nodiscard]] const RoutedTimetable* asWished() const { return m_asWished.get(); }

private:
    [[nodiscard]] std::unique_ptr<RoutedTimetable> routeWithRoughTimes(const RunVariant& variant) const;
    [[nodiscard]] Run timedRun(const RunVariant& variant, std::size_t run, std::optional<LabTime> ready,
                               const RoutedTimetable* routed) const;
    [[nodiscard]] Duration timeTo(std::size_t run, std::size_t call, const RoutedTimetable* routed) const;
    [[nodiscard]] std::optional<LabTime> readyFor(std::size_t run, const RoutedTimetable& routed) const;
    [[nodiscard]] Duration turnaroundBefore(std::size_t run, Duration positioning) const;
    void joinTracks(Timetable& timetable) const;

    const Scenario& m_scenario;
    Timetable m_ownRuns;
    std::vector<Run> m_wished;
    std::unique_ptr<RoutedTimetable> m_asWished;
};

/// Whether the second run begins in the station in which the first ends.
[[nodiscard]] bool beginsWhereItEnds(const Run& first, const Run& second);

} // namespace raillab
