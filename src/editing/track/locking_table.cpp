#include "raillab/editing/locking_table.h"

#include "raillab/formats/csv.h"
#include "raillab/interlocking/interlocking.h"

#include <fmt/format.h>

namespace raillab {
namespace {

/// Lists the parts of a route by their names in its station.
class RouteParts {
public:
    RouteParts(const Infrastructure& infrastructure, const Route& route)
        : m_infrastructure(infrastructure), m_station(infrastructure[route.start].station)
    {
    }

    template <typename Id>
    [[nodiscard]] std::string nameOf(Id id) const
    {
        const auto& part = m_infrastructure[id];
        return part.station == m_station && !part.name.empty() ? part.name : m_infrastructure.label(id);
    }

    [[nodiscard]] std::string nameOf(SwitchSetting setting) const
    {
        return nameOf(setting.toe) + (setting.position == SwitchPosition::Straight ? '+' : '-');
    }

    /// Each once.
    template <typename Pick>
    [[nodiscard]] std::string list(std::span<const RouteSection> sections, Pick partsOf) const
    {
        std::vector<std::string> names;
        for (const RouteSection& section : sections) {
            for (const auto& part : partsOf(section)) {
                if (std::string name = nameOf(part); std::ranges::count(names, name) == 0) {
                    names.push_back(std::move(name));
                }
            }
        }
        return fmt::to_string(fmt::join(names, ", "));
    }

private:
    const Infrastructure& m_infrastructure;
    StationId m_station;
};

} // namespace

LockingTable::LockingTable(const Infrastructure& infrastructure, const RouteTable& routes)
    : m_infrastructure(infrastructure), m_routes(routes)
{
    Interlocking idle(infrastructure, 2);
    interlocking::Outputs unheard;
    for (const CircuitId id : infrastructure.circuits().ids()) {
        std::ignore = idle.step(interlocking::CircuitReport{id, false, std::nullopt}, unheard);
    }
    m_idle = std::make_shared<const Interlocking>(std::move(idle));
}

std::string LockingTable::nameOf(const Route& route) const
{
    int number = 1;
    for (const RoutePtr& other : m_routes.from(route.start)) {
        if (other.get() == &route) {
            break;
        }
        number += other->end == route.end ? 1 : 0;
    }
    const bool staysWithin = m_infrastructure[route.end].station == m_infrastructure[route.start].station;
    const std::string end = m_infrastructure.destinationLabel(route.end);
    const std::size_t code = m_infrastructure[m_infrastructure[route.start].station].code.size() + 1;
    const bool isShortened = staysWithin && end.starts_with(m_infrastructure.label(route.start).substr(0, code));
    return fmt::format("{}-{}{}", m_infrastructure.label(route.start), isShortened ? end.substr(code) : end,
                       number > 1 ? fmt::format("/{}", number) : "");
}

std::vector<RoutePtr> LockingTable::excludedBy(const RoutePtr& route) const
{
    if (route->sections.empty()) { // Its signal lacks an axle counter, so it cannot be set.
        return {};
    }
    Interlocking locked = *m_idle;
    interlocking::Outputs unheard;
    std::ignore = locked.step(interlocking::SetRoute{route, VehicleId(0)}, unheard);
    std::vector<RoutePtr> excluded;
    for (const ElementId signal : m_infrastructure.elements().ids()) {
        std::ranges::copy_if(m_routes.from(signal), std::back_inserter(excluded), [&](const RoutePtr& other) {
            return other != route && !other->sections.empty() && other->start != route->end &&
                   other->end != route->start && locked.check(interlocking::SetRoute{other, VehicleId(1)});
        });
    }
    return excluded;
}

std::string LockingTable::switchesOf(const Route& route) const
{
    return RouteParts(m_infrastructure, route).list(route.sections, std::mem_fn(&RouteSection::switches));
}

std::string LockingTable::toCsv() const
{
    const auto circuit = [](const RouteSection& each) { return std::array{each.circuit}; };
    std::string csv = "route,station,signal,to,length_m,speed_kmh,switches,circuits,overlap_switches,overlap_circuits,"
                      "flank_switches,flank_signals,excludes\n";
    for (const ElementId signal : m_infrastructure.elements().ids()) {
        for (const RoutePtr& route : m_routes.from(signal)) {
            const RouteParts parts(m_infrastructure, *route);
            std::vector<RouteSection> all = route->sections;
            all.insert(all.end(), route->overlap.begin(), route->overlap.end());
            std::vector<std::string> excluded;
            std::ranges::transform(excludedBy(route), std::back_inserter(excluded),
                                   [this](const RoutePtr& each) { return nameOf(*each); });
            const std::vector<std::string> cells{
                nameOf(*route),
                m_infrastructure[m_infrastructure[signal].station].code,
                m_infrastructure[signal].name,
                m_infrastructure.destinationLabel(route->end),
                fmt::format("{:.0f}", route->length().metres()),
                route->speedAspect ? fmt::format("{:.0f}", route->speedAspect->kmh()) : "",
                switchesOf(*route),
                parts.list(route->sections, circuit),
                parts.list(route->overlap, std::mem_fn(&RouteSection::switches)),
                parts.list(route->overlap, circuit),
                parts.list(all, [](const RouteSection& each) { return each.flank.switches; }),
                parts.list(all, [](const RouteSection& each) { return each.flank.signalsAtStop; }),
                fmt::to_string(fmt::join(excluded, ", "))};
            csv += fmt::format("{}\n", fmt::join(cells | std::views::transform(csvCell), ","));
        }
    }
    return csv;
}

} // namespace raillab
