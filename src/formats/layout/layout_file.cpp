#include "raillab/formats/layout_file.h"

#include "layout/layout_elements.h"
#include "layout/layout_formats.h"
#include "raillab/core/text.h"
#include "raillab/formats/unfinished_scenario.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

namespace raillab {
namespace {

/// An element of a section, placed along it.
struct Listed {
    XmlElement xml;
    Length offset;
    Direction ascending = Direction::Up;
};

/// Turns kilometrages into offsets. The count runs one way from the section's start or a change up to the next.
std::vector<Listed> measure(const std::vector<XmlElement>& elements)
{
    std::vector<Listed> listed;
    std::size_t stretch = 0; // The first element since the count last changed.
    std::optional<Direction> ascending;
    std::optional<Length> last;
    Length offset;
    for (const XmlElement& xml : elements) {
        const auto at = readKilometrage(xml, "Kilometrage");
        if (at && last && *at != *last) {
            const Direction step = *at > *last ? Direction::Up : Direction::Down;
            if (ascending.value_or(step) != step) {
                xml.error(fmt::format("<{}> at km {} is out of order; list a section's elements as they lie",
                                      xml.name(), xml.text("Kilometrage")));
            } else if (!std::exchange(ascending, step)) {
                std::ranges::for_each(std::span(listed).subspan(stretch), [&](Listed& each) { each.ascending = step; });
            }
            offset += abs(*at - *last);
        }
        last = at ? at : last;
        if (xml.is("Kilometrage_change")) {
            last = readKilometrage(xml, "New_kilometrage");
            ascending.reset();
            stretch = listed.size();
        } else {
            listed.push_back({xml, offset, ascending.value_or(Direction::Up)});
        }
    }
    return listed;
}

bool needsName(const Element::Kind& kind)
{
    return holds_alternative<Signal>(kind) || holds_alternative<Switch>(kind) || holds_alternative<CircuitLabel>(kind);
}

class LayoutReader {
public:
    /// The names in an unfinished layout are not checked, so that the editor can open it to mend them.
    LayoutReader(Layout& layout, bool isFinished)
        : m_layout(layout), m_elements(layout.elements), m_checksNames(isFinished)
    {
    }

    void readStation(const XmlElement& xml)
    {
        const std::string code(xml.text(xml.text("Code").empty() ? "Name" : "Code"));
        if (m_checksNames && xml.require({"Name"}) && !m_stationCodes.insert(folded(code)).second) {
            xml.error(fmt::format("there is already a station {}", code));
        }
        const StationId station =
            m_layout.stations.add({code, std::string(xml.text("Name")), xml.flag("Fiddle_yard").value_or(false)});
        for (const XmlElement& section : xml.all("Section")) {
            readSection(section, station);
        }
        for (const XmlElement& path : xml.all("Station_path")) {
            const auto route = parseStationRoute(path.text("Route"));
            if (path.require({"Name", "Route"}) && !route) {
                path.error(route.error().reason);
            } else if (route) {
                m_layout.stations[station].paths[std::string(path.text("Name"))] = *route;
            }
        }
    }

    /// Resolves what elements say of each other.
    void link()
    {
        for (const ElementId id : m_elements.ids()) {
            std::visit(
                Overloaded{
                    [&](Switch& toe) { linkSwitch(id, toe); },
                    [&](SwitchLeg& leg) { leg.setting.toe = follow<Switch>(id, "Partner", "a switch").value_or(id); },
                    [&](Joint& joint) {
                        joint.partner = follow<Joint>(id, "Partner", "a border or line change").value_or(id);
                    },
                    [&](Crossing& crossing) {
                        crossing.partner = follow<Crossing>(id, "Partner", "a crossing").value_or(id);
                    },
                    [](const auto& /*other*/) {},
                },
                m_elements[id].kind);
        }
        for (const ElementId id : m_elements.ids()) {
            checkLink(id);
            adoptSwitchSpeed(id);
        }
    }

private:
    struct Read {
        Element element;
        XmlElement xml;
    };

    void readSection(const XmlElement& section, StationId station)
    {
        std::vector<XmlElement> children;
        for (const XmlElement& node : section.all("Node")) {
            std::ranges::copy(node.children(), std::back_inserter(children));
        }
        std::vector<Read> read;
        for (const auto& [xml, offset, ascending] : measure(children)) {
            if (auto kind = readElementKind(xml, ascending)) {
                if (m_checksNames && needsName(*kind)) {
                    xml.require({"Name"});
                }
                xml.require({"ID"});
                read.push_back(
                    {{std::move(*kind), std::string(xml.text("Name")), xml.count("ID", anyAddress).value_or(0), station,
                      SectionId(m_layout.sections.size()), offset, xml.place().line, readPoint(xml),
                      xml.flag("Invented").value_or(false), xml.flag("By_rule").value_or(false)},
                     xml});
            } else if (m_unknownTags.emplace(xml.name()).second) {
                xml.warn(fmt::format("<{}> is not a known element, and is ignored here and further on", xml.name()));
            }
        }
        if (read.size() < 2) {
            section.error("a section needs an element at each of its two ends");
            return;
        }
        std::ranges::stable_sort(read.begin() + 1, read.end() - 1, {}, [](const Read& each) {
            return std::pair(each.element.offset, rankAtOnePlace(each.element));
        });
        numberTrack(read);
        const ElementId first(m_elements.size());
        for (Read& each : read) {
            add(std::move(each.element), each.xml, &each == &read.front() || &each == &read.back());
        }
        m_layout.sections.add({first, ElementId(m_elements.size() - 1),
                               parseKilometrage(read.front().xml.text("Kilometrage")).value_or(Length()),
                               readShape(section), readOutline(section, read.back().element.offset)});
    }

