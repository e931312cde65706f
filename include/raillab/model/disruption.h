#pragma once

#include "raillab/model/trip.h"

namespace raillab {

/// What takes track or a train out of use for a while.
struct Disruption {
    enum class Kind : std::uint8_t { Block, Fail, Restrict, Breakdown };

    Kind kind = Kind::Block;
    /// @name What it strikes, as a user has named it
    /// @{
    std::string station;
    std::string part;
    std::string train;
    /// @}
    LabTime begin;
    std::optional<LabTime> end;         ///< Without one, it is for good.
    std::optional<LabTime> expectedEnd; ///< What dispatchers are told at first.
    Speed speed;                        ///< Of a restriction.

    /// @name What the names stand for: circuits, or else a switch or signal, or else a vehicle
    /// @{
    std::vector<CircuitId> circuits;
    std::optional<ElementId> element;
    std::optional<VehicleId> vehicle;
    /// @}

    [[nodiscard]] std::string name() const { return kind == Kind::Breakdown ? train : station + ' ' + part; }
};

inline constexpr std::array<std::string_view, 4> disruptionKindNames{"block", "fail", "restrict", "breakdown"};

/// When to plan for the end of one whose end is not known: it lasts as long again, and half an hour at least.
[[nodiscard]] inline LabTime guessedEnd(LabTime begin, LabTime now)
{
    return now + std::max<Duration>(now - begin, 30min);
}

/// Looks its names up. A part is a circuit, a switch, a signal, a station's track such as `track 2`, the line to a
/// neighbouring station such as `NMH`, or one track of that line such as `NMH(1)`.
[[nodiscard]] Result<Disruption> resolved(Disruption named, const Network& network, const Timetable& timetable);

/// The tracks and lines of the station, as resolved() takes them.
[[nodiscard]] std::vector<std::string> tracksAndLinesOf(const Infrastructure& infrastructure, StationId station);

/// One that strikes something which the timetable uses. docs/operating/disruptions.md has the odds.
[[nodiscard]] std::vector<Disruption> drawDisruptions(const Network& network, const Timetable& timetable,
                                                      std::uint64_t seed);

} // namespace raillab
