#pragma once

#include "raillab/state/lab_state.h"

namespace raillab {

namespace published {

/// A part has this value from now on.
template <typename Key, typename Value>
struct Update {
    Key id;
    Value value;
};

struct AllStopped {
    bool on;
};

/// The table of a state that holds values of the kind.
template <typename Value>
[[nodiscard]] auto& tableOf(LabState& state)
{
    if constexpr (std::is_same_v<Value, Circuit>) {
        return state.circuits;
    } else if constexpr (std::is_same_v<Value, Switch>) {
        return state.switches;
    } else if constexpr (std::is_same_v<Value, Signal>) {
        return state.trackSignals;
    } else if constexpr (std::is_same_v<Value, Station>) {
        return state.stations;
    } else if constexpr (std::is_same_v<Value, Train>) {
        return state.trains;
    } else {
        return state.routeLists;
    }
}

} // namespace published

/// Applied in order to a new LabState, these give the state at any time.
struct StateChange {
    using What =
        std::variant<published::Update<CircuitId, published::Circuit>, published::Update<ElementId, published::Switch>,
                     published::Update<ElementId, published::Signal>, published::Update<StationId, published::Station>,
                     published::Update<VehicleId, published::Train>, published::Update<VehicleId, Path>,
                     published::AllStopped>;

    LabTime time;
    What what;

    void applyTo(LabState& state) const
    {
        std::visit(Overloaded{
                       [&]<typename Key, typename Value>(const published::Update<Key, Value>& update) {
                           published::tableOf<Value>(state)[update.id] = update.value;
                       },
                       [&](published::AllStopped stop) { state.isAllStopped = stop.on; },
                   },
                   what);
    }
};

} // namespace raillab
