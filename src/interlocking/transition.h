#pragma once

#include "route_check.h"

namespace raillab {

/// Changes an interlocking by one input that has passed its check. Nothing else changes one.
class Transition {
public:
    /// The three parts are those of `state`.
    Transition(const Interlocking& state, Indications& field, LockTable& locks, LockedRoutes& routes,
               interlocking::Outputs& outputs)
        : m_state(state), m_field(field), m_locks(locks), m_routes(routes), m_outputs(outputs)
    {
    }

    void take(const interlocking::CircuitReport& report);
    void take(const interlocking::SwitchReport& report);
    void take(const interlocking::SignalReport& report);
    void take(const interlocking::TrainReport& report);
    void take(const interlocking::TimeOut& timeOut);
    void take(const interlocking::SetRoute& command);
    void take(const interlocking::SetByHand& command);
    void take(const interlocking::Cancel& command);
    void take(const interlocking::Release& command);
    void take(const interlocking::ReleaseBehind& command);
    void take(const interlocking::EndShunting& command);
    void take(const interlocking::ThrowByHand& command);
    void take(const interlocking::LockByHand& command);
    void take(const interlocking::Block& command);
    void take(const interlocking::PassOnOrder& command);

private:
    void lock(const RoutePtr& route, RouteHolder holder);
    void makeWayFor(const RouteApplication& application);
    void throwSwitch(SwitchSetting setting);
    void cancelLastRouteOf(RouteHolder holder);
    void supervise(RouteHolder holder);
    void superviseHoldersOf(ElementId element);
    void showAspects(const LockedRoute& locked);
    void restoreSignals(RouteHolder holder, LockedRoute& locked, std::size_t count);
    void setOverlap(RouteHolder holder, LockedRoute& locked, Overlap overlap);
    void dissolve(RouteHolder holder, LockedRoute& locked);
    void dissolveAll(RouteHolder holder);

    const Interlocking& m_state;
    Indications& m_field;
    LockTable& m_locks;
    LockedRoutes& m_routes;
    interlocking::Outputs& m_outputs;
};

} // namespace raillab
