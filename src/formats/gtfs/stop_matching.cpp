#include "gtfs/stop_matching.h"

#include "osm/location_index.h"
#include "raillab/core/text.h"

namespace raillab {
namespace {

constexpr Length farthestNamesake = 3000_m;

struct MatchedStation {
    std::string name;
    std::optional<Location> location;
};

std::optional<Length> misfitOf(const std::string& name, Location location, const MatchedStation& station)
{
    const Length distance = distanceBetween(location, *station.location);
    const bool isAlike = name.find(station.name) != std::string::npos || station.name.find(name) != std::string::npos;
    const auto [farthest, surcharge] = name == station.name ? std::pair(farthestNamesake, 0_m)
                                       : isAlike            ? std::pair(1000_m, 300_m)
                                                            : std::pair(250_m, 600_m);
    return distance <= farthest ? std::optional(distance + surcharge) : std::nullopt;
}

} // namespace

std::string plainStationName(std::string_view name)
{
    std::string text = folded(name);
    for (const auto& [written, plain] :
         {std::pair("ä", "ae"), {"ö", "oe"}, {"ü", "ue"}, {"ß", "ss"}, {"hauptbahnhof", "hbf"}}) {
        text = replaced(text, written, plain);
    }
    const auto isMark = [](char each) { return static_cast<unsigned char>(each) < 0x80 && std::isalnum(each) == 0; };
    std::ranges::replace_if(text, isMark, ' ');
    std::string plain;
    for (const std::string_view word : split(text, ' ')) {
        plain += word == "bahnhof" || word == "bf" || word == "station" || word == "gare" ? "" : word;
    }
    return plain.empty() ? text : plain;
}

std::vector<std::optional<StopMatch>> matchStops(std::span<const TimetableStop> stops,
                                                 const Infrastructure& infrastructure)
{
    Table<StationId, MatchedStation> stations;
    LocationIndex index(farthestNamesake);
    std::multimap<std::string, StationId> byName;
    for (const StationId id : infrastructure.stations().ids()) {
        stations.add({plainStationName(infrastructure[id].name), infrastructure.locationOf(id)});
        if (infrastructure[id].fiddleYard) {
            continue;
        }
        byName.emplace(stations[id].name, id);
        byName.emplace(plainStationName(infrastructure[id].code), id);
        if (stations[id].location) {
            index.add(*stations[id].location, id.index());
        }
    }
    std::vector<std::optional<StopMatch>> matches;
    for (const TimetableStop& stop : stops) {
        const std::string name = plainStationName(stop.name);
        auto& best = matches.emplace_back();
        for (const std::size_t each : stop.location ? index.near(*stop.location) : std::vector<std::size_t>()) {
            const auto misfit = misfitOf(name, *stop.location, stations[StationId(each)]);
            best = misfit && (!best || *misfit < best->misfit) ? StopMatch{StationId(each), *misfit} : best;
        }
        if (const auto named = byName.find(name);
            !best && named != byName.end() && (!stop.location || !stations[named->second].location)) {
            best = {named->second};
        }
    }
    return matches;
}

} // namespace raillab
