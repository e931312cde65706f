#pragma once

#include "raillab/model/infrastructure.h"
#include "raillab/protocol/dispatch_message.h"
#include "raillab/queries/query.h"

namespace raillab::query {

[[nodiscard]] inline Json jsonOf(std::optional<LabTime> time)
{
    return time ? Json(secondsSinceMidnight(*time)) : Json();
}

[[nodiscard]] inline Json jsonOf(std::optional<Duration> time)
{
    return time ? Json(toSeconds(*time).seconds()) : Json();
}

/// To a tenth, which keeps the lines short.
[[nodiscard]] inline double rounded(double value)
{
    return std::round(value * 10) / 10;
}

/// Its station and its name, as measures have them.
[[nodiscard]] inline Json placeOf(const Infrastructure& infrastructure, ElementId id)
{
    return Json::array({infrastructure[infrastructure[id].station].code, infrastructure.nameOf(id)});
}

/// Several times faster than braces, which copy each value.
class Record {
public:
    Record& with(const char* key, Json value)
    {
        m_fields.emplace(key, std::move(value));
        return *this;
    }
    [[nodiscard]] Json done() { return std::move(m_fields); }

private:
    Json::object_t m_fields;
};

template <typename Range, typename Convert>
[[nodiscard]] Json listOf(const Range& range, Convert convert)
{
    Json list = Json::array();
    for (const auto& each : range) {
        list.push_back(convert(each));
    }
    return list;
}

[[nodiscard]] inline Json linesFor(std::span<const Message> measures)
{
    return listOf(measures, [](const Message& each) { return encode(each); });
}

} // namespace raillab::query
