#pragma once

#include "raillab/model/route.h"

namespace raillab {

class Interlocking;

/// What the routes of a layout lock, and which of them exclude each other. Both arguments must outlive it.
class LockingTable {
public:
    LockingTable(const Infrastructure& infrastructure, const RouteTable& routes);

    /// As `NE A-N3`. Where two signals have several ways between them, the others end in `/2` and so on.
    [[nodiscard]] std::string nameOf(const Route& route) const;
    /// The routes that the interlocking refuses to another train while this one is set. Those that continue it, or that
    /// it continues, do not count.
    [[nodiscard]] std::vector<RoutePtr> excludedBy(const RoutePtr& route) const;
    /// As `W1+ W3-`, with `+` for straight. Those of another station than the route's have its code.
    [[nodiscard]] std::string switchesOf(const Route& route) const;
    /// With a row for each route.
    [[nodiscard]] std::string toCsv() const;

private:
    const Infrastructure& m_infrastructure;
    const RouteTable& m_routes;
    std::shared_ptr<const Interlocking> m_idle; ///< With all track vacant.
};

} // namespace raillab
