#pragma once

#include "raillab/core/id.h"
#include "raillab/core/units.h"

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace raillab {

/// Along a section: Up is the order in which its elements are listed, whichever way the kilometres count.
enum class Direction : std::uint8_t { Up, Down };

[[nodiscard]] constexpr Direction opposite(Direction direction)
{
    return direction == Direction::Up ? Direction::Down : Direction::Up;
}

enum class SwitchPosition : std::uint8_t { Straight, Diverging };

[[nodiscard]] constexpr SwitchPosition opposite(SwitchPosition position)
{
    return position == SwitchPosition::Straight ? SwitchPosition::Diverging : SwitchPosition::Straight;
}

/// In rising order: a vehicle that has one system also obeys the signs of those before it.
enum class ProtectionSystem : std::uint8_t { None, Pzb, Lzb, EtcsLevel1, EtcsLevel2 };

enum class Traffic : std::uint8_t { Passenger, Freight };

struct SwitchSetting {
    ElementId toe;
    SwitchPosition position;

    friend bool operator==(SwitchSetting, SwitchSetting) = default;
};

/// What keeps other vehicles out of the flank of a route over a switch.
struct FlankProtection {
    std::vector<SwitchSetting> switches;
    std::vector<ElementId> signalsAtStop;
};

/// Where the track stops, at a bumper or at the edge of the layout.
struct TrackEnd {
    /// Trains can enter and leave at an open border: see withOutside().
    enum class Kind : std::uint8_t { Closed, Bumper, OpenBorder };

    Kind kind = Kind::Closed;
};

/// Where two sections meet end to end, at a station border or a change of line.
struct Joint {
    ElementId partner;
    std::string lineTrack;            ///< At a border: the number of the line's track, as route strings use it.
    std::optional<Direction> regular; ///< Running the other way is wrong-line running.
};

/// The toe of a switch, which stands for the switch as a whole.
struct Switch {
    std::array<ElementId, 2> legs; ///< By SwitchPosition.
    Speed divergingSpeed;
    std::array<FlankProtection, 2> flank; ///< By the position in which the route takes this switch.
    bool isOfSlip = false;                ///< It leads from one track of a crossing to the other.
};

struct SwitchLeg {
    SwitchSetting setting;
    std::optional<bool> leadsRight; ///< As seen from the toe, where the file says so. Only diagrams need it.
};

/// Where a track crosses another on the level. Both lie in one circuit there.
struct Crossing {
    ElementId partner;
};

struct Signal {
    /// Routes begin and end at main signals. The others clear with a route that passes them.
    enum class Kind : std::uint8_t { Main, Intermediate, Shunting };

    Kind kind;
    Direction facing;
    Length overlap;
};

/// Repeats the next main signal on the track diagram. Trains learn of their routes from control, and need none.
struct DistantSignal {
    Direction facing;
};

struct AxleCounter {
    bool delimitsCircuits = true; ///< Otherwise it only locates trains.
};

struct SpeedSign {
    Direction facing;
    Speed speed;
    ProtectionSystem system = ProtectionSystem::None;
    bool fromSignal = false; ///< A restriction that already holds from the main signal before it.
};

struct StoppingPosition {
    Direction facing;
    Traffic traffic;
};

/// Where a train that does not stop is timed. It also gives a station track its number.
struct ReferencePoint {
    std::string track;
};

struct Gradient {
    std::array<double, 2> ahead; ///< Rise per length from here on, by Direction.
};

/// Gives its name to the circuit in which it lies.
struct CircuitLabel {};

/// A place that only pictures show.
struct Landmark {
    /// At a bend, the track turns a corner in a drawing. At an omission, the user has taken away what the rules of
    /// signalling had placed; its name says what, so that they do not place it again.
    enum class Kind : std::uint8_t { Bend, LevelCrossing, Omission };

    Kind kind = Kind::Bend;
};

using Bend = Landmark;

/// In columns to the right, and lanes downward. Parallel tracks lie a lane apart.
struct Point {
    double x = 0;
    double y = 0;
};

struct Element {
    using Kind = std::variant<TrackEnd, Joint, Switch, SwitchLeg, Signal, AxleCounter, SpeedSign, StoppingPosition,
                              ReferencePoint, Gradient, CircuitLabel, Crossing, DistantSignal, Landmark>;

    Kind kind;
    std::string name;
    std::uint32_t address = 0; ///< The ID in the file, and on the bus.
    StationId station;
    SectionId section;
    Length offset;                ///< From the section's first element.
    int line = 0;                 ///< In the file.
    std::optional<Point> drawnAt; ///< In the drawing of its station, if the file has one.
    bool isInvented = false;      ///< An import has added it, since its source lacked it.
    bool isByRule = false;        ///< The track editor has placed it, and nobody has changed it: signalling may.

    template <typename Wanted>
    [[nodiscard]] const Wanted* as() const
    {
        return std::get_if<Wanted>(&kind);
    }

    template <typename Wanted>
    [[nodiscard]] bool is() const
    {
        return std::holds_alternative<Wanted>(kind);
    }
};

/// The direction in which the element applies, if it has one.
[[nodiscard]] std::optional<Direction> facingOf(const Element& element);
[[nodiscard]] bool endsSection(const Element& element);
[[nodiscard]] bool isOpenBorder(const Element& element);
/// Whether the track ends there, and no train can leave.
[[nodiscard]] bool isDeadEnd(const Element& element);
[[nodiscard]] bool isMainSignalPost(const Element& element);
/// Makes it say the same when its section is listed the other way round.
void turnRound(Element& element);

template <typename Value, typename Enum>
[[nodiscard]] constexpr auto& pick(const std::array<Value, 2>& pair, Enum which)
{
    return pair[static_cast<std::size_t>(which)];
}

template <typename Value, typename Enum>
[[nodiscard]] constexpr auto& pick(std::array<Value, 2>& pair, Enum which)
{
    return pair[static_cast<std::size_t>(which)];
}

} // namespace raillab
