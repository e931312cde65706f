#include "layout/layout_elements.h"
#include "layout/layout_formats.h"
#include "raillab/core/text.h"
#include "railml/railml.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace raillab {
namespace {

constexpr Bounds anyPosition{-1e8, 1e8};

std::vector<Direction> directionsOf(const XmlElement& xml)
{
    const std::string dir = folded(xml.text("dir"));
    return dir == "up"     ? std::vector{Direction::Up}
           : dir == "down" ? std::vector{Direction::Down}
                           : std::vector{Direction::Up, Direction::Down};
}

/// A track, and where things lie on it.
class RailmlTrack {
public:
    explicit RailmlTrack(const XmlElement& xml) : m_xml(xml), m_topology(xml.child("trackTopology").value_or(xml))
    {
        const auto begin = m_topology.child("trackBegin");
        const auto end = m_topology.child("trackEnd");
        if (!begin || !end || !end->require({"pos"})) {
            xml.error("<track> needs a <trackBegin> and a <trackEnd> with its pos");
            return;
        }
        m_ends = {*begin, *end};
        m_origin = begin->number("pos", anyPosition).value_or(0);
        m_length = end->number("pos", anyPosition).value_or(m_origin) - m_origin;
        m_mileage = begin->number("absPos", anyPosition).value_or(m_origin);
        if (m_length < 0) {
            end->error("the track ends before it begins");
            m_ends.clear();
        }
    }

    [[nodiscard]] const XmlElement& xml() const { return m_xml; }
    [[nodiscard]] const XmlElement& topology() const { return m_topology; }
    /// Empty if the track is faulty.
    [[nodiscard]] const std::vector<XmlElement>& ends() const { return m_ends; }
    [[nodiscard]] Length length() const { return metres(m_length); }
    [[nodiscard]] Length mileage() const { return metres(m_mileage); }

    /// Some files give mileages as the positions of signals and detectors. It shows in those that lie beyond the end.
    void detectMileages(const std::vector<XmlElement>& elements)
    {
        const auto fit = [&](double origin) {
            return std::ranges::all_of(elements, [&](const XmlElement& each) {
                const double offset = parseNumber(each.text("pos")).value_or(origin) - origin;
                return offset >= 0 && offset <= m_length;
            });
        };
        if (!fit(m_origin) && fit(m_mileage)) {
            m_xml.warn("the positions of this track's elements fit only its absPos, and are taken as that");
            m_origin = m_mileage;
        }
    }

    [[nodiscard]] Length offsetOf(const XmlElement& element) const
    {
        element.require({"pos"});
        const double offset = element.number("pos", anyPosition).value_or(m_origin) - m_origin;
        if (offset < -1 || offset > m_length + 1) {
            element.warn(fmt::format("<{}> lies beyond its track, and is put at that end", element.name()));
        }
        return metres(std::clamp(offset, 0.0, m_length));
    }

private:
    XmlElement m_xml;
    XmlElement m_topology;
    std::vector<XmlElement> m_ends;
    double m_origin = 0;
    double m_length = 0;
    double m_mileage = 0;
};

/// Of each `<speedChange>` that applies this way. One with `vMax="end"` restores the speed before the last.
std::vector<std::pair<XmlElement, Speed>> speedsAlong(const RailmlTrack& track, std::vector<XmlElement> changes,
                                                      Direction facing)
{
    std::erase_if(changes, [&](const XmlElement& each) { return std::ranges::count(directionsOf(each), facing) == 0; });
    std::ranges::stable_sort(changes, {}, [&](const XmlElement& each) {
        return facing == Direction::Up ? track.offsetOf(each) : -track.offsetOf(each);
    });
    std::vector<std::pair<XmlElement, Speed>> speeds;
    for (const XmlElement& change : changes) {
        const Speed before = speeds.size() < 2 ? Layout().lineSpeed : speeds[speeds.size() - 2].second;
        const auto speed = parseNumber(change.text("vMax"));
        speeds.emplace_back(change, speed ? kmh(*speed) : before);
    }
    return speeds;
}

bool isSpeedChange(const XmlElement& xml)
{
    const auto speed = parseNumber(xml.text("vMax"));
    return xml.is("speedChange") &&
           (sameName(xml.text("vMax"), "end") || (speed >= anySpeedKmh.least && speed <= anySpeedKmh.most));
}

class RailmlReader {
public:
    RailmlReader(const XmlElement& root, Diagnostics& diagnostics)
        : m_diagnostics(diagnostics), m_editor({}), m_ocps(ocpsOf(root))
    {
    }

