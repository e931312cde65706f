#include "raillab/control/field/signal_control.h"

#include <utility>

namespace raillab {

SignalControl::SignalControl(const Infrastructure& infrastructure, const FieldSetup& setup, Scheduler& scheduler,
                             FieldLink& bus)
    : m_setup(setup), m_scheduler(scheduler), m_bus(bus), m_hasReports(bus.profile().carries<field::SignalState>()),
      m_signals(infrastructure.elements().size())
{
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
        if (m_scheduler.now() - since <= signalTimeout &&
            mayBeEcho(m_signals[signal].sentAt, m_scheduler.now(), m_setup)) {
            send(signal);
        } else if (!m_hasReports) {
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
    } else if (m_hasReports) {
        m_bus.send(field::SetSignal{address, state.sent});
    }
}

void SignalControl::takeCharge(const Device& device)
{
    const ElementId signal = std::get<ElementId>(device.part);
    if (const State& state = m_signals[signal]; !state.sentAt && (state.aspect.proceed || !state.isReported)) {
        showAspect(signal, {});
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
    return (m_signals[signal].isReported || !m_hasReports) && !m_signals[signal].aspect.proceed;
}

bool SignalControl::isSettling(ElementId signal) const
{
    const auto sentAt = m_signals[signal].sentAt;
    return sentAt ? mayBeEcho(sentAt, m_scheduler.now(), m_setup) : !m_isInCharge;
}

void SignalControl::light(ElementId signal)
{
    State& state = m_signals[signal];
    state.sent = state.commanded;
    m_unsettled[signal] = m_scheduler.now();
    send(signal);
    if (!m_hasReports) {
        state.aspect = state.sent;
        emit proofChanged(signal);
    }
}

void SignalControl::send(ElementId signal)
{
    m_signals[signal].sentAt = m_scheduler.now();
    m_bus.send(field::SetSignal{m_setup.addresses[signal].address, m_signals[signal].sent});
}

} // namespace raillab
