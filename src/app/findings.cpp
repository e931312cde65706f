#include "findings.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace raillab {

std::string describe(const Scenario& scenario, const Conflict& conflict)
{
    const bool ends = conflict.overlap < Seconds::unlimited();
    return fmt::format("{} {} needs {} while {} has it; they overlap {}", formatClock(conflict.begin),
                       nameOf(scenario, conflict.second), scenario.network->infrastructure.label(conflict.circuit),
                       nameOf(scenario, conflict.first),
                       ends ? fmt::format("by up to {:.0f} s", std::ceil(conflict.overlap.seconds())) : "for good");
}

Json toJson(const Scenario& scenario, std::span<const Conflict> conflicts)
{
    Json list = Json::array();
    for (const Conflict& conflict : conflicts) {
        list.push_back({{"begin_s", secondsSinceMidnight(conflict.begin)},
                        {"circuit", scenario.network->infrastructure.label(conflict.circuit)},
                        {"first", nameOf(scenario, conflict.first)},
                        {"second", nameOf(scenario, conflict.second)},
                        {"overlap_s", toJson(conflict.overlap)}});
    }
    return list;
}

Json toJson(Seconds time)
{
    return abs(time) < Seconds::unlimited() ? Json(toSeconds(toDuration(time)).seconds()) : Json();
}

Json toJson(const Diagnostics& diagnostics)
{
    Json list = Json::array();
    for (const auto& [severity, place, cause] : diagnostics.all()) {
        list.push_back({{"severity", nameOf(severity)}, {"file", place.file}, {"line", place.line}, {"cause", cause}});
    }
    return list;
}

void printJson(const Json& json)
{
    fmt::print("{}\n", json.dump(2, ' ', false, Json::error_handler_t::replace));
}

} // namespace raillab
