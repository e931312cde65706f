#include "raillab/lab/publisher.h"

#include "raillab/lab/lab.h"

#include <algorithm>

namespace raillab {
namespace {

published::OpenAlarm publishedAlarm(const Network& network, const FaultAlarm& alarm, const FaultAlarms::Report& report)
{
    return {std::string(nameOf(alarm.kind)),
            alarm.part ? labelOf(network, *alarm.part) : "",
            report.since,
            report.what,
            report.remedy,
            commandFor(alarm)};
}

} // namespace

void Publisher::publish(LabState& state) const
{
    const Network& network = *m_lab.scenario().network;
    const Infrastructure& infrastructure = network.infrastructure;
    state.now = m_lab.now();
    state.isAllStopped = isAllStopped();
    for (const CircuitId id : infrastructure.circuits().ids()) {
        state.circuits[id] = circuitOf(id);
    }
    state.cancellableRoutes.clear();
    for (const ElementId id : infrastructure.elements().ids()) {
        if (infrastructure[id].is<Switch>()) {
            state.switches[id] = switchOf(id);
        } else if (infrastructure[id].is<Signal>()) {
            state.trackSignals[id] = signalOf(id);
            state.explanations[id] = m_lab.explainer().explainSignal(id);
            if (m_lab.interlocking().routeAt(id)) {
                state.cancellableRoutes.insert(id);
            }
        }
    }
    for (const StationId id : infrastructure.stations().ids()) {
        state.stations[id] = stationOf(id);
    }
    for (const VehicleId vehicle : vehicles()) {
        state.trains[vehicle] = trainOf(vehicle);
        state.routeLists[vehicle] = routeListOf(vehicle);
        state.cabs[vehicle] = cabOf(vehicle);
    }
    state.alarms.clear();
    for (const auto& [alarm, report] : m_lab.alarms().open()) {
        state.alarms.push_back(publishedAlarm(network, alarm, report));
    }
    publishDelayable(state);
}

published::Circuit Publisher::circuitOf(CircuitId id) const
{
    using Occupancy = published::Circuit::Occupancy;
    using Lock = published::Circuit::Lock;
    const FieldLevel& field = m_lab.field();
    const LockTable& locks = m_lab.interlocking().locks();
    published::Circuit circuit{.isBlocked = locks.isBlocked(id)};
    if (field.detection().isOccupied(id)) {
        circuit.occupancy = field.detection().isKnown(id) ? Occupancy::Occupied : Occupancy::Unknown;
        circuit.occupant = field.detection().trainIn(id);
    }
    if (const auto& lock = locks.on(id)) {
        circuit.lock = m_lab.interlocking().isTimeLocked(id) ? Lock::TimeLock
                       : locks.isOverlap(id)                 ? Lock::Overlap
                                                             : Lock::Route;
        circuit.entry = lock->entry;
    }
    if (const auto found = field.restrictions().find(id); found != field.restrictions().end()) {
        circuit.restriction = found->second;
    }
    return circuit;
}

published::Switch Publisher::switchOf(ElementId toe) const
{
    const LockTable& locks = m_lab.interlocking().locks();
    return {.position = m_lab.field().switches().position(toe),
            .hasFailed = m_lab.field().switches().hasFailed(toe),
            .isLocked = locks.isHeld(toe),
            .isLockedByHand = locks.isLockedByHand(toe),
            .isBlocked = locks.isBlocked(toe),
            .isMadeToFail = m_lab.instructor().hasFailed(toe)};
}

published::Signal Publisher::signalOf(ElementId id) const
{
    return {m_lab.field().aspects().aspect(id), m_lab.interlocking().locks().isBlocked(id),
            m_lab.instructor().hasFailed(id)};
}

published::Station Publisher::stationOf(StationId id) const
{
    return {m_lab.routeSetter().isAutomatic(id)};
}

bool Publisher::isAllStopped() const
{
    return m_lab.isAllStopped();
}

std::vector<VehicleId> Publisher::vehicles() const
{
    return m_lab.trains().vehicles();
}

published::Train Publisher::trainOf(VehicleId vehicle) const
{
    const Train& train = m_lab.trains()[vehicle];
    return {.number = train.number(),
            .run = m_lab.timetable().plannedRunOf(vehicle),
            .hasWork = m_lab.timetable().duty(vehicle).state != Duty::State::Finished,
            .isInEmergency = train.isInEmergency(),
            .isAutomatic = m_lab.routeSetter().isAutomatic(vehicle),
            .isShunting = train.shuntsFrom().has_value(),
            .throttle = train.throttle()};
}

const Path& Publisher::routeListOf(VehicleId vehicle) const
{
    return m_lab.trains()[vehicle].routeList().path();
}

std::vector<RoutePtr> Publisher::routesOf(VehicleId vehicle) const
{
    return m_lab.interlocking().routesOf(vehicle);
}

published::Cab Publisher::cabOf(VehicleId vehicle) const
{
    using Mode = published::Cab::Mode;
    static_assert(static_cast<Mode>(DrivingMode::Braking) == Mode::Braking, "the two lists must be in one order");
    const Train& train = m_lab.trains()[vehicle];
    const Duty& duty = m_lab.timetable().duty(vehicle);
    published::Cab cab{
        .position = train.position(),
        .speed = train.speed(),
        .mode = static_cast<Mode>(train.mode()),
        .advisedSpeed = m_lab.advisor().advisedSpeed(vehicle),
        .trip = duty.progress.trip,
        .hasSetOff = duty.waypoint > 0 || duty.state == Duty::State::Running,
        .isHeld = train.isHeld(),
        .waitsFor = m_lab.explainer().explainTrain(vehicle),
        .placeOnModel = describePlace(*m_lab.scenario().network, vehicle, train.berth(), m_lab.railway().setup().scale),
        .curve = train.isStanding() ? SpeedCurve() : train.curve(),
        .corridors = m_lab.advisor().corridors().corridorsOf(vehicle),
        .nextTimingPoint = nextTimingPointOf(vehicle)};
    std::ranges::copy(m_lab.autopilot().windowsOf(vehicle), std::back_inserter(cab.corridors));
    return cab;
}

std::optional<published::TimingPoint> Publisher::nextTimingPointOf(VehicleId vehicle) const
{
    using enum published::TimingPoint::Kind;
    const EnvelopeLeg* leg = m_lab.autopilot().legOf(vehicle);
    if (leg == nullptr) {
        return std::nullopt;
    }
    const Trip& trip = m_lab.timetable().tripOf(vehicle);
    const auto status = m_lab.autopilot().statusOf(vehicle);
    const auto added = std::ranges::find_if(leg->added, [&](const AddedPoint& each) {
        return each.step < trip.steps.size() && (!status || each.gate.at > status->motion.at);
    });
    published::TimingPoint point{Arrival, trip.waypoints[leg->waypoint].reference, toLabTime(leg->arrival),
                                 toLabTime(leg->arrival)};
    if (leg->departure && m_lab.timetable().duty(vehicle).state != Duty::State::Running) {
        point = {Departure, {}, toLabTime(leg->departure->earliest), toLabTime(leg->departure->latest)};
    } else if (added != leg->added.end()) {
        point = {AtSignal, trip.steps[added->step].route->start, toLabTime(added->gate.earliest),
                 toLabTime(added->latest)};
    }
    point.isHeldBack = added != leg->added.end();
    point.deviation = status ? std::optional(status->deviation) : std::nullopt;
    point.hasAsked = status && status->hasAsked;
    return point;
}

void Publisher::publishDelayable(LabState& state) const
{
    const Timetable& planned = m_lab.scenario().timetable;
    state.delayable.clear();
    for (const RunId run : planned.runs.ids()) {
        for (std::size_t place = 0; place <= planned.runs[run].calls.size(); ++place) {
            if (const auto call = place > 0 ? std::optional(place - 1) : std::nullopt;
                m_lab.timetable().canStillBeDelayed(run, call)) {
                state.delayable.emplace_hint(state.delayable.end(), run, call);
            }
        }
    }
}

void Publisher::tellOfReports(const QObject& context, const std::function<void(Part)>& listener) const
{
    const FieldLevel& field = m_lab.field();
    QObject::connect(&field.detection(), &TrainDetection::circuitChanged, &context, listener);
    QObject::connect(&field.detection(), &TrainDetection::trainEntered, &context,
                     [listener](CircuitId id) { listener(id); });
    QObject::connect(&field.switches(), &SwitchControl::changed, &context, listener);
    QObject::connect(&field.switches(), &SwitchControl::failureChanged, &context, listener);
    QObject::connect(&field.aspects(), &SignalControl::changed, &context, listener);
}

void Publisher::tellOfNotices(const QObject& context, const std::function<void(const Notice&)>& listener) const
{
    using enum Notice::Severity;
    const Lab& lab = m_lab;
    const Network& network = *lab.scenario().network;
    const auto tell = [&, listener](const FaultAlarm& alarm, const FaultAlarms::Report& report, bool isOpen) {
        listener(noticeOf(publishedAlarm(network, alarm, report), isOpen, lab.now()));
    };
    QObject::connect(&lab.alarms(), &FaultAlarms::changed, &context, tell);
    for (const auto& [alarm, report] : lab.alarms().open()) {
        tell(alarm, report, true);
    }
    if (lab.supervisor() == nullptr) { // Otherwise an alarm says so.
        QObject::connect(
            &lab.field().switches(), &SwitchControl::failureChanged, &context, [&, listener](ElementId toe) {
                const std::string name = network.infrastructure.label(toe);
                listener(lab.field().switches().hasFailed(toe)
                             ? Notice{lab.now(), Warning, {phrase("switch %1 has failed", name)}}
                             : Notice{lab.now(), Information, {phrase("switch %1 is detected again", name)}});
            });
    }
    QObject::connect(&lab.trains(), &TrainControl::stoppedInEmergency, &context,
                     [&, listener](VehicleId vehicle, const Phrase& cause) {
                         listener(emergencyStopNotice(lab.trains()[vehicle].number(), cause, lab.now()));
                     });
    QObject::connect(&lab.trains(), &TrainControl::halted, &context, [&, listener, self = *this](VehicleId vehicle) {
        const ElementId signal = self.routeListOf(vehicle).back().heading.element;
        const auto cause = network.infrastructure[signal].is<Signal>()
                               ? std::optional(lab.explainer().explainSignal(signal))
                               : std::nullopt;
        if (const auto notice = haltNotice(network.infrastructure, self.trainOf(vehicle), signal, cause, lab.now())) {
            listener(*notice);
        }
    });
}

} // namespace raillab
