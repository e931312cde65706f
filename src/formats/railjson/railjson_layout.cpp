#include "layout/layout_formats.h"
#include "layout/track_plan.h"
#include "railjson/railjson.h"
#include "railjson/railjson_fields.h"
#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace railjson {
namespace {

constexpr double longestTrackMetres = 1e7;

/// Between two ports of a type of switch.
struct Link {
    std::string from;
    std::string to;
    bool isStraight = false;
};

/// Neither of the ports B1 and B2 of a switch is the straight one by rule.
std::map<std::string, std::vector<Link>> builtInSwitchTypes()
{
    const Link first{"A1", "B1", true};
    const Link second{"A2", "B2", true};
    return {{"link", {{"A", "B"}}},
            {"point_switch", {{"A", "B1"}, {"A", "B2"}}},
            {"crossing", {first, second}},
            {"single_slip_switch", {first, second, {"A1", "B2"}}},
            {"double_slip_switch", {first, second, {"A1", "B2"}, {"A2", "B1"}}}};
}

/// The drawn line is seldom as long as the track, so it is stretched evenly.
Shape readLineString(const JsonElement& geo, Length length)
{
    Shape shape;
    forEach(geo["coordinates"], [&](const JsonElement& point) {
        const Location location{point[1].real(-90, 90).value_or(0), point[0].real(-180, 180).value_or(0)};
        if (shape.empty() || location != shape.back().location) {
            shape.push_back(
                {shape.empty() ? Length() : shape.back().offset + distanceBetween(shape.back().location, location),
                 location});
        }
    });
    const Length drawn = shape.empty() ? Length() : shape.back().offset;
    if (drawn == Length()) {
        return {};
    }
    std::ranges::for_each(shape, [&](ShapePoint& point) { point.offset = length * (point.offset / drawn); });
    return shape;
}

/// The index of the element's text among the words.
std::size_t choiceOf(const JsonElement& json, std::initializer_list<std::string_view> words)
{
    const auto text = json.text();
    const auto* found = std::ranges::find(words, text.value_or(""));
    if (text && found == words.end()) {
        json.reject(fmt::format("is \"{}\", but must be {}", shortened(*text, 40), fmt::join(words, " or ")));
    }
    return found == words.end() ? 0 : static_cast<std::size_t>(found - words.begin());
}

std::string nameOfObject(const JsonElement& json)
{
    const std::string label = labelOf(json["extensions"]["sncf"]["label"]);
    return label.empty() ? json["id"].label() : label;
}

class InfrastructureReader {
public:
    InfrastructureReader(const Source& source, Diagnostics& diagnostics)
        : m_source(source), m_diagnostics(diagnostics), m_file(source, diagnostics), m_root(m_file)
    {
        if (!m_file.isSound() || !checkVersion() || m_root["track_sections"].length(1) == 0) {
            return;
        }
        forEach(m_root["track_sections"], [&](const JsonElement& each) { readTrack(each); });
        readSwitchTypes();
        forEach(m_root["switches"], [&](const JsonElement& each) { readSwitch(each); });
        forEach(m_root["buffer_stops"], [&](const JsonElement& each) { readBufferStop(each); });
        forEach(m_root["signals"], [&](const JsonElement& each) { readSignal(each); });
        forEach(m_root["detectors"], [&](const JsonElement& each) { put(each, AxleCounter{}); });
        forEach(m_root["speed_sections"], [&](const JsonElement& each) { readSpeedSection(each); });
        forEach(m_root["level_crossings"], [&](const JsonElement& each) {
            const std::string name = labelOf(either(each["name"], each["id"]));
            forEach(each["parts"],
                    [&](const JsonElement& part) { put(part, Landmark{Landmark::Kind::LevelCrossing}, name); });
        });
        readOperationalPoints();
    }

    [[nodiscard]] const RailJsonPlaces& places() const { return m_places; }

