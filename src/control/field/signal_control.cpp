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
    m_signals[signal].commanded = aspect;
    m_unsettled[signal] = m_scheduler.now();
    send(signal);
    if (!m_hasReports) {
        m_signals[signal].aspect = aspect;
        emit proofChanged(signal);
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

void SignalControl::take(const field::SignalState& report)
{
    const Device* device = m_setup.addresses.find(Device::Kind::Signal, report.signal);
    if (device == nullptr) {
        return;
    }
    const ElementId signal = std::get<ElementId>(device->part);
    State& known = m_signals[signal];
    const bool isSettled =
        report.aspect.proceed == known.commanded.proceed && (report.aspect.isOnOrder() || !known.commanded.isOnOrder());
    if (known.isReported && known.aspect == report.aspect && isSettled != m_unsettled.contains(signal)) {
        return;
    }
    emit heard(report);
    const bool wasProved = isProvedAtStop(signal);
    known.isReported = true;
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
    return !state.isWithheld && (state.commanded.isOnOrder() || (state.commanded.proceed && state.aspect.proceed));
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

void SignalControl::send(ElementId signal)
{
    m_signals[signal].sentAt = m_scheduler.now();
    m_bus.send(field::SetSignal{m_setup.addresses[signal].address, m_signals[signal].commanded});
}

} // namespace raillab
