#include "raillab/model/reachability.h"

namespace raillab {

Reachability::Reachability(const Infrastructure& infrastructure, const RouteTable& routes)
    : m_infrastructure(infrastructure), m_routes(routes), m_origins(infrastructure.stations().size())
{
    for (const ElementId signal : infrastructure.elements().ids()) {
        for (const RoutePtr& route : routes.from(signal)) {
            for (const PathPoint& point : route->path) {
                if (const Element& element = infrastructure[point.heading.element]; element.is<ReferencePoint>()) {
                    m_origins[element.station].nearest.push_back(signal);
                }
            }
        }
    }
}

bool Reachability::leadsTo(ElementId signal, StationId station) const
{
    Origins& origins = m_origins[station];
    std::call_once(origins.isKnown, [&] {
        origins.all.resize(m_infrastructure.elements().size());
        for (std::vector<ElementId>& open = origins.nearest; !open.empty();) {
            const ElementId each = open.back();
            open.pop_back();
            if (!origins.all[each.index()]) {
                origins.all[each.index()] = true;
                for (const RoutePtr& route : m_routes.to(each)) {
                    open.push_back(route->start);
                }
            }
        }
    });
    return origins.all[signal.index()];
}

} // namespace raillab
