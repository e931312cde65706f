#pragma once

#include "raillab/model/scenario.h"

#include <algorithm>
#include <map>

namespace raillab {

/// Finds the parts of a scenario by the names that a run's files give them.
struct NameIndex {
    explicit NameIndex(const Scenario& scenario);

    /// Elements of different kinds can share a label, so `fits` picks among them.
    template <typename Test>
    [[nodiscard]] std::optional<ElementId> findElement(const std::string& label, const Test& fits) const
    {
        const auto [first, last] = elements.equal_range(label);
        const auto found = std::find_if(first, last, [&](const auto& each) { return fits(each.second); });
        return found == last ? std::nullopt : std::optional(found->second);
    }

    std::multimap<std::string, ElementId> elements;
    std::map<std::string, CircuitId> circuits;
    std::map<std::string, StationId> stations;
    std::map<std::string, VehicleId> vehicles;
    std::map<std::string, RunId> runs;
};

} // namespace raillab
