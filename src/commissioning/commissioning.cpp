#include "raillab/commissioning/commissioning.h"

#include "raillab/formats/address_table.h"
#include "raillab/state/lab_state.h"

namespace raillab {

Commissioning::Commissioning(OpenScenario scenario, double speed)
    : m_open(std::move(scenario)), m_pacer(m_scheduler, speed),
      m_railway(m_open.loaded.scenario, m_open.loaded.hardware, speed, m_scheduler),
      m_field(network(), m_railway.setup(), m_scheduler, m_railway.links().bus(), m_railway.links().station()),
      m_alarms(network(), m_scheduler),
      m_links(m_scheduler, m_field, m_railway.links().bus(), m_railway.links().station(), m_alarms),
      m_pulse(m_scheduler, [this] { pulse(); })
{
    FieldLink& bus = m_railway.links().bus();
    for (FieldLink* link : m_railway.links().all()) {
        connect(link, &FieldLink::received, this, [this, link, &bus](const FieldMessage& message) {
            if (link == (holds_alternative<field::SpeedState>(message) ? &m_railway.links().station() : &bus)) {
                m_field.receive(message);
            }
            m_links.receiveFrom(*link, message);
        });
    }
    connect(&m_links, &LinkWatch::failed, this, &Commissioning::stopAll);
    m_pulse.setNow();
}

Commissioning::~Commissioning()
{
    m_pacer.disconnect();
    m_pacer.pause();
}

std::unique_ptr<Commissioning> Commissioning::open(OpenScenario scenario, double speed,
                                                   const CrashGuardOptions& options, Diagnostics& diagnostics)
{
    scenario.loaded.hardware.setup.isFallible = true;
    if (!scenario.loaded.hardware.isVirtual() && !checkForHardware(scenario.loaded.hardware, speed, diagnostics)) {
        return nullptr;
    }
    std::unique_ptr<Commissioning> bench(new Commissioning(std::move(scenario), speed));
    if (bench->m_railway.model() == nullptr) {
        bench->m_crashGuard = CrashGuard::take(bench->m_railway, options, diagnostics);
        if (!bench->m_crashGuard) {
            return nullptr;
        }
        bench->m_pacer.catchUpFor(bench->m_railway.links().all());
        bench->m_railway.links().attach();
    }
    return bench;
}

void Commissioning::place(VehicleId vehicle, const Placement& placement)
{
    for (const CircuitId circuit : network().infrastructure.circuits().ids()) {
        if (const auto& occupant = m_field.detection().occupant(circuit); occupant && occupant->vehicle == vehicle) {
            m_field.detection().reset(circuit);
        }
    }
    m_field.place(vehicle, placement);
    m_field.throttles().drive(vehicle, 0, network().fleet[vehicle].startsBackward);
    if (ModelRailway* model = m_railway.model()) {
        std::ranges::count(model->lab.vehicles(), vehicle) > 0
            ? model->lab.carry(vehicle, placement, network().fleet[vehicle].startsBackward)
            : model->place(vehicle, placement);
    }
}

void Commissioning::nudge(VehicleId vehicle)
{
    const Vehicle& data = network().fleet[vehicle];
    const Duration length = toDuration(network().rules.signalMargin / 2 / data.levels[1].speed);
    m_pacer.catchUp();
    for (int leg = 0; leg < 5; ++leg) { // Forward, stand, back, stand, and face forward again.
        m_scheduler.at(m_scheduler.now() + leg * length, [this, vehicle, &data, leg, stops = m_stops] {
            const bool moves = (leg == 0 || leg == 2) && stops == m_stops && m_links.isReady();
            m_field.throttles().drive(vehicle, moves ? data.levels[1].step : 0,
                                      data.startsBackward != (leg == 2 || leg == 3));
        });
    }
}

void Commissioning::stopAll()
{
    ++m_stops;
    m_links.stopAll();
}

bool Commissioning::canReaddress(const Device& device) const
{
    return !m_railway.hardware().isVirtual() && device.kind != Device::Kind::Vehicle && device.aspects.empty();
}

Result<std::vector<Device>, Phrase> Commissioning::readdress(const Device& device, std::uint32_t address)
{
    const Hardware& hardware = m_railway.hardware();
    if (hardware.addressFile.empty()) {
        return phrase("there is no address map to keep it in; write one with raillab addresses, and name it in the "
                      "hardware file");
    }
    const AddressRules rules = addressRulesOf(hardware);
    const auto spaceOf = [&](const Device& each) {
        return rules.sharesAccessories && each.kind == Device::Kind::Signal ? Device::Kind::Switch : each.kind;
    };
    std::vector<Device> devices = hardware.setup.addresses.devices();
    std::vector<Device> changed;
    for (Device& each : devices) {
        const bool isDisplaced = spaceOf(each) == spaceOf(device) && each.address == address;
        if (canReaddress(each) && (each.part == device.part) != isDisplaced) {
            each.address = isDisplaced ? device.address : address;
            changed.push_back(each);
        }
    }
    std::vector<Device> all = devices;
    std::ranges::copy(hardware.setup.distantSignals, std::back_inserter(all));
    Diagnostics diagnostics;
    checkAddresses(network(), all, std::vector<Place>(all.size()), rules, diagnostics);
    if (diagnostics.errorCount() > 0) {
        return verbatim(diagnostics.all().front().cause);
    }
    if (const auto saved = saveAddresses(hardware.addressFile, hardware.station(), changed); !saved) {
        return verbatim(hardware.addressFile.string() + ": " + saved.error().reason);
    }
    m_railway.readdress(std::move(devices));
    for (const Device& each : changed) {
        if (each.kind == Device::Kind::Detector) {
            m_field.detection().startAnew(each.part);
        }
    }
    m_field.start();
    return changed;
}

void Commissioning::pulse()
{
    m_pulse.set(m_scheduler.now() + LinkWatch::period);
    m_links.pulse();
    if (m_links.isLinked()) {
        m_field.insist();
    }
}

} // namespace raillab
