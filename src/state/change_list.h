#pragma once

#include "raillab/state/state_change.h"

namespace raillab {

/// A state that keeps the changes made to it.
class ChangeList {
public:
    ChangeList(const Network& network, LabTime start) : m_state(network) { m_state.now = start; }

    [[nodiscard]] const LabState& state() const { return m_state; }
    [[nodiscard]] std::vector<StateChange> take() { return std::move(m_changes); }

    void advanceTo(LabTime time) { m_state.now = std::max(m_state.now, time); }
    void add(StateChange::What what)
    {
        m_changes.emplace_back(StateChange{m_state.now, std::move(what)}).applyTo(m_state);
    }

    /// Sets one member of a part, unless it has that value already.
    template <typename Key, typename Part, typename Member>
    void set(Key id, Member Part::*member, const std::type_identity_t<Member>& value)
    {
        if (Part part = published::tableOf<Part>(m_state)[id]; part.*member != value) {
            part.*member = value;
            add(published::Update<Key, Part>{id, std::move(part)});
        }
    }

private:
    LabState m_state;
    std::vector<StateChange> m_changes;
};

} // namespace raillab
