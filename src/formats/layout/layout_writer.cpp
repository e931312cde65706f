#include "layout/layout_elements.h"
#include "raillab/formats/layout_file.h"
#include "text/xml_writer.h"

#include <algorithm>

namespace raillab {
namespace {

const char* wordFor(SwitchPosition position)
{
    return position == SwitchPosition::Straight ? "Straight" : "Diverging";
}

/// To the millimetre.
Length asWritten(Length kilometrage)
{
    return metres(std::round(kilometrage.metres() * 1000) / 1000);
}

/// Writes one kind of element each. Kilometres count up along every section.
class ElementWriter {
public:
    ElementWriter(const Layout& layout, const Element& element, XmlOut node)
        : m_layout(layout), m_element(element), m_node(node)
    {
    }

    void operator()(const TrackEnd& end)
    {
        begin(std::array{"End_of_track", "Bumper", "Operating_station_border"}[static_cast<std::size_t>(end.kind)]);
    }
    void operator()(const Crossing& crossing) { refer(begin("Crossing"), "Partner", crossing.partner); }
    void operator()(const DistantSignal& /*signal*/) { begin("Distant_signal"); }
    void operator()(const AxleCounter& counter)
    {
        begin("Axle_counter").set("Delimits", counter.delimitsCircuits ? "" : "false");
    }
    void operator()(const ReferencePoint& point) { begin("Reference_point").set("Track", point.track); }
    void operator()(const CircuitLabel& /*label*/) { begin("Axis_counting_circuit"); }
    void operator()(const Landmark& mark)
    {
        begin(std::array{"Bend", "Level_crossing", "Omission"}[static_cast<std::size_t>(mark.kind)]);
    }

    void operator()(const Joint& joint)
    {
        const bool isBorder = m_layout.elements[joint.partner].station != m_element.station;
        XmlOut xml = begin(isBorder ? "Operating_station_border" : "Line_change").set("Track", joint.lineTrack);
        xml.set("Regular_direction", !joint.regular ? "" : joint.regular == Direction::Up ? "Ascending" : "Descending");
        refer(xml, "Partner", joint.partner);
    }

    void operator()(const Switch& toe)
    {
        XmlOut xml = begin("Switch_beginning")
                         .set("Diverging_speed", toe.divergingSpeed.kmh())
                         .set("Slip", toe.isOfSlip ? "true" : "");
        for (const SwitchPosition position : {SwitchPosition::Straight, SwitchPosition::Diverging}) {
            refer(xml, wordFor(position) + std::string("_path"), pick(toe.legs, position));
            const auto& [switches, signals] = pick(toe.flank, position);
            if (switches.empty() && signals.empty()) {
                continue;
            }
            const XmlOut flank = xml.add("Flank_protection").set("Path", wordFor(position));
            for (const SwitchSetting each : switches) {
                refer(flank, "Switch", each.toe).set("Position", wordFor(each.position));
            }
            std::ranges::for_each(signals, [&](ElementId each) { refer(flank, "Signal", each); });
        }
    }

    void operator()(const SwitchLeg& leg)
    {
        const std::string side = !leg.leadsRight ? "" : *leg.leadsRight ? "_right" : "_left";
        refer(begin(leg.setting.position == SwitchPosition::Straight ? "Switch_straight_path"
                                                                     : "Switch_diverging_path" + side),
              "Partner", leg.setting.toe);
    }

    void operator()(const Signal& signal)
    {
        XmlOut xml = begin(
            std::array{"Main_signal", "Intermediate_signal", "Shunting_signal"}[static_cast<std::size_t>(signal.kind)]);
        if (signal.overlap > Length()) {
            xml.set("Overlap", signal.overlap.metres());
        }
    }

    void operator()(const SpeedSign& sign)
    {
        begin("Permitted_speed")
            .set("Speed", sign.speed.kmh())
            .set("Train_protection_system", sign.system == ProtectionSystem::None ? "" : nameOf(sign.system))
            .set("Valid_from", sign.fromSignal ? "Signal" : "");
    }