    void readTrack(const XmlElement& xml)
    {
        RailmlTrack track(xml);
        if (track.ends().empty()) {
            return;
        }
        cut(track);
        std::vector<XmlElement> elements = track.topology().listed("crossSections", "crossSection");
        for (const std::string_view group : {"trackElements", "ocsElements"}) {
            for (const XmlElement& list : xml.child(group) ? xml.child(group)->children() : std::vector<XmlElement>()) {
                std::ranges::copy(list.children(), std::back_inserter(elements));
            }
        }
        track.detectMileages(elements);
        std::vector<std::pair<Length, double>> slopes;
        std::vector<XmlElement> speedChanges;
        for (const XmlElement& element : elements) {
            if (element.is("gradientChange")) {
                slopes.emplace_back(track.offsetOf(element), element.number("slope", {-200, 200}).value_or(0) / 1000);
            } else if (isSpeedChange(element)) {
                speedChanges.push_back(element);
            } else if (!readElement(track, element)) {
                m_leftOut.add(element.name());
            }
        }
        for (const Direction facing : {Direction::Up, Direction::Down}) {
            for (const auto& [change, speed] : speedsAlong(track, speedChanges, facing)) {
                put(change, track.offsetOf(change), SpeedSign{facing, speed});
            }
        }
        for (const XmlElement& end : track.ends()) {
            if (const auto node = end.child("macroscopicNode")) {
                tie(track, *node, &end == &track.ends().front() ? Length() : track.length());
            }
        }
        std::ranges::sort(slopes);
        double before = 0;
        for (const auto& [offset, slope] : slopes) {
            put(xml, offset, Gradient{{slope, -std::exchange(before, slope)}});
        }
        if (before != 0) {
            put(xml, track.length(), Gradient{{before, -before}});
        }
    }

    LayoutExport finish(const Source& source, std::size_t errors, std::size_t tracks) &&
    {
        connect();
        ensureStation(m_editor.stations(), source, "an <ocp>", m_diagnostics);
        if (m_diagnostics.errorCount() > errors) {
            return {{source.name, m_editor.stations()}};
        }
        nameSignalsAndSwitches();
        m_editor.fuseSections();
        Layout layout = std::move(m_editor).finish();
        layout.file = source.name;
        m_leftOut.note(source.at(0), m_diagnostics);
        return {completed(std::move(layout), m_seeds, m_diagnostics), {{"tracks", tracks}, {"detectors", m_detectors}}};
    }

private:
    struct Port {
        XmlElement xml;
        ElementId end;
    };

    /// Into a section between each two switches or crossings.
    void cut(const RailmlTrack& track)
    {
        struct Cut {
            Length offset;
            XmlElement xml;
            std::vector<XmlElement> connections;
        };
        std::vector<Cut> cuts;
        for (const XmlElement& xml : track.topology().listed("connections", "switch")) {
            for (const XmlElement& connection : xml.all("connection")) { // A three-way switch has two.
                cuts.push_back({track.offsetOf(xml), xml, {connection}});
            }
        }
        for (const XmlElement& xml : track.topology().listed("connections", "crossing")) {
            if (const auto connections = xml.all("connection"); connections.size() == 2) {
                cuts.push_back({track.offsetOf(xml), xml, connections});
            } else {
                xml.warn("a <crossing> without exactly two connections is left out");
            }
        }
        std::ranges::stable_sort(cuts, {}, &Cut::offset);
        m_pieces.clear();
        ElementId before;
        for (std::size_t i = 0; i <= cuts.size(); ++i) {
            const Length from = i > 0 ? cuts[i - 1].offset : Length();
            const Length to = i < cuts.size() ? cuts[i].offset : track.length();
            const auto [first, last] =
                piece(i > 0 ? cuts[i - 1].xml : track.ends()[0], to - from, track.mileage() + from);
            m_pieces.emplace_back(from, m_editor[first].section);
            if (i == 0) {
                readEnd(track.ends()[0], first);
            } else if (cuts[i - 1].connections.size() == 1) {
                readSwitch(cuts[i - 1].xml, cuts[i - 1].connections[0], before, first);
            } else {
                readCrossing(cuts[i - 1].xml, cuts[i - 1].connections, before, first);
            }
            before = last;
        }
        readEnd(track.ends()[1], before);
    }

