#include "railml3/net_elements.h"

#include "raillab/core/text.h"
#include "railml3/geometry.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab::railml3 {
namespace {

constexpr Bounds anyMeasure{-1e8, 1e8};

/// A file need not say which level a net element is of. One that is made of others is not of the lowest.
std::vector<XmlElement> microElementsOf(const XmlElement& root)
{
    std::set<std::string_view> micro;
    std::set<std::string_view> coarser;
    for (const XmlElement& level : root.all("level")) {
        const auto refs = refsOf(level, "networkResource");
        (sameName(level.text("descriptionLevel"), "Micro") ? micro : coarser).insert(refs.begin(), refs.end());
    }
    auto elements = root.all("netElement");
    std::erase_if(elements, [&](const XmlElement& each) {
        return !each.require({"id"}) || !each.all("elementPart").empty() ||
               (coarser.contains(each.text("id")) && !micro.contains(each.text("id")));
    });
    return elements;
}

/// Of the net elements that a `<track>` has all to itself.
std::map<std::string_view, Length> lengthsOfTracks(const XmlElement& root)
{
    std::map<std::string_view, Length> lengths;
    for (const XmlElement& track : root.all("track")) {
        const auto parts = track.all("associatedNetElement");
        if (const auto length = parseNumber(track.text("length", "value")); parts.size() == 1 && length > 0) {
            lengths[parts[0].text("netElementRef")] += metres(std::min(*length, 1e7));
        }
    }
    return lengths;
}

std::vector<Direction> directionsOf(const XmlElement& location, bool isTurned = false)
{
    constexpr std::array<std::pair<std::string_view, std::optional<Direction>>, 3> words{
        {{"normal", Direction::Up}, {"reverse", Direction::Down}, {"both", std::nullopt}}};
    const auto direction =
        location.choice<std::optional<Direction>>("applicationDirection", words).value_or(std::nullopt);
    const Direction first = isTurned ? opposite(direction.value_or(Direction::Up)) : direction.value_or(Direction::Up);
    return direction ? std::vector{first} : std::vector{first, opposite(first)};
}

} // namespace

NetElements::NetElements(const XmlElement& root, const Index& index, TrackPlan& plan, Diagnostics& diagnostics)
    : m_index(index), m_plan(plan)
{
    const auto elements = microElementsOf(root);
    if (elements.empty()) {
        root.error("no <netElement> is of the micro level, so the file does not tell the tracks");
    }
    auto geometries = readGeometries(elements, index);
    const auto tracks = lengthsOfTracks(root);
    std::size_t drawn = 0;
    for (std::size_t i = 0; i < elements.size(); ++i) {
        const XmlElement& xml = elements[i];
        const Mileages& mileages = m_mileages[m_mileages.add(readMileages(xml))];
        const auto line = mileages.empty() ? std::map<Length, double>{{{}, 0}} : mileages.begin()->second;
        const auto& [low, high] = std::tie(*line.begin(), *line.rbegin());
        Length length;
        if (const auto given = xml.number("length", {0, 1e7})) {
            length = metres(*given);
        } else if (std::abs(high.second - low.second) == 1) {
            length = high.first - low.first;
        } else if (const auto track = tracks.find(xml.text("id")); track != tracks.end()) {
            length = track->second;
        } else if (length = geometries[i].drawnLength; length > Length()) {
            ++drawn;
        } else if (xml.text("length").empty()) {
            length = 100_m;
            xml.warn(fmt::format("nothing tells the length of {}, so it is taken to be 100 m", xml.text("id")));
        }
        Shape& shape = geometries[i].shape;
        std::ranges::for_each(shape, [&](ShapePoint& point) { point.offset = length * point.offset.metres(); });
        m_edges.emplace(xml.text("id"), plan.addEdge(length, std::move(shape), low.first, xml.place().line));
    }
    if (drawn > 0) {
        diagnostics.note({root.place().file},
                         fmt::format("net elements whose length is taken from their coordinates: {}", drawn));
    }
}

std::optional<TrackPlan::EdgeId> NetElements::edgeOf(std::string_view id, const XmlElement& user) const
{
    const auto found = m_edges.find(id);
    if (const auto xml = m_index.find(id); found == m_edges.end() && !(xml && xml->is("netElement"))) {
        user.error(fmt::format("<{}> refers to \"{}\", but there is no such <netElement>", user.name(), id));
    }
    return found == m_edges.end() ? std::nullopt : std::optional(found->second);
}

std::optional<Length> NetElements::measureOf(const XmlElement& coordinate) const
{
    const auto system = m_index.find(coordinate.text("positioningSystemRef"));
    const std::string unit = system ? folded(system->text("units")) : "";
    const auto measure = coordinate.number("measure", anyMeasure);
    const double factor = unit == "km" || unit.starts_with("kilo") ? 1000 : unit.starts_with("mile") ? 1609.344 : 1;
    return measure ? std::optional(metres(*measure * factor)) : std::nullopt;
}

NetElements::Mileages NetElements::readMileages(const XmlElement& netElement) const
{
    Mileages mileages;
    for (const XmlElement& point : netElement.all("intrinsicCoordinate")) {
        const double share = point.number("intrinsicCoord", {0, 1}).value_or(0);
        for (const XmlElement& coordinate : point.all("linearCoordinate")) {
            if (const auto measure = measureOf(coordinate)) {
                mileages[coordinate.text("positioningSystemRef")][*measure] = share;
            }
        }
    }
    return mileages;
}

