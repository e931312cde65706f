#include "raillab/control/field/signal_control.h"

#include <utility>

namespace raillab {

SignalControl::SignalControl(const Infrastructure& infrastructure, const FieldSetup& setup, Scheduler& scheduler,
                             FieldLink& bus, AccessoryQueue& queue)
    : m_setup(setup), m_scheduler(scheduler), m_bus(bus), m_queue(queue), m_signals(infrastructure.elements().size())
{
    for (const Device& device : setup.addresses.devices()) {
        if (device.kind == Device::Kind::Signal) {
            m_signals[std::get<ElementId>(device.part)].hasReports =
                !bus.profile().encode(field::SignalState{device.address}).empty();
        }
    }
}

void SignalControl::showAspect(ElementId signal, Aspect aspect)
{
    const bool couldPass = mayPass(signal);
    State& state = m_signals[signal];
    state.commanded = aspect;
    state.isOrderTakenBack = false;
    if (!state.isReplacementDelayed || aspect != Aspect()) {
        light(signal);
    }
    if (couldPass && !mayPass(signal)) {
        emit changed(signal);
    } else if (couldPass != mayPass(signal)) {
        m_scheduler.at(m_scheduler.now(), [this, signal] { emit changed(signal); }); // As if it had answered.
    }
}

void SignalControl::withhold(ElementId signal, bool isWithheld)
{
    const bool couldPass = mayPass(signal);
    m_signals[signal].isWithheld = isWithheld;
    if (couldPass != mayPass(signal)) {
        emit changed(signal);
    }
}

void SignalControl::delayReplacement(ElementId signal, bool on)
{
    State& state = m_signals[signal];
    state.isReplacementDelayed = on;
    if (!on && state.sent != state.commanded) {
        light(signal);
    }
}

void SignalControl::take(const field::SignalState& report)
{
    const Device* device = m_setup.addresses.find(Device::Kind::Signal, report.signal);
    if (device == nullptr) {
        return;
    }
    const ElementId signal = std::get<ElementId>(device->part);
    State& known = m_signals[signal];
    const bool isSettled =
        report.aspect.proceed == known.sent.proceed && (report.aspect.isOnOrder() || !known.sent.isOnOrder());
    if (known.isReported && known.aspect == report.aspect && isSettled != m_unsettled.contains(signal)) {
        return;
    }
    emit heard(report);
    const bool wasProved = isProvedAtStop(signal);
    known.isReported = true;
    known.isOrderTakenBack = known.sent.isOnOrder() && report.aspect == Aspect() && known.aspect.isOnOrder();
    if (isSettled) {
        m_unsettled.erase(signal);
    } else {
        m_unsettled.try_emplace(signal, m_scheduler.now());
    }
    if (std::exchange(known.aspect, report.aspect) != report.aspect) {
        emit changed(signal);
    }
    if (isProvedAtStop(signal) != wasProved) {
        emit proofChanged(signal);
    }
}

void SignalControl::insist()
{
    for (const auto& [signal, since] : std::map(m_unsettled)) {
        const State& state = m_signals[signal];
        if (m_queue.holds(signal)) {
            continue;
        }
        if (m_scheduler.now() - since <= signalTimeout && mayBeEcho(state.sentAt, m_scheduler.now(), m_setup)) {
            // Where no report tells that a command is lost, most repetitions are needless.
            using enum AccessoryQueue::Urgency;
            send(signal,
                 !state.hasReports || state.playsFailure ? WhenIdle
                 : state.isBeingReplaced                 ? AtOnce
                                                         : InTurn,
                 false);
        } else if (!state.hasReports && state.onTheBus() == state.sent) {
            m_unsettled.erase(signal);
        }
    }
}

/// This is no new command, so a lever's report that crosses it is not taken for an echo.
void SignalControl::confirm(ElementId signal)
{
    const std::uint32_t address = m_setup.addresses[signal].address;
    const State& state = m_signals[signal];
    if (canAskDevices(m_bus) && (!state.sent.isOnOrder() || state.aspect.isOnOrder())) {
        m_bus.send(field::Query{address});
    } else if (!m_queue.holds(signal) && (state.hasReports || m_setup.accessoryInterval > 0ms)) {
        m_queue.send(signal, AccessoryQueue::Urgency::WhenIdle, [&state, address] {
            return field::SetSignal{address, state.onTheBus()};
        });
    }
}

void SignalControl::takeCharge(const Device& device)
{
    const ElementId signal = std::get<ElementId>(device.part);
    if (const State& state = m_signals[signal];
        !state.sentAt && (state.aspect.proceed || !state.isReported) && !m_queue.holds(signal)) {
        light(signal, AccessoryQueue::Urgency::WhenIdle);
    }
}

void SignalControl::showAgain(LabTime since)
{
    for (const ElementId signal : m_signals.ids()) {
        if (m_signals[signal].sentAt >= since) {
            m_unsettled[signal] = m_scheduler.now();
            send(signal, AccessoryQueue::Urgency::InTurn, true);
        }
    }
}

void SignalControl::playFailure(ElementId signal, bool on)
{
    if (std::exchange(m_signals[signal].playsFailure, on) != on && m_signals[signal].sent.proceed) {
        light(signal);
    }
}

/// What it shows does not suffice, since that report may be stale or the work of a lever.
bool SignalControl::mayPass(ElementId signal) const
{
    const State& state = m_signals[signal];
    return !state.isWithheld && (state.commanded.proceed || state.commanded.isOnOrder()) && !failsToClear(signal);
}

/// An order holds even if the signal cannot show it.
bool SignalControl::failsToClear(ElementId signal) const
{
    const State& state = m_signals[signal];
    return state.commanded.proceed ? !state.aspect.proceed : state.commanded.isOnOrder() && state.isOrderTakenBack;
}

bool SignalControl::isProvedAtStop(ElementId signal) const
{
    return (m_signals[signal].isReported || !m_signals[signal].hasReports) && !m_signals[signal].aspect.proceed;
}

bool SignalControl::isSettling(ElementId signal) const
{
    const auto sentAt = m_signals[signal].sentAt;
    return m_queue.holds(signal) || (sentAt ? mayBeEcho(sentAt, m_scheduler.now(), m_setup) : !m_isInCharge);
}

void SignalControl::light(ElementId signal, AccessoryQueue::Urgency urgency)
{
    State& state = m_signals[signal];
    state.isBeingReplaced = state.commanded == Aspect() && state.sent != Aspect();
    state.sent = state.commanded;
    m_unsettled[signal] = m_scheduler.now();
    send(signal, state.isBeingReplaced ? AccessoryQueue::Urgency::AtOnce : urgency, true);
}

/// Its time to answer counts from when the command goes out.
void SignalControl::send(ElementId signal, AccessoryQueue::Urgency urgency, bool isNew)
{
    m_queue.send(signal, urgency, [this, signal, isNew] {
        State& state = m_signals[signal];
        state.sentAt = m_scheduler.now();
        if (const auto unsettled = m_unsettled.find(signal); isNew && unsettled != m_unsettled.end()) {
            unsettled->second = m_scheduler.now();
        }
        if (isNew && !state.hasReports) {
            m_scheduler.at(m_scheduler.now(), [this, signal] { assumeShown(signal); });
        }
        return field::SetSignal{m_setup.addresses[signal].address, state.onTheBus()};
    });
}

/// As if it had answered.
void SignalControl::assumeShown(ElementId signal)
{
    if (State& state = m_signals[signal]; std::exchange(state.aspect, state.onTheBus()) != state.onTheBus()) {
        emit changed(signal);
        emit proofChanged(signal);
    }
}

} // namespace raillab
