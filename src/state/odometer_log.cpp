#include "raillab/state/odometer_log.h"

#include <algorithm>

namespace raillab {

OdometerLog::OdometerLog(const Itineraries& itineraries, std::span<const JournalEntry> entries)
{
    for (const Itinerary& itinerary : itineraries) {
        m_changes.add({{LabTime::min(), itinerary.placement.head, {}}});
    }
    for (const JournalEntry& entry : entries) {
        if (const auto* change = std::get_if<event::LevelChanged>(&entry.event)) {
            m_changes[change->vehicle].push_back({entry.time, change->position, change->speed});
        }
    }
}

OdometerLog::Reading OdometerLog::at(VehicleId vehicle, LabTime time) const
{
    using enum published::Cab::Mode;
    constexpr Duration longestStep = 10s; // A train that keeps its level for longer counts as cruising.
    const std::vector<Change>& changes = m_changes[vehicle];
    const auto next = std::ranges::upper_bound(changes.begin() + 1, changes.end(), time, {}, &Change::time);
    const Change& last = *std::prev(next);
    if (last.speed == Speed()) {
        return {last.position, {}, Standing};
    }
    if (next == changes.end() || next->time <= last.time) {
        return {last.position + last.speed * toSeconds(time - last.time), last.speed, Cruising};
    }
    const Duration step = next->time - last.time;
    return {last.position + (next->position - last.position) * (toSeconds(time - last.time) / toSeconds(step)),
            last.speed,
            step > longestStep         ? Cruising
            : next->speed > last.speed ? Accelerating
                                       : Braking};
}

} // namespace raillab