std::optional<Length> NetElements::offsetOfMileage(TrackPlan::EdgeId edge, const XmlElement& coordinate,
                                                   bool isClamped) const
{
    const auto line = m_mileages[edge].find(coordinate.text("positioningSystemRef"));
    const auto given = measureOf(coordinate);
    if (!given || line == m_mileages[edge].end() || line->second.size() < 2) {
        return std::nullopt;
    }
    const auto& shares = line->second;
    const Length measure = std::clamp(*given, shares.begin()->first, shares.rbegin()->first);
    if (!isClamped && abs(measure - *given) > 1_m) {
        return std::nullopt;
    }
    const auto above = measure == shares.begin()->first ? std::next(shares.begin()) : shares.lower_bound(measure);
    const auto [from, share] = *std::prev(above);
    return m_plan.lengthOf(edge) * (share + (above->second - share) * ((measure - from) / (above->first - from)));
}

std::optional<Length> NetElements::offsetOf(TrackPlan::EdgeId edge, const XmlElement& location,
                                            const std::string& end) const
{
    const Length length = m_plan.lengthOf(edge);
    const auto position = location.number("pos" + end, anyMeasure);
    if (position && *position > -1 && metres(*position) < length + 1_m) {
        return std::clamp(metres(*position), Length(), length);
    }
    if (const auto share = location.number("intrinsicCoord" + end, {-0.01, 1.01})) {
        return length * std::clamp(*share, 0.0, 1.0);
    }
    for (const XmlElement& coordinate : location.all("linearCoordinate" + end)) {
        if (const auto offset = offsetOfMileage(edge, coordinate, !end.empty())) {
            return offset;
        }
    }
    if (position) {
        location.warn(fmt::format("<{}> lies beyond its net element, and is put at that end", location.name()));
    }
    return position ? std::optional(std::clamp(metres(*position), Length(), length)) : std::nullopt;
}

std::vector<NetElements::SpotLocation> NetElements::spotsOf(const XmlElement& object) const
{
    auto locations = object.all("spotLocation");
    if (const auto parent = m_index.find(object.text("belongsToParent")); parent && locations.empty()) {
        locations = parent->all("spotLocation");
    }
    std::vector<SpotLocation> spots;
    for (const XmlElement& location : locations) {
        const auto edge = edgeOf(location.text("netElementRef"), location);
        if (const auto offset = edge ? offsetOf(*edge, location, "") : std::nullopt) {
            spots.push_back({{*edge, *offset}, directionsOf(location)});
        }
    }
    return spots;
}

std::vector<TrackPlan::EdgeId> NetElements::partsOf(std::string_view id) const
{
    std::vector<TrackPlan::EdgeId> parts;
    std::set<std::string_view> seen;
    for (std::vector open{id}; !open.empty();) {
        const std::string_view each = open.back();
        open.pop_back();
        const auto xml = seen.insert(each).second ? m_index.find(each) : std::nullopt;
        if (const auto edge = m_edges.find(each); xml && edge != m_edges.end()) {
            parts.push_back(edge->second);
        } else if (xml) {
            std::ranges::copy(refsOf(*xml, "elementPart"), std::back_inserter(open));
        }
    }
    std::ranges::sort(parts);
    return parts;
}

std::vector<NetElements::LinearLocation> NetElements::stretchesOf(const XmlElement& object) const
{
    std::vector<LinearLocation> stretches;
    for (const XmlElement& location : object.children()) {
        const bool isLocation = location.is("linearLocation") || location.is("areaLocation");
        for (const XmlElement& xml : isLocation ? location.all("associatedNetElement") : std::vector<XmlElement>()) {
            const auto directions = directionsOf(location, !xml.flag("keepsOrientation").value_or(true));
            const std::string_view id = xml.text("netElementRef");
            if (const auto edge = edgeOf(id, xml)) {
                const auto [from, to] = std::minmax({offsetOf(*edge, xml, "Begin").value_or(Length()),
                                                     offsetOf(*edge, xml, "End").value_or(m_plan.lengthOf(*edge))});
                stretches.push_back({{*edge, from, to}, directions});
                continue;
            }
            for (const TrackPlan::EdgeId part : partsOf(id)) {
                const auto at = [&](std::string_view field, Length otherwise) {
                    const auto coordinate = xml.child(field);
                    return (coordinate ? offsetOfMileage(part, *coordinate, true) : std::nullopt).value_or(otherwise);
                };
                const auto [from, to] =
                    std::minmax({at("linearCoordinateBegin", {}), at("linearCoordinateEnd", m_plan.lengthOf(part))});
                if (from < to) {
                    stretches.push_back({{part, from, to}, directions});
                }
            }
        }
    }
    return stretches;
}

std::vector<TrackPlan::Spot> NetElements::spotsWithinParts(const XmlElement& object) const
{
    std::vector<TrackPlan::Spot> spots;
    std::vector<TrackPlan::EdgeId> all;
    for (const XmlElement& location : object.all("spotLocation")) {
        const auto coordinate = location.child("linearCoordinate");
        for (const TrackPlan::EdgeId part : partsOf(location.text("netElementRef"))) {
            all.push_back(part);
            if (const auto offset = coordinate ? offsetOfMileage(part, *coordinate, false) : std::nullopt) {
                spots.push_back({part, *offset});
            }
        }
    }
    if (spots.empty() && !all.empty()) {
        const auto longest = std::ranges::max(all, {}, [&](TrackPlan::EdgeId each) { return m_plan.lengthOf(each); });
        spots.push_back({longest, m_plan.lengthOf(longest) / 2});
    }
    return spots;
}

} // namespace raillab::railml3
