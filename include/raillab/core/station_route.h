#pragma once

#include "raillab/core/result.h"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace raillab {

/// A track of the line to a neighbouring station.
struct LineTrack {
    std::string station;
    std::string track;

    friend auto operator<=>(const LineTrack&, const LineTrack&) = default;
};

/// A way through a station as timetables and dispatchers write it: `A(2) - 1 - C(1); (W3, W4)`.
/// What it leaves open is for the route search to choose.
struct StationRoute {
    std::optional<LineTrack> from;
    std::string track;
    std::optional<LineTrack> to;
    std::vector<std::string> divergingSwitches;

    friend bool operator==(const StationRoute&, const StationRoute&) = default;
};

/// Accepts any dash and blanks anywhere. Either line, or both, may be missing.
[[nodiscard]] Result<StationRoute> parseStationRoute(std::string_view text);
[[nodiscard]] std::string toString(const StationRoute& route);

} // namespace raillab