    std::array<ElementId, 2> piece(const XmlElement& xml, Length length = {}, Length mileage = {})
    {
        const int line = xml.place().line;
        return m_editor.addSection({}, {.address = ++m_address, .line = line},
                                   {.address = ++m_address, .offset = length, .line = line}, mileage);
    }

    /// A section without length that ends in the connection. Returns its other end.
    ElementId stub(const XmlElement& connection)
    {
        const auto [inner, outer] = piece(connection);
        addPort(connection, outer);
        return inner;
    }

    void addPort(const XmlElement& xml, ElementId end)
    {
        // One that refers to nothing may be referred to, and one without an id may refer to another.
        const std::string id =
            xml.text("id").empty() ? fmt::format("without an id, no. {}", m_ports.size()) : std::string(xml.text("id"));
        if (!m_ports.try_emplace(id, Port{xml, end}).second) {
            xml.error(fmt::format("there is already a connection {}", xml.text("id")));
        }
    }

    void readEnd(const XmlElement& xml, ElementId end)
    {
        if (const auto connection = xml.child("connection")) {
            addPort(*connection, end);
            return;
        }
        m_editor[end].kind = TrackEnd{xml.child("bufferStop") ? TrackEnd::Kind::Bumper : TrackEnd::Kind::OpenBorder};
        const auto open = xml.child("openEnd");
        if (open) {
            m_editor[end].name = open->firstOf({"name", "id"});
        }
        for (const std::string_view id : {xml.text("id"), open ? open->text("id") : ""}) {
            if (!id.empty() && !xml.child("bufferStop")) {
                m_bareEnds.try_emplace(std::string(id), end);
            }
        }
    }

    void readSwitch(const XmlElement& xml, const XmlElement& connection, ElementId before, ElementId after)
    {
        const std::string_view orientation = connection.text("orientation");
        const bool isIncoming =
            orientation.empty() ? sameName(xml.text("dir"), "down") : sameName(orientation, "incoming");
        const ElementId toe = isIncoming ? after : before;
        std::array legs{isIncoming ? before : after, stub(connection)};
        std::string_view side = connection.text("course");
        if (sameName(side, "straight")) {
            std::swap(legs[0], legs[1]);
            side = xml.text("trackContinueCourse");
        }
        const double speed = connection.number("maxSpeed", {0, 1000}).value_or(0);
        m_editor.makeSwitch(toe, legs, speed >= 1 ? kmh(speed) : usualDivergingSpeed,
                            side.empty() ? std::nullopt : std::optional(sameName(side, "right")));
        m_named.emplace_back(toe, xml);
    }

    void readCrossing(const XmlElement& xml, std::vector<XmlElement> connections, ElementId before, ElementId after)
    {
        if (sameName(connections[0].text("orientation"), "outgoing")) {
            std::swap(connections[0], connections[1]);
        }
        const bool isDouble = sameName(xml.text("type"), "doubleSwitchCrossing");
        const bool isSingle = sameName(xml.text("type"), "simpleSwitchCrossing");
        if (isSingle) {
            m_diagnostics.note(xml.place(),
                               "this single slip is taken to lead from its track to its outgoing connection");
        }
        m_editor.makeCrossing({std::string(xml.firstOf({"name", "code", "id"})),
                               {before, stub(connections[0])},
                               {after, stub(connections[1])},
                               {isDouble || isSingle, isDouble},
                               usualDivergingSpeed});
    }

