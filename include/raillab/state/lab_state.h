#pragma once

#include "raillab/dispatch/dispatcher.h"
#include "raillab/model/command.h"
#include "raillab/protocol/field_message.h"
#include "raillab/traffic/signal_corridor.h"

#include <filesystem>
#include <set>

namespace raillab {

/// How the built-in dispatcher works.
struct DispatcherSetting {
    std::optional<DispatchMethod> method; ///< Without one, it only listens.
    bool proposes = false;                ///< A person accepts or rejects each decision.

    friend bool operator==(DispatcherSetting, DispatcherSetting) = default;
};

/// The parts of a LabState. They are what control knows, which on a railway with faults may not be the truth.
namespace published {

struct Circuit {
    enum class Occupancy : std::uint8_t { Vacant, Occupied, Unknown };
    enum class Lock : std::uint8_t { None, Route, Overlap, TimeLock };

    Occupancy occupancy = Occupancy::Vacant;
    std::optional<VehicleId> occupant;
    Lock lock = Lock::None;
    std::optional<Heading> entry; ///< The axle counter by which its route comes in.
    bool isBlocked = false;
    std::optional<Speed> restriction;

    /// Unless it is known to be vacant.
    [[nodiscard]] bool isOccupied() const { return occupancy != Occupancy::Vacant; }
    friend bool operator==(const Circuit&, const Circuit&) = default;
};

struct Switch {
    std::optional<SwitchPosition> position; ///< Nothing unless it is detected in an end position.
    bool hasFailed = false;
    bool isLocked = false; ///< By a route.
    bool isLockedByHand = false;
    bool isBlocked = false;
    bool isMadeToFail = false; ///< By the instructor or a fault plan, whether or not control has noticed.

    friend bool operator==(const Switch&, const Switch&) = default;
};

struct Signal {
    Aspect aspect;
    bool isBlocked = false;
    bool isMadeToFail = false;

    friend bool operator==(const Signal&, const Signal&) = default;
};

struct Station {
    bool isAutomatic = true; ///< Its route setting.

    friend bool operator==(const Station&, const Station&) = default;
};

struct Train {
    std::string number;
    std::optional<RunId> run; ///< That it works or waits for.
    bool hasWork = false;
    bool isInEmergency = false;
    bool isAutomatic = true; ///< Its route setting.
    bool isShunting = false;
    std::optional<Speed> throttle; ///< While it is driven by hand.

    friend bool operator==(const Train&, const Train&) = default;
};

/// A train's place in its envelope.
struct TimingPoint {
    enum class Kind : std::uint8_t { Departure, AtSignal, Arrival };

    Kind kind = Kind::Departure;
    ElementId element; ///< The signal, or the reference point of the station.
    LabTime earliest;
    LabTime latest;
    bool isHeldBack = false;          ///< The envelope has a timing point at a signal ahead.
    std::optional<Seconds> deviation; ///< Behind its trajectory.
    bool hasAsked = false;            ///< For a new envelope.
};

/// How a train moves.
struct Cab {
    enum class Mode : std::uint8_t { Standing, Accelerating, Cruising, Coasting, Braking };

    Length position; ///< Of its head, on its odometer.
    Speed speed;
    Mode mode = Mode::Standing;
    std::optional<Speed> advisedSpeed;
    std::size_t trip = 0;
    bool hasSetOff = false; ///< On that trip.
    bool isHeld = false;    ///< At a stop.
    std::optional<Phrase> waitsFor;

    /// @name Only of a running lab
    /// @{
    Phrase placeOnModel; ///< Where to put it if it has gone astray.
    SpeedCurve curve;    ///< What it means to drive. It is empty while the train stands.
    std::vector<SignalCorridor> corridors;
    std::optional<TimingPoint> nextTimingPoint;
    /// @}
};

struct OpenAlarm {
    std::string kind; ///< This and the subject are as in the journal, and tell it from all others.
    std::string subject;
    LabTime since;
    Phrase what;
    Phrase remedy;
    std::optional<Command> command; ///< With which the operator says that the remedy is done.