    LayoutExport finish()
    {
        if (!m_file.isSound()) {
            return {{m_source.name}};
        }
        Census census{{"tracks", m_edges.size()}, {"track_m", std::lround(m_length.metres())}};
        for (const char* list : {"operational_points", "detectors", "buffer_stops", "level_crossings"}) {
            m_counts[list] = lengthOf(m_root[list]);
        }
        std::ranges::copy_if(m_counts, std::back_inserter(census), [](const auto& each) { return each.second > 0; });
        for (const char* list : {"routes", "electrifications", "neutral_sections"}) {
            forEach(m_root[list], [&](const JsonElement& /*each*/) { m_leftOut.add(list); });
        }
        m_leftOut.note(m_source.at(0), m_diagnostics);
        return {completed(m_plan.assemble(m_source, m_diagnostics), m_plan.seeds(), m_diagnostics,
                          StationTracks::AreAllListed),
                census};
    }

private:
    /// Earlier versions join their tracks in another way.
    bool checkVersion()
    {
        const std::string version = labelOf(m_root["version"]);
        const auto parts = split(version, '.');
        const bool isOld =
            parts.size() > 1 && std::pair(parseCount(parts[0]).value_or(3), parseCount(parts[1]).value_or(4)) <
                                    std::pair<std::uint32_t, std::uint32_t>(3, 4);
        if (isOld) {
            m_root["version"].reject(fmt::format("is {}, but RailLab reads RailJSON from 3.4 on", version));
        }
        return !isOld;
    }

    std::optional<TrackPlan::EdgeId> edgeOf(const JsonElement& json) const
    {
        const auto id = json["track"].text();
        const auto found = m_edges.find(id.value_or(""));
        if (id && found == m_edges.end()) {
            json["track"].reject(fmt::format("is \"{}\", but there is no such track section", shortened(*id, 40)));
        }
        return found == m_edges.end() ? std::nullopt : std::optional(found->second);
    }

    /// Exports round an offset at the end of a track to a little beyond it.
    Length offsetOn(TrackPlan::EdgeId edge, const JsonElement& json) const
    {
        const Length length = m_plan.lengthOf(edge);
        const Length offset = metres(json.real(-1, longestTrackMetres).value_or(0));
        if (offset > length + 1_m) {
            json.reject(fmt::format("is {}, but its track section is {} m long", offset.metres(), length.metres()));
        }
        return std::clamp(offset, Length(), length);
    }

    std::optional<TrackPlan::Spot> spotOf(const JsonElement& json) const
    {
        const auto edge = edgeOf(json);
        return edge ? std::optional(TrackPlan::Spot{*edge, offsetOn(*edge, json["position"])}) : std::nullopt;
    }

    TrackPlan::Stretch stretchOn(TrackPlan::EdgeId edge, const JsonElement& json) const
    {
        const auto [from, to] = std::minmax({offsetOn(edge, json["begin"]), offsetOn(edge, json["end"])});
        return {edge, from, to};
    }

    void put(const JsonElement& json, const Element::Kind& kind, std::string_view name = {})
    {
        if (const auto spot = spotOf(json)) {
            m_plan.put(*spot, kind, name);
        }
    }

    void readTrack(const JsonElement& json)
    {
        const std::string id = json["id"].label();
        const Length length = metres(json["length"].real(0, longestTrackMetres).value_or(longestTrackMetres));
        const auto edge = m_plan.addEdge(length, readLineString(json["geo"], length));
        if (!m_edges.emplace(id, edge).second) {
            json.reject(fmt::format("has the id \"{}\" of an earlier track section", id));
        }
        m_length += length;
        m_places.tracks[id] = {};
        m_trackNames[id] = labelOf(json["extensions"]["sncf"]["track_name"]);
        forEach(json["slopes"], [&](const JsonElement& slope) {
            m_plan.addSlope(stretchOn(edge, slope), slope["gradient"].real(-200, 200).value_or(0) / 1000);
        });
        forEach(json["curves"], [&](const JsonElement& /*each*/) { m_leftOut.add("curves"); });
    }

    void readSwitchTypes()
    {
        const JsonElement types = m_root["extended_switch_types"];
        for (std::size_t i = 0, count = lengthOf(types); i < count; ++i) {
            const JsonElement type = types[i];
            const JsonElement groups = type["groups"];
            auto& links = m_switchTypes[type["id"].label()] = {};
            if (!groups.exists()) {
                groups.reject("is missing");
                continue;
            }
            for (const auto& group : m_file.root()["extended_switch_types"][i]["groups"].items()) {
                const JsonElement together = groups[group.key()];
                // Two ways that are open at once are the straight tracks of a crossing.
                forEach(together, [&](const JsonElement& link) {
                    links.push_back({link["src"].label(), link["dst"].label(), together.length() > 1});
                });
            }
        }
    }