    /// At a switch, what applies up the track lies before it.
    ElementId put(const XmlElement& xml, Length offset, Element::Kind kind)
    {
        Element element{.kind = std::move(kind), .address = ++m_address, .line = xml.place().line};
        const auto first = &std::pair<Length, SectionId>::first;
        const auto next = facingOf(element) == Direction::Up && !element.is<SpeedSign>()
                              ? std::ranges::lower_bound(m_pieces, offset, {}, first)
                              : std::ranges::upper_bound(m_pieces, offset, {}, first);
        const auto [start, section] = next == m_pieces.begin() ? *next : *std::prev(next);
        element.offset = offset - start;
        return m_editor.add(section, std::move(element));
    }

    bool readSignal(const RailmlTrack& track, const XmlElement& xml)
    {
        const std::string type = folded(xml.text("type"));
        const bool isBoard = xml.child("speed") || xml.child("milepost") || xml.child("line") || xml.child("catenary");
        const bool isMain = type == "main" || type == "combined" || (type.empty() && !isBoard);
        const bool isDistant = type == "distant" || type == "repeater";
        const auto directions = directionsOf(xml);
        if ((!isMain && !isDistant && type != "shunting") ||
            (directions.size() > 1 && !sameName(xml.text("dir"), "both"))) {
            return false;
        }
        for (const Direction facing : directions) {
            const Signal signal{isMain ? Signal::Kind::Main : Signal::Kind::Shunting, facing};
            m_named.emplace_back(
                put(xml, track.offsetOf(xml), isDistant ? Element::Kind(DistantSignal{facing}) : signal), xml);
        }
        return true;
    }

    /// Returns false if it is of no use.
    bool readElement(const RailmlTrack& track, const XmlElement& xml)
    {
        if (xml.is("signal")) {
            return readSignal(track, xml);
        }
        if (xml.is("trainDetector") || xml.is("trackCircuitBorder")) {
            put(xml, track.offsetOf(xml), AxleCounter{});
            ++m_detectors;
        } else if (xml.is("stopPost")) {
            for (const Direction facing : directionsOf(xml)) {
                put(xml, track.offsetOf(xml), StoppingPosition{facing, Traffic::Passenger});
            }
        } else if (xml.is("platformEdge")) {
            const Length from = track.offsetOf(xml);
            const Length to = std::min(from + metres(xml.number("length", {0, 1e4}).value_or(200)), track.length());
            put(xml, from, StoppingPosition{Direction::Down, Traffic::Passenger});
            put(xml, to, StoppingPosition{Direction::Up, Traffic::Passenger});
            tie(track, xml, (from + to) / 2);
        } else {
            return xml.is("crossSection") && tie(track, xml, track.offsetOf(xml));
        }
        return true;
    }

    /// Makes the track one of the element's station.
    bool tie(const RailmlTrack& track, const XmlElement& xml, Length offset)
    {
        const auto ocp = m_ocps.find(xml.text("ocpRef"));
        if (ocp == m_ocps.end()) {
            return false;
        }
        const auto [entry, isNew] = m_stations.try_emplace(folded(ocp->second.code), StationId(m_stations.size()));
        if (isNew) {
            m_editor.stations().add(ocp->second);
        }
        const std::string_view own = track.xml().firstOf({"name", "code"});
        const std::string_view number = !xml.text("ocpTrackID").empty() ? xml.text("ocpTrackID")
                                        : own.size() <= 4               ? own
                                                                        : "";
        Element& reference = m_editor[put(xml, offset, ReferencePoint{std::string(number)})];
        reference.name = track.xml().text("id");
        m_seeds[reference.address] = entry->second;
        return true;
    }

