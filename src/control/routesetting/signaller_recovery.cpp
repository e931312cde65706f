#include "raillab/control/routesetting/signaller.h"

namespace raillab {

// The part of Signaller that gets trains going again after a fault, and respects what others set.

Outcome Signaller::execute(const command::ReleaseRoute& command)
{
    const std::string signal = m_infrastructure.label(command.signal);
    const auto state = m_interlocking.routeAt(command.signal);
    if (!state || (state->vehicle && state->isEntered)) {
        return m_interlocking.releaseBehind(command.signal)
                   ? Outcome(Done{})
                   : phrase("no vacant track is locked behind a train from %1", signal);
    }
    if (state->vehicle ? !m_trains[*state->vehicle].isStanding() : isApproached(state->route->start)) {
        return phrase("a train is moving towards %1", signal);
    }
    if (auto cancelled = state->isCancelled ? Done{} : execute(command::CancelRoute{command.signal}); !cancelled) {
        return cancelled;
    }
    m_interlocking.release(state->route->start);
    considerAll();
    return Done{};
}

Outcome Signaller::execute(const command::PassSignal& command)
{
    const auto state = m_interlocking.routeAt(command.signal);
    const std::string signal = m_infrastructure.label(command.signal);
    if (!state || !state->vehicle) {
        return phrase("no train has a route from %1", signal);
    }
    if (!state->isCleared) {
        return explainLocked(*state, command.signal);
    }
    if (m_field.mayPass(command.signal)) {
        return phrase("%1 may be passed already", signal);
    }
    if (!m_trains[*state->vehicle].isStanding()) {
        return phrase("a train is moving towards %1", signal);
    }
    m_trains[*state->vehicle].runOnOrder();
    m_field.showAspect(command.signal, {false, static_cast<std::uint16_t>(std::lround(speedOnOrder.kmh()))});
    return Done{};
}

Outcome Signaller::adopt(const RoutePtr& route)
{
    if (const auto set = m_interlocking.setByHand({&route, 1}); !set) {
        return explain(set.error());
    }
    considerAll();
    return Done{};
}

} // namespace raillab
