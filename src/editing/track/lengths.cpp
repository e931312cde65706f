#include "raillab/editing/lengths.h"

#include "raillab/core/text.h"
#include "track/naming.h"
#include "track/stretching.h"

namespace raillab {
namespace {

constexpr Length shortestSection = 1_m;
constexpr Length longestSection = 200'000_m;

/// The offsets of what must keep its distance from its neighbours, with both ends.
std::vector<Length> fixedPlacesOn(const TrackWorks& works, SectionId section, bool fixesReference)
{
    std::vector places{Length(), works.lengthOf(section)};
    for (const ElementId id : works.rows()[section].between) {
        const Element& element = works[id];
        const auto* counter = element.as<AxleCounter>();
        const bool floats =
            element.is<DistantSignal>() || element.is<Landmark>() || element.is<Gradient>() ||
            element.is<CircuitLabel>() ||
            (!fixesReference && (element.is<ReferencePoint>() || (counter != nullptr && !counter->delimitsCircuits)));
        if (!floats) {
            places.push_back(element.offset);
        }
    }
    std::ranges::sort(places);
    return places;
}

/// From the border to the nearest middle of a station track, or else to the far end of its own section.
Length wayToMiddle(const Infrastructure& infrastructure, ElementId border)
{
    std::set<Heading> seen;
    for (std::multimap<Length, Heading> open{{{}, infrastructure.inward(border)}}; !open.empty();
         open.erase(open.begin())) {
        const auto [way, at] = *open.begin();
        if (infrastructure[at.element].is<ReferencePoint>()) {
            return way;
        }
        for (const SwitchPosition position : {SwitchPosition::Straight, SwitchPosition::Diverging}) {
            const auto next = infrastructure.next(at, position);
            if (next && infrastructure[next->element].station == infrastructure[border].station &&
                seen.insert(*next).second) {
                open.emplace(way + infrastructure.stepFrom(at, next->element), *next);
            }
        }
    }
    return infrastructure[infrastructure.layout().sections[infrastructure[border].section].last].offset;
}

/// On a halt's track, only the part up to the platform's middle counts.
Length lineUpTo(const Infrastructure& infrastructure, ElementId border)
{
    const Section& section = infrastructure.layout().sections[infrastructure[border].section];
    return std::min(wayToMiddle(infrastructure, border), infrastructure[section.last].offset);
}

TrackResult withLinesChanged(const Infrastructure& infrastructure, std::span<const ElementId> borders, Length change)
{
    TrackWorks works(infrastructure.layout());
    for (const ElementId border : borders) {
        const Length line = lineAcross(infrastructure, border);
        if (line + change < 20 * shortestSection || line + change > longestSection || line == Length()) {
            return phrase("the line itself would be %1 m long on the railway, but must be from 20 m to 200 km",
                          std::to_string(std::lround((line + change).metres())));
        }
        for (const ElementId end : works.junctionOf(border)) {
            // A section with both ends on these lines takes up the change twice.
            const Length own = lineUpTo(infrastructure, end);
            const Length length = works.lengthOf(works[end].section) + change * (own / line);
            if (own > Length() && length <= Length()) {
                return phrase("that would shrink a track to a point");
            }
            if (own > Length()) {
                stretchTo(works, works[end].section, length, end);
            }
        }
    }
    return TrackEdit{std::move(works).finish().layout, {}};
}

} // namespace

void stretchTo(TrackWorks& works, SectionId section, Length length, std::optional<ElementId> elasticEnd)
{
    constexpr Length leastGap = 10_m;
    const Length old = works.lengthOf(section);
    const std::vector<Length> places = fixedPlacesOn(works, section, elasticEnd.has_value());
    std::size_t gap = elasticEnd == works.rows()[section].last ? places.size() - 1 : 1;
    for (std::size_t i = 2; i < places.size() && !elasticEnd; ++i) {
        gap = places[i] - places[i - 1] > places[gap] - places[gap - 1] ? i : gap;
    }
    auto [from, to] = std::pair(places[gap - 1], places[gap]);
    // Signals that are yet to come need the same room in the drawing as those that are there.
    const Length kept = std::min(elasticEnd ? 300_m : 100_m, std::min(to - from, to - from + length - old) / 4);
    from += elasticEnd == works.rows()[section].first ? Length() : kept;
    to -= elasticEnd == works.rows()[section].last ? Length() : kept;
    if (to - from < leastGap || to - from + length - old < leastGap) {
        std::tie(from, to) = std::pair(Length(), old);
    }
    Outline outline = works.rows()[section].outline;
    for (const Length knot : {from, to}) {
        const Point point = pointAt(outline, knot);
        if (std::ranges::none_of(outline, [&](const OutlinePoint& each) { return norm(each.point - point) < 0.2; })) {
            outline.insert(std::ranges::upper_bound(outline, knot, {}, &OutlinePoint::offset), {knot, point});
        }
    }
    works.setOutline(section, std::move(outline));
    works.stretch(section, [&, from = from, to = to](Length offset) {
        return offset + (length - old) * std::clamp((offset - from) / (to - from), 0.0, 1.0);
    });
}

TrackResult withLength(const Layout& layout, const Selection& selection, Length length)
{
    if (length < shortestSection || length > longestSection) {
        return phrase("a track is from 1 m to 200 km long on the railway");
    }
    TrackWorks works(layout);
    for (const SectionId id : selection.sectionsIn(layout)) {
        if (works.lengthOf(id) > Length()) { // Those of a slip have none.
            stretchTo(works, id, length);
        }
    }
    return TrackEdit{std::move(works).finish().layout, selection};
}

Length distanceAcross(const Infrastructure& infrastructure, ElementId border)
{
    return wayToMiddle(infrastructure, border) +
           wayToMiddle(infrastructure, infrastructure[border].as<Joint>()->partner);
}

Length lineAcross(const Infrastructure& infrastructure, ElementId border)
{
    return lineUpTo(infrastructure, border) + lineUpTo(infrastructure, infrastructure[border].as<Joint>()->partner);
}

TrackResult withDistanceAcross(const Infrastructure& infrastructure, ElementId border, Length distance)
{
    TrackResult edit = withLinesChanged(infrastructure, bordersAbreast(infrastructure.layout(), border),
                                        distance - distanceAcross(infrastructure, border));
    if (edit) {
        edit->selection = Selection::of(infrastructure.layout(), border);
    }
    return edit;
}

Layout withLineAsItsNeighbour(Layout layout, ElementId border)
{
    std::vector<ElementId> others = bordersAbreast(layout, border);
    if (std::erase(others, border); others.empty()) {
        return layout;
    }
    const Infrastructure infrastructure(layout);
    TrackResult edit =
        withLinesChanged(infrastructure, std::array{border},
                         distanceAcross(infrastructure, others.front()) - distanceAcross(infrastructure, border));
    return edit ? std::move(edit->layout) : std::move(layout);
}

std::optional<Length> usableLengthOf(const Layout& layout, SectionId section)
{
    std::array<std::optional<Length>, 2> stops; // By Direction.
    for (const Element& element : layout.elements) {
        if (element.section == section && element.is<StoppingPosition>()) {
            pick(stops, *facingOf(element)) = element.offset;
        }
    }
    return stops[0] && stops[1] && *stops[0] > *stops[1] ? std::optional(*stops[0] - *stops[1]) : std::nullopt;
}

Result<Length, Phrase> parseLength(std::string_view typed, double scale)
{
    const std::size_t unitAt = std::min(typed.find_first_not_of("0123456789., "), typed.size());
    const auto number = parseNumber(trimmed(typed.substr(0, unitAt)));
    const std::string unit = folded(typed.substr(unitAt));
    const std::map<std::string, double> factors{
        {"", scale}, {"m", scale}, {"km", 1000}, {"cm", scale / 100}, {"mm", scale / 1000}};
    if (!number || !factors.contains(unit)) {
        return phrase("%1 is no length such as 750, 750 m or 3.5 km", std::string(typed));
    }
    if (scale == 1 && (unit == "cm" || unit == "mm")) {
        return phrase("choose the model's scale first, to give lengths in %1", unit);
    }
    return metres(*number * factors.at(unit));
}

} // namespace raillab
