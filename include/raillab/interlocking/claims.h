#pragma once

#include "raillab/model/route.h"

#include <algorithm>

namespace raillab {

/// What a route needs of one switch or signal. The interlocking, the deadlock guard, the forecast and the solver all
/// learn from these, and from the route's circuits, which routes exclude each other.
struct RouteClaim {
    enum class State : std::uint8_t { Straight, Diverging, Stop, Proceed };

    ElementId element;
    State state;
    bool isFlank = false; ///< The train does not pass the element, but is protected by it.

    [[nodiscard]] static RouteClaim on(SwitchSetting setting, bool isFlank)
    {
        return {setting.toe, setting.position == SwitchPosition::Straight ? State::Straight : State::Diverging,
                isFlank};
    }

    [[nodiscard]] bool isOnSwitch() const { return state == State::Straight || state == State::Diverging; }
    /// Which of the element's two states it is.
    [[nodiscard]] bool wantsReverse() const { return state == State::Diverging || state == State::Proceed; }
    /// Of a claim on a switch.
    [[nodiscard]] SwitchSetting setting() const
    {
        return {element, wantsReverse() ? SwitchPosition::Diverging : SwitchPosition::Straight};
    }
    /// Routes share an element if they want the same of it, but a signal clears for one route only.
    [[nodiscard]] bool excludes(State other) const { return other != state || state == State::Proceed; }
};

/// The claims that are locked and released with the section's circuit.
template <typename Action>
void forEachClaim(const RouteSection& section, Action action)
{
    for (const SwitchSetting setting : section.switches) {
        action(RouteClaim::on(setting, false));
    }
    for (const SwitchSetting setting : section.flank.switches) {
        action(RouteClaim::on(setting, true));
    }
    for (const ElementId signal : section.flank.signalsAtStop) {
        action(RouteClaim{signal, RouteClaim::State::Stop, true});
    }
}

/// The claim that lasts until the train has passed the signal.
[[nodiscard]] inline RouteClaim claimOn(const RouteSignal& cleared)
{
    return {cleared.signal, RouteClaim::State::Proceed};
}

/// Every claim of the route and its overlap, each with the circuit for whose sake it is made.
template <typename Action>
void forEachClaim(const Route& route, Action action)
{
    for (const auto* sections : {&route.sections, &route.overlap}) {
        for (const RouteSection& section : *sections) {
            forEachClaim(section, [&](RouteClaim claim) { action(claim, section.circuit); });
        }
    }
    for (const RouteSignal& each : route.clearedSignals) {
        action(claimOn(each), route.sections[std::min(each.sectionBehind, route.sections.size() - 1)].circuit);
    }
}

} // namespace raillab