    std::optional<TrackPlan::Port> readPort(const JsonElement& json)
    {
        if (!json.exists()) {
            json.reject("is missing");
            return std::nullopt;
        }
        const auto edge = edgeOf(json);
        const Direction side = choiceOf(json["endpoint"], {"BEGIN", "END"}) == 0 ? Direction::Down : Direction::Up;
        if (edge && !m_joined.insert({*edge, side}).second) {
            json.reject("is an end of track that another port has already");
        }
        return edge ? std::optional(TrackPlan::Port{*edge, side}) : std::nullopt;
    }

    void readSwitch(const JsonElement& json)
    {
        const std::string name = json["switch_type"].label();
        const auto type = m_switchTypes.find(name);
        if (type == m_switchTypes.end()) {
            json["switch_type"].reject(fmt::format("is \"{}\", but must be one of {}", shortened(name, 40),
                                                   fmt::join(m_switchTypes | std::views::keys, ", ")));
            return;
        }
        for (const auto& [known, plural] : {std::pair("link", "links"),
                                            {"crossing", "plain_crossings"},
                                            {"single_slip_switch", "single_slips"},
                                            {"double_slip_switch", "double_slips"}}) {
            m_counts[plural] += name == known ? 1U : 0U;
        }
        std::map<std::string, std::optional<TrackPlan::Port>> ports;
        const auto portNamed = [&](const std::string& port) {
            return ports.contains(port) ? ports[port] : ports[port] = readPort(json["ports"][port]);
        };
        TrackPlan::Junction junction{nameOfObject(json)};
        for (const Link& link : type->second) {
            const auto from = portNamed(link.from);
            if (const auto to = portNamed(link.to); from && to) {
                junction.passages.push_back({{*from, *to}, link.isStraight});
            }
        }
        m_plan.addJunction(std::move(junction));
    }

    void readBufferStop(const JsonElement& json)
    {
        if (const auto spot = spotOf(json);
            spot && !m_plan.endTrack(*spot, TrackEnd::Kind::Bumper, nameOfObject(json))) {
            m_diagnostics.warn(m_source.at(0), fmt::format("buffer stop {} is left out, since its track goes on at "
                                                           "both ends",
                                                           json["id"].label()));
        }
    }

    /// Every signal ends a block, but for those that their signalling system calls distant.
    void readSignal(const JsonElement& json)
    {
        const Direction facing =
            choiceOf(json["direction"], {"START_TO_STOP", "STOP_TO_START"}) == 0 ? Direction::Up : Direction::Down;
        const JsonElement systems = json["logical_signals"];
        bool isDistant = lengthOf(systems) > 0;
        forEach(systems, [&](const JsonElement& system) {
            const JsonElement settings = system["settings"];
            isDistant = isDistant && settings["distant"].isText() && settings["distant"].label() == "true";
        });
        if (isDistant) {
            put(json, DistantSignal{facing}, nameOfObject(json));
        } else if (const auto spot = spotOf(json)) {
            m_places.tracks[json["track"].label()].signals[spot->offset] =
                m_plan.put(*spot, Signal{Signal::Kind::Main, facing}, nameOfObject(json));
        }
    }

    void readSpeedSection(const JsonElement& json)
    {
        if (m_file.isSound() && !isGiven(json["speed_limit"])) {
            m_leftOut.add("speed_sections only for tagged trains");
        } else if (lengthOf(json["on_routes"]) > 0) {
            m_leftOut.add("speed_sections only for some routes");
        } else if (isGiven(json["speed_limit"])) {
            const Speed speed = Speed::fromSi(json["speed_limit"].real(0.3, 275).value_or(1));
            forEach(json["track_ranges"], [&](const JsonElement& range) { readSpeedRange(range, speed); });
        }
    }

    void readSpeedRange(const JsonElement& json, Speed speed)
    {
        const auto edge = edgeOf(json);
        if (!edge) {
            return;
        }
        const TrackPlan::Stretch stretch = stretchOn(*edge, json);
        const std::size_t way = choiceOf(json["applicable_directions"], {"BOTH", "START_TO_STOP", "STOP_TO_START"});
        if (way != 2) {
            m_plan.limitSpeed(stretch, Direction::Up, speed);
        }
        if (way != 1) {
            m_plan.limitSpeed(stretch, Direction::Down, speed);
        }
    }

