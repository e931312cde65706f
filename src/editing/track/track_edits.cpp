#include "raillab/editing/track_edits.h"

#include "track/hand_changes.h"
#include "track/stretching.h"
#include "track/track_layer.h"

namespace raillab {
namespace {

/// Parts the corners at half their length. Both halves have the middle.
std::array<std::vector<Point>, 2> halvesOf(std::span<const Point> corners, double cells)
{
    std::size_t next = 1;
    double left = cells / 2;
    for (; next + 1 < corners.size() && cellsBetween(corners[next - 1], corners[next]) < left; ++next) {
        left -= cellsBetween(corners[next - 1], corners[next]);
    }
    const Point middle = between(corners[next - 1], corners[next],
                                 left / std::max(cellsBetween(corners[next - 1], corners[next]), left));
    std::array halves{std::vector(corners.begin(), corners.begin() + static_cast<std::ptrdiff_t>(next)),
                      std::vector{middle}};
    halves[0].push_back(middle);
    std::ranges::copy(corners.subspan(next), std::back_inserter(halves[1]));
    return halves;
}

bool isLooseAt(const TrackWorks& works, const TrackSpot& place)
{
    return std::ranges::any_of(works.endsOf(place.section), [&](ElementId end) {
        return works[end].is<TrackEnd>() && coincide(works.pointOf(end), place.point);
    });
}

/// From one station to another.
TrackResult withLineDrawn(TrackWorks works, std::span<const Point> corners, const std::array<TrackSpot, 2>& ends)
{
    constexpr Length shortestLine = 2000_m;
    double cells = 0;
    for (std::size_t i = 1; i < corners.size(); ++i) {
        cells += cellsBetween(corners[i - 1], corners[i]);
    }
    const bool isLine = isLooseAt(works, ends[0]) || isLooseAt(works, ends[1]);
    const Length perCell = isLine ? std::max(lengthPerCell, shortestLine / cells) : lengthPerCell;
    const std::array stations{works.stationOf(ends[0].section), works.stationOf(ends[1].section)};
    const auto halves = halvesOf(corners, cells);
    bool hasLaidAny = false;
    for (const std::size_t i : {0U, 1U}) {
        TrackLayer layer(works, stations[i], TrackLayer::Overlap::IsLeft, perCell);
        if (const auto laid = layer.lay(halves[i]); !laid) {
            return laid.error();
        }
        hasLaidAny = hasLaidAny || layer.hasLaidAny();
    }
    if (!hasLaidAny) {
        return phrase("there is track there already");
    }
    TrackEdit edit = std::move(works).finish();
    for (const ElementId id : edit.layout.elements.ids()) {
        if (edit.layout.elements[id].is<Joint>() && coincide(pointOf(edit.layout, id), halves[0].back())) {
            edit.selection = Selection::of(edit.layout, id);
            edit.layout = withLineAsItsNeighbour(std::move(edit.layout), id);
            break;
        }
    }
    return edit;
}

/// Returns whether it has taken anything away.
bool removeElement(TrackWorks& works, ElementId id)
{
    if (works.rows()[works[id].section].isGone) {
        return false;
    }
    if (const auto* toe = works[id].as<Switch>()) {
        works.erase(works[pick(toe->legs, SwitchPosition::Diverging)].section);
    } else if (works[id].is<Joint>()) {
        works.detach(id);
    } else if (endsSection(works[id])) {
        return false;
    } else {
        removeByHand(works, id);
    }
    return true;
}

/// The ends of the section that a crossing lies on, from either side, once that is cut there.
std::array<ElementId, 2> endsAtCrossing(TrackWorks& works, ElementId crossing)
{
    const Element mark = works[crossing];
    works.remove(crossing);
    const auto ends = works.split(mark.section, mark.offset, mark.station);
    std::ranges::for_each(ends, [&](ElementId end) { works[end].isByRule = true; });
    return ends;
}

} // namespace

TrackResult withTrackDrawn(const Layout& layout, std::span<const Point> corners)
{
    if (corners.size() < 2 || std::ranges::all_of(corners, [&](Point each) { return coincide(each, corners[0]); })) {
        return phrase("drag from where the track begins to where it ends");
    }
    TrackWorks works(layout);
    const auto first = trackNear(layout, corners.front(), 0.01);
    const auto last = trackNear(layout, corners.back(), 0.01);
    if (first && last && works.stationOf(first->section) != works.stationOf(last->section)) {
        return withLineDrawn(std::move(works), corners, {*first, *last});
    }
    const auto station = stationBeside(layout, corners);
    TrackLayer layer(works, station ? *station : works.addStation({}), TrackLayer::Overlap::IsLeft);
    if (const auto laid = layer.lay(corners); !laid) {
        return laid.error();
    }
    return layer.hasLaidAny() ? TrackResult(std::move(works).finish()) : phrase("there is track there already");
}

TrackResult without(const Layout& layout, const Selection& selection)
{
    TrackWorks works(layout);
    const std::vector<SectionId> sections = selection.sectionsIn(layout);
    bool hasRemoved = !sections.empty();
    for (const ElementId id : selection.elementsIn(layout)) {
        hasRemoved = removeElement(works, id) || hasRemoved;
    }
    std::ranges::for_each(sections, [&](SectionId id) { works.erase(id); });
    return hasRemoved ? TrackResult(std::move(works).finish()) : phrase("select what is to be deleted first");
}

TrackResult withStationOf(const Layout& layout, const Selection& selection, std::optional<StationId> station)
{
    const std::vector<SectionId> sections = selection.sectionsIn(layout);
    if (sections.empty()) {
        return phrase("select the station's tracks first");
    }
    TrackWorks works(layout);
    const StationId own = station ? *station : works.addStation({});
    std::vector<ElementId> ends;
    for (const SectionId id : sections) {
        works.giveTo(own, id);
        std::ranges::copy(works.endsOf(id), std::back_inserter(ends));
    }
    // A switch goes with its legs. Its three ends must lie in one station, and so must all those of a slip.
    std::set<ElementId> brought;
    for (std::size_t i = 0; i < ends.size(); ++i) {
        const SectionId section = works[ends[i]].section;
        const bool bringsSwitch =
            works[ends[i]].is<SwitchLeg>() || (works[ends[i]].is<Switch>() && works.lengthOf(section) == Length());
        for (const ElementId end : bringsSwitch ? works.junctionOf(ends[i]) : std::vector<ElementId>()) {
            if (brought.insert(end).second && works.lengthOf(works[end].section) == Length()) {
                std::ranges::copy(works.endsOf(works[end].section), std::back_inserter(ends));
            }
        }
    }
    for (const ElementId end : brought) {
        const auto both = works.endsOf(works[end].section);
        brought.contains(both[0]) && brought.contains(both[1]) ? works.giveTo(own, works[end].section)
                                                               : works.bringInto(own, end);
    }
    for (const ElementId end : ends) {
        if (const auto* toe = works[end].as<Switch>(); toe != nullptr && !brought.contains(end)) {
            works.bringInto(works[toe->legs[0]].station, end);
        }
    }
    const std::string code = works.stations()[own].code;
    TrackEdit edit = std::move(works).finish();
    const auto found = std::ranges::find(edit.layout.stations, code, &Station::code);
    if (found == edit.layout.stations.end()) {
        return phrase("select the station's tracks first");
    }
    edit.selection =
        Selection::of(edit.layout, StationId(static_cast<std::size_t>(found - edit.layout.stations.begin())));
    return edit;
}

TrackResult withSlip(const Layout& layout, ElementId crossing)
{
    const ElementId partner = layout.elements[crossing].as<Crossing>()->partner;
    const Point point = pointOf(layout, crossing);
    const double alike = dot(bearingOf(layout, crossing), bearingOf(layout, partner));
    const auto liesAtEnd = [&](ElementId id) {
        const Section& section = layout.sections[layout.elements[id].section];
        return coincide(pointOf(layout, section.first), point) || coincide(pointOf(layout, section.last), point);
    };
    if (std::abs(alike) < 0.1 || layout.elements[crossing].section == layout.elements[partner].section ||
        liesAtEnd(crossing) || liesAtEnd(partner) || !coincide(point, pointOf(layout, partner)) ||
        layout.elements[crossing].station != layout.elements[partner].station) {
        return phrase("a slip needs two tracks of one station that cross at a slant");
    }
    TrackWorks works(layout);
    const auto one = endsAtCrossing(works, crossing);
    const auto other = endsAtCrossing(works, partner);
    const std::size_t near = alike > 0 ? 0 : 1;
    const std::size_t firstNew = works.rows().size();
    works.makeCrossing({.near = {one[0], other[near]},
                        .far = {one[1], other[1 - near]},
                        .slips = {true, true},
                        .slipSpeed = drawnDivergingSpeed});
    // Its switches have no distance between them, but are drawn a little way out from its middle.
    for (const ElementId toe : {one[0], one[1], other[0], other[1]}) {
        Outline outline = works.rows()[works[toe].section].outline;
        const bool isFirst = works.endsOf(works[toe].section)[0] == toe;
        const Point next = outline[isFirst ? 1 : outline.size() - 2].point;
        (isFirst ? outline.front() : outline.back()).point =
            between(point, next, std::min(0.45 / norm(next - point), 0.45));
        works.setOutline(works[toe].section, std::move(outline));
        works[toe].name.clear();
        works.welcome(toe);
    }
    for (std::size_t index = firstNew; index < works.rows().size(); ++index) {
        const auto [first, last] = works.endsOf(SectionId(index));
        works.setOutline(SectionId(index), {{{}, works.pointOf(works.junctionOf(first).front())},
                                            {{}, works.pointOf(works.junctionOf(last).front())}});
    }
    works.select(one[0]);
    return std::move(works).finish();
}

} // namespace raillab
