#pragma once

#include "raillab/model/command.h"
#include "raillab/model/scenario.h"
#include "raillab/model/violation.h"
#include "raillab/protocol/field_message.h"

namespace raillab {

/// What can happen in a lab.
namespace event {

/// The vehicle sets off on a run or an empty move.
struct TripBegan {
    VehicleId vehicle;
    std::optional<RunId> run;
};

struct CallReached {
    RunId run;
    std::size_t call;
    std::string track;
};

struct CallLeft {
    RunId run;
    std::size_t call;
    std::string track;
};

/// `position` and `height` are read on the train's own odometer and altimeter.
struct LevelChanged {
    VehicleId vehicle;
    Speed speed;
    Length position;
    Length height;
};

/// Without a speed, the advice has ended.
struct Advised {
    VehicleId vehicle;
    std::optional<Speed> speed;
};

/// A run's envelope has gained or moved a timing point of its own or, without `earliest`, lost it.
struct TimingPointSet {
    RunId run;
    ElementId signal;
    std::optional<LabTime> earliest;
};

/// The train cannot go on as it was told, and has turned to this part of the architecture.
struct Escalated {
    RunId run;
    Tier tier;
};

/// No envelope keeps the call's time, and the traffic plan has put it off.
struct Retimed {
    RunId run;
    std::size_t call;
    Seconds delay;
    std::optional<RunId> leader; ///< Unless it is late by itself.
    std::optional<ElementId> signal;
};

/// At a signal, where no stop was ordered.
struct Halted {
    VehicleId vehicle;
};

struct EmergencyStop {
    VehicleId vehicle;
    std::string cause;
};

/// As it truly is on the virtual lab.
struct Occupation {
    CircuitId circuit;
    VehicleId vehicle;
    bool begins;
};

struct RouteLocked {
    VehicleId vehicle;
    ElementId start;
    ElementId end;
};

struct RouteDelayed {
    VehicleId vehicle;
    ElementId start;
    std::string reason;
    std::optional<VehicleId> holder;
};

struct SignalReached {
    VehicleId vehicle;
    ElementId signal;
};

struct EntryPredicted {
    RunId run;
    LabTime time;
    ElementId signal;
};

/// On the link to the dispatcher, whether or not one listens.
struct Line {
    enum class Kind : std::uint8_t { Sent, Received, Rejection };

    Kind kind;
    std::string text;
    bool isFromWatcher = false; ///< A client that does not dispatch.
};

/// A dispatcher's answer has ended, and the measures that waited for more are refused.
struct Settled {};

/// The base of the events that the first release did not have. A program that visits each event of that release still
/// compiles, and takes them for one that says nothing.
using Newer = Settled;

/// A dispatcher has cancelled some of a planned run's calls, put them back, or given it another vehicle.
struct RunChanged : Newer {
    RunId run;
    VehicleId vehicle;
    std::vector<std::size_t> calls; ///< Those that it is now to make.
};

/// The arrival or departure of an added run, or of a run on a diversion.
struct ExtraCall : Newer {
    std::string train;
    VehicleId vehicle;
    StationId station;
    std::string track;
    bool isLeft;
};

/// There is work left, but no train can move unless somebody helps.
struct Stalled : Newer {};

/// By a trainee, from 1 to highestWorkload.
struct Rated {
    int workload;
};

/// By an operator or an instructor.
struct Commanded {
    Command command;
    /// Why it has changed nothing. Its ids may then lie outside the scenario.
    std::optional<std::string> refusal = std::nullopt;
};

/// Why a built-in dispatcher sends the measures that follow.
struct Decided {
    std::string measure;
    std::string conflict;
    Seconds saving; ///< Of weighted delay, as forecast.
};

/// A dispatcher has proved that no plan costs less than its own by more than this share.
struct Bounded {
    double gap;
};

/// From real hardware, if it changes anything. It is kept as RailLab's own frame, with the hardware's address.
struct Heard {
    CanFrame frame;
    bool isSignOfLife;
};

struct Alarmed {
    std::string kind;
    std::string subject;
    std::string what;
    std::string remedy;
    bool begins;
};

/// A fault of the virtual lab, which control is not told of.
struct Struck {
    std::string kind;
    std::string subject;
    bool begins;
};

/// A lever frame or panel has set or restored a route.
struct LeverWorked {
    ElementId start;
    ElementId end;
    bool isSet;
};

/// The run was cut off here, and has been taken up again.
struct Resumed {};

/// Every vehicle has done its work.
struct Finished {};

} // namespace event

using Event =
    std::variant<event::TripBegan, event::CallReached, event::CallLeft, event::LevelChanged, event::Halted,
                 event::EmergencyStop, event::Occupation, event::RouteLocked, event::RouteDelayed, event::SignalReached,
                 event::EntryPredicted, event::Line, event::Commanded, event::Decided, event::Bounded, event::Heard,
                 event::Alarmed, event::Struck, event::LeverWorked, event::Resumed, event::Finished, event::Settled,
                 event::Rated, event::Advised, Violation, event::TimingPointSet, event::Escalated, event::Retimed,
                 event::RunChanged, event::ExtraCall, event::Stalled>;

struct JournalEntry {
    LabTime time;
    Event event;
    bool isInput = false;    ///< It came from outside the lab, so that a replay must bring it again.
    std::optional<int> turn; ///< Of an input: see Scheduler::turn().
};

/// Whether an event of this kind can come from outside.
[[nodiscard]] bool canBeInput(const Event& event);

inline constexpr int journalVersion = 1;
inline constexpr const char* journalName = "journal.jsonl";
inline constexpr const char* inputsName = "inputs";

struct ScenarioChoice;

/// What the first line of the journal tells of a run, beside its inputs.
struct RunOrigin {
    LabTime start;
    std::optional<double> speed; ///< Of a clock that is bound to hardware.
    std::string dispatcher;
    std::string version; ///< Of RailLab.
};

[[nodiscard]] std::string_view programVersion();

/// The first line of `journal.jsonl`: its format version, and how to load the scenario from the copies of the inputs.
[[nodiscard]] std::string journalHeader(const ScenarioChoice& copies, const RunOrigin& origin);

/// One line of JSON, which names things as the user's files do.
[[nodiscard]] std::string journalLine(const Scenario& scenario, const JournalEntry& entry);

} // namespace raillab
