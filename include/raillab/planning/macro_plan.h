#pragma once

#include "raillab/dynamics/blocking_time.h"

#include <map>

namespace raillab {

/// The macroscopic level counts time in these.
inline constexpr Duration slotLength = 10s;

/// Rounded up.
[[nodiscard]] inline std::size_t slotsIn(Duration time)
{
    return static_cast<std::size_t>((time + slotLength - 1ms) / slotLength);
}

/// Rounds the running totals up to slots, so that the error never grows beyond one.
[[nodiscard]] std::vector<Duration> roundedTogether(std::span<const Seconds> times);

/// A timetable of which only the minimum headways between its parts are known.
class MacroPlan {
public:
    /// The blocking times of an arc, from its departure; or of a stand, as if that took no time.
    using ShapeId = Id<struct ShapeTag>;

    /// A shape that is held from one time to another, which for an arc are the same.
    struct Use {
        ShapeId shape;
        LabTime from;
        LabTime until;
        std::optional<VehicleId> holder;
        std::optional<VehicleId> onlyFor; ///< Then no other vehicle minds it.
        double weight = 1;
    };

    /// How much a vehicle minds others.
    struct Shyness {
        Duration buffer{};
        double crowding = 0;                 ///< What it costs to be no more than the buffer from a train of weight 1.
        Duration fading = 180s;              ///< In which that falls to 1/e.
        std::map<VehicleId, double> ousting; ///< What it costs to take the place of one of these. Others keep theirs.
    };

    MacroPlan(LabTime from, LabTime until)
        : m_from(from), m_slots(static_cast<std::size_t>((until - from) / slotLength) + 1)
    {
    }

    [[nodiscard]] std::size_t slotCount() const { return m_slots; }
    [[nodiscard]] LabTime timeOf(std::size_t slot) const
    {
        return m_from + slotLength * static_cast<Duration::rep>(slot);
    }

    ShapeId addShape(Stairway shape) { return m_shapes.add(std::move(shape)); }
    /// The shape that holds just this circuit.
    ShapeId pointOn(CircuitId circuit);
    /// Nothing if they share no track.
    [[nodiscard]] std::optional<Seconds> headway(ShapeId leader, ShapeId follower) const;

    std::vector<Use> uses;
    /// Promises that the uses so far stay as they are, hold for all vehicles that ask, and are never ousted. A day's
    /// timetable has tens of thousands, and what they mean for a shape is then worked out only once.
    void fixUses() { m_fixedUses = uses.size(); }

    /// What it costs the vehicle to have the shape at each slot; infinite where it cannot.
    [[nodiscard]] std::vector<double> costsOf(ShapeId shape, VehicleId vehicle, const Shyness& shyness) const;
    /// Whose uses forbid that for its holder.
    [[nodiscard]] std::vector<VehicleId> inTheWayOf(const Use& wanted, Duration buffer) const;

private:
    /// The slots that a use forbids: from `first` up to, but not including, `end`.
    struct Bar {
        std::uint32_t first;
        std::uint32_t end;
        double weight;
    };

    [[nodiscard]] std::optional<Bar> barOf(const Use& use, ShapeId shape, VehicleId vehicle, Duration buffer) const;
    [[nodiscard]] const std::vector<Bar>& fixedBarsOf(ShapeId shape, VehicleId vehicle, Duration buffer) const;
    /// Open at both ends.
    [[nodiscard]] std::optional<std::pair<Seconds, Seconds>> forbiddenBy(const Use& use, ShapeId shape,
                                                                         VehicleId vehicle, Duration buffer) const;

    LabTime m_from;
    std::size_t m_slots;
    Table<ShapeId, Stairway> m_shapes;
    std::map<CircuitId, ShapeId> m_points;
    mutable std::vector<std::vector<Seconds>> m_headways; ///< By follower and leader; not a number until it is known.
    std::size_t m_fixedUses = 0;
    mutable std::map<std::pair<ShapeId, Duration>, std::vector<Bar>> m_fixedBars; ///< By buffer too.
};

} // namespace raillab
