#include "raillab/formats/route_setting_file.h"

#include "text/xml.h"

#include <fmt/format.h>

namespace raillab {
namespace {

/// Whether the element names something, and the infrastructure has elements among which to look.
bool canLookUp(const XmlElement& xml, const Infrastructure& infrastructure)
{
    return xml.require({"Operating_station", "Name"}) && !infrastructure.elements().empty();
}

std::optional<ElementId> readSignal(const XmlElement& xml, const Infrastructure& infrastructure)
{
    if (!canLookUp(xml, infrastructure)) {
        return std::nullopt;
    }
    const auto signal = infrastructure.lookUpSignal(xml.text("Operating_station"), xml.text("Name"));
    if (signal && infrastructure.isMainSignal(infrastructure.facing(*signal))) {
        return *signal;
    }
    xml.error(signal ? infrastructure.label(*signal) + " is not a main signal" : signal.error().reason);
    return std::nullopt;
}

std::optional<CircuitId> readCircuit(const XmlElement& xml, const Infrastructure& infrastructure)
{
    if (!canLookUp(xml, infrastructure)) {
        return std::nullopt;
    }
    const std::string_view code = xml.text("Operating_station");
    const auto station = infrastructure.findStation(code);
    const auto circuit = station ? infrastructure.findCircuit(*station, xml.text("Name")) : std::nullopt;
    if (!circuit) {
        xml.error(station ? fmt::format("{} has no circuit \"{}\"", code, xml.text("Name"))
                          : infrastructure.unknownStation(code));
    }
    return circuit;
}

} // namespace

RouteSettingPlan readRouteSettingPlan(const Source& source, const Infrastructure& infrastructure,
                                      Diagnostics& diagnostics)
{
    const XmlFile file(source, diagnostics);
    RouteSettingPlan plan(infrastructure.elements().size());
    for (const XmlElement& rule : file.records("Route_setting_rule")) {
        const auto associated = rule.child("Associated_signal");
        const auto triggering = rule.child("Triggering_axis_counting_circuit");
        const auto condition = rule.child("Condition_signal");
        if (!associated || !triggering) {
            rule.error("a rule needs an <Associated_signal> and a <Triggering_axis_counting_circuit>");
            continue;
        }
        associated->require({"Distance_m"});
        const auto distance = associated->number("Distance_m", {0, 1e6});
        const auto signal = readSignal(*associated, infrastructure);
        const auto circuit = readCircuit(*triggering, infrastructure);
        const auto conditionSignal = condition ? readSignal(*condition, infrastructure) : std::nullopt;
        if (signal && circuit && distance) {
            plan[*signal].push_back({*circuit, metres(*distance), conditionSignal});
        }
    }
    return plan;
}

} // namespace raillab
