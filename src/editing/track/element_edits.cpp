#include "raillab/editing/element_edits.h"

#include "raillab/core/text.h"
#include "raillab/model/survey.h"
#include "track/hand_changes.h"
#include "track/naming.h"

#include <deque>

namespace raillab {
namespace {

/// Route strings and the dispatching protocol give a meaning to these marks.
std::optional<Phrase> flawOfName(std::string_view name, std::string_view marks)
{
    constexpr std::size_t longest = 80;
    if (name.size() > longest || printable(name) != name ||
        withPlainDashes(name).find_first_of(marks) != std::string::npos) {
        return marks.empty()
                   ? phrase("a name is one line of at most 80 letters")
                   : phrase("this name is one line of at most 80 letters, without any of %1", std::string(marks));
    }
    return std::nullopt;
}

std::string_view marksBarredFrom(const Element& element)
{
    return element.is<ReferencePoint>() || element.is<Joint>() ? ";()-|"
           : element.is<Switch>() || isOpenBorder(element)     ? ",;()|"
                                                               : "|";
}

bool isNameTaken(const Layout& layout, ElementId id, std::string_view name)
{
    const Element& own = layout.elements[id];
    const auto stationBeyond = [&](const Element& border) {
        return layout.elements[border.as<Joint>()->partner].station;
    };
    return std::ranges::any_of(layout.elements, [&](const Element& other) {
        if (&other == &own || other.station != own.station || other.kind.index() != own.kind.index()) {
            return false;
        }
        return own.is<Joint>() ? stationBeyond(other) == stationBeyond(own) && other.as<Joint>()->lineTrack == name
                               : identifierOf(other) == name;
    });
}

/// The first letters of the name that are free as a code, in capitals.
std::string codeFor(const Layout& layout, StationId id, const std::string& name)
{
    std::string letters;
    for (const char each : replaced(replaced(replaced(folded(name), "ä", "a"), "ö", "o"), "ü", "u")) {
        if ((each >= 'a' && each <= 'z') || (each >= '0' && each <= '9')) {
            letters += static_cast<char>(std::toupper(each));
        }
    }
    for (std::size_t count = 2; count <= letters.size(); ++count) {
        if (!isStationName(letters.substr(0, count), layout.stations, id)) {
            return letters.substr(0, count);
        }
    }
    return layout.stations[id].code;
}

/// The position in which the switch lets no vehicle run from it towards the other. Nothing if both or neither do.
std::optional<SwitchPosition> positionAwayFrom(const Infrastructure& infrastructure, ElementId guard, ElementId leg)
{
    std::set<Heading> seen;
    for (std::deque open{infrastructure.inward(leg)}; !open.empty(); open.pop_front()) {
        const Heading at = open.front();
        if (const auto* other = infrastructure[at.element].as<SwitchLeg>();
            other != nullptr && other->setting.toe == guard && infrastructure.leavesSection(at)) {
            return opposite(other->setting.position);
        }
        for (const SwitchPosition way : {SwitchPosition::Straight, SwitchPosition::Diverging}) {
            if (const auto next = infrastructure.next(at, way);
                next && next->element != guard && seen.insert(*next).second) {
                open.push_back(*next);
            }
        }
    }
    return std::nullopt;
}

TrackEdit keepingSelected(Layout layout, ElementId id)
{
    Selection selection = Selection::of(layout, id);
    return {std::move(layout), std::move(selection)};
}

} // namespace

TrackResult withElement(const Layout& layout, const TrackSpot& place, Element::Kind kind)
{
    TrackWorks works(layout);
    const Length length = works.lengthOf(place.section);
    if (length < 4_m) {
        return phrase("this track is too short for that");
    }
    if (std::holds_alternative<ReferencePoint>(kind) && works.holdsReference(place.section)) {
        return phrase("this track has a number already");
    }
    const Length offset = std::clamp(metres(std::round(place.offset.metres())), 2_m, length - 2_m);
    const ElementId id = works.add(place.section, {.kind = std::move(kind), .offset = offset});
    works.welcome(id);
    works.select(id);
    const bool isMain = isMainSignalPost(works[id]);
    if (isMain) {
        works.add(place.section, {.kind = AxleCounter{}, .offset = offset, .isByRule = true});
    }
    TrackEdit edit = std::move(works).finish();
    if (isMain) {
        const Infrastructure infrastructure(edit.layout);
        const ElementId signal = edit.selection.elementsIn(edit.layout).front();
        std::get<Signal>(edit.layout.elements[signal].kind).overlap = overlapByRule(infrastructure, signal);
    }
    return edit;
}

TrackResult withProperties(const Layout& layout, ElementId id, Element::Kind kind)
{
    TrackWorks works(layout);
    Element& element = works[id];
    element.kind = std::move(kind);
    // What a loose end becomes says nothing of how its track is to be signalled.
    element.isByRule = element.isByRule && element.is<TrackEnd>();
    if (const auto* joint = element.as<Joint>()) {
        const auto isLast = [&](ElementId end) { return works.rows()[works[end].section].last == end; };
        auto& other = std::get<Joint>(works[joint->partner].kind);
        other.lineTrack = joint->lineTrack;
        other.regular =
            joint->regular && isLast(id) == isLast(joint->partner) ? opposite(*joint->regular) : joint->regular;
        works[joint->partner].isByRule = false;
    }
    if (isOpenBorder(element) && element.name.empty()) {
        works.welcome(id);
    }
    works.select(id);
    return std::move(works).finish();
}

TrackResult withName(const Layout& layout, ElementId id, std::string_view name)
{
    name = trimmed(name);
    const Element& own = layout.elements[id];
    const bool needsName = own.is<Signal>() || own.is<Switch>() || own.is<ReferencePoint>() || own.is<CircuitLabel>() ||
                           own.is<Joint>() || isOpenBorder(own);
    if (needsName && name.empty()) {
        return phrase("this needs a name");
    }
    if (const auto flaw = flawOfName(name, marksBarredFrom(own))) {
        return *flaw;
    }
    // A reader takes such a sign for the speed of a switch.
    if ((needsName && isNameTaken(layout, id, name)) || (own.is<SpeedSign>() && name.starts_with("SpeedLimit_"))) {
        return phrase("%1 has a %2 already", layout.stations[own.station].name, std::string(name));
    }
    if (const auto* joint = own.as<Joint>()) {
        return withProperties(layout, id, Joint{joint->partner, std::string(name), joint->regular});
    }
    Layout changed = layout;
    auto* reference = std::get_if<ReferencePoint>(&changed.elements[id].kind);
    (reference != nullptr ? reference->track : changed.elements[id].name) = name;
    // The rules keep a switch's name anyway, and go on looking after its flank protection.
    changed.elements[id].isByRule = own.isByRule && endsSection(own);
    return keepingSelected(std::move(changed), id);
}

TrackResult withOffset(const Layout& layout, ElementId id, Length offset)
{
    TrackWorks works(layout);
    const Length length = works.lengthOf(works[id].section);
    if (offset < Length() || offset > length) {
        return phrase("this track is %1 m long on the railway", std::to_string(std::lround(length.metres())));
    }
    slideByHand(works, id, offset);
    works.select(id);
    return std::move(works).finish();
}

TrackResult withRuleOver(const Layout& layout, ElementId id)
{
    TrackWorks works(layout);
    for (const ElementId each : works[id].is<Joint>() ? works.junctionOf(id) : std::vector{id}) {
        works[each].isByRule = true;
    }
    works.select(id);
    return std::move(works).finish();
}

TrackResult withFlankToggled(const Infrastructure& infrastructure, SwitchSetting route, ElementId guard)
{
    Switch toe = *infrastructure[route.toe].as<Switch>();
    FlankProtection& flank = pick(toe.flank, route.position);
    if (std::erase(flank.signalsAtStop, guard) +
            std::erase_if(flank.switches, [&](SwitchSetting each) { return each.toe == guard; }) >
        0) {
        return withProperties(infrastructure.layout(), route.toe, toe);
    }
    if (infrastructure[guard].is<Signal>()) {
        flank.signalsAtStop.push_back(guard);
    } else if (const auto away = guard == route.toe ? std::nullopt
                                                    : positionAwayFrom(infrastructure, guard,
                                                                       pick(toe.legs, opposite(route.position)))) {
        flank.switches.push_back({guard, *away});
    } else {
        return phrase("only a signal, or a switch that can lead vehicles away from this one, protects its flank");
    }
    return withProperties(infrastructure.layout(), route.toe, toe);
}

TrackResult withPlatform(const Layout& layout, SectionId section, bool hasPlatform)
{
    TrackEdit edit{layout, Selection::of(layout, section)};
    bool hasStop = false;
    for (Element& element : edit.layout.elements) {
        if (auto* stop = std::get_if<StoppingPosition>(&element.kind); stop != nullptr && element.section == section) {
            stop->traffic = hasPlatform ? Traffic::Passenger : Traffic::Freight;
            hasStop = true;
        }
    }
    return hasStop ? TrackResult(std::move(edit)) : phrase("this track has no stopping position yet; signal it first");
}

TrackResult withStationChanged(const Layout& layout, StationId id, Station station)
{
    const Station& old = layout.stations[id];
    station.name = trimmed(station.name);
    station.code = trimmed(station.code);
    if (station.name.empty() || station.code.empty()) {
        return phrase("this needs a name");
    }
    constexpr std::size_t longestLetterCode = 2;
    if (station.name != old.name && station.code == old.name && old.code.size() <= longestLetterCode) {
        station.code = codeFor(layout, id, station.name);
    }
    for (const auto& [name, before, marks] :
         {std::tuple(station.name, old.name, ""), {station.code, old.code, ";()-|"}}) {
        if (const auto flaw = name == before ? std::nullopt : flawOfName(name, marks)) {
            return *flaw;
        }
        if (name != before && isStationName(name, layout.stations, id)) {
            return phrase("there is a station %1 already", name);
        }
    }
    TrackEdit edit{layout};
    edit.layout.stations[id] = std::move(station);
    edit.selection = Selection::of(edit.layout, id);
    return edit;
}

Layout withLineSpeed(Layout layout, Speed speed)
{
    for (Element& element : layout.elements) {
        auto* sign = std::get_if<SpeedSign>(&element.kind);
        if (sign != nullptr && element.isByRule && abs(sign->speed - layout.lineSpeed) < kmh(0.01)) {
            sign->speed = speed;
        }
    }
    layout.lineSpeed = speed;
    return layout;
}

} // namespace raillab
