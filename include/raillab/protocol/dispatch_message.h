#pragma once

#include "raillab/core/lab_time.h"
#include "raillab/core/station_route.h"

#include <tuple>

namespace raillab {

/// What a lab and its dispatcher say to each other; docs/reference/protocol.md has the meanings. Each message names how
/// its line begins, and lists its fields in their order on the wire.
namespace message {

struct SynchronizeTime {
    static constexpr std::string_view head = "1|synchronizeTime";
    LabTime time;
    static auto fields(auto& self) { return std::tie(self.time); }
};

struct RequestDispatching {
    static constexpr std::string_view head = "1|requestDispatching";
};

struct PredictedTimeOfEntry {
    static constexpr std::string_view head = "1|predictedTimeOfEntry";
    std::string train;
    LabTime time;
    std::string station;
    std::string signal;
    static auto fields(auto& self) { return std::tie(self.train, self.time, self.station, self.signal); }
};

struct TrainRouteClaimed {
    static constexpr std::string_view head = "1|trainRouteClaimed";
    std::string train;
    std::string station;
    std::string signal;
    std::string toStation;
    std::string toSignal;
    static auto fields(auto& self)
    {
        return std::tie(self.train, self.station, self.signal, self.toStation, self.toSignal);
    }
};

struct ReachedSignal {
    static constexpr std::string_view head = "1|reachedSignal";
    std::string train;
    std::string station;
    std::string signal;
    LabTime time;
    static auto fields(auto& self) { return std::tie(self.train, self.station, self.signal, self.time); }
};

/// A time that is left out stays as it is.
struct TimeChange {
    static constexpr std::string_view head = "0|timeChange";
    std::string train;
    std::string station;
    std::optional<LabTime> arrival;
    std::optional<LabTime> departure;
    static auto fields(auto& self) { return std::tie(self.train, self.station, self.arrival, self.departure); }
};

struct RouteChange {
    static constexpr std::string_view head = "0|routeChange";
    std::string train;
    std::string station;
    StationRoute route;
    static auto fields(auto& self) { return std::tie(self.train, self.station, self.route); }
};

// The seven above are Liebhold's. The rest are extensions.

struct Hello {
    static constexpr std::string_view head = "0|hello";
    std::string name;
    static auto fields(auto& self) { return std::tie(self.name); }
};

struct Subscribe {
    static constexpr std::string_view head = "0|subscribe";
};

struct DispatchingDone {
    static constexpr std::string_view head = "0|dispatchingDone";
};

struct Rejected {
    static constexpr std::string_view head = "1|rejected";
    std::string reason;
    static auto fields(auto& self) { return std::tie(self.reason); }
};

struct Finished {
    static constexpr std::string_view head = "1|finished";
};

struct TrainPosition {
    static constexpr std::string_view head = "1|trainPosition";
    std::string train;
    LabTime time;
    std::string station;
    std::string signal;
    Length distance; ///< To that signal, which is the next ahead.
    Speed speed;
    static auto fields(auto& self)
    {
        return std::tie(self.train, self.time, self.station, self.signal, self.distance, self.speed);
    }
};

struct TimeChanged : TimeChange {
    static constexpr std::string_view head = "1|timeChanged";
};

struct RouteChanged : RouteChange {
    static constexpr std::string_view head = "1|routeChanged";
};

/// An operator has taken back the route from this signal, and those beyond it.
struct TrainRouteCancelled {
    static constexpr std::string_view head = "1|trainRouteCancelled";
    std::string train;
    std::string station;
    std::string signal;
    static auto fields(auto& self) { return std::tie(self.train, self.station, self.signal); }
};

struct ArrivalEstimate {
    static constexpr std::string_view head = "1|arrivalEstimate";
    std::string train;
    std::string station;
    LabTime time;
    static auto fields(auto& self) { return std::tie(self.train, self.station, self.time); }
};

/// A speed of zero blocks the track.
struct TrackRestricted {
    static constexpr std::string_view head = "1|trackRestricted";
    std::string station;
    std::string circuit;
    Speed speed;
    LabTime from;
    std::optional<LabTime> until;
    static auto fields(auto& self) { return std::tie(self.station, self.circuit, self.speed, self.from, self.until); }
};

/// Follows the block of a circuit that is due to this switch alone. Routes that do not pass the switch stay open.
struct SwitchOutOfUse {
    static constexpr std::string_view head = "1|switchOutOfUse";
    std::string station;
    std::string name;
    static auto fields(auto& self) { return std::tie(self.station, self.name); }
};

/// The second train's route from its signal is not set before the first train's route from its own.
struct OrderChange {
    static constexpr std::string_view head = "0|orderChange";
    std::string train;
    std::string station;
    std::string signal;
    std::string secondTrain;
    std::string secondStation;
    std::string secondSignal;
    static auto fields(auto& self)
    {
        return std::tie(self.train, self.station, self.signal, self.secondTrain, self.secondStation, self.secondSignal);
    }
};

struct OrderCancel : OrderChange {
    static constexpr std::string_view head = "0|orderCancel";
};

struct OrderChanged : OrderChange {
    static constexpr std::string_view head = "1|orderChanged";
};

struct OrderCancelled : OrderChange {
    static constexpr std::string_view head = "1|orderCancelled";
};

/// When the train should next pass the signal. Either time may be left open.
struct TimeCorridor {
    static constexpr std::string_view head = "0|timeCorridor";
    std::string train;
    std::string station;
    std::string signal;
    std::optional<LabTime> earliest;
    std::optional<LabTime> latest;
    static auto fields(auto& self)
    {
        return std::tie(self.train, self.station, self.signal, self.earliest, self.latest);
    }
};

/// A train's own estimate, from a client that drives it or hears from its driver.
struct ArrivalReport : ArrivalEstimate {
    static constexpr std::string_view head = "0|arrivalReport";
};

struct CancelRun {
    static constexpr std::string_view head = "0|cancelRun";
    std::string train;
    static auto fields(auto& self) { return std::tie(self.train); }
};

/// Its later calls are cancelled, and those up to there are made.
struct EndRunAt {
    static constexpr std::string_view head = "0|endRunAt";
    std::string train;
    std::string station;
    static auto fields(auto& self) { return std::tie(self.train, self.station); }
};

/// Its earlier calls are cancelled, and those from there on are made.
struct StartRunAt {
    static constexpr std::string_view head = "0|startRunAt";
    std::string train;
    std::string station;
    static auto fields(auto& self) { return std::tie(self.train, self.station); }
};

struct AssignVehicle {
    static constexpr std::string_view head = "0|assignVehicle";
    std::string train;
    std::string vehicle;
    static auto fields(auto& self) { return std::tie(self.train, self.vehicle); }
};

/// From the first of these stations, which have commas between them, it runs by the others to the last.
struct DivertRun {
    static constexpr std::string_view head = "0|divertRun";
    std::string train;
    std::string stations;
    static auto fields(auto& self) { return std::tie(self.train, self.stations); }
};

struct AddRun {
    static constexpr std::string_view head = "0|addRun";
    std::string train;
    std::string vehicle;
    std::string stations;
    LabTime departure;
    LabTime arrival;
    static auto fields(auto& self)
    {
        return std::tie(self.train, self.vehicle, self.stations, self.departure, self.arrival);
    }
};

struct RunCancelled : CancelRun {
    static constexpr std::string_view head = "1|runCancelled";
};

struct RunEndsAt : EndRunAt {
    static constexpr std::string_view head = "1|runEndsAt";
};

struct RunStartsAt : StartRunAt {
    static constexpr std::string_view head = "1|runStartsAt";
};

struct VehicleAssigned : AssignVehicle {
    static constexpr std::string_view head = "1|vehicleAssigned";
};

struct RunDiverted : DivertRun {
    static constexpr std::string_view head = "1|runDiverted";
};

struct RunAdded : AddRun {
    static constexpr std::string_view head = "1|runAdded";
};

/// Ends a row of the six measures above, so that those which follow are taken or refused by themselves.
struct ChangeRuns {
    static constexpr std::string_view head = "0|changeRuns";
};

/// Follows those of the six above that have been taken together.
struct RunsChanged {
    static constexpr std::string_view head = "1|runsChanged";
};

/// To a late subscriber, once runs have been changed: the day is told again from its start, in place of a summary.
struct DayRetold {
    static constexpr std::string_view head = "1|dayRetold";
};

/// Follows the block of a circuit that is due to this signal alone. Routes from other signals stay open.
struct SignalOutOfUse : SwitchOutOfUse {
    static constexpr std::string_view head = "1|signalOutOfUse";
};

/// The vehicle stands where it is. It is repaired with one that has lasted a second.
struct VehicleBrokenDown {
    static constexpr std::string_view head = "1|vehicleBrokenDown";
    std::string vehicle;
    LabTime from;
    std::optional<LabTime> until;
    static auto fields(auto& self) { return std::tie(self.vehicle, self.from, self.until); }
};

} // namespace message

using Message = std::variant<
    message::SynchronizeTime, message::RequestDispatching, message::PredictedTimeOfEntry, message::TrainRouteClaimed,
    message::ReachedSignal, message::TimeChange, message::RouteChange, message::Hello, message::Subscribe,
    message::DispatchingDone, message::Rejected, message::Finished, message::TrainPosition, message::TimeChanged,
    message::RouteChanged, message::ArrivalEstimate, message::TrackRestricted, message::TrainRouteCancelled,
    message::OrderChange, message::OrderCancel, message::OrderChanged, message::OrderCancelled, message::TimeCorridor,
    message::ArrivalReport, message::SwitchOutOfUse, message::CancelRun, message::EndRunAt, message::StartRunAt,
    message::AssignVehicle, message::DivertRun, message::AddRun, message::RunCancelled, message::RunEndsAt,
    message::RunStartsAt, message::VehicleAssigned, message::RunDiverted, message::RunAdded, message::RunsChanged,
    message::SignalOutOfUse, message::VehicleBrokenDown, message::ChangeRuns, message::DayRetold>;

/// What changes which runs there are, where they go, or which vehicle works them.
using RunMeasure = std::variant<message::CancelRun, message::EndRunAt, message::StartRunAt, message::AssignVehicle,
                                message::DivertRun, message::AddRun>;

/// From the measure, or from the lab's word that it has been taken.
[[nodiscard]] std::optional<RunMeasure> runMeasureIn(const Message& message);
/// That word.
[[nodiscard]] Message echoOf(const RunMeasure& measure);

/// In bytes, without the terminator.
inline constexpr std::size_t longestLine = 1024;

[[nodiscard]] bool isFromLab(const Message& message);
/// Whether it asks the lab to change times, a route, a run, an order, a corridor or an estimate.
[[nodiscard]] bool isMeasure(const Message& message);

/// One printable line without its terminator. Times are cut to the second on a 24-hour clock, so a reader finds their
/// day with nearestTo(). A bar within a field becomes a broken bar.
[[nodiscard]] std::string encode(const Message& message, std::string_view separator = "|");

/// Takes any bytes. A refusal says which field is wrong.
[[nodiscard]] Result<Message> decodeMessage(std::string_view line);

} // namespace raillab
