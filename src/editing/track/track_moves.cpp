#include "raillab/editing/track_edits.h"

#include "track/hand_changes.h"
#include "track/track_layer.h"

namespace raillab {
namespace {

Outline transformed(Outline outline, const std::function<Point(Point)>& change)
{
    std::ranges::for_each(outline, [&](OutlinePoint& each) { each.point = change(each.point); });
    return outline;
}

/// With its last point moved. Level pieces take up the way across, and slopes the way down, so that both keep their
/// looks where there are such pieces.
Outline withLastDragged(Outline outline, Point by)
{
    std::vector<Point> level(1); // The sums of the pieces so far: x of those that are level, and y of the others.
    std::vector<double> all(1);
    for (std::size_t i = 1; i < outline.size(); ++i) {
        const Point way = outline[i].point - outline[i - 1].point;
        level.push_back(level.back() + (std::abs(way.y) < 0.01 ? Point{norm(way), 0} : Point{0, norm(way)}));
        all.push_back(all.back() + norm(way) + 1e-9);
    }
    for (std::size_t i = 1; i < outline.size(); ++i) {
        const auto share = [&](double part, double whole) { return whole > 0.01 ? part / whole : all[i] / all.back(); };
        const Point own{by.x * share(level[i].x, level.back().x), by.y * share(level[i].y, level.back().y)};
        outline[i].point = outline[i].point + own;
    }
    return outline;
}

void dragEnd(TrackWorks& works, ElementId end, Point by)
{
    const SectionId section = works[end].section;
    Outline outline = works.rows()[section].outline;
    const bool isFirst = works.rows()[section].first == end;
    if (isFirst) {
        std::ranges::reverse(outline);
    }
    outline = withLastDragged(std::move(outline), by);
    if (isFirst) {
        std::ranges::reverse(outline);
    }
    works.setOutline(section, std::move(outline));
}

std::optional<Point> meetingOf(const Outline& a, const Outline& b, Point near)
{
    std::optional<Point> best;
    for (std::size_t i = 1; i < a.size(); ++i) {
        for (std::size_t j = 1; j < b.size(); ++j) {
            if (const auto shares = intersectionOf(a[i - 1].point, a[i].point, b[j - 1].point, b[j].point)) {
                const Point point = between(a[i - 1].point, a[i].point, shares->first);
                best = best && norm(*best - near) < norm(point - near) ? best : point;
            }
        }
    }
    return best;
}

/// Each pair is an offset in the outline, and the one that it is to have. Nothing if they are not in order.
std::optional<Outline> withOffsetsAt(Outline outline, std::vector<std::pair<Length, Length>> pins)
{
    const Length length = outline.back().offset;
    pins.insert(pins.end(), {{}, {length, length}});
    std::ranges::sort(pins);
    if (std::ranges::adjacent_find(pins, [](auto a, auto b) { return a.first == b.first || a.second > b.second; }) !=
        pins.end()) {
        return std::nullopt;
    }
    Outline pinned{outline.front()};
    for (std::size_t i = 1; i < pins.size(); ++i) {
        const auto [from, to] = std::pair(pins[i - 1], pins[i]);
        const Outline part = partOf(outline, from.first, to.first);
        for (const auto& [way, point] : part | std::views::drop(1)) {
            pinned.push_back({from.second + (to.second - from.second) * (way / part.back().offset), point});
        }
    }
    return pinned;
}

/// A crossing keeps its place among the signals and counters, and so the drawing of its tracks must give. Returns false
/// if they no longer cross. One that was drawn apart before is left alone.
bool reseatCrossings(TrackWorks& works, const Layout& before)
{
    std::map<SectionId, std::vector<std::pair<Length, Length>>> pins;
    std::set<SectionId> displaced;
    const auto outlineOf = [&](ElementId id) -> const Outline& { return works.rows()[works[id].section].outline; };
    for (const ElementId id : before.elements.ids()) {
        const auto* crossing = before.elements[id].as<Crossing>();
        if (crossing == nullptr || works.lengthOf(works[id].section) == Length() ||
            !coincide(pointOf(before, id), pointOf(before, crossing->partner))) {
            continue;
        }
        const Point middle = between(works.pointOf(id), works.pointOf(crossing->partner), 0.5);
        const bool hasStayed = coincide(works.pointOf(id), works.pointOf(crossing->partner));
        const auto point = hasStayed ? middle : meetingOf(outlineOf(id), outlineOf(crossing->partner), middle);
        if (!point) {
            return false;
        }
        pins[works[id].section].emplace_back(hasStayed ? works[id].offset : footOf(*point, outlineOf(id)).offset,
                                             works[id].offset);
        if (!hasStayed) {
            displaced.insert(works[id].section);
        }
    }
    return std::ranges::all_of(displaced, [&](SectionId id) {
        const auto outline = withOffsetsAt(works.rows()[id].outline, pins[id]);
        works.setOutline(id, outline.value_or(works.rows()[id].outline));
        return outline.has_value();
    });
}

/// The ends that are drawn at one point with these, the pieces of slips included.
std::set<ElementId> endsMovingWith(const TrackWorks& works, std::vector<ElementId> open)
{
    std::set<ElementId> ends;
    while (!open.empty()) {
        const ElementId end = open.back();
        open.pop_back();
        if (ends.insert(end).second) {
            const auto isHere = [&](ElementId other) { return coincide(works.pointOf(other), works.pointOf(end)); };
            std::ranges::copy_if(works.junctionOf(end), std::back_inserter(open), isHere);
            std::ranges::copy_if(works.endsOf(works[end].section), std::back_inserter(open), isHere);
        }
    }
    return ends;
}

/// Whether one of the sections runs along other track.
bool liesOnOther(const TrackWorks& works, std::span<const SectionId> sections)
{
    const std::set own(sections.begin(), sections.end());
    PageBox box;
    std::ranges::for_each(sections, [&](SectionId id) { box.cover(works.rows()[id].outline); });
    std::vector<std::pair<Point, Point>> others;
    for (const SectionId id : works.sections()) {
        const Outline& outline = works.rows()[id].outline;
        for (std::size_t i = 1; i < outline.size() && !own.contains(id); ++i) {
            const auto [from, to] = std::pair(outline[i - 1].point, outline[i].point);
            if (box.holds(between(from, to, 0.5), norm(to - from))) {
                others.emplace_back(from, to);
            }
        }
    }
    const auto sharesWay = [&](Point from, Point to) {
        return std::ranges::any_of(others, [&](const std::pair<Point, Point>& other) {
            const Point a = between(from, to, shareAlong(other.first, from, to));
            const Point b = between(from, to, shareAlong(other.second, from, to));
            return norm(a - b) > 0.1 && distanceTo(a, other.first, other.second) < 0.01 &&
                   distanceTo(b, other.first, other.second) < 0.01;
        });
    };
    return std::ranges::any_of(sections, [&](SectionId id) {
        const Outline& outline = works.rows()[id].outline;
        return std::ranges::adjacent_find(outline, sharesWay, &OutlinePoint::point) != outline.end();
    });
}

/// `loosened` are other sections whose ends may now meet.
TrackResult settledAt(TrackWorks works, std::span<const SectionId> sections, std::span<const SectionId> loosened = {})
{
    if (liesOnOther(works, sections)) {
        return phrase("there is track there already");
    }
    works.connectLooseEnds(sections);
    works.connectLooseEnds(loosened);
    return std::move(works).finish();
}

/// Returns the other sections that were joined to them.
std::vector<SectionId> partFromTheRest(TrackWorks& works, const std::set<SectionId>& own)
{
    std::vector<SectionId> others;
    for (const SectionId id : own) {
        for (const ElementId end : works.endsOf(id)) {
            const std::size_t before = others.size();
            for (const ElementId each : works.junctionOf(end)) {
                if (!own.contains(works[each].section)) {
                    others.push_back(works[each].section);
                }
            }
            if (others.size() > before) {
                works.part(end);
            }
        }
    }
    return others;
}

TrackResult withTurned(const Layout& layout, std::span<const ElementId> elements)
{
    TrackWorks works(layout);
    bool hasTurned = false;
    for (const ElementId id : elements) {
        if (facingOf(works[id])) {
            turnByHand(works, id);
            works.select(id);
            hasTurned = true;
        }
    }
    return hasTurned ? TrackResult(std::move(works).finish()) : phrase("select what is to be mirrored first");
}

} // namespace

TrackResult withMoved(const Layout& layout, const Selection& selection, Point by)
{
    TrackWorks works(layout);
    std::vector<ElementId> held;
    std::vector<ElementId> sliding;
    for (const SectionId id : selection.sectionsIn(layout)) {
        std::ranges::copy(works.endsOf(id), std::back_inserter(held));
    }
    for (const ElementId id : selection.elementsIn(layout)) {
        (endsSection(works[id]) ? held : sliding).push_back(id);
    }
    if (held.empty() && sliding.empty()) {
        return phrase("select what is to be moved first");
    }
    const std::set<ElementId> ends = endsMovingWith(works, held);
    std::vector<SectionId> changed;
    for (const SectionId id : works.sections()) {
        const auto [first, last] = works.endsOf(id);
        if (ends.contains(first) && ends.contains(last)) {
            works.setOutline(id, transformed(works.rows()[id].outline, [&](Point each) { return each + by; }));
        } else if (ends.contains(first) || ends.contains(last)) {
            dragEnd(works, ends.contains(first) ? first : last, by);
        } else {
            continue;
        }
        if (works.lengthOf(id) > Length() && coincide(works.wayInto(first), {})) {
            return phrase("that would shrink a track to a point");
        }
        changed.push_back(id);
    }
    for (const ElementId id : sliding) {
        if (std::ranges::count(changed, works[id].section) == 0 && !works[id].is<Crossing>()) {
            const Outline& outline = layout.sections[works[id].section].outline;
            slideByHand(works, id, metres(std::round(footOf(pointOf(layout, id) + by, outline).offset.metres())));
        }
    }
    if (!reseatCrossings(works, layout)) {
        return phrase("that would pull a crossing apart; make it a bridge first");
    }
    std::ranges::for_each(selection.sectionsIn(layout), [&](SectionId id) { works.select(id); });
    std::ranges::for_each(selection.elementsIn(layout), [&](ElementId id) { works.select(id); });
    TrackResult edit = settledAt(std::move(works), changed);
    if (edit) {
        edit->selection.station = selection.station;
    }
    return edit;
}

TrackResult withMirrored(const Layout& layout, const Selection& selection, Mirror mirror)
{
    const std::vector<SectionId> sections = selection.sectionsIn(layout);
    if (sections.empty()) {
        return withTurned(layout, selection.elementsIn(layout));
    }
    TrackWorks works(layout);
    const std::vector<SectionId> loosened = partFromTheRest(works, {sections.begin(), sections.end()});
    PageBox box;
    std::ranges::for_each(sections, [&](SectionId id) { box.cover(layout.sections[id].outline); });
    const Point twice = box.low + box.high;
    for (const SectionId id : sections) {
        works.setOutline(id, transformed(layout.sections[id].outline, [&](Point each) {
                             return mirror == Mirror::LeftAndRight ? Point{twice.x - each.x, each.y}
                                                                   : Point{each.x, twice.y - each.y};
                         }));
        for (const ElementId end : works.endsOf(id)) {
            if (auto* leg = std::get_if<SwitchLeg>(&works[end].kind); leg != nullptr && leg->leadsRight) {
                leg->leadsRight = !*leg->leadsRight;
            }
        }
        works.select(id);
    }
    if (!reseatCrossings(works, layout)) {
        return phrase("that would pull a crossing apart; make it a bridge first");
    }
    return settledAt(std::move(works), sections, loosened);
}

Layout excerptOf(const Layout& layout, const Selection& selection)
{
    TrackWorks works(layout);
    for (const SectionId id : layout.sections.ids()) {
        if (const Element& first = layout.elements[layout.sections[id].first];
            !selection.sections.contains(first.address)) {
            works.stations()[first.station].code.clear();
            works.erase(id);
        }
    }
    return std::move(works).finish().layout;
}

TrackResult withPasted(const Layout& layout, const Layout& excerpt, Point by)
{
    if (excerpt.sections.empty()) {
        return phrase("copy some track first");
    }
    TrackWorks works(layout);
    std::vector<Point> points;
    for (const Section& section : excerpt.sections) {
        points.insert(points.end(), {section.outline.front().point + by, section.outline.back().point + by});
    }
    std::map<StationId, StationId> stations;
    Table<ElementId, ElementId> ids(excerpt.elements.size());
    std::vector<SectionId> sections;
    for (const Section& section : excerpt.sections) {
        const StationId from = excerpt.elements[section.first].station;
        if (!stations.contains(from)) {
            const Station& station = excerpt.stations[from];
            const auto beside = station.code.empty() ? stationBeside(layout, points) : std::nullopt;
            stations[from] = beside ? *beside : works.addStation({station.code, station.name, station.fiddleYard});
        }
        const auto copyOf = [&](ElementId id) {
            Element copy = excerpt.elements[id];
            copy.address = 0;
            copy.drawnAt.reset();
            return copy;
        };
        const auto ends = works.addSection(stations[from], copyOf(section.first), copyOf(section.last));
        const SectionId id = sections.emplace_back(works[ends[0]].section);
        for (std::size_t index = section.first.index() + 1; index < section.last.index(); ++index) {
            ids[ElementId(index)] = works.add(id, copyOf(ElementId(index)));
        }
        std::tie(ids[section.first], ids[section.last]) = std::pair(ends[0], ends[1]);
        works.setOutline(id, transformed(section.outline, [&](Point each) { return each + by; }));
        works.select(id);
    }
    for (const ElementId id : ids) {
        forEachReference(works[id], [&](ElementId& other) { other = ids[other]; });
        works.welcome(id);
    }
    return settledAt(std::move(works), sections);
}

} // namespace raillab
