#include "raillab/model/route.h"

#include <algorithm>
#include <map>
#include <set>

namespace raillab {
namespace {

template <typename Value>
void addAll(std::vector<Value>& to, const std::vector<Value>& values)
{
    to.insert(to.end(), values.begin(), values.end());
}

/// Beyond the destination signal, taking facing switches straight.
std::vector<RouteSection> overlapAfter(const Infrastructure& infrastructure, Heading end)
{
    const Signal* signal = infrastructure.signalAt(end);
    Path path{{end, {}}};
    while (signal != nullptr && path.back().at < signal->overlap && extend(infrastructure, path)) {
    }
    if (path.size() > 1 && !infrastructure.isSwitch(path.back().heading.element)) {
        path.pop_back(); // What lies at or beyond the overlap's end opens no further circuit.
    }
    auto sections = sectionsOn(infrastructure, path);
    sections.erase(sections.begin());
    return sections;
}

std::vector<Heading> opposingEntriesAfter(const Infrastructure& infrastructure, Heading end)
{
    std::vector<Heading> entries;
    for (auto at = infrastructure.next(end); at && *at != end && !infrastructure.isSwitch(at->element);
         at = infrastructure.next(*at)) {
        if (infrastructure.delimitsCircuits(at->element)) {
            entries.push_back(at->reversed());
        }
    }
    return entries;
}

/// The lowest speed that a switch or a sign asks for from the signal on.
std::optional<Speed> speedAspect(const Infrastructure& infrastructure, PathView path)
{
    Speed speed = Speed::unlimited();
    for (const PathPoint& point : path) {
        const Element& element = infrastructure[point.heading.element];
        const auto* leg = element.as<SwitchLeg>();
        const auto* sign = element.as<SpeedSign>();
        if (leg != nullptr && leg->setting.position == SwitchPosition::Diverging) {
            speed = std::min(speed, infrastructure[leg->setting.toe].as<Switch>()->divergingSpeed);
        } else if (sign != nullptr && sign->fromSignal && sign->facing == point.heading.direction &&
                   sign->system == ProtectionSystem::None) {
            speed = std::min(speed, sign->speed);
        }
    }
    return speed < Speed::unlimited() ? std::optional(speed) : std::nullopt;
}

RoutePtr makeRoute(const Infrastructure& infrastructure, Path path, ElementId start, bool hasApproach, bool isShunting)
{
    auto route = std::make_shared<Route>();
    route->start = start;
    route->end = path.back().heading.element;
    route->sections = sectionsOn(infrastructure, path);
    if (!hasApproach) {
        route->sections.erase(route->sections.begin()); // The circuit before the signal belongs to the route before.
    }
    std::size_t sectionsBegun = hasApproach ? 1 : 0;
    for (const PathPoint& point : PathView(path).first(path.size() - 1)) {
        if (infrastructure.delimitsCircuits(point.heading.element) && &point != path.data()) {
            ++sectionsBegun;
        } else if (infrastructure.signalAt(point.heading) != nullptr) {
            route->clearedSignals.push_back({point.heading.element, sectionsBegun});
        }
        if (point.heading.element == start) {
            route->approachSections = sectionsBegun;
        }
    }
    // A signal that the route clears cannot protect it, whatever the file says. It would clear and drop for ever.
    for (RouteSection& section : route->sections) {
        std::erase_if(section.flank.signalsAtStop, [&](ElementId each) {
            return std::ranges::count(route->clearedSignals, each, &RouteSignal::signal) > 0;
        });
    }
    route->isShunting = isShunting;
    if (!isShunting) {
        route->overlap = overlapAfter(infrastructure, path.back().heading);
    }
    route->opposingEntries = opposingEntriesAfter(infrastructure, path.back().heading);
    route->divergingSwitches =
        static_cast<int>(std::ranges::count_if(switchesOn(infrastructure, path), [&](SwitchSetting each) {
            return each.position == SwitchPosition::Diverging && !infrastructure.isOutside(each.toe);
        }));
    route->path = std::move(path);
    route->speedAspect = speedAspect(infrastructure, route->fromStart());
    if (isShunting) {
        route->speedAspect = std::min(route->speedAspect.value_or(shuntingSpeed), shuntingSpeed);
    }
    return route;
}

/// A way that comes to a switch a second time runs in a circle or through a reversing loop.
bool repeatsSwitch(const Infrastructure& infrastructure, const Path& path)
{
    const ElementId last = path.back().heading.element;
    return infrastructure[last].as<Switch>() != nullptr && locate(PathView(path).first(path.size() - 1), last);
}

using EndsRoute = std::function<bool(Heading)>;

/// Straight before diverging. Nothing if there are too many: each crossover in a row doubles them.
std::optional<std::vector<Path>> allWaysFrom(const Infrastructure& infrastructure, Heading start, const EndsRoute& ends)
{
    constexpr int mostWays = 256;
    std::vector<Path> ways;
    Path path{{start, {}}};
    std::vector<std::size_t> unsearched; // The path's length at each switch whose diverging way is still to search.
    SwitchPosition way = SwitchPosition::Straight;
    for (int tried = 0; tried < mostWays;) {
        if (infrastructure.isFacingSwitch(path.back().heading) && way == SwitchPosition::Straight) {
            unsearched.push_back(path.size());
        }
        const bool ended = !extend(infrastructure, path, way) || ends(path.back().heading);
        way = SwitchPosition::Straight;
        if (ended) {
            ways.push_back(path);
        }
        if (ended || repeatsSwitch(infrastructure, path)) {
            if (unsearched.empty()) {
                return ways;
            }
            path.resize(unsearched.back());
            unsearched.pop_back();
            way = SwitchPosition::Diverging;
            ++tried;
        }
    }
    return std::nullopt;
}

/// To each end, the few with the fewest diverging switches. No element is passed more often than that, so the time goes
/// with the size of the throat, and not with its number of ways.
std::vector<Path> bestWaysFrom(const Infrastructure& infrastructure, Heading start, const EndsRoute& ends)
{
    constexpr int waysPerEnd = 4;
    std::vector<Path> ways;
    std::map<std::pair<ElementId, Direction>, int> visits;
    std::multimap<int, std::pair<Path, SwitchPosition>> open; // By the number of diverging switches.
    open.emplace(0, std::pair(Path{{start, {}}}, SwitchPosition::Straight));
    while (!open.empty()) {
        auto node = open.extract(open.begin());
        auto& [path, way] = node.mapped();
        for (bool goesOn = true; goesOn; way = SwitchPosition::Straight) {
            if (infrastructure.isFacingSwitch(path.back().heading) && way == SwitchPosition::Straight) {
                open.emplace(node.key() + 1, std::pair(path, SwitchPosition::Diverging));
            }
            const bool hasMoved = extend(infrastructure, path, way);
            const Heading at = path.back().heading;
            if (hasMoved &&
                (++visits[{at.element, at.direction}] > waysPerEnd || repeatsSwitch(infrastructure, path))) {
                break;
            }
            const auto* leg = infrastructure[at.element].as<SwitchLeg>();
            const bool trails = hasMoved && leg != nullptr && leg->setting.position == SwitchPosition::Diverging &&
                                way == SwitchPosition::Straight;
            goesOn = hasMoved && !ends(at) && !trails;
            if (trails) {
                open.emplace(node.key() + 1, std::pair(path, SwitchPosition::Straight));
            } else if (!goesOn) {
                ways.push_back(path);
            }
        }
    }
    return ways;
}

std::vector<RoutePtr> search(const Infrastructure& infrastructure, ElementId start, bool isShunting)
{
    const EndsRoute ends = [&](Heading at) {
        return isShunting ? infrastructure.signalAt(at) != nullptr : infrastructure.isMainSignal(at);
    };
    auto ways = allWaysFrom(infrastructure, infrastructure.facing(start), ends);
    if (!ways) {
        ways = bestWaysFrom(infrastructure, infrastructure.facing(start), ends);
    }
    std::vector<RoutePtr> routes;
    for (Path& way : *ways) {
        routes.push_back(makeRoute(infrastructure, std::move(way), start, false, isShunting));
    }
    std::ranges::stable_sort(routes, {}, [](const RoutePtr& route) { return route->divergingSwitches; });
    return routes;
}

/// The steepest, as a gradient of 0 or less, as far back as a train may begin to brake.
double steepestFallBefore(const Infrastructure& infrastructure, Heading signal)
{
    constexpr Length reach = 2000_m;
    Path behind{{signal.reversed(), {}}};
    while (behind.back().at < reach && behind.size() < infrastructure.elements().size() &&
           extend(infrastructure, behind)) {
    }
    const Path approach = reversed(behind, {});
    SignReader signs(conditionsAt(infrastructure, approach.front().heading, {}), {});
    double steepest = 0;
    for (const PathPoint& point : approach) {
        signs.pass(infrastructure[point.heading.element], point);
        steepest = std::min(steepest, signs.conditions().gradient);
    }
    return steepest;
}

} // namespace

PathView Route::fromStart() const
{
    return {std::ranges::find(path, start, [](const PathPoint& point) { return point.heading.element; }), path.end()};
}

bool Route::uses(CircuitId circuit) const
{
    return std::ranges::count(sections, circuit, &RouteSection::circuit) > 0;
}

bool Route::needs(ElementId toe) const
{
    return std::ranges::any_of(sections | std::views::drop(approachSections), [&](const RouteSection& section) {
        return std::ranges::count(section.switches, toe, &SwitchSetting::toe) > 0 ||
               std::ranges::count(section.flank.switches, toe, &SwitchSetting::toe) > 0;
    });
}

Duration Route::overlapTime() const
{
    return toDuration((path.back().at - sections.back().from) / 36_kmh) + 30s;
}

std::vector<RouteSection> sectionsOn(const Infrastructure& infrastructure, PathView path)
{
    std::vector<RouteSection> sections{
        {.circuit = infrastructure.circuitAhead(path.front().heading), .from = path.front().at}};
    for (const PathPoint& point : path.subspan(1)) {
        if (infrastructure.delimitsCircuits(point.heading.element)) {
            sections.push_back(
                {.circuit = infrastructure.circuitAhead(point.heading), .entry = point.heading, .from = point.at});
        } else if (const auto* leg = infrastructure[point.heading.element].as<SwitchLeg>()) {
            RouteSection& section = sections.back();
            const auto& flank = pick(infrastructure[leg->setting.toe].as<Switch>()->flank, leg->setting.position);
            section.switches.push_back(leg->setting);
            addAll(section.flank.switches, flank.switches);
            addAll(section.flank.signalsAtStop, flank.signalsAtStop);
        }
    }
    // A route that uses a protecting switch itself decides how that switch lies.
    const auto used = switchesOn(infrastructure, path);
    for (RouteSection& section : sections) {
        std::erase_if(section.flank.switches, [&](SwitchSetting flank) {
            return std::ranges::count(used, flank.toe, &SwitchSetting::toe) > 0;
        });
    }
    return sections;
}

std::vector<RoutePtr> searchRoutes(const Infrastructure& infrastructure, ElementId start)
{
    return search(infrastructure, start, false);
}

std::vector<RoutePtr> searchShuntingRoutes(const Infrastructure& infrastructure, ElementId start)
{
    return search(infrastructure, start, true);
}

bool sameWay(const Route& a, const Route& b)
{
    return std::ranges::equal(a.fromStart(), b.fromStart(), {}, &PathPoint::heading, &PathPoint::heading);
}

std::vector<RoutePtr> routesOnward(ElementId from, const RouteSource& routesFrom,
                                   const std::function<bool(const Route&)>& arrives)
{
    using Cost = std::pair<std::size_t, int>; // Routes and diverging switches.
    std::multimap<Cost, std::vector<RoutePtr>> ways;
    ways.emplace();
    for (std::set<ElementId> seen; !ways.empty();) {
        const auto [cost, way] = *ways.begin();
        ways.erase(ways.begin());
        const ElementId end = way.empty() ? from : way.back()->end;
        if (!way.empty() && arrives(*way.back())) {
            return way;
        }
        for (const RoutePtr& route : seen.insert(end).second ? routesFrom(end) : std::vector<RoutePtr>()) {
            ways.emplace(Cost(cost.first + 1, cost.second + route->divergingSwitches), way)->second.push_back(route);
        }
    }
    return {};
}

RoutePtr withApproach(const Infrastructure& infrastructure, const Route& route, PathView approach)
{
    Path path(approach.begin(), approach.end());
    append(path, route.fromStart());
    return makeRoute(infrastructure, std::move(path), route.start, true, route.isShunting);
}

RouteTable::RouteTable(const Infrastructure& infrastructure)
    : m_infrastructure(infrastructure), m_from(infrastructure.elements().size()),
      m_to(infrastructure.elements().size()), m_fallBefore(infrastructure.elements().size())
{
    const bool isLevel = std::ranges::none_of(infrastructure.elements(), &Element::is<Gradient>);
    for (const ElementId id : infrastructure.elements().ids()) {
        if (infrastructure[id].as<Signal>() != nullptr && infrastructure.isMainSignal(infrastructure.facing(id))) {
            m_from[id] = searchRoutes(infrastructure, id);
            m_fallBefore[id] = isLevel ? 0 : steepestFallBefore(infrastructure, infrastructure.facing(id));
            for (const RoutePtr& route : m_from[id]) {
                m_to[route->end].push_back(route);
            }
        }
    }
}

std::vector<RoutePtr> RouteTable::between(ElementId signal, ElementId destination) const
{
    const bool isBorder = m_infrastructure[destination].as<Joint>() != nullptr;
    std::vector<RoutePtr> routes = m_from[signal];
    std::erase_if(routes, [&](const RoutePtr& route) {
        return isBorder ? !locate(route->path, destination) : route->end != destination;
    });
    return routes;
}

} // namespace raillab
