#include "raillab/core/station_route.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

constexpr auto none = std::string_view::npos;

/// `A(2)`. The station's own name may have brackets, as in `Halle(Saale)Hbf(2)`.
std::optional<LineTrack> parseLineTrack(std::string_view text)
{
    const std::size_t open = text.rfind('(');
    if (open == none || text.find(')', open) != text.size() - 1 ||
        std::ranges::count(text, '(') != std::ranges::count(text, ')')) {
        return std::nullopt;
    }
    LineTrack line{std::string(trimmed(text.substr(0, open))),
                   std::string(trimmed(text.substr(open + 1, text.size() - open - 2)))};
    return line.station.empty() || line.track.empty() ? std::nullopt : std::optional(line);
}

/// `1` or `1 - C(1)`
std::optional<StationRoute> parseWayOnward(std::string_view text)
{
    StationRoute route;
    if (text.ends_with(')')) {
        const std::size_t dash = text.find('-');
        route.to = dash == none ? std::nullopt : parseLineTrack(trimmed(text.substr(dash + 1)));
        if (!route.to) {
            return std::nullopt;
        }
        text = trimmed(text.substr(0, dash));
    }
    route.track = text;
    return text.empty() || text.find_first_of("()") != none ? std::nullopt : std::optional(route);
}

/// Station names may hold dashes too, so the track is found by the brackets: it follows the first line's closing
/// one, and reaches to the next dash.
std::optional<StationRoute> parseWay(std::string_view text)
{
    for (std::size_t close = text.find(')'); close != none; close = text.find(')', close + 1)) {
        const std::string_view rest = trimmed(text.substr(close + 1));
        const auto from = rest.starts_with('-') ? parseLineTrack(text.substr(0, close + 1)) : std::nullopt;
        if (auto route = from ? parseWayOnward(trimmed(rest.substr(1))) : std::nullopt) {
            route->from = from;
            return route;
        }
    }
    return parseWayOnward(text);
}

} // namespace

Result<StationRoute> parseStationRoute(std::string_view text)
{
    const std::string plain = withPlainDashes(text);
    const auto parts = split(plain, ';');
    auto route = parseWay(parts[0]);
    const bool hasList = parts.size() == 2 && parts[1].starts_with('(') && parts[1].ends_with(')');
    if (!route || (parts.size() > 1 && !hasList)) {
        return Refusal{
            fmt::format("\"{}\" is neither a track nor a route such as \"A(2) - 1 - C(1); (W3, W4)\"", text)};
    }
    if (hasList) {
        for (const std::string_view name : split(parts[1].substr(1, parts[1].size() - 2), ',')) {
            if (!name.empty()) {
                route->divergingSwitches.emplace_back(name);
            }
        }
    }
    return *route;
}

std::string toString(const StationRoute& route)
{
    std::string text = route.from ? fmt::format("{}({}) - ", route.from->station, route.from->track) : "";
    text += route.track;
    if (route.to) {
        text += fmt::format(" - {}({})", route.to->station, route.to->track);
    }
    if (!route.divergingSwitches.empty()) {
        text += fmt::format("; ({})", fmt::join(route.divergingSwitches, ", "));
    }
    return text;
}

} // namespace raillab
