#pragma once

#include "raillab/dispatch/forecast.h"

#include <nlohmann/json_fwd.hpp>

namespace raillab {

using Json = nlohmann::ordered_json;

/// When, where, who and by how much.
[[nodiscard]] std::string describe(const Scenario& scenario, const Conflict& conflict);
[[nodiscard]] Json toJson(const Scenario& scenario, std::span<const Conflict> conflicts);

/// To the millisecond, and null if it is infinite.
[[nodiscard]] Json toJson(Seconds time);

[[nodiscard]] Json toJson(const Diagnostics& diagnostics);
void printJson(const Json& json);

} // namespace raillab
