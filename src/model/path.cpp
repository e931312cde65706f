#include "raillab/model/path.h"

namespace raillab {

bool extend(const Infrastructure& infrastructure, Path& path, SwitchPosition way)
{
    const PathPoint last = path.back();
    const auto next = infrastructure.next(last.heading, way);
    if (next) {
        path.push_back({*next, last.at + infrastructure.stepFrom(last.heading, next->element)});
    }
    return next.has_value();
}

void append(Path& path, PathView onward)
{
    const Length shift = path.back().at - onward.front().at;
    for (const PathPoint& point : onward.subspan(1)) {
        path.push_back({point.heading, point.at + shift});
    }
}

Path shifted(Path path, Length by)
{
    for (PathPoint& point : path) {
        point.at += by;
    }
    return path;
}

Path reversed(PathView path, Length mirror)
{
    Path result;
    result.reserve(path.size());
    for (const PathPoint& point : path | std::views::reverse) {
        result.push_back({point.heading.reversed(), mirror - point.at});
    }
    return result;
}

std::optional<Length> locate(PathView path, ElementId element, Length from)
{
    for (const PathPoint& point : path) {
        if (point.heading.element == element && point.at >= from) {
            return point.at;
        }
    }
    return std::nullopt;
}

std::vector<SwitchSetting> switchesOn(const Infrastructure& infrastructure, PathView path)
{
    std::vector<SwitchSetting> settings;
    for (const PathPoint& point : path) {
        if (const auto* leg = infrastructure[point.heading.element].as<SwitchLeg>()) {
            settings.push_back(leg->setting);
        }
    }
    return settings;
}

std::optional<Path> wayToSignal(const Infrastructure& infrastructure, Heading from)
{
    Path path{{from, {}}};
    while (!infrastructure.isMainSignal(path.back().heading)) {
        if (!extend(infrastructure, path)) {
            return std::nullopt;
        }
        const Heading at = path.back().heading;
        if (at == from || infrastructure.isSwitch(at.element) || infrastructure.isMainSignal(at.reversed())) {
            return std::nullopt;
        }
    }
    return path;
}

std::optional<ElementId> mainSignalAhead(const Infrastructure& infrastructure, Heading from,
                                         const std::function<std::optional<SwitchPosition>(ElementId toe)>& positionOf)
{
    constexpr int farthest = 500; // Elements. It bounds the walk on an oval.
    std::optional at = from;
    for (int i = 0; at && i < farthest && !infrastructure.isMainSignal(*at); ++i) {
        const auto way = infrastructure.isFacingSwitch(*at) ? positionOf(at->element) : SwitchPosition::Straight;
        at = way ? infrastructure.next(*at, *way) : std::nullopt;
    }
    return at && infrastructure.isMainSignal(*at) ? std::optional(at->element) : std::nullopt;
}

std::string trackBefore(const Infrastructure& infrastructure, ElementId signal)
{
    for (auto at = infrastructure.next(infrastructure.facing(signal).reversed());
         at && !infrastructure.isSwitch(at->element) && !infrastructure.isMainSignal(at->reversed());
         at = infrastructure.next(*at)) {
        if (const auto* reference = infrastructure[at->element].as<ReferencePoint>()) {
            return reference->track;
        }
    }
    return {};
}

bool SignReader::pass(const Element& element, const PathPoint& point)
{
    if (const auto* gradient = element.as<Gradient>()) {
        m_conditions.gradient = pick(gradient->ahead, point.heading.direction);
    }
    const auto* sign = element.as<SpeedSign>();
    if (sign == nullptr || sign->fromSignal || sign->facing != point.heading.direction || sign->system > m_system) {
        return false;
    }
    // Of signs that stand together, the one for the best system that the vehicle has is the one that counts.
    if (point.at - m_lastSignAt < 1_m && sign->system < m_lastSignSystem) {
        return false;
    }
    m_conditions.lineSpeed = sign->speed;
    m_lastSignAt = point.at;
    m_lastSignSystem = sign->system;
    return true;
}

LineConditions conditionsAt(const Infrastructure& infrastructure, Heading at, ProtectionSystem system)
{
    constexpr std::size_t farthest = 400; // Elements. It bounds the walk on an oval and on a long line.
    Path behind{{at.reversed(), {}}};
    behind.reserve(farthest);
    while (behind.size() < farthest && extend(infrastructure, behind)) {
    }
    SignReader signs({infrastructure.defaultLineSpeed()}, system);
    for (const PathPoint& point : reversed(behind, {})) {
        signs.pass(infrastructure[point.heading.element], point);
    }
    return signs.conditions();
}

} // namespace raillab
