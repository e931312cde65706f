#pragma once

#include "raillab/model/delays.h"
#include "raillab/model/driving_rules.h"
#include "raillab/model/uncertainty.h"

#include <algorithm>

namespace raillab {

/// In which order the interlocking grants requests that wait.
enum class WaitingOrder : std::uint8_t { FirstCome, ByWeight };

struct ControlSettings {
    std::optional<LabTime> start; ///< Of the clock. By default it is shortly before the first train moves.
    WaitingOrder waitingOrder = WaitingOrder::FirstCome;
    Duration routeSetUp = 5s;     ///< From the request for a route until its signal is clear, with some to spare.
    Duration reversing{};         ///< The least time for a change of direction. It passes during the dwell.
    Duration entryNotice = 30min; ///< How long ahead a train from the fiddle yard is announced.
    Duration longestOrderedWait = 30min; ///< After this, a dispatcher's order of two trains lapses.
    bool delaysOutlastStops = true;      ///< Only in a run of RailLab 0.1.0 does a dropped stop take its delay with it.
};

struct ClockSettings {
    Beat dispatching{60s, 0s};
    Beat synchronisation{60s, 30s};
    std::optional<Beat> positions;
    Beat advice{15s, 0s}; ///< Only if any is computed.
};

/// The connection to a dispatching system. Its times are on the wall clock.
struct LinkSettings {
    std::string terminator = "\n";
    std::string separator = "|";
    Duration timeout = 30s; ///< For an answer in lockstep.
    Duration grace = 5s;    ///< How long the clock is held for a lockstep client that has dropped.
};

/// What a blocking time holds beside the train's own movement. The defaults are true of the lab, which has no drivers
/// and releases a circuit at once.
struct BlockingRules {
    /// Where a train must find the signal clear: at its braking point, or already at the signal before.
    enum class Approach : std::uint8_t { BrakingDistance, PreviousBlock };

    Duration setUp = 5s;
    Duration switchThrow{}; ///< Added for each switch of the route and once more, if they are thrown in turn.
    Length sight;
    Duration reaction{};
    Approach approach = Approach::BrakingDistance;
    Duration release{};
};

struct ForecastSettings {
    BlockingRules blocking;
    Duration estimateThreshold = 60s; ///< A train's own estimate counts if it is at least this late.
};

/// How the built-in dispatchers plan.
struct DispatchSettings {
    enum class Objective : std::uint8_t { Delay, Liang };

    Duration horizon = 30min; ///< Runs that begin within it are planned to their ends.
    Duration leastGain = 15s; ///< The weighted delay that each changed route or dropped stop must save.
    double stopShare = 0.1;   ///< What delay at a passenger stop counts for, beside that at the run's end.
    bool runsEarly = true;    ///< Trains may be ahead of their times, except in leaving a passenger stop.
    bool changesRoutes = true;
    double effort = 1; ///< Multiplies the work that each method may do.
    std::uint64_t seed = 1;
    Objective tabuObjective = Objective::Delay;

    /// The delay that it is to lessen.
    enum class Goal : std::uint8_t { Final, Stops, Passengers };

    Goal goal = Goal::Final;
    bool changesRuns = true; ///< `auto` may cancel runs, turn them short and swap their vehicles.
    std::size_t futures = 0; ///< Over so many drawn ones `auto` scores its plans.
};

struct ScoreSettings {
    Duration missedCall = 60min; ///< What an arrival that is cancelled counts as. No passenger counts for more.
    Duration transfer = 3min;    ///< That passengers need to change trains.
};

/// What a train does with the time that it has to spare.
enum class Strategy : std::uint8_t { FlatOut, Cruising, Coasting, Optimal };
inline constexpr std::array<std::string_view, 4> strategyNames{"flat-out", "cruising", "coasting", "optimal"};

/// How trains are told to drive.
struct AdviceSettings {
    enum class Kind : std::uint8_t { None, Corridor, Crossing, Simple, Logged, Envelope };
    static constexpr std::array<std::string_view, 6> kindNames{"none",   "corridor", "crossing",
                                                               "simple", "logged",   "envelope"};

    Kind kind = Kind::None;
    Strategy strategy = Strategy::Cruising;
    Duration horizon = 8min;   ///< A train learns of a corridor this long before it begins.
    Duration earlyMargin = 5s; ///< A corridor is shortened by this at its beginning,
    Duration lateMargin = 5s;  ///< and by this at its end.
    Speed leastSpeed = 40_kmh;
    bool knowsDelays = false; ///< Its forecast is told of them beforehand.

