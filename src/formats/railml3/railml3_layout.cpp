#include "layout/layout_formats.h"
#include "raillab/core/text.h"
#include "raillab/model/path.h"
#include "railml3/railml3.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace railml3 {
namespace {

enum class SignalRole : std::uint8_t { Main, Distant, Shunting, Unstated, Board };

/// `function` is that of its `<signalIL>`, if it has one.
SignalRole roleOf(const XmlElement& xml, std::optional<std::string_view> function)
{
    const std::string_view type = xml.text("isTrainMovementSignal", "type");
    const std::string_view stated = function && !function->empty() ? *function : type;
    if (stated == "distant" || stated == "repeater") {
        return SignalRole::Distant;
    }
    if (stated == "shunting" || stated == "barrage") {
        return SignalRole::Shunting;
    }
    const auto saysWhatItIs = [](const XmlElement& child) {
        return child.name().starts_with("is") && child.name().ends_with("Signal");
    };
    const bool isBoard = !xml.child("isTrainMovementSignal") &&
                         (std::ranges::any_of(xml.children(), saysWhatItIs) || xml.child("isStopPost") ||
                          xml.child("isMilepost") || xml.text("signalConstruction", "type") == "board");
    if (!stated.empty() && !stated.starts_with("other:")) {
        return SignalRole::Main;
    }
    return isBoard && (!function || xml.child("isSpeedSignal")) ? SignalRole::Board
           : function                                           ? SignalRole::Main
                                                                : SignalRole::Unstated;
}

class FileReader {
public:
    FileReader(const Source& source, const XmlElement& root, Diagnostics& diagnostics)
        : m_source(source), m_root(root), m_diagnostics(diagnostics), m_errors(diagnostics.errorCount()), m_index(root),
          m_net(root, m_index, m_plan, diagnostics)
    {
    }

    LayoutExport read() &&
    {
        if (m_diagnostics.errorCount() > m_errors) {
            return {{m_source.name}};
        }
        readJunctions(m_root, m_net, m_plan, m_addresses, m_diagnostics);
        readEach("bufferStop", [&](const XmlElement& each) { return readEnd(each, TrackEnd::Kind::Bumper); });
        readEach("border", [&](const XmlElement& each) { return readEnd(each, TrackEnd::Kind::OpenBorder); });
        readSignals();
        readEach("trainDetectionElement", [&](const XmlElement& each) { return put(each, AxleCounter{}, {}); });
        readEach("levelCrossingIS", [&](const XmlElement& each) {
            return put(each, Landmark{Landmark::Kind::LevelCrossing}, nameOf(each));
        });
        readEach("speedSection", [&](const XmlElement& each) { return readSpeedSection(each); });
        readEach("gradientCurve", [&](const XmlElement& each) { return readGradient(each); });
        readLineSpeed();
        readTrackNames();
        readEach("operationalPoint", [&](const XmlElement& each) { return readOperationalPoint(each); });
        for (const char* name : {"platform", "platformEdge", "stoppingPlace"}) {
            std::ranges::for_each(m_root.all(name), [&](const XmlElement& each) { readStop(each); });
        }
        if (m_diagnostics.errorCount() > m_errors) {
            return {{m_source.name}};
        }
        noteWhatIsLeftOut();
        Layout layout = withInterlocking(m_plan.assemble(m_source, m_diagnostics), m_root, m_index, m_addresses);
        findDistantSignals(layout);
        return {completed(std::move(layout), m_plan.seeds(), m_diagnostics), census()};
    }

private:
    /// `read` returns false for one that is of no use.
    template <typename Reader>
    void readEach(std::string_view name, const Reader& read)
    {
        for (const XmlElement& each : m_root.all(name)) {
            if (!read(each)) {
                m_leftOut.add(name);
            }
        }
    }

    [[nodiscard]] Census census() const
    {
        Census census{{"net_elements", m_net.size()}};
        for (const auto& [tag, name] : {std::pair("track", "tracks"),
                                        {"operationalPoint", "operational_points"},
                                        {"signalIS", "signals_and_boards"},
                                        {"trainDetectionElement", "detectors"},
                                        {"bufferStop", "buffer_stops"},
                                        {"levelCrossingIS", "level_crossings"},
                                        {"route", "routes"},
                                        {"overlap", "overlaps"}}) {
            if (const std::size_t count = m_root.all(tag).size(); count > 0) {
                census.emplace_back(name, count);
            }
        }
        return census;
    }

