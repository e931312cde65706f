#include "raillab/interlocking/interlocking.h"

#include <boost/container_hash/hash.hpp>

namespace raillab {
namespace {

template <typename Tag>
std::size_t codeOf(Id<Tag> id)
{
    return id.index();
}

std::size_t codeOf(SwitchPosition position)
{
    return static_cast<std::size_t>(position);
}

template <typename First, typename Second>
std::size_t codeOf(const std::variant<First, Second>& either)
{
    return 2 * std::visit([](auto id) { return id.index(); }, either) + either.index();
}

template <typename Value>
std::size_t codeOf(const std::optional<Value>& value)
{
    return value ? codeOf(*value) + 1 : 0;
}

template <typename... Values>
void mix(std::size_t& hash, Values... values)
{
    (boost::hash_combine(hash, values), ...);
}

} // namespace

std::size_t hashOf(const Interlocking& interlocking)
{
    const Indications& field = interlocking.indications();
    const LockTable& locks = interlocking.locks();
    std::size_t hash = 0;
    for (const CircuitId id : field.circuits.ids()) {
        mix(hash, 2 * codeOf(field.circuits[id].train) + (field.circuits[id].isOccupied ? 1 : 0));
        for (const auto use : {LockTable::Use::Route, LockTable::Use::Overlap}) {
            const auto& lock = locks.on(id, use);
            mix(hash, lock ? codeOf(lock->holder) + 1 : 0); // Its entry follows from the holder's route.
        }
    }
    for (const ElementId id : field.elements.ids()) {
        const auto& [position, awaited, hasFailed, isProvedAtStop] = field.elements[id];
        std::size_t held = 0; // A sum, because the order of the locks means nothing.
        for (const LockTable::ElementLock& lock : locks.on(id)) {
            std::size_t one = 0;
            mix(one, codeOf(lock.holder), lock.use, lock.state);
            held += one;
        }
        if (position || awaited || hasFailed || isProvedAtStop || locks.isHeld(id)) {
            mix(hash, codeOf(id), 3 * codeOf(position) + codeOf(awaited), hasFailed, isProvedAtStop, held);
        }
    }
    for (const Indications::OfTrain& train : field.trains) {
        mix(hash, train.isAtRest);
    }
    for (const auto& [holder, routes] : interlocking.routes()) {
        for (const LockedRoute& locked : routes) {
            const auto overlap = locked.overlap.sections;
            mix(hash, codeOf(holder), locked.route.get(), overlap.empty() ? nullptr : overlap.data(), locked.entered,
                locked.released, locked.restored, locked.isCleared, locked.isCancelled, codeOf(locked.takenFrom));
        }
    }
    mix(hash, locks.blocked().size());
    std::ranges::for_each(locks.blocked(), [&](TrackPlace place) { mix(hash, codeOf(place)); });
    std::ranges::for_each(locks.lockedByHand(), [&](ElementId toe) { mix(hash, codeOf(toe)); });
    return hash;
}

} // namespace raillab
