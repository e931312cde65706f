#include "raillab/editing/lengths.h"

#include "raillab/core/text.h"
#include "raillab/model/path.h"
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

/// Straight on from the border to a station track's middle, or else as far as the station goes.
Length wayToMiddle(const Infrastructure& infrastructure, ElementId border)
{
    Path path{{infrastructure.inward(border), {}}};
    const auto arrives = [&](const Element& element) {
        return element.is<ReferencePoint>() || element.station != infrastructure[border].station;
    };
    while (path.size() < infrastructure.elements().size() && extend(infrastructure, path) &&
           !arrives(infrastructure[path.back().heading.element])) {
    }
    return path.back().at;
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

TrackResult withDistanceAcross(const Infrastructure& infrastructure, ElementId border, Length distance)
{
    const Layout& layout = infrastructure.layout();
    const Length change = distance - distanceAcross(infrastructure, border);
    TrackWorks works(layout);
    for (const ElementId each : bordersAbreast(layout, border)) {
        const std::array ends{each, layout.elements[each].as<Joint>()->partner};
        // On a halt's track, only the part up to the platform's middle counts.
        const auto room = [&](ElementId end) {
            return std::min(wayToMiddle(infrastructure, end), works.lengthOf(works[end].section));
        };
        const Length both = room(ends[0]) + room(ends[1]);
        if (both + change < 20 * shortestSection || both + change > longestSection || both == Length()) {
            return phrase("the stations' own tracks take %1 m of that distance, and a line is at most 200 km long",
                          std::to_string(std::lround((distance - change - both).metres())));
        }
        for (const ElementId end : ends) {
            if (const SectionId section = works[end].section; room(end) > Length()) {
                stretchTo(works, section, works.lengthOf(section) + change * (room(end) / both), end);
            }
        }
    }
    return TrackEdit{std::move(works).finish().layout, Selection::of(layout, border)};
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
