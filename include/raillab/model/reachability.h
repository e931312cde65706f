#pragma once

#include "raillab/model/route.h"

#include <mutex>

namespace raillab {

/// From which main signals a train can get to each station without turning. On a real line that rules out most of the
/// network for a search. A station's answer is worked out when it is first needed, by whichever thread asks.
class Reachability {
public:
    /// Both must outlive it.
    Reachability(const Infrastructure& infrastructure, const RouteTable& routes);

    /// Whether routes lead from the signal over a reference point of the station.
    [[nodiscard]] bool leadsTo(ElementId signal, StationId station) const;

private:
    struct Origins {
        std::vector<ElementId> nearest; ///< The signals whose own routes get there.
        std::once_flag isKnown;
        std::vector<bool> all; ///< By element.
    };

    const Infrastructure& m_infrastructure;
    const RouteTable& m_routes;
    mutable Table<StationId, Origins> m_origins;
};

} // namespace raillab
