#include "raillab/lab/lab.h"

#include "raillab/lab/command_validation.h"

#include <fmt/format.h>

namespace raillab {

Lab::Lab(const Scenario& scenario, WorkingPlan plan, const Hardware& hardware, double speed)
    : m_scenario(scenario), m_network(*scenario.network), m_plan(std::move(plan)), m_delays(scenario.delays),
      m_schedule(scenario.timetable, m_plan, m_delays, scenario.settings.control), m_scheduler(m_schedule.clockStart()),
      m_results(scenario), m_railway(scenario, hardware, speed, m_scheduler),
      m_clock(m_scheduler, scenario.settings.clock),
      m_field(m_network, m_railway.setup(), m_scheduler, m_railway.links().bus(), m_railway.links().station()),
      m_interlocking(m_network, m_scheduler, m_field, scenario.settings.control.waitingOrder),
      m_trains(m_network, m_plan.itineraries(), m_scheduler, m_field),
      m_timetable(m_network, scenario.timetable, m_plan, m_schedule, m_scheduler, m_trains),
      m_autopilot(scenario, m_plan, m_timetable, m_trains, m_scheduler),
      m_onboard(scenario, m_plan, m_schedule, m_timetable, m_trains, m_autopilot, m_scheduler),
      m_orders(m_network, m_plan, m_timetable, m_trains, m_interlocking, m_scheduler,
               scenario.settings.control.longestOrderedWait),
      m_routeSetter(m_network, scenario.routeSettingPlan, scenario.settings.control.routeSetUp, m_plan, m_timetable,
                    m_trains, m_onboard, m_interlocking, m_scheduler),
      m_entryPredictor(m_network, m_plan, m_schedule, m_timetable, m_scheduler, scenario.settings.control.entryNotice),
      m_reporter(m_network, scenario.timetable, m_plan, m_timetable, m_orders, m_trains, m_scheduler),
      m_messageHandler(m_network.infrastructure, m_plan, m_timetable, m_orders, m_onboard),
      m_signaller(m_network, m_scheduler, m_field, m_interlocking, m_trains, m_timetable, m_routeSetter),
      m_instructor(m_delays, scenario.timetable, m_timetable, m_interlocking.locks(), m_railway.model()),
      m_lastMove(now()), m_nextCue(m_scheduler, [this] { followExercise(); })
{
    connectJournal();
    if (ModelRailway* model = m_railway.model()) {
        connectModel(*model);
    }
    if (hardware.setup.isFallible) {
        connectSupervisor();
    } else {
        connect(&m_field, &FieldLevel::axlePassed, &m_trains, &TrainControl::axlePassed);
    }
    connectControl();
    connectReporter();
    if (scenario.settings.advice.kind == AdviceSettings::Kind::Envelope) {
        connectTrackside();
    } else if (scenario.settings.advice.needsForecast()) {
        m_trafficAdvisor.emplace(scenario, m_plan, m_delays, m_reporter, m_onboard, m_scheduler);
        m_clock.addAdviceBeat();
        connect(&m_clock, &SystemClock::adviceDue, &*m_trafficAdvisor, &TrafficAdvisor::update);
    }
    m_scheduler.at(m_scheduler.now(), [this] { start(); });
}

Outcome Lab::execute(const Command& command)
{
    Outcome outcome = validate(command, m_network, m_scenario.timetable, m_plan.itineraries());
    if (outcome) {
        outcome = m_reporter.hasStarted() ? carryOut(command) : phrase("the lab has not started yet");
    }
    if (!outcome) {
        record(event::Commanded{command, toString(outcome.error())});
        return outcome;
    }
    record(event::Commanded{command});
    // On the virtual lab, the word stands for the deed.
    if (const auto* placed = std::get_if<command::PlaceVehicle>(&command);
        placed != nullptr && m_railway.model() != nullptr) {
        ModelRailway& model = *m_railway.model();
        if (model.injector) {
            model.injector->repair(placed->vehicle);
        }
        model.lab.carry(placed->vehicle, m_trains[placed->vehicle].berth(), m_trains[placed->vehicle].isBackward());
    }
    return outcome;
}

Outcome Lab::carryOut(const Command& command)
{
    return std::visit(
        [this](const auto& each) -> Outcome {
            if constexpr (requires { m_supervisor->execute(each); }) {
                if (m_supervisor) {
                    return m_supervisor->execute(each);
                }
            }
            if constexpr (requires { m_signaller.execute(each); }) {
                return m_signaller.execute(each);
            } else if constexpr (requires { m_instructor.execute(each); }) {
                return m_instructor.execute(each);
            } else {
                return phrase("the detectors of this railway never fail");
            }
        },
        command);
}

void Lab::replay(const JournalEntry& entry)
{
    m_scheduler.interject(entry.time, entry.turn, [this, input = entry.event] { take(input); });
}

void Lab::take(const Event& input)
{
    using enum MessageHandler::Sender;
    static const FrameTable own = FrameTable::own();
    std::visit(Overloaded{
                   [&](const event::Heard& heard) {
                       for (const FieldMessage& message :
                            m_railway.model() == nullptr ? own.decode(heard.frame) : std::vector<FieldMessage>()) {
                           heard.isSignOfLife ? m_supervisor.value().links().receive(message)
                                              : m_field.receive(message);
                       }
                   },
                   [&](const event::Commanded& commanded) {
                       // One that was refused changed nothing then, and must change nothing now.
                       commanded.refusal ? record(commanded) : void(execute(commanded.command));
                   },
                   [&](const event::Line& line) {
                       m_messageHandler.receive(line.text, line.isFromWatcher ? Watcher : Dispatcher);
                   },
                   [&](const event::Settled& /*settled*/) { m_messageHandler.settle(); },
                   [&](const event::Resumed& resumed) {
                       record(resumed);
                       m_lastMove = now();
                       if (m_supervisor) {
                           m_supervisor->interrupt();
                       }
                   },
                   [&](const auto& remark) { record(remark); },
               },
               input);
}

/// A disturbance that comes too late, or meets a route, is left out, and the journal says so.
void Lab::followExercise()
{
    const auto& [briefing, disturbances, pauses] = m_scenario.exercise;
    for (; m_disturbances < disturbances.size() && disturbances[m_disturbances].time <= now(); ++m_disturbances) {
        if (const Outcome outcome = execute(disturbances[m_disturbances].command); !outcome) {
            record(event::Struck{"disturbance_refused", toString(outcome.error()), true});
        }
    }
    for (; m_pauses < pauses.size() && pauses[m_pauses] <= now(); ++m_pauses) {
        emit ratingDue();
    }
    const LabTime next =
        std::min(m_disturbances < disturbances.size() ? disturbances[m_disturbances].time : LabTime::max(),
                 m_pauses < pauses.size() ? pauses[m_pauses] : LabTime::max());
    if (next < LabTime::max()) {
        m_nextCue.set(next);
    }
}

/// With nobody at the desk, trains that a fault has stopped stay so.
bool Lab::isAtStandstill() const
{
    const auto hasWorkAhead = [&](VehicleId id) {
        return m_timetable.duty(id).state == Duty::State::Waiting && !m_timetable.duty(id).isSuspended;
    };
    const Duration quiet = now() - m_lastMove;
    if (m_supervisor->alarms().isOpen(FaultAlarm::Kind::AllStopped) && !m_operator) {
        return quiet > 1min;
    }
    return quiet > 1h && std::ranges::none_of(m_network.fleet.ids(), hasWorkAhead);
}

std::vector<std::string> Lab::unfinishedWork() const
{
    std::vector<std::string> lines;
    for (const VehicleId vehicle : m_network.fleet.ids()) {
        if (m_timetable.duty(vehicle).state == Duty::State::Finished) {
            continue;
        }
        const Train& train = m_trains[vehicle];
        const auto obstacle = m_interlocking.obstacleFor(vehicle);
        lines.push_back(fmt::format("{} is before {}{}", train.number(),
                                    m_network.infrastructure.label(train.routeList().end().element),
                                    obstacle ? ": " + describe(m_network, *obstacle) : ""));
    }
    return lines;
}

void Lab::connectControl()
{
    connect(&m_field, &FieldLevel::signalChanged, &m_trains, &TrainControl::signalChanged);
    connect(&m_field, &FieldLevel::circuitChanged, &m_interlocking, &Interlocking::circuitChanged);
    connect(&m_field, &FieldLevel::switchChanged, &m_interlocking, &Interlocking::switchChanged);
    connect(&m_field, &FieldLevel::trainEntered, &m_routeSetter, &RouteSetter::circuitEntered);
    connect(&m_field, &FieldLevel::failureChanged, &m_interlocking, &Interlocking::retry);
    connect(&m_field, &FieldLevel::failureChanged, &m_signaller, &Signaller::reportSwitch);
    connect(&m_field, &FieldLevel::circuitChanged, &m_instructor, &Instructor::bringAboutFailures);
    connect(&m_clock, &SystemClock::dispatchingDue, &m_instructor, &Instructor::bringAboutFailures);

    m_interlocking.setGate([this](const RouteRequest& request) {
        // A route that is set by hand comes before a dispatcher's order.
        const auto ordered =
            m_interlocking.setByHandFrom(request.route->start) ? std::nullopt : m_orders.admit(request.vehicle);
        return ordered ? ordered : m_routeSetter.admit(request);
    });
    connect(&m_interlocking, &Interlocking::routeDelayed, &m_orders, &OrderBook::reviewSoon);
    connect(&m_interlocking, &Interlocking::routeLocked, &m_orders, &OrderBook::reviewSoon);
    connect(&m_trains, &TrainControl::halted, &m_orders, &OrderBook::reviewSoon);
    connect(&m_interlocking, &Interlocking::routeLocked, &m_timetable,
            [this](const RouteRequest& request) { m_timetable.stepLocked(request.vehicle); });

    connect(&m_trains, &TrainControl::started, &m_timetable, &LiveTimetable::trainStarted);
    connect(&m_trains, &TrainControl::passedTimingPoint, &m_timetable, &LiveTimetable::trainPassed);
    connect(&m_trains, &TrainControl::arrived, &m_timetable, &LiveTimetable::trainArrived);
    connect(&m_trains, &TrainControl::routeExtended, &m_onboard, &OnboardAdvisor::adviseAnew);
    connect(&m_trains, &TrainControl::located, &m_onboard, &OnboardAdvisor::advise);
    connect(&m_trains, &TrainControl::located, &m_routeSetter, &RouteSetter::consider);
    connect(&m_trains, &TrainControl::replanned, &m_routeSetter, &RouteSetter::consider);
    connect(&m_trains, &TrainControl::replanned, &m_signaller, &Signaller::offerShuntingRoute);

    connect(&m_timetable, &LiveTimetable::ordersGiven, &m_onboard, &OnboardAdvisor::adviseAnew);
    connect(&m_timetable, &LiveTimetable::dutyChanged, &m_entryPredictor, &EntryPredictor::update);
    connect(&m_timetable, &LiveTimetable::itineraryChanged, &m_interlocking, &Interlocking::retry);
    connect(&m_timetable, &LiveTimetable::finished, &m_clock, &SystemClock::stop);
    connect(&m_clock, &SystemClock::dispatchingDue, &m_entryPredictor, &EntryPredictor::updateAll);
}

/// Connected last, so that a request for dispatching follows the predictions that it brings about.
void Lab::connectReporter()
{
    connect(&m_clock, &SystemClock::synchronisationDue, &m_reporter, &Reporter::synchronise);
    connect(&m_clock, &SystemClock::positionsDue, &m_reporter, &Reporter::reportPositions);
    connect(&m_clock, &SystemClock::dispatchingDue, &m_reporter, &Reporter::requestDispatching);
    connect(&m_entryPredictor, &EntryPredictor::entryPredicted, &m_reporter, &Reporter::entryPredicted);
    connect(&m_interlocking, &Interlocking::routeLocked, &m_reporter, &Reporter::routeLocked);
    connect(&m_trains, &TrainControl::reachedSignal, &m_reporter, &Reporter::signalReached);
    connect(&m_signaller, &Signaller::routeCancelled, &m_reporter, &Reporter::routeCancelled);
    connect(&m_signaller, &Signaller::trackRestricted, &m_reporter, &Reporter::trackRestricted);
    connect(&m_messageHandler, &MessageHandler::timesChanged, &m_reporter, &Reporter::timesChanged);
    connect(&m_messageHandler, &MessageHandler::routeChanged, &m_reporter, &Reporter::routeChanged);
    connect(&m_orders, &OrderBook::changed, &m_reporter, &Reporter::orderChanged);
    connect(&m_orders, &OrderBook::cancelled, &m_reporter, &Reporter::orderCancelled);
    connect(&m_messageHandler, &MessageHandler::arrivalReported, &m_reporter, &Reporter::passOn);
    connect(&m_reporter, &Reporter::planChanged, this, [this] {
        ++m_planVersion;
        m_openOrders = m_orders.inForce().size();
    });
    connect(&m_interlocking, &Interlocking::routeLocked, this, [this] {
        const std::size_t open = m_orders.inForce().size(); // One that is met leaves the plan.
        m_planVersion += std::exchange(m_openOrders, open) != open ? 1 : 0;
    });
}

void Lab::connectTrackside()
{
    AtoTrackside* trackside =
        &m_trackside.emplace(m_scenario, m_plan, m_timetable, m_reporter, m_autopilot, m_onboard, m_scheduler);
    m_clock.addAdviceBeat();
    connect(&m_clock, &SystemClock::adviceDue, trackside, &AtoTrackside::collectReports);
    connect(&m_clock, &SystemClock::dispatchingDue, trackside, &AtoTrackside::manage);
    connect(trackside, &AtoTrackside::happened, this, &Lab::record);
    connect(trackside, &AtoTrackside::planRetimed, this, [this] { ++m_planVersion; });
}

/// Connected first, so that the journal has each cause before its effects.
void Lab::connectJournal()
{
    using namespace event;
    const auto on = [this](auto& sender, auto signal, auto slot) { connect(&sender, signal, this, slot); };
    on(m_interlocking, &Interlocking::routeLocked, [this](const RouteRequest& request) {
        record(RouteLocked{request.vehicle, request.route->start, request.route->end});
    });
    on(m_interlocking, &Interlocking::routeDelayed, [this](const RouteRequest& request, const Obstacle& obstacle) {
        record(RouteDelayed{request.vehicle, request.route->start, describe(m_network, obstacle), obstacle.holder});
    });

    on(m_trains, &TrainControl::levelChanged, [this](VehicleId vehicle, LevelChange change) {
        record(LevelChanged{vehicle, change.speed, change.position, change.height});
    });
    on(m_trains, &TrainControl::halted, [this](VehicleId vehicle) { record(Halted{vehicle}); });
    on(m_trains, &TrainControl::reachedSignal, [this](VehicleId vehicle, ElementId signal) {
        record(SignalReached{vehicle, signal});
    });
    on(m_trains, &TrainControl::stoppedInEmergency, [this](VehicleId vehicle, const Phrase& cause) {
        record(EmergencyStop{vehicle, toString(cause)});
    });

    on(m_onboard, &OnboardAdvisor::advised, [this](VehicleId vehicle, std::optional<Speed> speed) {
        record(Advised{vehicle, speed});
    });

    on(m_timetable, &LiveTimetable::tripBegan, [this](VehicleId vehicle) {
        record(TripBegan{vehicle, m_timetable.runOf(vehicle)});
    });
    on(m_timetable, &LiveTimetable::callReached, [this](RunId run, std::size_t call, const std::string& track) {
        record(CallReached{run, call, track});
    });
    on(m_timetable, &LiveTimetable::callLeft, [this](RunId run, std::size_t call, const std::string& track) {
        record(CallLeft{run, call, track});
    });
    on(m_timetable, &LiveTimetable::finished, [this] {
        record(Finished{});
        m_nextCue.cancel();
    });
    on(m_entryPredictor, &EntryPredictor::entryPredicted, [this](const EntryPrediction& entry) {
        record(EntryPredicted{entry.run, entry.time, entry.signal});
    });

    using event::Line;
    using enum Line::Kind;
    on(m_reporter, &Reporter::reported, [this](const Message& message) { record(Line{Sent, encode(message)}); });
    on(m_messageHandler, &MessageHandler::received, [this](const std::string& line, MessageHandler::Sender sender) {
        record(Line{Received, line, sender == MessageHandler::Sender::Watcher});
    });
    on(m_messageHandler, &MessageHandler::settling, [this] { record(Settled{}); });
    on(m_messageHandler, &MessageHandler::rejected, [this](const message::Rejected& rejection) {
        record(Line{Rejection, encode(rejection)});
    });
}

void Lab::connectModel(ModelRailway& model)
{
    connect(&model.lab, &VirtualLab::circuitEntered, this, [this](CircuitId id, VehicleId by) {
        record(event::Occupation{id, by, true});
    });
    connect(&model.lab, &VirtualLab::circuitLeft, this, [this](CircuitId id, VehicleId by) {
        record(event::Occupation{id, by, false});
    });
    connect(&model.lab, &VirtualLab::violated, this, [this](const Violation& violation) { record(violation); });
    if (model.injector) {
        connect(&*model.injector, &FaultInjector::struck, this,
                [this](const FaultInjector::Strike& strike, bool begins) {
                    record(event::Struck{std::string(traitsOf(strike.kind).name),
                                         strike.part ? labelOf(m_network, *strike.part) : "", begins});
                });
        connect(&m_clock, &SystemClock::stopped, &*model.injector, &FaultInjector::stop);
    }
}

void Lab::connectSupervisor()
{
    Supervisor& supervisor = m_supervisor.emplace(m_network, m_scheduler, m_field, m_railway.links().bus(),
                                                  m_railway.links().station(), m_interlocking, m_trains, m_signaller);
    m_clock.addPulse(LinkWatch::period, [this] { return isAtStandstill(); });
    connect(&m_clock, &SystemClock::pulseDue, &supervisor, &Supervisor::pulse);
    connect(&m_trains, &TrainControl::levelChanged, this, [this] { m_lastMove = now(); });
    connect(&supervisor.alarms(), &FaultAlarms::changed, this,
            [this](const FaultAlarm& alarm, const FaultAlarms::Report& report, bool isOpen) {
                m_lastMove = alarm.kind == FaultAlarm::Kind::AllStopped ? now() : m_lastMove;
                record(event::Alarmed{std::string(nameOf(alarm.kind)),
                                      alarm.part ? labelOf(m_network, *alarm.part) : "", toString(report.what),
                                      toString(report.remedy), isOpen});
            });
    connect(&supervisor, &Supervisor::leverWorked, this, [this](const RoutePtr& route, bool isSet) {
        record(event::LeverWorked{route->start, route->end, isSet});
    });
    if (const auto& faults = m_railway.hardware().faults;
        m_railway.model() != nullptr && faults && faults->recoveryAfter) {
        m_operator.emplace(
            supervisor.alarms(), *m_railway.model(),
            [this](const Command& each) { return static_cast<bool>(execute(each)); }, *faults->recoveryAfter);
        connect(&m_clock, &SystemClock::pulseDue, this, [this] { m_operator->attend(now()); });
    } else if (m_railway.model() == nullptr) {
        const auto keep = [this, own = FrameTable::own()](bool isSignOfLife, const FieldMessage& message) {
            record(event::Heard{own.encode(message).front(), isSignOfLife});
        };
        connect(&m_field, &FieldLevel::heard, this, [keep](const FieldMessage& message) { keep(false, message); });
        connect(&supervisor.links(), &LinkWatch::heard, this,
                [keep](const FieldMessage& message) { keep(true, message); });
    }
}

void Lab::start()
{
    if (ModelRailway* model = m_railway.model()) {
        model->placeVehicles(m_plan.itineraries());
    }
    m_field.start();
    m_clock.start();
    m_timetable.start();
    if (m_trackside) {
        m_trackside->manage();
    }
    if (!m_scenario.exercise.empty() && !m_timetable.isFinished()) {
        m_nextCue.setNow();
    }
}

void Lab::record(Event event)
{
    const bool isInput = !m_scheduler.isCalling() && canBeInput(event);
    const JournalEntry entry{m_scheduler.now(), std::move(event), isInput, isInput ? m_scheduler.turn() : std::nullopt};
    m_results.record(entry);
    emit happened(entry);
}

} // namespace raillab