    void readOperationalPoints()
    {
        const JsonElement list = m_root["operational_points"];
        std::map<std::string, int> uses;
        forEach(list, [&](const JsonElement& json) {
            const JsonElement extensions = json["extensions"];
            const auto& point = m_places.points.emplace_back(RailJsonPlaces::OperationalPoint{
                json["id"].label(), uicOf(either(json["uic"], extensions["identifier"]["uic"])),
                labelOf(either(json["main_code"], extensions["sncf"]["trigram"])),
                labelOf(either(json["secondary_code"], extensions["sncf"]["ch"]))});
            ++uses[point.trigram];
            ++uses[point.trigram + ' ' + point.secondaryCode];
        });
        for (std::size_t i = 0; i < m_places.points.size(); ++i) {
            auto& point = m_places.points[i];
            const JsonElement json = list[i];
            const std::string both = point.trigram + ' ' + point.secondaryCode;
            const std::string name = labelOf(either(json["name"], json["extensions"]["identifier"]["name"]));
            Station station{.name = name.empty() ? point.id : name};
            station.code = point.trigram.empty() || uses[both] > 1 ? station.name
                           : uses[point.trigram] > 1               ? both
                                                                   : point.trigram;
            point.station = readParts(json["parts"], station);
        }
    }

    /// The station that lies at one of the parts already. A big one has several operational points in one place.
    std::optional<StationId> stationAt(const JsonElement& parts) const
    {
        constexpr Length samePlace = 100_m;
        std::optional<StationId> station;
        forEach(parts, [&](const JsonElement& part) {
            const auto spot = spotOf(part);
            if (!spot) {
                return;
            }
            const auto near = m_parts.lower_bound({spot->edge, spot->offset - samePlace});
            if (near != m_parts.end() && near->first <= std::pair(spot->edge, spot->offset + samePlace)) {
                station = near->second;
            }
        });
        return station;
    }

    /// Returns the code of the station.
    std::string readParts(const JsonElement& parts, const Station& station)
    {
        constexpr std::size_t longestNumber = 6;
        const auto earlier = stationAt(parts);
        if (lengthOf(parts) == 0 || !m_file.isSound()) {
            m_leftOut.add("operational_points without parts");
            return {};
        }
        const StationId id = earlier ? *earlier : m_plan.addStation(station);
        const auto numberOf = [&](const JsonElement& part) {
            return isGiven(part["local_track_name"]) ? part["local_track_name"].label()
                                                     : m_trackNames[part["track"].label()];
        };
        std::map<std::string, int> uses;
        forEach(parts, [&](const JsonElement& part) { ++uses[numberOf(part)]; });
        forEach(parts, [&](const JsonElement& part) {
            const TrackPlan::Spot spot = spotOf(part).value_or(TrackPlan::Spot());
            const std::string track = part["track"].label();
            const std::string number = numberOf(part);
            m_plan.addStationTrack(id, spot, uses[number] == 1 && number.size() <= longestNumber ? number : "", track);
            m_parts.try_emplace({spot.edge, spot.offset}, id);
            m_places.tracks[track].stations[spot.offset] = m_plan[id].code;
        });
        return m_plan[id].code;
    }

    const Source& m_source;
    Diagnostics& m_diagnostics;
    JsonFile m_file;
    JsonElement m_root;
    TrackPlan m_plan;
    RailJsonPlaces m_places;
    std::map<std::string, TrackPlan::EdgeId> m_edges;
    std::map<std::string, std::string> m_trackNames;
    std::map<std::string, std::vector<Link>> m_switchTypes = builtInSwitchTypes();
    std::set<TrackPlan::Port> m_joined;
    std::map<std::pair<TrackPlan::EdgeId, Length>, StationId> m_parts;
    std::map<std::string, std::size_t> m_counts;
    Length m_length;
    LeftOut m_leftOut;
};

} // namespace
} // namespace railjson

LayoutExport readRailJsonLayout(const Source& source, Diagnostics& diagnostics)
{
    return railjson::InfrastructureReader(source, diagnostics).finish();
}

RailJsonPlaces readRailJsonPlaces(const Source& infrastructure)
{
    Diagnostics repeated;
    return railjson::InfrastructureReader(infrastructure, repeated).places();
}

} // namespace raillab