    /// Two connections that refer to each other come first. Then one that is not referred to in return is joined to
    /// what it names, if that is still free.
    void connect()
    {
        std::set<ElementId> joined;
        const auto join = [&](ElementId one, ElementId other) {
            const bool areFree = one != other && !joined.contains(one) && !joined.contains(other);
            if (areFree) {
                m_editor.join(one, other);
                joined.insert({one, other});
            }
            return areFree;
        };
        for (const auto& [id, port] : m_ports) {
            if (const auto other = m_ports.find(port.xml.text("ref"));
                other != m_ports.end() && other->second.xml.text("ref") == id) {
                join(port.end, other->second.end);
            }
        }
        for (const auto& [id, port] : m_ports) {
            const std::string_view named = port.xml.text("ref");
            const auto other = m_ports.find(named);
            const auto bare = m_bareEnds.find(named);
            if (other != m_ports.end() ? join(port.end, other->second.end)
                                       : bare != m_bareEnds.end() && join(port.end, bare->second)) {
                port.xml.warn(fmt::format("{} does not refer back to {}, but the two are joined", named, id));
            }
        }
        for (const auto& [id, port] : m_ports) {
            if (const std::string_view named = port.xml.text("ref"); !joined.contains(port.end)) {
                port.xml.warn(fmt::format("{}, so this is taken for an open end",
                                          named.empty() ? fmt::format("connection {} refers to nothing", id)
                                          : m_ports.contains(named) || m_bareEnds.contains(named)
                                              ? fmt::format("{} is joined to something else", named)
                                              : fmt::format("there is no connection {}", named)));
                m_editor[port.end].kind = TrackEnd{TrackEnd::Kind::OpenBorder};
            }
        }
    }

    /// Programs give every signal the same name, and people give every one the same id.
    void nameSignalsAndSwitches()
    {
        std::map<std::string_view, std::set<const char*>> uses; // One element may give two switches or signals.
        for (const auto& [id, xml] : m_named) {
            uses[xml.text("name")].insert(xml.text("name").data());
        }
        for (const auto& [id, xml] : m_named) {
            const bool isVague = uses[xml.text("name")].size() > m_editor.stations().size();
            m_editor[id].name = isVague ? xml.firstOf({"code", "id", "name"}) : xml.firstOf({"name", "code", "id"});
        }
    }

    Diagnostics& m_diagnostics;
    LayoutEditor m_editor;
    Ocps m_ocps;
    std::map<std::string, StationId> m_stations;
    std::map<std::uint32_t, StationId> m_seeds;
    std::map<std::string, Port, std::less<>> m_ports;
    std::map<std::string, ElementId, std::less<>> m_bareEnds; ///< Of tracks, without a connection.
    std::vector<std::pair<ElementId, XmlElement>> m_named;
    std::vector<std::pair<Length, SectionId>> m_pieces; ///< Of the track being read, by where they begin.
    std::uint32_t m_address = 0;
    std::size_t m_detectors = 0;
    LeftOut m_leftOut;
};

} // namespace

Ocps ocpsOf(const XmlElement& root)
{
    Ocps ocps;
    for (const XmlElement& ocp : root.all("ocp")) {
        const std::string_view entry = ocp.text("designator", "entry");
        const std::string_view code = ocp.firstOf({"code", "abbrevation", "abbreviation"});
        const std::string_view name = ocp.firstOf({"name", "code", "id"});
        ocps[std::string(ocp.text("id"))] = {std::string(!code.empty()    ? code
                                                         : !entry.empty() ? entry
                                                                          : name),
                                             std::string(name)};
    }
    ocps.erase("");
    return ocps;
}

LayoutExport readRailmlLayout(const Source& source, const XmlFile& file, Diagnostics& diagnostics)
{
    const std::size_t errors = diagnostics.errorCount();
    RailmlReader reader(*file.root(), diagnostics);
    const auto tracks = file.records("track");
    std::ranges::for_each(tracks, [&](const XmlElement& track) { reader.readTrack(track); });
    return std::move(reader).finish(source, errors, tracks.size());
}

} // namespace raillab
