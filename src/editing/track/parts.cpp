#include "raillab/editing/parts.h"

#include "track/stretching.h"
#include "track/track_layer.h"

namespace raillab {
namespace {

using PartKind = ReadyPart::Kind;

constexpr double halfPlatform = 3; ///< In columns, of the level part of the outermost track.
constexpr double leadColumns = 3;

/// The tracks of a station lie in the lanes from `top` to `bottom`. The line comes in lane 0, and in lane 1 if double.
struct Fan {
    int top;
    int bottom;
};

Fan fanOf(int tracks, bool isDouble)
{
    tracks = std::clamp(tracks, isDouble ? 2 : 1, ReadyPart::mostTracks);
    const int above = (tracks - (isDouble ? 2 : 1)) / 2;
    return {-above, tracks - 1 - above};
}

/// From the middle of the station out to one side: a ladder up, a ladder down and, on a double line, two crossovers.
void addThroat(PartPlan& plan, Fan fan, bool isDouble, bool hasCrossovers, double side)
{
    const auto at = [&](double column, double lane) { return Point{side * column, lane}; };
    const int lowest = isDouble ? 1 : 0;
    const double up = halfPlatform - fan.top;
    double down = halfPlatform + fan.bottom - lowest;
    down += !isDouble && fan.top < 0 && down == up ? 1 : 0;
    double outermost = std::max(up, down);
    std::vector<std::vector<Point>> branches;
    for (int lane = fan.top; lane <= fan.bottom; ++lane) {
        if (lane == fan.top && lane < 0) {
            branches.insert(branches.begin(), {at(up, 0), at(up + lane, lane), at(0, lane)});
        } else if (lane == fan.bottom && lane > lowest) {
            branches.insert(branches.begin(), {at(down, lowest), at(down - lane + lowest, lane), at(0, lane)});
        } else if (lane < 0 || lane > lowest) {
            branches.push_back({at(lane < 0 ? up + lane : down - lane + lowest, lane), at(0, lane)});
        }
    }
    if (isDouble && hasCrossovers) {
        branches.push_back({at(outermost + 1, 0), at(outermost + 2, 1)});
        branches.push_back({at(outermost + 3, 1), at(outermost + 4, 0)});
        outermost += 4;
    }
    for (int lane = 0; lane <= lowest; ++lane) {
        plan.lines.push_back({at(0, lane), at(outermost + leadColumns, lane)});
    }
    plan.lines.insert(plan.lines.end(), branches.begin(), branches.end());
}

PartPlan stationPlanOf(const ReadyPart& part)
{
    const bool isDeadEnd =
        part.kind == PartKind::Terminus || (part.kind == PartKind::FiddleYard && !part.isOpenAtBothEnds);
    const bool isThrough = part.kind == PartKind::ThroughStation;
    const std::array isDouble{part.isDouble[0], part.isDouble[isThrough ? 1 : 0]};
    const int lineTracks = isDouble[0] || isDouble[1] ? 2 : 1;
    const Fan fan = fanOf(part.hasTrackCount()                 ? part.tracks
                          : part.kind == PartKind::PassingLoop ? lineTracks + 1
                                                               : lineTracks,
                          lineTracks == 2);
    PartPlan plan;
    addThroat(plan, fan, isDouble[0], part.hasTrackCount(), -1);
    if (!isDeadEnd) {
        addThroat(plan, fan, isDouble[1], part.hasTrackCount(), 1);
    }
    for (int lane = fan.top; lane <= fan.bottom; ++lane) {
        plan.platforms.push_back({0, static_cast<double>(lane)});
        if (isDeadEnd) {
            plan.bumpers.push_back({halfPlatform + 1, static_cast<double>(lane)});
            plan.lines.push_back({plan.platforms.back(), plan.bumpers.back()});
        }
    }
    return plan;
}

PartPlan junctionPlanOf(bool isDouble)
{
    if (!isDouble) {
        return {{{{-4, 0}, {6, 0}}, {{0, 0}, {3, 3}, {6, 3}}}};
    }
    return {{{{-5, 0}, {7, 0}}, {{-5, 1}, {7, 1}}, {{0, 0}, {4, 4}, {7, 4}}, {{-1, 1}, {3, 5}, {7, 5}}}};
}

/// The switches and station tracks that are there would end up in the new station.
std::optional<StationId> stationInTheWay(const Layout& layout, const PartPlan& plan)
{
    PageBox box;
    for (const auto& line : plan.lines) {
        std::ranges::for_each(line, [&](Point each) { box.cover(each); });
    }
    for (const ElementId id : layout.elements.ids()) {
        const Element& element = layout.elements[id];
        if ((element.is<Switch>() || element.is<ReferencePoint>()) && box.holds(pointOf(layout, id), 0.5)) {
            return element.station;
        }
    }
    return std::nullopt;
}

/// Where a station is put on a line, the piece beyond it would else remain a part of the station before it.
void annexPlainTrack(TrackWorks& works, StationId station)
{
    const auto isPlain = [&](SectionId id) {
        return !works.holdsReference(id) &&
               std::ranges::all_of(works.endsOf(id), [&](ElementId end) { return works.junctionOf(end).size() < 3; });
    };
    for (const SectionId id : works.sections()) {
        const auto ends = works.endsOf(id);
        const auto leadsTo = [&](ElementId end, StationId to) {
            return works[end].is<Joint>() && works[works.junctionOf(end).back()].station == to;
        };
        const bool isCutOff = !leadsTo(ends[0], works.stationOf(id)) && !leadsTo(ends[1], works.stationOf(id));
        if (isPlain(id) && isCutOff && (leadsTo(ends[0], station) || leadsTo(ends[1], station))) {
            works.giveTo(station, id);
        }
    }
}

/// Once its pieces are fused.
Layout withPlatforms(const Layout& layout, const PartPlan& plan, Length trackLength)
{
    TrackWorks works(layout);
    for (const Point point : plan.platforms) {
        const SectionId section = works.placesAt(point).front().section;
        const auto isEnclosed = [&](ElementId end) {
            return works.junctionOf(end).size() == 3 ||
                   std::ranges::any_of(plan.bumpers, [&](Point each) { return coincide(each, works.pointOf(end)); });
        };
        const auto ends = works.endsOf(section);
        const bool isOwn = isEnclosed(ends[0]) && isEnclosed(ends[1]);
        if (isOwn) {
            stretchTo(works, section, trackLength);
        }
        const Length middle = isOwn ? trackLength / 2 : footOf(point, works.rows()[section].outline).offset;
        works.welcome(works.add(section, {.kind = ReferencePoint{}, .offset = middle, .isByRule = true}));
        for (const ElementId end : ends) {
            if (works[end].is<TrackEnd>() && isEnclosed(end)) {
                works[end].kind = TrackEnd{TrackEnd::Kind::Bumper};
            }
        }
    }
    return std::move(works).finish().layout;
}

void moveEachPoint(PartPlan& plan, const std::function<Point(Point)>& move)
{
    const auto moveAll = [&](std::vector<Point>& points) { std::ranges::transform(points, points.begin(), move); };
    std::ranges::for_each(plan.lines, moveAll);
    moveAll(plan.platforms);
    moveAll(plan.bumpers);
}

} // namespace

PartPlan planOf(const ReadyPart& part)
{
    PartPlan plan = part.kind == PartKind::Junction ? junctionPlanOf(part.isDouble[0])
                    : part.kind == PartKind::Crossover
                        ? PartPlan{{{{-1, 0}, {2, 0}}, {{-1, 1}, {2, 1}}, {{0, 0}, {1, 1}}}}
                        : stationPlanOf(part);
    // Upside down, a double line stays in its two lanes.
    const double lanes = part.isDouble[0] || part.kind == PartKind::Crossover ||
                                 (part.kind == PartKind::ThroughStation && part.isDouble[1])
                             ? 1
                             : 0;
    moveEachPoint(plan, [&](Point each) {
        return Point{part.isMirrored ? -each.x : each.x, part.isUpsideDown ? lanes - each.y : each.y};
    });
    return plan;
}

TrackResult withPart(const Layout& layout, const ReadyPart& part, Point at)
{
    if (part.trackLength < 100_m || part.trackLength > 2000_m) {
        return phrase("a station's tracks are from 100 to 2000 m long on the railway");
    }
    PartPlan plan = planOf(part);
    moveEachPoint(plan, [&](Point each) { return each + at; });
    const bool isStation = part.kind != PartKind::Crossover;
    if (const auto other = isStation ? stationInTheWay(layout, plan) : std::nullopt) {
        return phrase("that is too near to the tracks of %1", layout.stations[*other].name);
    }
    TrackWorks works(layout);
    const auto beside = isStation ? std::nullopt : stationBeside(layout, plan.lines.back());
    const StationId station = beside ? *beside : works.addStation({.fiddleYard = part.kind == PartKind::FiddleYard});
    TrackLayer layer(works, station, isStation ? TrackLayer::Overlap::IsTakenOver : TrackLayer::Overlap::IsLeft);
    for (const auto& line : plan.lines) {
        if (const auto laid = layer.lay(line); !laid) {
            return laid.error();
        }
    }
    if (!isStation) {
        return layer.hasLaidAny() ? TrackResult(std::move(works).finish()) : phrase("there is track there already");
    }
    annexPlainTrack(works, station);
    Layout result = withPlatforms(std::move(works).finish().layout, plan, part.trackLength);
    Selection selection = Selection::of(result, StationId(result.stations.size() - 1));
    return TrackEdit{std::move(result), std::move(selection)};
}

} // namespace raillab