    void noteWhatIsLeftOut()
    {
        const std::set<std::string_view> read{"borders",        "bufferStops",
                                              "crossings",      "levelCrossingsIS",
                                              "lines",          "operationalPoints",
                                              "platforms",      "platformEdges",
                                              "signalsIS",      "speeds",
                                              "stoppingPlaces", "switchesIS",
                                              "tracks",         "trainDetectionElements"};
        for (const XmlElement& functional : m_root.all("functionalInfrastructure")) {
            for (const XmlElement& list : functional.children()) {
                for (const XmlElement& each :
                     read.contains(list.name()) ? std::vector<XmlElement>() : list.children()) {
                    m_leftOut.add(each.name());
                }
            }
        }
        for (const char* name : {"timetable", "rollingstock"}) {
            if (m_root.child(name)) {
                m_leftOut.add(name);
            }
        }
        m_leftOut.note(m_source.at(0), m_diagnostics);
    }

    /// At each of its places. One that is only given as a stretch lies in the middle of that.
    bool put(const XmlElement& xml, const Element::Kind& kind, std::string_view name)
    {
        std::vector<TrackPlan::Spot> spots;
        std::ranges::transform(m_net.spotsOf(xml), std::back_inserter(spots), &NetElements::SpotLocation::spot);
        if (spots.empty() && std::holds_alternative<Landmark>(kind)) {
            std::ranges::transform(m_net.stretchesOf(xml), std::back_inserter(spots),
                                   [](const auto& each) { return each.stretch.middle(); });
        }
        for (const TrackPlan::Spot spot : spots) {
            m_addresses[xml.text("id")] = m_plan.put(spot, kind, name, xml.place().line);
        }
        return !spots.empty();
    }

    /// A border that is no open end only parts two areas, unless the track ends there.
    bool readEnd(const XmlElement& xml, TrackEnd::Kind kind)
    {
        const auto spots = m_net.spotsOf(xml);
        if (spots.empty()) {
            return false;
        }
        TrackPlan::Spot spot = spots.front().spot;
        if (kind == TrackEnd::Kind::OpenBorder) {
            const Length end = m_plan.portNear(spot).side == Direction::Up ? m_plan.lengthOf(spot.edge) : Length();
            if (abs(end - spot.offset) > 1_m && xml.flag("isOpenEnd") != true) {
                return false;
            }
            spot.offset = end;
        }
        const auto address = m_plan.endTrack(spot, kind, nameOf(xml));
        if (address) {
            m_addresses[xml.text("id")] = *address;
        }
        return address.has_value();
    }

    /// If the interlocking lists its signals, one that it does not know ends no route.
    void readSignals()
    {
        std::map<std::string_view, std::string_view> functions;
        for (const XmlElement& each : m_root.all("signalIL")) {
            functions[each.text("refersTo", "ref")] = each.text("function");
        }
        std::set<std::string_view> parents;
        for (const XmlElement& each : m_root.all("signalIS")) {
            parents.insert(each.text("belongsToParent"));
        }
        for (const XmlElement& xml : m_root.all("signalIS")) {
            const auto function = functions.find(xml.text("id"));
            const SignalRole role =
                roleOf(xml, function == functions.end() ? std::nullopt : std::optional(function->second));
            const bool isOnlyPost =
                role == SignalRole::Unstated && parents.contains(xml.text("id")) && !xml.child("isTrainMovementSignal");
            if (xml.child("isStopPost") && role == SignalRole::Board) {
                readStop(xml);
            } else if (role == SignalRole::Board) {
                m_leftOut.add("signalIS that are boards");
            } else if (!isOnlyPost) {
                putSignal(xml, role == SignalRole::Unstated && functions.empty() ? SignalRole::Main : role);
            }
        }
    }

