#include "layout/layout_elements.h"

#include "raillab/core/text.h"
#include "raillab/formats/layout_file.h"

namespace raillab {
namespace {

constexpr std::array<std::pair<std::string_view, ProtectionSystem>, 6> protectionSystems = {
    {{"All", ProtectionSystem::None},
     {"None", ProtectionSystem::None},
     {"PZB", ProtectionSystem::Pzb},
     {"LZB", ProtectionSystem::Lzb},
     {"ETCS_level_1", ProtectionSystem::EtcsLevel1},
     {"ETCS_level_2", ProtectionSystem::EtcsLevel2}}};

Joint readJoint(const XmlElement& xml, Direction ascending)
{
    const std::array<std::pair<std::string_view, Direction>, 2> directions = {
        {{"Ascending", ascending}, {"Descending", opposite(ascending)}}};
    return {.lineTrack = std::string(xml.text("Track")),
            .regular = xml.choice<Direction>("Regular_direction", directions)};
}

SpeedSign readSpeedSign(const XmlElement& xml, Direction facing)
{
    constexpr std::array<std::pair<std::string_view, bool>, 2> origins = {{{"Here", false}, {"Signal", true}}};
    xml.require({"Speed"});
    if (const auto speed = xml.child("Speed"); speed && !speed->text("Unit").empty() && speed->text("Unit") != "km/h") {
        speed->reject("Unit", "km/h");
    }
    return {facing, kmh(xml.number("Speed", anySpeedKmh).value_or(0)),
            readProtectionSystem(xml, "Train_protection_system").value_or(ProtectionSystem::None),
            xml.choice<bool>("Valid_from", origins).value_or(false)};
}

Gradient readGradient(const XmlElement& xml, Direction ascending)
{
    constexpr Bounds perMille{-200, 200};
    Gradient gradient{};
    xml.require({"Ascending", "Descending"});
    pick(gradient.ahead, ascending) = xml.number("Ascending", perMille).value_or(0) / 1000;
    pick(gradient.ahead, opposite(ascending)) = xml.number("Descending", perMille).value_or(0) / 1000;
    return gradient;
}

/// `tag` has lost its `_ascending_kilometrage` or `_descending_kilometrage`.
std::optional<Element::Kind> readDirected(const XmlElement& xml, std::string_view tag, Direction facing)
{
    const auto signal = [&](Signal::Kind kind) {
        return Signal{kind, facing, metres(xml.number("Overlap", {0, 5000}).value_or(0))};
    };
    if (tag == "main_signal") {
        return signal(Signal::Kind::Main);
    }
    if (tag == "intermediate_signal") {
        return signal(Signal::Kind::Intermediate);
    }
    if (tag == "shunting_signal") {
        return signal(Signal::Kind::Shunting);
    }
    if (tag == "distant_signal") {
        return DistantSignal{facing};
    }
    if (tag == "permitted_speed") {
        return readSpeedSign(xml, facing);
    }
    if (tag.starts_with("stopping_position_passenger_train")) {
        return StoppingPosition{facing, Traffic::Passenger};
    }
    if (tag.starts_with("stopping_position_freight_train")) {
        return StoppingPosition{facing, Traffic::Freight};
    }
    return std::nullopt;
}

} // namespace

std::optional<Element::Kind> readElementKind(const XmlElement& xml, Direction ascending)
{
    const std::string tag = folded(xml.name());
    for (const auto& [suffix, facing] : {std::pair<std::string_view, Direction>("_ascending_kilometrage", ascending),
                                         {"_descending_kilometrage", opposite(ascending)}}) {
        if (tag.ends_with(suffix)) {
            return readDirected(xml, std::string_view(tag).substr(0, tag.size() - suffix.size()), facing);
        }
    }
    if (tag == "axle_counter") {
        return AxleCounter{xml.flag("Delimits").value_or(true)};
    }
    if (tag == "switch_beginning") {
        return Switch{.divergingSpeed =
                          kmh(xml.number("Diverging_speed", anySpeedKmh).value_or(usualDivergingSpeed.kmh())),
                      .isOfSlip = xml.flag("Slip").value_or(false)};
    }
    if (tag == "switch_straight_path" || tag.starts_with("switch_diverging_path")) {
        return SwitchLeg{{{}, tag == "switch_straight_path" ? SwitchPosition::Straight : SwitchPosition::Diverging},
                         tag.ends_with("_right") || tag.ends_with("_left") ? std::optional(tag.ends_with("_right"))
                                                                           : std::nullopt};
    }
    if (tag == "line_change" || (tag == "operating_station_border" && xml.child("Partner"))) {
        return readJoint(xml, ascending);
    }
    if (tag == "end_of_track" || tag == "bumper" || tag == "operating_station_border") {
        using enum TrackEnd::Kind;
        return TrackEnd{tag == "bumper" ? Bumper : tag == "end_of_track" ? Closed : OpenBorder};
    }
    if (tag == "crossing") {
        return Crossing{};
    }
    if (tag == "bend" || tag == "level_crossing" || tag == "omission") {
        using enum Landmark::Kind;
        return Landmark{tag == "bend" ? Bend : tag == "omission" ? Omission : LevelCrossing};
    }
    if (tag == "reference_point") {
        return ReferencePoint{std::string(xml.text("Track"))};
    }
    if (tag == "axis_counting_circuit") {
        return CircuitLabel{};
    }
    if (tag == "gradient") {
        return readGradient(xml, ascending);
    }
    return std::nullopt;
}

std::optional<ProtectionSystem> readProtectionSystem(const XmlElement& xml, std::string_view field)
{
    return xml.choice<ProtectionSystem>(field, protectionSystems);
}

std::string_view nameOf(ProtectionSystem system)
{
    return protectionSystems[static_cast<std::size_t>(system) + 1].first;
}

std::optional<Length> readKilometrage(const XmlElement& xml, std::string_view field)
{
    const auto value = parseKilometrage(xml.text(field));
    if (xml.require({field}) && !value) {
        xml.reject(field, "kilometres such as 12,345 or -2,544+0");
    }
    return value;
}

std::optional<Point> readPoint(const XmlElement& xml)
{
    constexpr Bounds anywhere{-1e9, 1e9};
    const auto x = xml.number("X", anywhere);
    const auto y = xml.number("Y", anywhere);
    return x && y ? std::optional(Point{*x, *y}) : std::nullopt;
}

Shape readShape(const XmlElement& section)
{
    Shape shape;
    for (const XmlElement& xml : section.listed("Shape", "Point")) {
        xml.require({"Offset_m", "Latitude", "Longitude"});
        const Length offset = metres(xml.number("Offset_m", {0, 1e8}).value_or(0));
        if (!shape.empty() && offset < shape.back().offset) {
            xml.error("<Point> is out of order; list a shape's points by rising Offset_m");
            continue;
        }
        shape.push_back(
            {offset,
             {xml.number("Latitude", {-90, 90}).value_or(0), xml.number("Longitude", {-180, 180}).value_or(0)}});
    }
    return shape;
}

Outline readOutline(const XmlElement& section, Length length)
{
    Outline outline;
    for (const XmlElement& xml : section.listed("Outline", "Point")) {
        xml.require({"Offset_m", "X", "Y"});
        const Length offset = metres(xml.number("Offset_m", {0, 1e9}).value_or(0));
        if (!outline.empty() && offset < outline.back().offset) {
            xml.error("<Point> is out of order; list an outline's points by rising Offset_m");
            continue;
        }
        outline.push_back({offset, readPoint(xml).value_or(Point())});
    }
    if (outline.empty()) {
        return {};
    }
    // It still reaches from end to end after a kilometrage has been changed by hand.
    outline.resize(std::max<std::size_t>(outline.size(), 2), outline.front());
    std::ranges::for_each(outline, [&](OutlinePoint& each) { each.offset = std::min(each.offset, length); });
    outline.front().offset = {};
    outline.back().offset = length;
    return outline;
}

std::optional<SwitchPosition> readSwitchPosition(const XmlElement& xml, std::string_view field)
{
    constexpr std::array<std::pair<std::string_view, SwitchPosition>, 2> positions = {
        {{"Straight", SwitchPosition::Straight}, {"Diverging", SwitchPosition::Diverging}}};
    xml.require({field});
    return xml.choice<SwitchPosition>(field, positions);
}

} // namespace raillab
