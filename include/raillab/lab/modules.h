#pragma once

#include "raillab/ato/ato_trackside.h"
#include "raillab/ato/traffic_advisor.h"
#include "raillab/control/field/signal_replacement.h"
#include "raillab/control/field/supervisor.h"
#include "raillab/control/messages/message_handler.h"
#include "raillab/control/messages/reporter.h"
#include "raillab/control/messages/system_clock.h"
#include "raillab/lab/disruption_player.h"
#include "raillab/lab/running_variation.h"
#include "raillab/lab/simulated_operator.h"

namespace raillab {

/// The parts of a lab, from the railway up. Each calls only those before it; what goes the other way is a signal, and
/// src/lab/wiring.cpp says who hears it.
struct Modules {
    Modules(const Scenario& given, WorkingPlan workingPlan, const Hardware& hardware, double speed);

    const Scenario& scenario;
    const Network& network;
    WorkingPlan plan;
    Delays delays;
    UncertaintyDraws draws;
    Schedule schedule;
    Scheduler scheduler;

    Railway railway;
    SystemClock clock;
    FieldLevel field;
    FaultAlarms alarms;
    TrainControl trains;
    Tracker tracker;
    SignalBox box;
    LiveTimetable timetable;
    MeasureDesk measures;
    Autopilot autopilot;
    OnboardAdvisor onboard;
    WaitingList waiting;
    OrderBook orders;
    RouteAllocator allocator;
    RouteSetter routeSetter;
    EntryPredictor entryPredictor;
    Reporter reporter;
    MessageHandler messageHandler;
    Explainer explainer;
    Signaller signaller;
    TrainCommands trainCommands;
    Instructor instructor;
    DisruptionPlayer disruptions;
    RunningVariation variation;

    // Only on a railway that can fail.
    std::optional<LinkWatch> links;
    std::optional<TracksideWatch> tracksideWatch;
    std::optional<SignalReplacement> replacement;
    std::optional<Supervisor> supervisor;
    std::optional<SimulatedOperator> simulatedOperator;

    // At most one of these, by the kind of advice.
    std::optional<TrafficAdvisor> trafficAdvisor;
    std::optional<AtoTrackside> trackside;

    std::int64_t planVersion = 1;
    LabTime lastMove; ///< When a train last changed its speed, all were stopped, or the exercise acted.
};

} // namespace raillab
