#include "raillab/lab/workbench.h"

namespace raillab {

Workbench::Workbench(OpenScenario scenario, double speed)
    : m_open(std::move(scenario)), m_pacer(m_scheduler, speed),
      m_railway(m_open.loaded.scenario, m_open.loaded.hardware, speed, m_scheduler),
      m_field(network(), m_railway.setup(), m_scheduler, m_railway.links().bus(), m_railway.links().station()),
      m_troubles(network(), m_scheduler),
      m_links(m_scheduler, m_field, m_railway.links().bus(), m_railway.links().station(), m_troubles),
      m_pulse(m_scheduler, [this] { pulse(); })
{
    connect(&m_links, &LinkWatch::failed, this, &Workbench::stopAll);
    m_pulse.setNow();
}

Workbench::~Workbench()
{
    m_pacer.disconnect();
    m_pacer.pause();
}

std::unique_ptr<Workbench> Workbench::open(OpenScenario scenario, double speed, const CustodyOptions& options,
                                           Faults& faults)
{
    scenario.loaded.hardware.setup.isFallible = true;
    if (!scenario.loaded.hardware.isVirtual() && !checkForHardware(scenario.loaded.hardware, speed, faults)) {
        return nullptr;
    }
    std::unique_ptr<Workbench> bench(new Workbench(std::move(scenario), speed));
    if (bench->m_railway.model() == nullptr) {
        bench->m_custody = Custody::take(bench->m_railway, options, faults);
        if (!bench->m_custody) {
            return nullptr;
        }
        bench->m_pacer.catchUpFor(bench->m_railway.links().all());
        bench->m_railway.links().attach();
    }
    return bench;
}

void Workbench::place(VehicleId vehicle, const Placement& placement)
{
    for (const CircuitId circuit : network().infrastructure.circuits().ids()) {
        if (const auto& occupant = m_field.occupant(circuit); occupant && occupant->vehicle == vehicle) {
            m_field.reset(circuit);
        }
    }
    m_field.place(vehicle, placement);
    m_field.drive(vehicle, 0, network().fleet[vehicle].startsBackward);
    if (ModelRailway* model = m_railway.model()) {
        std::ranges::count(model->lab.vehicles(), vehicle) > 0
            ? model->lab.carry(vehicle, placement, network().fleet[vehicle].startsBackward)
            : model->place(vehicle, placement);
    }
}

void Workbench::nudge(VehicleId vehicle)
{
    const Vehicle& data = network().fleet[vehicle];
    const Duration length = toDuration(network().rules.signalMargin / 2 / data.levels[1].speed);
    m_pacer.catchUp();
    for (int leg = 0; leg < 5; ++leg) { // Forward, stand, back, stand, and face forward again.
        m_scheduler.at(m_scheduler.now() + leg * length, [this, vehicle, &data, leg, stops = m_stops] {
            const bool moves = (leg == 0 || leg == 2) && stops == m_stops && m_links.isReady();
            m_field.drive(vehicle, moves ? data.levels[1].step : 0, data.startsBackward != (leg == 2 || leg == 3));
        });
    }
}

void Workbench::stopAll()
{
    ++m_stops;
    m_field.stopVehicles();
    m_links.stopAll();
}

void Workbench::pulse()
{
    m_pulse.set(m_scheduler.now() + LinkWatch::period);
    m_links.pulse();
    if (m_links.isLinked()) {
        m_field.insist();
    }
}

} // namespace raillab