    void putSignal(const XmlElement& xml, SignalRole role)
    {
        const auto spots = m_net.spotsOf(xml);
        if (spots.empty() || spots.front().directions.size() > 1) {
            xml.warn(fmt::format("signal {} is left out, since it has no {}", nameOf(xml),
                                 spots.empty() ? "place on the micro level" : "one direction"));
            return;
        }
        const Direction facing = spots.front().directions.front();
        const auto parent = m_index.find(xml.text("belongsToParent"));
        const std::uint32_t address = m_addresses[xml.text("id")] =
            m_plan.put(spots.front().spot,
                       role == SignalRole::Distant
                           ? Element::Kind(DistantSignal{facing})
                           : Signal{role == SignalRole::Main ? Signal::Kind::Main : Signal::Kind::Shunting, facing},
                       nameOf(parent && !xml.child("name") ? *parent : xml), xml.place().line);
        if (role == SignalRole::Unstated) {
            m_unstated.insert(address);
        }
    }

    /// Of the signals of no stated kind, those on plain line well before a main signal are its distant signals.
    void findDistantSignals(Layout& layout) const
    {
        constexpr Length shortestWarning = 300_m;
        if (m_unstated.empty()) {
            return;
        }
        const Infrastructure infrastructure(layout);
        std::size_t distant = 0;
        for (const std::uint32_t address : m_unstated) {
            const ElementId id = infrastructure.findAddress<Signal>(address).value();
            const Heading at = infrastructure.facing(id);
            const auto protects = [&](const Element& each) {
                const auto* toe = each.as<Switch>();
                return toe != nullptr && std::ranges::any_of(toe->flank, [&](const FlankProtection& flank) {
                           return std::ranges::count(flank.signalsAtStop, id) > 0;
                       });
            };
            if (const auto way = wayToSignal(infrastructure, at);
                way && way->back().at >= shortestWarning && std::ranges::none_of(layout.elements, protects)) {
                layout.elements[id].kind = DistantSignal{at.direction};
                ++distant;
            }
        }
        m_diagnostics.note(m_source.at(0),
                           fmt::format("signals of no stated kind that the interlocking does not list, which are "
                                       "taken for distant signals: {}; for shunting signals: {}",
                                       distant, m_unstated.size() - distant));
    }

    bool readSpeedSection(const XmlElement& xml)
    {
        const double speed = xml.number("maxSpeed", {0, 1000}).value_or(0);
        const auto stretches = speed >= 1 ? m_net.stretchesOf(xml) : std::vector<NetElements::LinearLocation>();
        for (const auto& [stretch, directions] : stretches) {
            for (const Direction facing : directions) {
                m_plan.limitSpeed(stretch, facing, kmh(speed));
            }
        }
        return !stretches.empty();
    }

    bool readGradient(const XmlElement& xml)
    {
        const auto gradient = xml.number("gradient", {-200, 200});
        const auto stretches = gradient ? m_net.stretchesOf(xml) : std::vector<NetElements::LinearLocation>();
        for (const auto& [stretch, directions] : stretches) {
            m_plan.addSlope(stretch, *gradient / (directions.front() == Direction::Up ? 1000 : -1000));
        }
        return !stretches.empty();
    }

    void readLineSpeed()
    {
        double highest = 0;
        for (const XmlElement& each : m_root.all("linePerformance")) {
            highest = std::max(highest, each.number("maxSpeed", {0, 1000}).value_or(0));
        }
        if (highest >= 1) {
            m_plan.setLineSpeed(kmh(highest));
        }
    }

    /// A number is a short name, or the last word of one such as `Track 2a`.
    void readTrackNames()
    {
        constexpr std::size_t longestNumber = 4;
        for (const XmlElement& track : m_root.all("track")) {
            const std::string_view number = split(track.text("name", "name"), ' ').back();
            const bool isNumber = number.size() <= longestNumber &&
                                  (number == track.text("name", "name") || parseCount(number.substr(0, 1)));
            for (const auto& location : m_net.stretchesOf(track)) {
                m_tracks[location.stretch.edge] = {std::string(isNumber ? number : ""), track.text("id")};
            }
        }
    }

    void addStationTrack(std::optional<StationId> station, TrackPlan::Spot spot)
    {
        const auto& [number, id] = m_tracks[spot.edge];
        m_plan.addStationTrack(station, spot, number, id);
    }

