#include "raillab/lab/lab.h"

#include "raillab/lab/command_validation.h"
#include "raillab/state/playback.h"

#include <algorithm>

namespace raillab {

Lab::Lab(const Scenario& scenario, WorkingPlan plan, const Hardware& hardware, double speed)
    : m_modules(scenario, std::move(plan), hardware, speed), m_results(scenario),
      m_wiring(m_modules, [this](Event event) { record(std::move(event)); }),
      m_nextCue(m_modules.scheduler, [this] { followExercise(); })
{
    if (m_modules.supervisor) {
        m_modules.clock.addPulse(LinkWatch::period, [this] { return isAtStandstill(); });
        if (const auto& faults = hardware.faults;
            m_modules.railway.model() != nullptr && faults && faults->recoveryAfter) {
            m_modules.simulatedOperator.emplace(
                m_modules.alarms, *m_modules.railway.model(),
                [this](const Command& each) { return static_cast<bool>(execute(each)); }, *faults->recoveryAfter);
        }
    }
    m_modules.scheduler.at(m_modules.scheduler.now(), [this] { start(); });
}

Outcome Lab::execute(const Command& command)
{
    Outcome outcome = validate(command, m_modules.network, m_modules.scenario.timetable, m_modules.plan.itineraries());
    if (outcome) {
        outcome = m_modules.reporter.hasStarted() ? carryOut(command) : phrase("the lab has not started yet");
    }
    if (!outcome) {
        record(event::Commanded{command, toString(outcome.error())});
        return outcome;
    }
    record(event::Commanded{command});
    // No one can lift a virtual vehicle, so confirming its place also moves it there.
    if (const auto* placed = std::get_if<command::PlaceVehicle>(&command);
        placed != nullptr && m_modules.railway.model() != nullptr) {
        ModelRailway& model = *m_modules.railway.model();
        if (model.injector) {
            model.injector->repair(placed->vehicle);
        }
        model.lab.carry(placed->vehicle, m_modules.trains[placed->vehicle].berth(),
                        m_modules.trains[placed->vehicle].isBackward());
    }
    return outcome;
}

Outcome Lab::carryOut(const Command& command)
{
    return std::visit(
        [this](const auto& each) -> Outcome {
            if constexpr (requires { m_modules.supervisor->execute(each); }) {
                if (m_modules.supervisor) {
                    return m_modules.supervisor->execute(each);
                }
            }
            if constexpr (requires { m_modules.signaller.execute(each); }) {
                return m_modules.signaller.execute(each);
            } else if constexpr (requires { m_modules.trainCommands.execute(each); }) {
                return m_modules.trainCommands.execute(each);
            } else if constexpr (requires { m_modules.instructor.execute(each); }) {
                return m_modules.instructor.execute(each);
            } else if constexpr (requires { m_modules.disruptions.execute(each); }) {
                return m_modules.disruptions.execute(each);
            } else {
                // Even with sound detectors, a train that is far off its speed table is lost.
                const bool hasBeenLost = m_modules.tracker.hasDoubts() || !m_modules.alarms.open().empty();
                return m_modules.supervisor || hasBeenLost ? m_modules.tracker.execute(each)
                                                           : phrase("the detectors of this railway never fail");
            }
        },
        command);
}

void Lab::replay(const JournalEntry& entry)
{
    m_modules.scheduler.interject(entry.time, entry.turn, [this, input = entry.event] { take(input); });
}

void Lab::redraw(Future future, std::uint64_t seed)
{
    if (future == Future::Same) {
        return;
    }
    for (const command::SetDelay& command : redrawDelays(m_modules, future, seed)) {
        std::ignore = execute(command);
    }
    m_modules.entryPredictor.updateAll();
    if (future != Future::Fresh) {
        m_modules.disruptions.forgetFuture();
        m_disturbances = m_modules.scenario.exercise.disturbances.size();
    }
}

void Lab::take(const Event& input)
{
    using enum MessageHandler::Sender;
    static const FrameTable own = FrameTable::own();
    std::visit(
        Overloaded{
            [&](const event::Heard& heard) {
                for (const FieldMessage& message :
                     m_modules.railway.model() == nullptr ? own.decode(heard.frame) : std::vector<FieldMessage>()) {
                    heard.isSignOfLife ? m_modules.links.value().receive(message) : m_modules.field.receive(message);
                }
            },
            [&](const event::Commanded& commanded) {
                // One that was refused changed nothing then, and must change nothing now.
                commanded.refusal ? record(commanded) : void(execute(commanded.command));
            },
            [&](const event::Line& line) {
                m_modules.messageHandler.receive(MessageHandler::asReceived(line.text),
                                                 line.isFromWatcher ? Watcher : Dispatcher);
            },
            [&](const event::Settled& /*settled*/) { m_modules.messageHandler.settle(); },
            [&](const event::Resumed& resumed) {
                record(resumed);
                m_modules.lastMove = now();
                if (m_modules.supervisor) {
                    m_modules.supervisor->interrupt();
                }
            },
            [&](const auto& remark) { record(remark); },
        },
        input);
}

/// A disturbance that comes too late, or meets a route, is left out, and the journal says so.
void Lab::followExercise()
{
    const auto& [briefing, disturbances, pauses] = m_modules.scenario.exercise;
    for (; m_disturbances < disturbances.size() && disturbances[m_disturbances].time <= now(); ++m_disturbances) {
        m_modules.lastMove = now();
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
        return m_modules.timetable.duty(id).state == Duty::State::Waiting && !m_modules.timetable.duty(id).isSuspended;
    };
    const Duration quiet = now() - m_modules.lastMove;
    if (m_modules.alarms.isOpen(FaultAlarm::Kind::AllStopped) &&
        (!m_modules.simulatedOperator || m_modules.simulatedOperator->hasGivenUp())) {
        return quiet > 1min;
    }
    return quiet > 1h && !m_nextCue.isSet() && !m_modules.disruptions.isPending() &&
           std::ranges::none_of(m_modules.network.fleet.ids(), hasWorkAhead);
}

std::vector<std::string> Lab::unfinishedWork() const
{
    std::vector<std::string> lines;
    for (const VehicleId vehicle : m_modules.network.fleet.ids()) {
        if (m_modules.timetable.duty(vehicle).state == Duty::State::Finished) {
            continue;
        }
        const Train& train = m_modules.trains[vehicle];
        const Step* step = m_modules.timetable.nextStep(vehicle);
        const ElementId signal =
            step != nullptr && step->turnsFirst ? step->route->start : train.routeList().end().element;
        const auto obstacle = m_modules.waiting.obstacleFor(vehicle);
        const auto reason = m_modules.explainer.explainTrain(vehicle);
        const auto lost = std::ranges::find_if(m_modules.alarms.open(), [&](const auto& each) {
            return each.first.part == Device::Part(vehicle) && commandFor(each.first);
        });
        const bool isLost = lost != m_modules.alarms.open().end();
        const bool hasRoute = m_modules.box.interlocking().routeAt(signal).has_value();
        lines.push_back(describeUnfinished(train.number(), m_modules.network.infrastructure.label(signal), isLost,
                                           isLost                               ? toString(lost->second.what)
                                           : obstacle && !train.isInEmergency() ? describe(m_modules.network, *obstacle)
                                           : !train.isStanding()                ? ""
                                           : hasRoute && !train.isImmobile() && !train.isHeld()
                                               ? toString(m_modules.explainer.explainSignal(signal))
                                               : toString(reason.value_or(verbatim("")))));
    }
    return lines;
}

void Lab::start()
{
    if (ModelRailway* model = m_modules.railway.model()) {
        model->placeVehicles(m_modules.plan.itineraries());
    }
    m_modules.field.start();
    m_modules.clock.start();
    m_modules.timetable.start();
    if (m_modules.trackside) {
        m_modules.trackside->manage();
    }
    if (!m_modules.scenario.disruptions.empty() && !m_modules.timetable.isFinished()) {
        m_modules.disruptions.start();
    }
    if (!m_modules.scenario.exercise.empty() && !m_modules.timetable.isFinished()) {
        m_nextCue.setNow();
    }
}

void Lab::record(Event event)
{
    if (holds_alternative<event::Stalled>(event) && (m_results.hasStalled() || m_modules.timetable.isFinished())) {
        return;
    }
    const bool isInput = !m_modules.scheduler.isCalling() && canBeInput(event);
    const JournalEntry entry{m_modules.scheduler.now(), std::move(event), isInput,
                             isInput ? m_modules.scheduler.turn() : std::nullopt};
    if (holds_alternative<event::Finished>(entry.event)) {
        m_nextCue.cancel();
        m_modules.disruptions.stop();
    }
    m_results.record(entry);
    emit happened(entry);
}

} // namespace raillab
