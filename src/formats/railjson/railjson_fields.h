#pragma once

#include "raillab/model/vehicle.h"
#include "text/json_element.h"

/// OSRD writes null for what is not set, or leaves it out, and renames fields between versions.
namespace raillab::railjson {

[[nodiscard]] inline bool isGiven(const JsonElement& json)
{
    return json.exists() && !json.isNull();
}

[[nodiscard]] inline JsonElement either(const JsonElement& json, const JsonElement& other)
{
    return isGiven(json) ? json : other;
}

/// Empty if it is not given.
[[nodiscard]] inline std::string labelOf(const JsonElement& json)
{
    return isGiven(json) ? json.label() : "";
}

/// Empty if it is not given. A data frame writes 87 as 87.0.
[[nodiscard]] inline std::string uicOf(const JsonElement& json)
{
    return isGiven(json) && !json.isText() ? std::to_string(json.number(999'999'999).value_or(0)) : labelOf(json);
}

/// 0 if the list is not given.
[[nodiscard]] inline std::size_t lengthOf(const JsonElement& list)
{
    return isGiven(list) ? list.length() : 0;
}

template <typename Action>
void forEach(const JsonElement& list, const Action& action)
{
    for (std::size_t i = 0, count = lengthOf(list); i < count; ++i) {
        action(list[i]);
    }
}

/// By a category such as `FREIGHT_TRAIN`.
[[nodiscard]] std::optional<TrainClass> classOfCategory(const JsonElement& category);

} // namespace raillab::railjson