    /// In LUKS's export a reference point's own name is a serial number, and the stopping positions name the track.
    void numberTrack(std::vector<Read>& section) const
    {
        const auto stop = std::ranges::find_if(section, [](const Read& each) {
            return each.element.as<StoppingPosition>() != nullptr && !each.element.name.empty();
        });
        for (Read& each : section) {
            if (auto* point = std::get_if<ReferencePoint>(&each.element.kind);
                point != nullptr && point->track.empty()) {
                point->track = (stop == section.end() ? each : *stop).element.name;
                if (m_checksNames && point->track.empty()) {
                    each.xml.require({"Track"});
                }
            }
        }
    }

    void add(Element element, const XmlElement& xml, bool atEnd)
    {
        if (endsSection(element) != atEnd) {
            xml.error(atEnd ? fmt::format("a section cannot end at <{}>, only at a switch, a border, a line change, a "
                                          "bumper or the end of the track",
                                          xml.name())
                            : fmt::format("<{}> must be the first or the last element of its section", xml.name()));
        }
        const ElementId id(m_elements.size());
        const auto claim = [&](auto& owners, const auto& key, const std::string& what) {
            if (const auto [owner, isNew] = owners.emplace(key, id); !isNew) {
                xml.error(fmt::format("{} is already used in line {}", what, m_elements[owner->second].line));
            }
        };
        if (parseCount(xml.text("ID"))) {
            claim(m_byAddress, element.address, fmt::format("ID {}", element.address));
        }
        if (!element.name.empty() && (element.is<Signal>() || element.is<Switch>())) {
            if (const std::tuple key(element.station, element.kind.index(), element.name);
                m_checksNames || !m_byName.contains(key)) {
                claim(m_byName, key, "the name " + element.name);
            }
        }
        m_elements.add(std::move(element));
        m_xml.add(xml);
    }

    template <typename Kind>
    std::optional<ElementId> target(const XmlElement& reference, std::string_view what) const
    {
        const auto address = reference.require({"ID"}) ? reference.count("ID", anyAddress) : std::nullopt;
        if (!address) {
            return std::nullopt;
        }
        const auto found = m_byAddress.find(*address);
        if (found != m_byAddress.end() && m_elements[found->second].template as<Kind>() != nullptr) {
            return found->second;
        }
        reference.error(fmt::format("<{}> refers to ID {}, which {}", reference.name(), *address,
                                    found == m_byAddress.end() ? "no element has" : fmt::format("is not {}", what)));
        return std::nullopt;
    }

    template <typename Kind>
    std::optional<ElementId> follow(ElementId from, std::string_view field, std::string_view what) const
    {
        const auto reference = m_xml[from].child(field);
        if (!reference) {
            m_xml[from].error(fmt::format("<{}> has no <{}>", m_xml[from].name(), field));
        }
        return reference ? target<Kind>(*reference, what) : std::nullopt;
    }

    void linkSwitch(ElementId id, Switch& toe) const
    {
        toe.legs = {follow<SwitchLeg>(id, "Straight_path", "a path of a switch").value_or(id),
                    follow<SwitchLeg>(id, "Diverging_path", "a path of a switch").value_or(id)};
        for (const XmlElement& protection : m_xml[id].all("Flank_protection")) {
            FlankProtection& flank = pick(toe.flank, readSwitchPosition(protection, "Path").value_or(SwitchPosition()));
            for (const XmlElement& each : protection.all("Switch")) {
                flank.switches.push_back({target<Switch>(each, "a switch").value_or(id),
                                          readSwitchPosition(each, "Position").value_or(SwitchPosition())});
            }
            for (const XmlElement& each : protection.all("Signal")) {
                flank.signalsAtStop.push_back(target<Signal>(each, "a signal").value_or(id));
            }
        }
    }

