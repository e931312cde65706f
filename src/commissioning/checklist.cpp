#include "raillab/commissioning/checklist.h"

#include "raillab/commissioning/commissioning.h"

namespace raillab {

std::unique_ptr<Checklist> Checklist::open(OpenScenario scenario, double speed, const CrashGuardOptions& options,
                                           Diagnostics& diagnostics)
{
    auto bench = Commissioning::open(std::move(scenario), speed, options, diagnostics);
    if (!bench) {
        return nullptr;
    }
    bench->scheduler().runUntil(bench->scheduler().now() + 1s);
    bench->pacer().start();
    return std::unique_ptr<Checklist>(new Checklist(std::move(bench)));
}

Checklist::Checklist(std::unique_ptr<Commissioning> bench) : m_bench(std::move(bench))
{
    connect(&m_bench->field().detection(), &TrainDetection::axlePassed, this, [this](Heading counter) {
        ++pick(m_history[counter.element].events, counter.direction);
        noteDetection(counter.element);
    });
    connect(&m_bench->field().detection(), &TrainDetection::detected, this,
            [this](Device::Part detector, bool isOccupied) {
                m_history[detector].events[0] += isOccupied ? 1 : 0;
                m_history[detector].events[1] = isOccupied ? 1 : 0;
                noteDetection(detector);
            });
    for (const FieldLink* link : m_bench->railway().links().all()) {
        connect(link, &FieldLink::carried, this, [this, link](const CanFrame& frame, bool isSent) {
            emit carried(m_bench->scheduler().now(), frame, isSent, &link->profile());
        });
    }
}

Checklist::~Checklist()
{
    // The bench sends its last frames while it is being taken down.
    for (const FieldLink* link : m_bench->railway().links().all()) {
        link->disconnect(this);
    }
    m_bench->field().detection().disconnect(this);
}

const Network& Checklist::network() const
{
    return m_bench->network();
}

const FieldSetup& Checklist::setup() const
{
    return m_bench->railway().setup();
}

Checklist::Status Checklist::status() const
{
    const Hardware& hardware = m_bench->railway().hardware();
    Status status{hardware.isVirtual() ? "" : toString(hardware.bus),
                  m_bench->links().isLinked(),
                  m_bench->links().isReady(),
                  {},
                  m_lastDetector};
    if (const auto& open = m_bench->alarms().open(); !open.empty()) {
        status.alarm = {open.begin()->second.what, open.begin()->second.remedy};
    }
    return status;
}

Checklist::DeviceState Checklist::lookAt(const Device& device)
{
    const FieldLevel& field = m_bench->field();
    if (device.kind == Device::Kind::Vehicle) {
        const VehicleId id = std::get<VehicleId>(device.part);
        return canBeWorked(device) ? describePlace(network(), id, m_bench->itineraries()[id].placement, setup().scale)
                                   : phrase("it has no run, and stays off the track");
    }
    if (device.kind == Device::Kind::Detector) {
        return stateOfDetector(device.part);
    }
    const ElementId id = std::get<ElementId>(device.part);
    if (device.kind == Device::Kind::Signal) {
        m_history[id].states.insert(field.aspects().aspect(id).proceed);
        return field.aspects().aspect(id);
    }
    if (const auto position = field.switches().position(id)) {
        m_history[id].states.insert(position == SwitchPosition::Diverging);
    }
    return field.switches().isAwaited(id) && !field.switches().hasFailed(id) ? DeviceState(phrase("moving"))
                                                                             : field.switches().position(id);
}

Phrase Checklist::stateOfDetector(Device::Part detector)
{
    const FieldLevel& field = m_bench->field();
    const auto [first, second] = m_history[detector].events;
    if (field.detection().unheard().contains(detector)) {
        return phrase("unknown");
    }
    if (setup().detection != Detection::Occupancy) {
        return phrase("%1 axles up, %2 down", std::to_string(first), std::to_string(second));
    }
    const auto* circuit = std::get_if<CircuitId>(&detector);
    return second > 0 || (circuit != nullptr && field.detection().axlesIn(*circuit) > 0) ? phrase("occupied")
                                                                                         : phrase("vacant");
}

bool Checklist::isTested(const Device& device) const
{
    const auto found = m_history.find(device.part);
    return found != m_history.end() && found->second.states.size() == 2;
}

bool Checklist::canBeWorked(const Device& device) const
{
    if (device.kind == Device::Kind::Switch) {
        const Heading toe{std::get<ElementId>(device.part), Direction::Up};
        return m_bench->field().detection().axlesIn(network().infrastructure.circuitAhead(toe)) == 0;
    }
    return device.kind == Device::Kind::Signal ||
           (device.kind == Device::Kind::Vehicle &&
            !m_bench->itineraries()[std::get<VehicleId>(device.part)].trips.empty());
}

void Checklist::work(const Device& device)
{
    m_bench->pacer().catchUp();
    if (m_calibration || !canBeWorked(device)) {
        return;
    }
    FieldLevel& field = m_bench->field();
    if (const auto* vehicle = std::get_if<VehicleId>(&device.part)) {
        m_bench->place(*vehicle, m_bench->itineraries()[*vehicle].placement);
        m_history[*vehicle].states = {false, true};
    } else if (const ElementId id = std::get<ElementId>(device.part); device.kind == Device::Kind::Signal) {
        field.aspects().showAspect(id, {!field.aspects().commanded(id).proceed});
    } else {
        field.switches().throwSwitch({id, opposite(field.switches().position(id).value_or(m_lastSides[id]))});
        m_lastSides[id] = opposite(m_lastSides[id]);
    }
}

void Checklist::nudge(VehicleId vehicle)
{
    m_bench->nudge(vehicle);
}

void Checklist::stopAll()
{
    m_bench->stopAll();
}

void Checklist::releaseTrains()
{
    m_bench->links().powerUp();
}

const Calibration& Checklist::calibrate(VehicleId vehicle, const TestTrack& track)
{
    m_bench->pacer().catchUp();
    m_calibration.reset();
    m_calibration = std::make_unique<Calibration>(*m_bench, vehicle, track);
    if (m_bench->railway().model() != nullptr) {
        m_bench->pacer().setSpeed(Pacer::flatOut);
    }
    return *m_calibration;
}

void Checklist::endCalibration()
{
    m_calibration.reset();
    if (m_bench->railway().model() != nullptr) {
        m_bench->pacer().setSpeed(1);
    }
}

void Checklist::noteDetection(Device::Part detector)
{
    m_history[detector].states = {false, true};
    m_lastDetector = detector;
}

} // namespace raillab
