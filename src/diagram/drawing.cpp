#include "drawing.h"

#include "raillab/diagram/schematic.h"

#include <algorithm>
#include <set>

namespace raillab {
namespace {

/// A leg lies at its toe, and a joint within a station at its partner.
std::optional<Point> placeOf(const Infrastructure& infrastructure, ElementId id)
{
    const Element& element = infrastructure[id];
    if (const auto* leg = element.as<SwitchLeg>()) {
        return infrastructure[leg->setting.toe].drawnAt;
    }
    const auto* joint = element.as<Joint>();
    const bool borrows =
        !element.drawnAt && joint != nullptr && infrastructure[joint->partner].station == element.station;
    return borrows ? infrastructure[joint->partner].drawnAt : element.drawnAt;
}

/// The commonest distance between neighbouring heights.
double laneWidth(const Table<StationId, std::set<double>>& heights)
{
    std::map<double, int> counts;
    for (const auto& own : heights) {
        for (auto each = own.begin(); each != own.end() && std::next(each) != own.end(); ++each) {
            ++counts[std::max(std::round((*std::next(each) - *each) * 1000), 1.0) / 1000];
        }
    }
    return counts.empty() ? 1
                          : std::ranges::max_element(counts, {}, [](const auto& each) { return each.second; })->first;
}

/// The switches of a slip all lie at its middle. Each moves a little way out along its own track.
void openSlips(const Infrastructure& infrastructure, Drawing& drawing)
{
    const Drawing given = drawing;
    for (auto each = given.begin(); each != given.end(); ++each) {
        const auto* toe = infrastructure[each->first].as<Switch>();
        if (toe != nullptr && toe->isOfSlip) {
            const Point own = each->second;
            const Point next =
                (infrastructure.leavesSection({each->first, Direction::Up}) ? std::prev(each) : std::next(each))
                    ->second;
            const double way = std::hypot(next.x - own.x, next.y - own.y);
            for (const ElementId id : {each->first, toe->legs[0], toe->legs[1]}) {
                drawing[id] = between(own, next, way > 0 ? std::min(0.45 / way, 0.35) : 0);
            }
        }
    }
}

} // namespace

Drawing drawingOf(const Infrastructure& infrastructure)
{
    Drawing drawing;
    Table<StationId, std::set<double>> heights(infrastructure.stations().size());
    for (const ElementId id : infrastructure.elements().ids()) {
        const Element& element = infrastructure[id];
        if (infrastructure.isOutside(id) ||
            !(endsSection(element) || element.is<Landmark>() || element.is<Crossing>())) {
            continue;
        }
        if (const auto point = placeOf(infrastructure, id)) {
            drawing[id] = *point;
            heights[element.station].insert(point->y);
        } else if (endsSection(element)) {
            return {};
        }
    }
    const double width = laneWidth(heights);
    Table<StationId, std::map<double, double>> lanes(heights.size());
    for (const StationId station : heights.ids()) {
        double lane = 0;
        for (double last = heights[station].empty() ? 0 : *heights[station].begin();
             const double y : heights[station]) {
            lanes[station][y] = lane += std::min((y - std::exchange(last, y)) / width, 2.0);
        }
    }
    for (auto& [id, point] : drawing) {
        point = {point.x / width, lanes[infrastructure[id].station][point.y]};
    }
    openSlips(infrastructure, drawing);
    return drawing;
}

} // namespace raillab