    /// All but these two stop trains.
    [[nodiscard]] bool isUrgent() const { return kind != "drift" && kind != "bus_errors"; }
};

struct Clock {
    bool isRunning = false;
    bool isHeld = false;  ///< For a dispatcher's answer.
    bool isBound = false; ///< To a real railway, which cannot be hurried.
    double speed = 1;     ///< Lab time over wall time. It is infinite for flat out.
    std::optional<LabTime> goal;
    bool holdsTrains = false; ///< For a pause on a real railway. The clock runs on until they stand.
};

/// Of the built-in dispatcher.
struct Decision {
    LabTime time;
    std::optional<VehicleId> vehicle;
    Phrase what;
    Phrase why;
    Seconds saving;
};

struct Dispatching {
    std::optional<std::string> address; ///< Of the link to an external dispatcher.
    bool isConnected = false;
    std::optional<DispatcherSetting> builtIn;
    std::vector<Decision> proposals;
    std::vector<Decision> taken;
    std::int64_t planVersion = 0; ///< Zero if it is not known.
    std::optional<bool> isBrokerConnected;
    int brokerRefusals = 0;
};

struct Session {
    std::filesystem::path folder; ///< That it writes, if any.
    std::string bus;              ///< It is empty for the virtual lab.
    bool isSupervised = false;    ///< The railway can fail.
    bool isReplaying = false;     ///< It takes no commands and no measures.
    bool isClosed = false;
};

} // namespace published

/// All that a lab shows of itself, as plain values.
struct LabState {
    /// Every circuit is vacant, every signal at stop, no switch detected, and no vehicle on the railway.
    explicit LabState(const Network& network);

    /// Those on the railway.
    [[nodiscard]] std::vector<VehicleId> vehicles() const;

    /// @name Stored as changes; see StateChange
    /// @{
    Table<CircuitId, published::Circuit> circuits;
    Table<ElementId, published::Switch> switches;
    Table<ElementId, published::Signal> trackSignals;
    Table<StationId, published::Station> stations;
    Table<VehicleId, published::Train> trains;
    Table<VehicleId, Path> routeLists; ///< The track under a train and as far ahead as it may go, on its odometer.
    bool isAllStopped = false;
    /// @}

    /// @name Stored in the journal
    /// @{
    LabTime now;
    Table<VehicleId, published::Cab> cabs;
    std::vector<published::OpenAlarm> alarms; ///< Those that are open.
    /// @}

    /// @name Only of a running lab
    /// @{
    std::map<ElementId, Phrase> explanations; ///< Why each signal is at stop, or for whom it is clear.
    std::set<ElementId> cancellableRoutes;    ///< By signal.
    /// Where a delay could still hold a run: at a call or, without one, at entry.
    std::set<std::pair<RunId, std::optional<std::size_t>>> delayable;
    /// @}

    published::Clock clock;
    published::Dispatching dispatching;
    published::Session session;
};

/// What an operator should know of.
struct Notice {
    enum class Severity : std::uint8_t { Information, Warning, Danger };

    LabTime time;
    Severity severity;
    std::vector<Phrase> parts; ///< What, and why.
};

[[nodiscard]] Notice noticeOf(const published::OpenAlarm& alarm, bool isOpen, LabTime time);
[[nodiscard]] Notice emergencyStopNotice(const std::string& train, const Phrase& cause, LabTime time);
/// Nothing if the train has stopped in the fiddle yard or on its driver's account.
[[nodiscard]] std::optional<Notice> haltNotice(const Infrastructure& infrastructure, const published::Train& train,
                                               ElementId signal, const std::optional<Phrase>& cause, LabTime time);

/// For text that is stored, and so cannot be translated.
[[nodiscard]] inline Phrase verbatim(std::string text)
{
    return {"%1", {std::move(text)}};
}

} // namespace raillab
