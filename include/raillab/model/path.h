#pragma once

#include "raillab/model/infrastructure.h"

#include <functional>
#include <span>

namespace raillab {

struct PathPoint {
    Heading heading;
    Length at;
};

/// Neighbouring elements in the order in which a train meets them. `at` rises from any origin.
using Path = std::vector<PathPoint>;
using PathView = std::span<const PathPoint>;

/// Adds the next element. Returns false at the end of the track.
bool extend(const Infrastructure& infrastructure, Path& path, SwitchPosition way = SwitchPosition::Straight);

/// Adds `onward`, which must begin at the last element of `path`.
void append(Path& path, PathView onward);

[[nodiscard]] Path shifted(Path path, Length by);

/// The same track in the other direction. A point at x comes to lie at `mirror` - x.
[[nodiscard]] Path reversed(PathView path, Length mirror);

/// Where the path first meets the element at or after `from`.
[[nodiscard]] std::optional<Length> locate(PathView path, ElementId element, Length from = -Length::unlimited());

/// The switches on the path, in order.
[[nodiscard]] std::vector<SwitchSetting> switchesOn(const Infrastructure& infrastructure, PathView path);

/// The way from `from` to the main signal that would let a train standing there leave in that direction.
/// There is none if a switch, the end of the track or a main signal for the other direction comes first.
[[nodiscard]] std::optional<Path> wayToSignal(const Infrastructure& infrastructure, Heading from);

/// The next main signal, by the switches as they lie. There is none if one of them is not known to lie either way.
[[nodiscard]] std::optional<ElementId>
mainSignalAhead(const Infrastructure& infrastructure, Heading from,
                const std::function<std::optional<SwitchPosition>(ElementId toe)>& positionOf);

/// The number of the station track that ends at the signal, or nothing if it is not such a track.
[[nodiscard]] std::string trackBefore(const Infrastructure& infrastructure, ElementId signal);

/// What a train knows from the signs that it has passed.
struct LineConditions {
    Speed lineSpeed;
    double gradient = 0;
};

/// Follows the signs along a path for one vehicle.
class SignReader {
public:
    SignReader(LineConditions start, ProtectionSystem system) : m_conditions(start), m_system(system) {}

    /// Returns whether the element sets the line speed for this vehicle.
    bool pass(const Element& element, const PathPoint& point);
    [[nodiscard]] const LineConditions& conditions() const { return m_conditions; }

private:
    LineConditions m_conditions;
    ProtectionSystem m_system;
    Length m_lastSignAt = -Length::unlimited();
    ProtectionSystem m_lastSignSystem = ProtectionSystem::None;
};

/// The conditions for a train that starts or turns here: those of the last signs on the straight way to it.
[[nodiscard]] LineConditions conditionsAt(const Infrastructure& infrastructure, Heading at, ProtectionSystem system);

} // namespace raillab
