#include "track/track_works.h"

#include "raillab/core/text.h"
#include "track/naming.h"

namespace raillab {
namespace {

void dropEmptyStations(Layout& layout, std::set<StationId> candidates)
{
    std::ranges::for_each(layout.elements, [&](const Element& each) { candidates.erase(each.station); });
    Table<StationId, Station> kept;
    Table<StationId, StationId> ids(layout.stations.size());
    for (const StationId id : layout.stations.ids()) {
        ids[id] = candidates.contains(id) ? StationId() : kept.add(std::move(layout.stations[id]));
    }
    layout.stations = std::move(kept);
    std::ranges::for_each(layout.elements, [&](Element& each) { each.station = ids[each.station]; });
}

} // namespace

void roundOffsets(LayoutEditor& editor)
{
    for (const SectionId id : editor.rows().ids()) {
        if (!editor.rows()[id].isGone) {
            editor.stretch(id, toTheMillimetre);
        }
    }
}

std::vector<SectionId> TrackWorks::sections() const
{
    std::vector<SectionId> ids;
    std::ranges::copy_if(rows().ids(), std::back_inserter(ids), [this](SectionId id) { return !rows()[id].isGone; });
    return ids;
}

Point TrackWorks::pointOf(ElementId id) const
{
    const Row& row = rows()[(*this)[id].section];
    return id == row.first  ? row.outline.front().point
           : id == row.last ? row.outline.back().point
                            : pointAt(row.outline, (*this)[id].offset);
}

Point TrackWorks::wayInto(ElementId end) const
{
    const Row& row = rows()[(*this)[end].section];
    return end == row.first ? directionAt(row.outline, -1_m) : directionAt(row.outline, Length::unlimited()) * -1;
}

std::vector<ElementId> TrackWorks::junctionOf(ElementId end) const
{
    if (const auto* joint = (*this)[end].as<Joint>()) {
        return {end, joint->partner};
    }
    const auto* leg = (*this)[end].as<SwitchLeg>();
    const ElementId toe = leg != nullptr ? leg->setting.toe : end;
    const auto* whole = (*this)[toe].as<Switch>();
    return whole != nullptr ? std::vector{toe, whole->legs[0], whole->legs[1]} : std::vector{end};
}

std::vector<TrackSpot> TrackWorks::placesAt(Point point) const
{
    std::vector<TrackSpot> places;
    for (const SectionId id : sections()) {
        if (const OutlinePoint foot = footOf(point, rows()[id].outline); coincide(foot.point, point)) {
            places.push_back({id, foot.offset, foot.point});
        }
    }
    return places;
}

bool TrackWorks::holdsReference(SectionId id) const
{
    return std::ranges::any_of(rows()[id].between,
                               [this](ElementId each) { return (*this)[each].is<ReferencePoint>(); });
}

SectionId TrackWorks::addTrack(StationId station, Outline outline)
{
    const auto ends = addSection(station, {.isByRule = true}, {.offset = outline.back().offset, .isByRule = true});
    setOutline((*this)[ends[0]].section, std::move(outline));
    return (*this)[ends[0]].section;
}

SectionId TrackWorks::cut(SectionId section, Length offset)
{
    const auto [near, far] = split(section, toTheMillimetre(offset), stationOf(section));
    joinEnds(near, far);
    if (m_selectedSections.contains(section)) {
        select((*this)[far].section);
    }
    return (*this)[far].section;
}

void TrackWorks::loosen(ElementId end)
{
    Element& element = (*this)[end];
    element.kind = TrackEnd{};
    element.name.clear();
    element.drawnAt.reset();
    element.isInvented = false;
    element.isByRule = true;
}

void TrackWorks::joinEnds(ElementId a, ElementId b)
{
    loosen(a);
    loosen(b);
    join(a, b);
    m_joints.insert(a);
}

void TrackWorks::part(ElementId end)
{
    if (const std::vector<ElementId> ends = junctionOf(end); ends.size() > 1) {
        std::ranges::for_each(ends, [this](ElementId each) { loosen(each); });
    }
}

void TrackWorks::detach(ElementId end)
{
    std::vector<ElementId> ends = junctionOf(end);
    const bool isLeg = (*this)[end].is<SwitchLeg>();
    part(end);
    if (isLeg) {
        std::erase(ends, end);
        joinEnds(ends[0], ends[1]);
    }
}

void TrackWorks::erase(SectionId section)
{
    for (std::vector open{section}; !open.empty();) {
        const SectionId id = open.back();
        open.pop_back();
        if (rows()[id].isGone) {
            continue;
        }
        for (const ElementId end : endsOf(id)) {
            const std::vector<ElementId> others = junctionOf(end);
            detach(end);
            // The pieces of a slip have no length, and mean nothing without the track that leads to them.
            for (const ElementId other : others) {
                if ((*this)[other].is<TrackEnd>() && lengthOf((*this)[other].section) == Length()) {
                    open.push_back((*this)[other].section);
                }
            }
        }
        for (const ElementId each : std::vector(rows()[id].between)) {
            if (const auto* crossing = (*this)[each].as<Crossing>()) {
                remove(crossing->partner);
            }
        }
        m_losers.insert(stationOf(id));
        removeSection(id);
    }
}

TrackWorks::Outcome TrackWorks::connectAt(Point point)
{
    std::vector<ElementId> ends;
    const auto endsHere = [&](ElementId end) { return coincide(pointOf(end), point); };
    const std::vector<TrackSpot> places = placesAt(point);
    if (std::ranges::any_of(places, [this](const TrackSpot& each) { return lengthOf(each.section) == Length(); })) {
        return phrase("too many tracks would meet at one point; leave a column between two switches");
    }
    for (const TrackSpot& place : places) {
        if (std::ranges::none_of(endsOf(place.section), endsHere)) {
            std::ranges::copy_if(endsOf(cut(place.section, place.offset)), std::back_inserter(ends), endsHere);
        }
        std::ranges::copy_if(endsOf(place.section), std::back_inserter(ends), endsHere);
    }
    if (ends.size() < 2) {
        return Done{};
    }
    const auto goesOnElsewhere = [&](ElementId end) { return !std::ranges::all_of(junctionOf(end), endsHere); };
    if (std::ranges::any_of(ends, goesOnElsewhere)) {
        return phrase("this track goes on elsewhere on the page; join it a little farther in");
    }
    if (ends.size() > 4) {
        return phrase("too many tracks would meet at one point; leave a column between two switches");
    }
    if (ends.size() > 2) {
        return ends.size() == 3 ? makeSwitchOf(std::move(ends)) : makeCrossingOf(std::move(ends));
    }
    if (dot(wayInto(ends[0]), wayInto(ends[1])) > 0.1) {
        return phrase("a train cannot take so sharp a bend");
    }
    joinEnds(ends[0], ends[1]);
    return Done{};
}

TrackWorks::Outcome TrackWorks::makeSwitchOf(std::vector<ElementId> ends)
{
    for (int turn = 0; turn < 3; ++turn, std::ranges::rotate(ends, ends.begin() + 1)) {
        const ElementId toe = ends[0];
        if (!continues(toe, ends[1]) || !continues(toe, ends[2]) || continues(ends[1], ends[2])) {
            continue;
        }
        const bool isFirstStraight = dot(wayInto(toe), wayInto(ends[1])) <= dot(wayInto(toe), wayInto(ends[2]));
        const std::array legs{ends[isFirstStraight ? 1 : 2], ends[isFirstStraight ? 2 : 1]};
        std::ranges::for_each(ends, [this](ElementId each) { loosen(each); });
        makeSwitch(toe, legs, drawnDivergingSpeed, crossProduct(wayInto(legs[0]), wayInto(legs[1])) > 0);
        welcome(toe);
        const StationId station = (*this)[(*this)[legs[0]].station == (*this)[legs[1]].station ? legs[0] : toe].station;
        std::ranges::for_each(ends, [&](ElementId each) { bringInto(station, each); });
        return Done{};
    }
    return phrase("a track must leave another at a slant, as it does at a switch");
}

TrackWorks::Outcome TrackWorks::makeCrossingOf(std::vector<ElementId> ends)
{
    std::ranges::sort(ends.begin() + 1, ends.end(), {},
                      [&](ElementId end) { return dot(wayInto(ends[0]), wayInto(end)); });
    const auto side = [&](ElementId end) { return crossProduct(wayInto(ends[0]), wayInto(end)); };
    if (!continues(ends[0], ends[1]) || !continues(ends[2], ends[3]) || side(ends[2]) * side(ends[3]) >= 0) {
        return phrase("too many tracks would meet at one point; leave a column between two switches");
    }
    std::array<ElementId, 2> marks;
    for (const std::size_t i : {0U, 1U}) {
        joinEnds(ends[2 * i], ends[2 * i + 1]);
        marks[i] = add((*this)[ends[2 * i]].section, {.offset = (*this)[ends[2 * i]].offset, .isByRule = true});
    }
    (*this)[marks[0]].kind = Crossing{marks[1]};
    (*this)[marks[1]].kind = Crossing{marks[0]};
    return Done{};
}

void TrackWorks::connectLooseEnds(std::span<const SectionId> moved)
{
    std::vector<ElementId> ends;
    std::ranges::for_each(moved, [&](SectionId id) { std::ranges::copy(endsOf(id), std::back_inserter(ends)); });
    for (const ElementId end : ends) {
        if ((*this)[end].is<TrackEnd>()) {
            std::ignore = connectAt(pointOf(end)); // If not, it stays loose, and the checks say so.
        }
    }
}

StationId TrackWorks::addStation(Station station)
{
    const StationId id = stations().add(withFreeNames(std::move(station), stations()));
    m_losers.insert(id);
    return id;
}

void TrackWorks::giveTo(StationId station, SectionId section)
{
    if (stationOf(section) == station) {
        return;
    }
    m_losers.insert(stationOf(section));
    std::vector<ElementId> all = rows()[section].between;
    std::ranges::copy(endsOf(section), std::back_inserter(all));
    for (const ElementId id : all) {
        (*this)[id].station = station;
        welcome(id);
        if ((*this)[id].is<Joint>()) {
            m_joints.insert(id);
        }
    }
}

void TrackWorks::bringInto(StationId station, ElementId end)
{
    if (const SectionId section = (*this)[end].section; stationOf(section) != station) {
        if (lengthOf(section) > Length()) {
            cut(section, lengthOf(section) / 2);
        }
        giveTo(station, (*this)[end].section);
    }
}

void TrackWorks::fuseJoints()
{
    for (const ElementId id : m_joints) {
        const SectionId section = (*this)[id].section;
        const auto* joint = (*this)[id].as<Joint>();
        if (joint == nullptr || std::ranges::count(endsOf(section), id) == 0 || rows()[section].isGone ||
            !coincide(pointOf(id), pointOf(joint->partner))) {
            continue;
        }
        const SectionId other = (*this)[joint->partner].section;
        const bool isSelected = m_selectedSections.contains(section) || m_selectedSections.contains(other);
        fuseAt(id);
        if (isSelected && (rows()[section].isGone || rows()[other].isGone)) {
            select(std::min(section, other));
        }
    }
}

TrackEdit TrackWorks::finish() &&
{
    fuseJoints();
    roundOffsets(*this);
    assignAddresses();
    Selection selection;
    for (const SectionId id : m_selectedSections) {
        if (!rows()[id].isGone) {
            selection.sections.insert((*this)[rows()[id].first].address);
        }
    }
    const auto addressOf = [this](ElementId id) { return (*this)[id].address; };
    std::ranges::transform(m_selectedElements, std::inserter(selection.elements, selection.elements.end()), addressOf);
    std::set<std::uint32_t> newcomers;
    std::ranges::transform(m_newcomers, std::inserter(newcomers, newcomers.end()), addressOf);
    const std::set<StationId> losers = m_losers;
    Layout layout = std::move(*this).LayoutEditor::finish();
    dropEmptyStations(layout, losers);
    nameNewcomers(layout, newcomers);
    settleBorders(layout);
    return {std::move(layout), std::move(selection)};
}

} // namespace raillab