    void operator()(const StoppingPosition& stop)
    {
        begin(stop.traffic == Traffic::Passenger ? "Stopping_position_passenger_train"
                                                 : "Stopping_position_freight_train");
    }

    void operator()(const Gradient& gradient)
    {
        begin("Gradient").set("Ascending", gradient.ahead[0] * 1000).set("Descending", gradient.ahead[1] * 1000);
    }

private:
    XmlOut begin(const std::string& tag)
    {
        const auto facing = facingOf(m_element);
        const Length kilometrage = m_layout.sections[m_element.section].kilometrage + m_element.offset;
        XmlOut xml = m_node.add(
            !facing ? tag : tag + (facing == Direction::Up ? "_ascending_kilometrage" : "_descending_kilometrage"));
        xml.set("ID", m_element.address)
            .set("Kilometrage", asWritten(kilometrage) / 1000_m)
            .set("Name", m_element.name)
            .set("Invented", m_element.isInvented ? "true" : "")
            .set("By_rule", m_element.isByRule ? "true" : "");
        return m_element.drawnAt ? xml.set("X", m_element.drawnAt->x).set("Y", m_element.drawnAt->y) : xml;
    }

    XmlOut refer(XmlOut from, const std::string& tag, ElementId to) const
    {
        return from.add(tag).set("ID", m_layout.elements[to].address);
    }

    const Layout& m_layout;
    const Element& m_element;
    XmlOut m_node;
};

/// To about a centimetre.
void writeShape(const Shape& shape, XmlOut xml)
{
    for (const auto& [offset, location] : shape) {
        xml.add("Point")
            .set("Offset_m", std::round(offset.metres() * 100) / 100)
            .set("Latitude", std::round(location.latitude * 1e7) / 1e7)
            .set("Longitude", std::round(location.longitude * 1e7) / 1e7);
    }
}

/// `length` is that of the section as it will be read.
void writeOutline(const Outline& outline, Length length, XmlOut xml)
{
    const auto rounded = [](double number) { return std::round(number * 1000) / 1000; };
    for (const OutlinePoint& each : outline) {
        xml.add("Point")
            .set("Offset_m", rounded((&each == &outline.back() ? length : std::min(each.offset, length)).metres()))
            .set("X", rounded(each.point.x))
            .set("Y", rounded(each.point.y));
    }
}

} // namespace

std::string writeLayout(const Layout& layout)
{
    pugi::xml_document document;
    XmlOut root = XmlOut(document).add("Infrastructure").set("Version", 1).set("Line_speed", layout.lineSpeed.kmh());
    root.set("Credit", layout.credit);
    std::vector<XmlOut> stations;
    for (const Station& station : layout.stations) {
        stations.push_back(root.add("Operating_station")
                               .set("Code", station.code)
                               .set("Name", station.name)
                               .set("Fiddle_yard", station.fiddleYard ? "true" : ""));
    }
    for (const Section& section : layout.sections) {
        XmlOut xml = stations[layout.elements[section.first].station.index()].add("Section");
        const XmlOut node = xml.add("Node");
        for (std::size_t index = section.first.index(); index <= section.last.index(); ++index) {
            const Element& element = layout.elements[ElementId(index)];
            std::visit(ElementWriter(layout, element, node), element.kind);
        }
        if (!section.shape.empty()) {
            writeShape(section.shape, xml.add("Shape"));
        }
        if (!section.outline.empty()) {
            const Length end = section.kilometrage + layout.elements[section.last].offset;
            writeOutline(section.outline, asWritten(end) - asWritten(section.kilometrage), xml.add("Outline"));
        }
    }
    for (const StationId id : layout.stations.ids()) {
        for (const auto& [name, route] : layout.stations[id].paths) {
            stations[id.index()].add("Station_path").set("Name", name).set("Route", toString(route));
        }
    }
    return textOf(document);
}

} // namespace raillab
