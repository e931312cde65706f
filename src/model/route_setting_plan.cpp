#include "raillab/model/route_setting_plan.h"

#include <algorithm>
#include <map>

#include "raillab/model/brakes.h"

namespace raillab {
namespace {

/// The longest way that any vehicle needs to hear of a route and brake, at the highest speed that any sign allows.
Length warningDistance(const Infrastructure& infrastructure, const Fleet& fleet, Duration setUpTime, double gradient)
{
    Speed fastest = infrastructure.defaultLineSpeed();
    for (const Element& element : infrastructure.elements()) {
        if (const auto* sign = element.as<SpeedSign>()) {
            fastest = std::max(fastest, sign->speed);
        }
    }
    Length longest;
    for (const Vehicle& vehicle : fleet) {
        const Speed speed = std::min(fastest, vehicle.topSpeed);
        longest = std::max(longest, speed * speed / (2 * brakingOn(vehicle, gradient)) + speed * toSeconds(setUpTime));
    }
    return longest;
}

/// A route that leads towards the signal, and ends `beyond` short of it.
struct Approach {
    const Route* route;
    Length beyond;
};

void addRules(std::vector<RouteSettingRule>& rules, const RouteTable& routes, const Route& last, Length warning)
{
    std::vector<ElementId> reached; // The first way back to a signal stands for all, which bounds the search.
    for (std::vector<Approach> open{{&last, {}}}; !open.empty();) {
        const auto [route, beyond] = open.back();
        open.pop_back();
        const auto distanceFrom = [end = beyond + route->path.back().at](const RouteSection& section) {
            return end - section.from;
        };
        const auto backwards = route->sections | std::views::reverse;
        const auto trigger = std::ranges::find_if(backwards, [&](const auto& s) { return distanceFrom(s) > warning; });
        if (trigger != backwards.end()) {
            const RouteSettingRule rule{trigger->circuit, distanceFrom(*trigger),
                                        route == &last ? std::nullopt : std::optional(last.start)};
            const auto same = std::ranges::find_if(rules, [&](const RouteSettingRule& other) {
                return other.trigger == rule.trigger && other.conditionSignal == rule.conditionSignal;
            });
            if (same == rules.end()) {
                rules.push_back(rule);
            } else {
                same->distance = std::min(same->distance, rule.distance);
            }
        } else if (std::ranges::find(reached, route->start) == reached.end()) {
            reached.push_back(route->start);
            for (const RoutePtr& earlier : routes.to(route->start)) {
                open.push_back({earlier.get(), beyond + route->length()});
            }
        }
    }
}

} // namespace

RouteSettingPlan deriveRouteSettingPlan(const Infrastructure& infrastructure, const RouteTable& routes,
                                        const Fleet& fleet, Duration setUpTime)
{
    std::map<double, Length> warnings; // By the fall before the signal.
    RouteSettingPlan plan(infrastructure.elements().size());
    for (const ElementId signal : infrastructure.elements().ids()) {
        if (routes.from(signal).empty()) {
            continue;
        }
        for (const RoutePtr& route : routes.to(signal)) {
            const auto [warning, isNew] = warnings.try_emplace(routes.fallBefore(signal));
            if (isNew) {
                warning->second = warningDistance(infrastructure, fleet, setUpTime, warning->first);
            }
            addRules(plan[signal], routes, *route, warning->second);
        }
    }
    return plan;
}

} // namespace raillab