    /// Each link must be returned. One that could not be followed points at its own element, and has been reported.
    void checkLink(ElementId id) const
    {
        const auto expect = [&](ElementId other, ElementId answer) {
            if (other != id && answer != other && answer != id) {
                m_xml[id].error(fmt::format("ID {} leads to ID {} in line {}, but that does not lead back to it",
                                            m_elements[id].address, m_elements[other].address, m_elements[other].line));
            }
        };
        if (const auto* joint = m_elements[id].as<Joint>()) {
            expect(joint->partner, m_elements[joint->partner].as<Joint>()->partner);
            const auto partner = m_xml[id].child("Partner");
            if (partner && partner->text("ID") == m_xml[id].text("ID")) {
                partner->error("an element cannot be its own partner");
            }
        } else if (const auto* crossing = m_elements[id].as<Crossing>()) {
            expect(crossing->partner, m_elements[crossing->partner].as<Crossing>()->partner);
        } else if (const auto* leg = m_elements[id].as<SwitchLeg>(); leg != nullptr && leg->setting.toe != id) {
            expect(leg->setting.toe, pick(m_elements[leg->setting.toe].as<Switch>()->legs, leg->setting.position));
        } else if (const auto* toe = m_elements[id].as<Switch>()) {
            for (const SwitchPosition position : {SwitchPosition::Straight, SwitchPosition::Diverging}) {
                const ElementId other = pick(toe->legs, position);
                if (const auto* own = m_elements[other].as<SwitchLeg>()) {
                    expect(other,
                           own->setting.position == position ? own->setting.toe : pick(toe->legs, opposite(position)));
                }
            }
        }
    }

    /// LUKS gives a switch's speed by a sign: one named after it, or one from the signal right at its diverging path.
    void adoptSwitchSpeed(ElementId id)
    {
        constexpr std::string_view prefix = "SpeedLimit_";
        Element& element = m_elements[id];
        auto* sign = std::get_if<SpeedSign>(&element.kind);
        if (sign == nullptr || sign->system != ProtectionSystem::None) {
            return;
        }
        std::optional<ElementId> toe;
        if (element.name.starts_with(prefix)) {
            const auto found =
                m_byName.find({element.station, Element::Kind(Switch()).index(), element.name.substr(prefix.size())});
            if (found == m_byName.end()) {
                m_xml[id].error(fmt::format("the sign {} is for a switch that this station lacks", element.name));
                return;
            }
            toe = found->second;
            sign->fromSignal = true;
        }
        const Section& section = m_layout.sections[element.section];
        const Element& behind = m_elements[sign->facing == Direction::Up ? section.first : section.last];
        const auto* leg = behind.as<SwitchLeg>();
        if (!toe && sign->fromSignal && leg != nullptr && leg->setting.position == SwitchPosition::Diverging &&
            abs(behind.offset - element.offset) <= 5_m) {
            toe = leg->setting.toe;
        }
        auto* data = toe ? std::get_if<Switch>(&m_elements[*toe].kind) : nullptr;
        if (data != nullptr && m_xml[*toe].text("Diverging_speed").empty()) {
            data->divergingSpeed = sign->speed;
        }
    }

    Layout& m_layout;
    Table<ElementId, Element>& m_elements;
    bool m_checksNames;
    Table<ElementId, XmlElement> m_xml;
    std::unordered_map<std::uint32_t, ElementId> m_byAddress;
    std::map<std::tuple<StationId, std::size_t, std::string>, ElementId> m_byName;
    std::set<std::string> m_stationCodes;
    std::set<std::string> m_unknownTags;
};

Layout readStations(const Source& source, const XmlFile& file, bool isFinished, Diagnostics& diagnostics)
{
    const std::size_t errors = diagnostics.errorCount();
    const auto root = file.root();
    const bool isBlank = !isFinished && root && root->is("Infrastructure") && root->children().empty();
    Layout layout{.file = source.name};
    LayoutReader reader(layout, isFinished);
    for (const XmlElement& station : isBlank ? std::vector<XmlElement>() : file.records("Operating_station")) {
        reader.readStation(station);
    }
    reader.link();
    if (root) {
        layout.lineSpeed = kmh(root->number("Line_speed", anySpeedKmh).value_or(layout.lineSpeed.kmh()));
        layout.credit = root->text("Credit");
        if (isFinished && layout.elements.empty() && diagnostics.errorCount() == errors) {
            root->error("the infrastructure has no <Section>");
        }
    }
    return diagnostics.errorCount() > errors ? stationsOnly(std::move(layout)) : std::move(layout);
}

} // namespace

Layout readLayout(const Source& source, Diagnostics& diagnostics)
{
    return readOwnLayout(source, XmlFile(source, diagnostics), diagnostics);
}

Layout readUnfinishedLayout(const Source& source, Diagnostics& diagnostics)
{
    return readStations(source, XmlFile(source, diagnostics), false, diagnostics);
}

Layout readOwnLayout(const Source& source, const XmlFile& file, Diagnostics& diagnostics)
{
    return readStations(source, file, true, diagnostics);
}

std::optional<Length> parseKilometrage(std::string_view text)
{
    constexpr double farthestKm = 1e5;
    const std::size_t plus = text.find('+', 1);
    const auto kilometres = parseNumber(text.substr(0, plus));
    const auto overlength = plus == std::string_view::npos ? 0 : parseNumber(text.substr(plus + 1));
    if (!kilometres || !overlength || std::abs(*kilometres) + std::abs(*overlength) / 1000 > farthestKm) {
        return std::nullopt;
    }
    return metres(std::round(*kilometres * 1e6) / 1000 + *overlength);
}

} // namespace raillab
