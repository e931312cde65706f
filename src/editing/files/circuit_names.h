#pragma once

#include "raillab/model/infrastructure.h"

namespace raillab {

/// What has become of each circuit and station. One that is gone has no successor.
struct Successors {
    Table<CircuitId, std::optional<CircuitId>> circuits; ///< No two have the same.
    Table<StationId, std::optional<StationId>> stations;
};

/// By the addresses of the elements in and around them.
[[nodiscard]] Successors successorsOf(const Infrastructure& before, const Infrastructure& after);

/// Circuits without a label are numbered in the order of the file, so an edit elsewhere can change their names. This
/// adds labels where that would happen to a circuit for which `keepsName` is set.
[[nodiscard]] Infrastructure withCircuitNamesOf(const Infrastructure& before, const std::vector<bool>& keepsName,
                                                Layout layout);

/// As writeLayout(), but the circuits of the file have the same names, though it groups the sections by station.
[[nodiscard]] std::string writeKeepingNames(const Infrastructure& infrastructure);

} // namespace raillab
