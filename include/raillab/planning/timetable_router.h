#pragma once

#include "raillab/planning/routed_timetable.h"

#include <set>

namespace raillab {

/// Finds the routes of any timetable on one layout. A layout with open borders gets the outside that the runs need.
class TimetableRouter {
public:
    /// It takes the scenario's name and settings. `withoutOutside` is the network as the files have it.
    TimetableRouter(const Scenario& scenario, std::shared_ptr<const Network> withoutOutside);

    /// Without the outside. Its stations and vehicles have the same ids as with it.
    [[nodiscard]] const Network& network() const { return *m_withoutOutside; }
    [[nodiscard]] const Settings& settings() const { return m_settings; }
    /// Whether runs can come from a fiddle yard or from beyond an open border.
    [[nodiscard]] bool hasYard() const;

    /// It has no runs itself, but its network suits these and any selection of them.
    [[nodiscard]] Scenario scenarioFor(const Timetable& timetable) const;
    /// Null if a run finds no way, or the runs would deadlock.
    [[nodiscard]] std::unique_ptr<RoutedTimetable> route(Timetable timetable, Diagnostics& diagnostics) const;
    /// The same, with the first cause.
    [[nodiscard]] Result<std::unique_ptr<RoutedTimetable>> route(std::span<const Run> runs) const;

private:
    std::string m_name;
    Settings m_settings;
    std::shared_ptr<const Network> m_withoutOutside;
    /// Building the outside is slow, and it depends only on where each vehicle's runs begin and end.
    mutable std::set<std::pair<VehicleId, StationId>> m_lastEnds;
    mutable std::shared_ptr<const Network> m_lastNetwork;
};

} // namespace raillab