    /// The middles of its platform edges and stopping places, or else its own places, or else the middle of the longest
    /// track that it has.
    [[nodiscard]] std::vector<TrackPlan::Spot> tracksOf(const XmlElement& point) const
    {
        std::vector<TrackPlan::Spot> spots;
        const auto add = [&](const XmlElement& xml) {
            const auto stretches = m_net.stretchesOf(xml);
            std::ranges::transform(stretches, std::back_inserter(spots),
                                   [](const auto& each) { return each.stretch.middle(); });
        };
        const auto owned = [&](const XmlElement& owner, std::string_view name) {
            std::vector<XmlElement> found;
            for (const std::string_view id : refsOf(owner, name)) {
                if (const auto xml = m_index.find(id)) {
                    found.push_back(*xml);
                }
            }
            return found;
        };
        for (const XmlElement& platform : owned(point, "ownsPlatform")) {
            const auto edges = owned(platform, "ownsPlatformEdge");
            std::ranges::for_each(edges.empty() ? std::vector{platform} : edges, add);
        }
        if (spots.empty()) {
            std::ranges::transform(m_net.spotsOf(point), std::back_inserter(spots), &NetElements::SpotLocation::spot);
        }
        spots = spots.empty() ? m_net.spotsWithinParts(point) : spots;
        if (spots.empty()) {
            add(point);
            std::ranges::for_each(owned(point, "ownsTrack"), add);
            // The rest of its area is mostly switches, and goes to the station by being near.
            std::ranges::stable_sort(spots, std::greater(),
                                     [&](TrackPlan::Spot each) { return m_plan.lengthOf(each.edge); });
            spots.resize(std::min<std::size_t>(spots.size(), 1));
        }
        return spots;
    }

    bool readOperationalPoint(const XmlElement& xml)
    {
        constexpr std::size_t longestCode = 8;
        auto spots = tracksOf(xml);
        std::erase_if(spots, [&](TrackPlan::Spot each) { return !m_taken.emplace(each.edge, each.offset).second; });
        if (spots.empty()) {
            return false;
        }
        const std::string_view entry = xml.text("designator", "entry");
        const StationId station = m_plan.addStation(
            {std::string(entry.empty() || entry.size() > longestCode ? nameOf(xml) : entry), std::string(nameOf(xml))});
        std::ranges::for_each(spots, [&](TrackPlan::Spot spot) { addStationTrack(station, spot); });
        return true;
    }

    /// A platform with edges of its own may lie between tracks, and tells nothing itself.
    void readStop(const XmlElement& xml)
    {
        const auto stop = [&](TrackPlan::Spot spot, Direction facing) {
            m_plan.put(spot, StoppingPosition{facing, Traffic::Passenger}, xml.text("name", "name"), xml.place().line);
        };
        if (xml.is("stoppingPlace") || xml.is("signalIS")) {
            for (const auto& [spot, directions] : m_net.spotsOf(xml)) {
                for (const Direction facing : directions) {
                    stop(spot, facing);
                }
            }
        } else if (!xml.child("ownsPlatformEdge")) {
            for (const auto& [stretch, directions] : m_net.stretchesOf(xml)) {
                stop({stretch.edge, stretch.from}, Direction::Down);
                stop({stretch.edge, stretch.to}, Direction::Up);
                addStationTrack(std::nullopt, stretch.middle());
            }
        }
    }

    const Source& m_source;
    XmlElement m_root;
    Diagnostics& m_diagnostics;
    std::size_t m_errors; ///< Before this file.
    Index m_index;
    TrackPlan m_plan;
    NetElements m_net;
    Addresses m_addresses;
    std::map<TrackPlan::EdgeId, std::pair<std::string, std::string_view>> m_tracks; ///< Number and id.
    std::set<std::pair<TrackPlan::EdgeId, Length>> m_taken;                         ///< By an operational point.
    std::set<std::uint32_t> m_unstated;
    LeftOut m_leftOut;
};

} // namespace
} // namespace railml3

LayoutExport readRailml3Layout(const Source& source, const XmlElement& root, Diagnostics& diagnostics)
{
    return railml3::FileReader(source, root, diagnostics).read();
}

} // namespace raillab