    [[nodiscard]] bool needsForecast() const { return kind != Kind::None && kind != Kind::Logged; }
    /// Only these two are sure to lie between an envelope's bounds.
    [[nodiscard]] Strategy strategyInEnvelope() const
    {
        return strategy == Strategy::Cruising ? strategy : Strategy::Optimal;
    }
};

/// Who follows a train's envelope: a machine, a driver who is advised, or nobody.
enum class Equipment : std::uint8_t { Ato, Advised, Unequipped };
inline constexpr std::array<std::string_view, 3> equipmentNames{"ato", "advised", "unequipped"};

/// The variants of MOTIONAL's D15.2, §5.3. An active trackside makes envelopes, and an active onboard trajectories.
enum class Architecture : std::uint8_t { Remote, Onboard, Centralised, Distributed };
inline constexpr std::array<std::string_view, 4> architectureNames{"remote", "onboard", "centralised", "distributed"};

/// Who is asked when a train cannot keep to its trajectory, in this order.
enum class Tier : std::uint8_t { Onboard, Trackside, Management };
inline constexpr std::array<std::string_view, 3> tierNames{"onboard", "trackside", "management"};

/// Kept free around each blocking time, for errors in tracking a trajectory.
struct TrackingBuffers {
    Duration before = 10s;
    Duration after = 20s;
};

struct DriverModel {
    Duration meanReaction = 4s;
    double speedError = 0.03; ///< The largest share by which an advised speed is missed, either way.
    std::uint64_t seed = 1;
};

/// Automatic train operation.
struct AtoSettings {
    Architecture architecture = Architecture::Distributed;
    Table<VehicleId, Equipment> equipment; ///< If it is empty, all are under ATO.
    TrackingBuffers buffers;
    Duration tolerance = 4s; ///< A train that is farther from its trajectory needs a new one.
    DriverModel driver;

    [[nodiscard]] Equipment equipmentOf(VehicleId id) const
    {
        return equipment.empty() ? Equipment::Ato : equipment[id];
    }
    [[nodiscard]] bool isEquipped(VehicleId id) const { return equipmentOf(id) != Equipment::Unequipped; }
    [[nodiscard]] bool hasActiveTrackside() const { return architecture >= Architecture::Centralised; }
    [[nodiscard]] bool hasActiveOnboard() const
    {
        return architecture == Architecture::Onboard || architecture == Architecture::Distributed;
    }
};

/// The traffic regulator of D15.2, §7.3. Each weight is that of a second squared.
struct RegulatorSettings {
    std::size_t horizon = 30; ///< Stops.
    double delayWeight = 0.25;
    double headwayWeight = 1;
    double thriftyWeight = 0.1; ///< Of a slower run or a shorter dwell.
    double costlyWeight = 0.1;  ///< Of a faster run or a longer dwell.
    Duration faster = 10s;
    Duration slower = 30s;
    Duration longerDwell = 20s;
    Duration departureHeadway = 90s;
    Duration platformHeadway = 60s; ///< From a departure to the next train's arrival.
};

/// From a train's arrival off single track until the opposing one may set out on it.
struct MeetSettings {
    Duration beforePass = 60s;
    Duration beforeDeparture = 30s;
    Duration buffer = 30s; ///< Is added where that costs little.
    /// A longer wait calls for another meeting place. The limit also frees a train that is held for one which waits for
    /// it.
    Duration longestWait = 5min;
};

/// The enumerator whose name this is.
template <typename Enum>
[[nodiscard]] Enum enumNamed(std::span<const std::string_view> names, std::string_view name)
{
    return static_cast<Enum>(std::ranges::find(names, name) - names.begin());
}

/// For calls whose timetable gives none.
struct MinimumDwells {
    Duration passenger = 30s;
    Duration freight{};

    [[nodiscard]] Duration of(Traffic traffic) const { return traffic == Traffic::Freight ? freight : passenger; }
};

struct VirtualLabSettings {
    Duration switchThrow = 2s;
    Duration busLatency{};
    /// The share by which each vehicle runs faster than its table says.
    Table<VehicleId, double> speedErrors;
};

/// All that a scenario sets beside its files.
struct Settings {
    ControlSettings control;
    ClockSettings clock;
    LinkSettings link;
    ForecastSettings forecast;
    DispatchSettings dispatch;
    AdviceSettings advice;
    AtoSettings ato;
    RegulatorSettings regulator;
    MeetSettings meets;
    DrivingRules driving;
    MinimumDwells dwells;
    DelayModel delays;
    VirtualLabSettings virtualLab;
    ScoreSettings score;
    Uncertainty uncertainty;
};

} // namespace raillab
