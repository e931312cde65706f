#include "raillab/interlocking/lock_table.h"

namespace raillab {

LockTable::LockTable(const Infrastructure& infrastructure)
    : m_circuits(infrastructure.circuits().size()), m_elements(infrastructure.elements().size())
{
}

void LockTable::lock(std::span<const RouteSection> sections, RouteHolder holder, Use use)
{
    for (const RouteSection& section : sections) {
        pick(m_circuits[section.circuit], use) = {holder, section.entry};
        forEachClaim(section, [&](RouteClaim claim) { lock(claim, holder, use); });
    }
}

void LockTable::unlock(std::span<const RouteSection> sections, RouteHolder holder, Use use)
{
    for (const RouteSection& section : sections) {
        pick(m_circuits[section.circuit], use).reset();
        forEachClaim(section, [&](RouteClaim claim) { unlock(claim, holder, use); });
    }
}

void LockTable::lock(RouteClaim claim, RouteHolder holder, Use use)
{
    m_elements[claim.element].push_back({holder, use, claim.state});
}

void LockTable::unlock(RouteClaim claim, RouteHolder holder, Use use)
{
    auto& locks = m_elements[claim.element];
    locks.erase(std::ranges::find(locks, ElementLock{holder, use, claim.state}));
}

void LockTable::block(TrackPlace place, bool isBlocked)
{
    m_blocked.erase(place);
    if (isBlocked) {
        m_blocked.insert(place);
    }
}

void LockTable::lockByHand(ElementId toe, bool isLocked)
{
    m_lockedByHand.erase(toe);
    if (isLocked) {
        m_lockedByHand.insert(toe);
    }
}

std::optional<SwitchPosition> LockTable::lockedPosition(ElementId toe) const
{
    return isHeld(toe) ? std::optional(RouteClaim{toe, on(toe).front().state}.setting().position) : std::nullopt;
}

} // namespace raillab
