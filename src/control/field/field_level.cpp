#include "raillab/control/field/field_level.h"

#include <algorithm>
#include <utility>

namespace raillab {
namespace {

// In calls of insist().
constexpr std::size_t reportWhenInDoubt = 20;
constexpr std::size_t reportAnyway = 120;

/// In one call, so that the supply of the switch motors is not overloaded.
constexpr std::size_t mostTakenOver = 10;

} // namespace

FieldLevel::FieldLevel(const Network& network, const FieldSetup& setup, Scheduler& scheduler, FieldLink& bus,
                       FieldLink& station)
    : m_network(network), m_setup(setup), m_scheduler(scheduler), m_bus(bus),
      m_queue(scheduler, bus, setup.accessoryInterval), m_detection(network, setup, bus),
      m_switches(network.infrastructure, setup, scheduler, bus, m_queue, m_detection),
      m_aspects(network.infrastructure, setup, scheduler, bus, m_queue),
      m_distantSignals(network.infrastructure, setup, m_queue, m_switches, m_aspects),
      m_throttles(network, setup, station)
{
}

void FieldLevel::place(VehicleId vehicle, const Placement& placement)
{
    m_detection.place(vehicle, placement);
    for (const SwitchSetting setting : switchesUnder(m_network.infrastructure, m_network.fleet[vehicle], placement)) {
        m_switches.assume(setting);
    }
}

void FieldLevel::start()
{
    m_bus.send(field::ReportAll{});
}

void FieldLevel::receive(const FieldMessage& message)
{
    std::visit(Overloaded{
                   [&](const field::Alive& /*alive*/) {
                       m_hasAnswered = true;
                       m_detection.takeSignOfLife();
                   },
                   [&](const field::SwitchState& report) {
                       m_switches.take(report);
                       m_detection.takeSignOfLife();
                   },
                   [&](const field::SignalState& report) {
                       m_aspects.take(report);
                       m_detection.takeSignOfLife();
                   },
                   [&](const field::SpeedState& report) { m_throttles.take(report); },
                   [&](const auto& other) {
                       if constexpr (requires { m_detection.take(other); }) {
                           m_detection.take(other);
                       }
                   },
               },
               message);
}

void FieldLevel::powerReturned(std::optional<LabTime> offSince)
{
    if (offSince && m_setup.accessoriesNeedPower) {
        m_switches.throwAgain(*offSince);
        m_aspects.showAgain(*offSince);
    }
    if (!m_bus.profile().setUpDetector(0).empty()) {
        m_detection.forget();
    }
}

void FieldLevel::playFailure(ElementId element, bool on)
{
    m_network.infrastructure.isSwitch(element) ? m_switches.playFailure(element, on)
                                               : m_aspects.playFailure(element, on);
}

void FieldLevel::restrict(CircuitId circuit, std::optional<Speed> speed)
{
    m_restrictions.erase(circuit);
    if (speed) {
        m_restrictions[circuit] = *speed;
    }
}

void FieldLevel::insist()
{
    const auto isOverdue = [&](const auto& unsettled) { return m_scheduler.now() - unsettled.second > signalTimeout; };
    const bool isInDoubt = !m_detection.unheard().empty() || std::ranges::any_of(m_switches.unsettled(), isOverdue) ||
                           std::ranges::any_of(m_aspects.unsettled(), isOverdue);
    m_throttles.insist();
    m_switches.insist();
    m_aspects.insist();
    m_distantSignals.follow();
    // Questions to a railway that lags behind its pings would pile up, and it would never catch up.
    if (!std::exchange(m_hasAnswered, false) && m_bus.profile().carries<field::Ping>()) {
        return;
    }
    if (++m_beats % (isInDoubt ? reportWhenInDoubt : reportAnyway) == 0) {
        start();
    }
    if (m_beats % reportWhenInDoubt == 0) {
        m_detection.queryClosedContacts();
    }
    m_detection.queryUnheard(m_beats);
}

void FieldLevel::takeCharge()
{
    if (!m_queue.isIdle()) {
        return;
    }
    const auto left = std::span(m_setup.addresses.devices()).subspan(m_devicesTakenOver);
    for (const Device& device : left.first(std::min(left.size(), mostTakenOver))) {
        if (device.kind == Device::Kind::Signal) {
            m_aspects.takeCharge(device);
        } else if (device.kind == Device::Kind::Switch) {
            m_switches.takeCharge(device);
        }
        ++m_devicesTakenOver;
    }
    m_aspects.setInCharge(left.size() <= mostTakenOver);
}

void FieldLevel::forget()
{
    m_devicesTakenOver = 0;
    m_aspects.setInCharge(false);
    m_switches.forget();
    m_detection.forget();
}

} // namespace raillab
