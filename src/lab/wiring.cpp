#include "raillab/lab/wiring.h"

#include <utility>

namespace raillab {

Wiring::Wiring(Modules& modules, std::function<void(Event)> record) : m_lab(modules), m_record(std::move(record))
{
    wireRailway();
    wireField();
    wireSupervision();
    wireRouteSetting();
    wireTrains();
    wireTimetable();
    wireClock();
    wireMessages();
    wireAdvice();
}

void Wiring::wireRailway()
{
    for (FieldLink* link : m_lab.railway.links().all()) {
        const bool isBus = link == &m_lab.railway.links().bus();
        const bool isStation = link == &m_lab.railway.links().station();
        on(*link, &FieldLink::received, [this, link, isBus, isStation](const FieldMessage& message) {
            if (holds_alternative<field::SpeedState>(message) ? isStation : isBus) {
                m_lab.field.receive(message);
            }
            if (m_lab.links) {
                m_lab.links->receiveFrom(*link, message);
            }
        });
    }
    if (ModelRailway* model = m_lab.railway.model()) {
        wireModel(*model);
    } else if (m_lab.links) {
        // What hardware reports cannot be worked out again, so the journal keeps it.
        const auto keep = [this](bool isSignOfLife) {
            return [this, isSignOfLife, own = FrameTable::own()](const FieldMessage& message) {
                m_record(event::Heard{own.encode(message).front(), isSignOfLife});
            };
        };
        on(m_lab.field.switches(), &SwitchControl::heard, keep(false));
        on(m_lab.field.aspects(), &SignalControl::heard, keep(false));
        on(m_lab.field.detection(), &TrainDetection::heard, keep(false));
        on(m_lab.field.throttles(), &Throttles::heard, keep(false));
        on(*m_lab.links, &LinkWatch::heard, keep(true));
    }
}

void Wiring::wireModel(ModelRailway& model)
{
    on(model.lab, &VirtualLab::circuitEntered, [this](CircuitId id, VehicleId by) {
        m_record(event::Occupation{id, by, true});
    });
    on(model.lab, &VirtualLab::circuitLeft, [this](CircuitId id, VehicleId by) {
        m_record(event::Occupation{id, by, false});
    });
    on(model.lab, &VirtualLab::violated, [this](const Violation& violation) {
        m_record(violation);
        if (m_lab.simulatedOperator) {
            m_lab.simulatedOperator->note(violation);
        }
    });
    if (model.injector) {
        on(*model.injector, &FaultInjector::struck, [this](const FaultInjector::Strike& strike, bool begins) {
            m_record(event::Struck{std::string(traitsOf(strike.kind).name),
                                   strike.part ? labelOf(m_lab.network, *strike.part) : "", begins});
        });
        on(m_lab.clock, &SystemClock::stopped, [&model] { model.injector->stop(); });
    }
}

void Wiring::wireField()
{
    TrainDetection& detection = m_lab.field.detection();
    on(detection, &TrainDetection::axlePassed, [this](Heading counter) { m_lab.tracker.axlePassed(counter); });
    on(detection, &TrainDetection::detected,
       [this](Device::Part detector, bool isOccupied) { m_lab.tracker.detected(detector, isOccupied); });
    on(detection, &TrainDetection::seenElsewhere,
       [this](VehicleId vehicle, CircuitId circuit) { m_lab.tracker.seenElsewhere(vehicle, circuit); });
    on(m_lab.field.throttles(), &Throttles::takenAway, [this](VehicleId vehicle) { m_lab.tracker.takenAway(vehicle); });
    on(detection, &TrainDetection::trainEntered,
       [this](CircuitId circuit, VehicleId vehicle) { m_lab.routeSetter.circuitEntered(circuit, vehicle); });
    on(detection, &TrainDetection::circuitChanged, [this](CircuitId circuit) {
        m_lab.tracker.circuitChanged(circuit);
        if (m_lab.supervisor) {
            m_lab.supervisor->fieldChanged();
        }
        m_lab.box.reportCircuit(circuit);
        m_lab.instructor.bringAboutFailures();
    });
    on(m_lab.field.switches(), &SwitchControl::changed, [this](ElementId toe) {
        if (m_lab.supervisor) {
            m_lab.supervisor->fieldChanged();
            m_lab.tracksideWatch->switchChanged(toe);
        }
        m_lab.box.reportSwitch(toe);
    });
    on(m_lab.field.switches(), &SwitchControl::failureChanged, [this](ElementId toe) {
        m_lab.box.reportSwitch(toe);
        m_lab.signaller.reportSwitch(toe);
    });
    on(m_lab.field.aspects(), &SignalControl::changed, [this](ElementId signal) {
        if (m_lab.supervisor) {
            m_lab.supervisor->fieldChanged();
            m_lab.tracksideWatch->signalChanged(signal);
        }
        m_lab.trains.signalChanged(signal);
    });
    on(m_lab.field.aspects(), &SignalControl::proofChanged,
       [this](ElementId signal) { m_lab.box.reportSignal(signal); });
}

void Wiring::wireSupervision()
{
    on(m_lab.alarms, &FaultAlarms::changed,
       [this](const FaultAlarm& alarm, const FaultAlarms::Report& report, bool isOpen) {
           if (alarm.kind == FaultAlarm::Kind::AllStopped) {
               m_lab.lastMove = m_lab.scheduler.now();
           }
           m_record(event::Alarmed{std::string(nameOf(alarm.kind)),
                                   alarm.part ? labelOf(m_lab.network, *alarm.part) : "", toString(report.what),
                                   toString(report.remedy), isOpen});
       });
    on(m_lab.tracker, &Tracker::ranAway, [this](const Phrase& cause) {
        if (m_lab.supervisor) {
            m_lab.supervisor->trainRanAway(cause);
        }
    });
    if (!m_lab.supervisor) {
        return;
    }
    on(*m_lab.links, &LinkWatch::readinessChanged, [this] { m_lab.supervisor->followReadiness(); });
    on(*m_lab.links, &LinkWatch::failed,
       [this](FaultAlarm::Kind kind, bool hasStoppedTrains) { m_lab.supervisor->linkFailed(kind, hasStoppedTrains); });
    on(m_lab.tracker, &Tracker::headReported, [this](VehicleId vehicle, Length hindmost, Length place) {
        m_lab.replacement->delay(vehicle, hindmost, place);
    });
    on(*m_lab.tracksideWatch, &TracksideWatch::leverWorked,
       [this](const RoutePtr& route, bool isSet, std::optional<VehicleId> takenFrom) {
           m_record(event::LeverWorked{route->start, route->end, isSet});
           if (takenFrom && m_lab.simulatedOperator) {
               m_lab.simulatedOperator->noteStranded(*takenFrom, m_lab.scheduler.now());
           }
       });
    on(m_lab.clock, &SystemClock::pulseDue, [this] {
        m_lab.replacement->pulse();
        m_lab.supervisor->pulse();
        if (m_lab.simulatedOperator) {
            m_lab.simulatedOperator->attend(m_lab.scheduler.now());
        }
    });
}

void Wiring::wireRouteSetting()
{
    on(m_lab.box, &SignalBox::freed, [this] { m_lab.allocator.retry(); });
    on(m_lab.box, &SignalBox::routeLocked, [this](const RouteRequest& request) {
        m_record(event::RouteLocked{request.vehicle, request.route->start, request.route->end});
        m_lab.routeSetter.routeLocked(request.vehicle);
        m_lab.orders.reviewSoon();
        m_lab.timetable.stepLocked(request.vehicle);
        m_lab.reporter.routeLocked(request);
        const std::size_t open = m_lab.orders.inForce().size(); // One that is met leaves the plan.
        m_lab.planVersion += std::exchange(m_openOrders, open) != open ? 1 : 0;
    });
    on(m_lab.allocator, &RouteAllocator::routeDelayed, [this](const RouteRequest& request, const Obstacle& obstacle) {
        m_record(event::RouteDelayed{request.vehicle, request.route->start, describe(m_lab.network, obstacle),
                                     obstacle.holder});
        m_lab.orders.reviewSoon();
    });
    on(m_lab.orders, &OrderBook::changed, [this](const TrainOrder& order) { m_lab.reporter.orderChanged(order); });
    on(m_lab.orders, &OrderBook::cancelled, [this](const TrainOrder& order) {
        m_lab.reporter.orderCancelled(order);
        m_lab.allocator.retry();
    });
    on(m_lab.signaller, &Signaller::routeCancelled,
       [this](VehicleId vehicle, ElementId signal) { m_lab.reporter.routeCancelled(vehicle, signal); });
    on(m_lab.signaller, &Signaller::trackRestricted,
       [this](CircuitId circuit, std::optional<Speed> speed, const std::vector<ElementId>& switches) {
           m_lab.measures.setClosed(circuit, speed == Speed() && switches.empty());
           m_lab.reporter.trackRestricted(circuit, speed, switches);
       });
    on(m_lab.signaller, &Signaller::intervened, [this] { considerAllTrains(); });
    on(m_lab.trainCommands, &TrainCommands::intervened, [this] { considerAllTrains(); });
}

void Wiring::wireTrains()
{
    TrainControl& trains = m_lab.trains;
    on(trains, &TrainControl::levelChanged, [this](VehicleId vehicle, LevelChange change) {
        m_record(event::LevelChanged{vehicle, change.speed, change.position, change.height});
        m_lab.tracker.levelChanged(vehicle, change.speed);
        m_lab.lastMove = m_lab.scheduler.now();
    });
    on(trains, &TrainControl::restChanged, [this](VehicleId vehicle, bool isAtRest) {
        m_lab.box.reportTrain(vehicle, isAtRest);
        m_lab.allocator.trainRested(vehicle);
    });
    on(trains, &TrainControl::turned, [this](VehicleId vehicle) { m_lab.tracker.trainTurned(vehicle); });
    on(trains, &TrainControl::halted, [this](VehicleId vehicle) {
        m_record(event::Halted{vehicle});
        m_lab.orders.reviewSoon();
    });
    on(trains, &TrainControl::reachedSignal, [this](VehicleId vehicle, ElementId signal) {
        m_record(event::SignalReached{vehicle, signal});
        m_lab.reporter.signalReached(vehicle, signal);
    });
    on(trains, &TrainControl::stoppedInEmergency, [this](VehicleId vehicle, const Phrase& cause) {
        m_record(event::EmergencyStop{vehicle, toString(cause)});
    });
    on(trains, &TrainControl::started, [this](VehicleId vehicle) { m_lab.timetable.trainStarted(vehicle); });
    on(trains, &TrainControl::passedTimingPoint, [this](VehicleId vehicle) { m_lab.timetable.trainPassed(vehicle); });
    on(trains, &TrainControl::arrived, [this](VehicleId vehicle) { m_lab.timetable.trainArrived(vehicle); });
    on(trains, &TrainControl::routeExtended, [this](VehicleId vehicle) { m_lab.onboard.adviseAnew(vehicle); });
    on(trains, &TrainControl::located, [this](VehicleId vehicle) {
        m_lab.onboard.advise(vehicle);
        m_lab.routeSetter.consider(vehicle);
    });
    on(trains, &TrainControl::replanned, [this](VehicleId vehicle) {
        m_lab.routeSetter.consider(vehicle);
        m_lab.trainCommands.offerShuntingRoute(vehicle);
    });
}

void Wiring::wireTimetable()
{
    LiveTimetable& timetable = m_lab.timetable;
    on(timetable, &LiveTimetable::tripBegan, [this](VehicleId vehicle) {
        m_record(event::TripBegan{vehicle, m_lab.timetable.plannedRunOf(vehicle)});
    });
    on(timetable, &LiveTimetable::callReached, [this](RunId run, std::size_t call, const std::string& track) {
        recordCall(run, call, track, false);
        m_lab.variation.callReached(run);
    });
    on(timetable, &LiveTimetable::callLeft, [this](RunId run, std::size_t call, const std::string& track) {
        recordCall(run, call, track, true);
        m_lab.variation.callLeft(run, call);
    });
    on(timetable, &LiveTimetable::runsChanged, [this](const RunChanges& changes) { followRunChanges(changes); });
    on(timetable, &LiveTimetable::finished, [this] {
        m_record(event::Finished{});
        m_lab.clock.stop();
    });
    on(timetable, &LiveTimetable::ordersGiven, [this](VehicleId vehicle) { m_lab.onboard.adviseAnew(vehicle); });
    on(timetable, &LiveTimetable::dutyChanged, [this](VehicleId vehicle) { m_lab.entryPredictor.update(vehicle); });
    on(timetable, &LiveTimetable::itineraryChanged, [this] {
        if (std::exchange(m_haveRunsChanged, false)) {
            considerAllTrains();
            emit m_lab.reporter.planChanged();
        }
        m_lab.allocator.retry();
    });
    on(m_lab.entryPredictor, &EntryPredictor::entryPredicted, [this](const EntryPrediction& entry) {
        m_record(event::EntryPredicted{entry.run, entry.time, entry.signal});
        m_lab.reporter.entryPredicted(entry);
    });
}

void Wiring::wireClock()
{
    on(m_lab.clock, &SystemClock::synchronisationDue, [this](LabTime time) { m_lab.reporter.synchronise(time); });
    on(m_lab.clock, &SystemClock::idle, [this] { m_record(event::Stalled{}); });
    on(m_lab.clock, &SystemClock::positionsDue, [this] { m_lab.reporter.reportPositions(); });
    on(m_lab.clock, &SystemClock::dispatchingDue, [this] {
        m_lab.instructor.bringAboutFailures();
        m_lab.disruptions.followTrains();
        m_lab.entryPredictor.updateAll(); // So that the dispatcher has the predictions when it is asked.
        m_lab.reporter.requestDispatching();
        if (m_lab.trackside) {
            m_lab.trackside->manage();
        }
    });
}

void Wiring::wireMessages()
{
    using event::Line;
    MessageHandler& handler = m_lab.messageHandler;
    on(m_lab.reporter, &Reporter::reported, [this](const Message& message) {
        m_record(Line{Line::Kind::Sent, encode(message)});
        if (m_lab.trackside) {
            m_lab.trackside->hear(message);
        } else if (m_lab.trafficAdvisor) {
            m_lab.trafficAdvisor->hear(message);
        }
    });
    on(m_lab.reporter, &Reporter::planChanged, [this] {
        ++m_lab.planVersion;
        m_openOrders = m_lab.orders.inForce().size();
        if (m_lab.trackside) {
            m_lab.trackside->planChanged();
        }
    });
    on(handler, &MessageHandler::received, [this](const std::string& line, MessageHandler::Sender sender) {
        m_record(Line{Line::Kind::Received, line, sender == MessageHandler::Sender::Watcher});
    });
    on(handler, &MessageHandler::settling, [this] { m_record(event::Settled{}); });
    on(handler, &MessageHandler::rejected, [this](const message::Rejected& rejection) {
        m_record(Line{Line::Kind::Rejection, encode(rejection)});
    });
    on(handler, &MessageHandler::timesChanged,
       [this](RunId run, std::size_t call) { m_lab.reporter.timesChanged(run, call); });
    on(handler, &MessageHandler::routeChanged,
       [this](RunId run, std::size_t call) { m_lab.reporter.routeChanged(run, call); });
    on(handler, &MessageHandler::changingRuns,
       [this](std::span<const RunMeasure> measures) { m_lab.reporter.proposeRunMeasures(measures); });
    on(handler, &MessageHandler::arrivalReported,
       [this](const message::ArrivalEstimate& estimate) { m_lab.reporter.passOn(estimate); });
}

void Wiring::wireAdvice()
{
    on(m_lab.onboard, &OnboardAdvisor::advised, [this](VehicleId vehicle, std::optional<Speed> speed) {
        m_record(event::Advised{vehicle, speed});
    });
    on(m_lab.clock, &SystemClock::adviceDue,
       [this] { m_lab.trackside ? m_lab.trackside->collectReports() : m_lab.trafficAdvisor.value().update(); });
    if (m_lab.trackside) {
        on(m_lab.autopilot, &Autopilot::escalated,
           [this](VehicleId vehicle, Tier tier) { m_lab.trackside->escalate(vehicle, tier); });
        on(*m_lab.trackside, &AtoTrackside::happened, [this](const Event& event) { recordOfTrackside(event); });
        on(*m_lab.trackside, &AtoTrackside::planRetimed, [this] { ++m_lab.planVersion; });
    }
}

/// The journal counts calls as the planned timetable does.
void Wiring::recordCall(RunId run, std::size_t call, const std::string& track, bool isLeft)
{
    const Run& current = m_lab.plan.timetable().runs[run];
    if (const auto planned = current.calls[call].plannedIndex) {
        m_record(isLeft ? Event(event::CallLeft{run, *planned, track}) : event::CallReached{run, *planned, track});
    } else {
        m_record(event::ExtraCall{{}, current.number, current.vehicle, current.calls[call].station, track, isLeft});
    }
}

/// The journal has no place for the envelopes of added runs and calls.
void Wiring::recordOfTrackside(Event event)
{
    const auto isPlanned = [&](RunId run) { return run.index() < m_lab.scenario.timetable.runs.size(); };
    const bool fits = std::visit(
        Overloaded{[&](event::Retimed& retimed) {
                       const auto call = m_lab.plan.timetable().runs[retimed.run].calls[retimed.call].plannedIndex;
                       retimed.call = call.value_or(0);
                       retimed.leader = retimed.leader && isPlanned(*retimed.leader) ? retimed.leader : std::nullopt;
                       return call.has_value();
                   },
                   [&](event::Escalated& escalated) { return isPlanned(escalated.run); },
                   [&](event::TimingPointSet& point) { return isPlanned(point.run); },
                   [](auto& /*other*/) { return true; }},
        event);
    if (fits) {
        m_record(std::move(event));
    }
}

void Wiring::followRunChanges(const RunChanges& changes)
{
    for (const auto& [id, run] : changes) {
        event::RunChanged changed{{}, id, run.vehicle};
        for (const Call& call : run.isCancelled ? std::span<const Call>() : run.calls) {
            if (call.plannedIndex) {
                changed.calls.push_back(*call.plannedIndex);
            }
        }
        if (id.index() < m_lab.scenario.timetable.runs.size()) {
            m_record(std::move(changed));
        }
    }
    m_haveRunsChanged = true;
    for (const VehicleId vehicle : m_lab.trackside ? m_lab.trains.vehicles() : std::vector<VehicleId>()) {
        m_lab.autopilot.follow(vehicle, {}); // Envelopes go by the trips as they were.
    }
    m_lab.entryPredictor.findEntries();
    m_lab.reporter.runsChanged();
    m_lab.orders.reviewSoon();
}

void Wiring::considerAllTrains()
{
    for (const VehicleId vehicle : m_lab.trains.vehicles()) {
        m_lab.routeSetter.consider(vehicle);
        m_lab.trainCommands.offerShuntingRoute(vehicle);
    }
}

} // namespace raillab
