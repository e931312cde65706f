#include "raillab/commissioning/checklist.h"

#include "raillab/commissioning/commissioning.h"
#include "raillab/core/text.h"
#include "raillab/formats/address_table.h"
#include "raillab/formats/tested_devices.h"

#include <QCryptographicHash>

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
    std::unique_ptr<Checklist> checklist(new Checklist(std::move(bench)));
    checklist->loadTicks(options.stateFolder);
    return checklist;
}

Checklist::Checklist(std::unique_ptr<Commissioning> bench)
    : m_bench(std::move(bench)), m_learner(m_bench->railway().links().bus())
{
    connect(&m_bench->field().detection(), &TrainDetection::seenElsewhere, this, &Checklist::noteSighting);
    connect(&m_learner, &AddressLearner::tripped, this, [this](Device::Kind kind, std::uint32_t address) {
        if (m_learning && setup().addresses[*m_learning].kind == kind) {
            const Device device = setup().addresses[*std::exchange(m_learning, std::nullopt)];
            if (readdress(device, address) && kind == Device::Kind::Detector) {
                noteDetection(device.part);
            }
        }
    });
    connect(&m_bench->field().detection(), &TrainDetection::axlePassed, this, [this](Heading counter) {
        ++pick(m_history[counter.element].events, counter.direction);
        noteDetection(counter.element);
    });
    connect(&m_bench->field().detection(), &TrainDetection::detected, this,
            [this](Device::Part detector, bool isOccupied) {
                m_history[detector].events[0] += isOccupied ? 1 : 0;
                m_history[detector].events[1] = isOccupied ? 1 : 0;
                if (!m_bench->field().detection().unheard().contains(detector)) { // Or else it may be stuck.
                    noteDetection(detector);
                }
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
                  m_lastDetector,
                  m_learning,
                  m_news};
    if (const auto& open = m_bench->alarms().open(); !open.empty()) {
        status.alarm = {open.begin()->second.what, open.begin()->second.remedy};
    }
    return status;
}

LabState Checklist::state() const
{
    const FieldLevel& field = m_bench->field();
    LabState state(network());
    for (const Device& device : setup().addresses.devices()) {
        if (const auto* id = std::get_if<ElementId>(&device.part); device.kind == Device::Kind::Switch) {
            state.switches[*id].position = field.switches().position(*id);
        } else if (device.kind == Device::Kind::Signal) {
            state.trackSignals[*id].aspect = field.aspects().aspect(*id);
        }
    }
    for (const CircuitId circuit : state.circuits.ids()) {
        using enum published::Circuit::Occupancy;
        state.circuits[circuit].occupancy = field.detection().axlesIn(circuit) > 0 ? Occupied : Vacant;
    }
    return state;
}

std::string Checklist::addressOf(const Device& device) const
{
    return addressTextOf(m_bench->railway().hardware().station(), device);
}

Checklist::DeviceState Checklist::lookAt(const Device& device)
{
    const FieldLevel& field = m_bench->field();
    if (device.kind == Device::Kind::Vehicle) {
        const VehicleId id = std::get<VehicleId>(device.part);
        if (const auto seen = m_sightings.find(id); seen != m_sightings.end()) {
            return phrase("it reports from %1, which is not where it starts",
                          network().infrastructure.label(seen->second));
        }
        return canBeWorked(device) ? describePlace(network(), id, m_bench->itineraries()[id].placement, setup().scale)
                                   : phrase("it has no run, and stays off the track");
    }
    if (device.kind == Device::Kind::Detector) {
        return stateOfDetector(device.part);
    }
    const ElementId id = std::get<ElementId>(device.part);
    if (device.kind == Device::Kind::Signal) {
        noteState(id, field.aspects().aspect(id).proceed);
        return field.aspects().aspect(id);
    }
    if (const auto position = field.switches().position(id)) {
        noteState(id, position == SwitchPosition::Diverging);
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
    return m_tested.contains(device.part);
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
    if (m_calibration || m_learning || !canBeWorked(device)) {
        return;
    }
    FieldLevel& field = m_bench->field();
    if (const auto* vehicle = std::get_if<VehicleId>(&device.part)) {
        m_bench->place(*vehicle, m_bench->itineraries()[*vehicle].placement);
        m_sightings.erase(*vehicle);
        tick(*vehicle);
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

void Checklist::clearTicks()
{
    m_history.clear();
    m_tested.clear();
    saveTicks();
}

bool Checklist::canLearn(const Device& device) const
{
    return !m_calibration && m_bench->canReaddress(device);
}

void Checklist::learn(const Device* device)
{
    m_learning = device != nullptr && canLearn(*device) ? std::optional(device->part) : std::nullopt;
    m_news.reset();
}

void Checklist::setAddress(const Device& device, std::string_view typed)
{
    const auto address = parseAddressOf(m_bench->railway().hardware().station(), device.kind, trimmed(typed));
    if (!canLearn(device)) {
        m_news = phrase("this address can only be changed in the address map");
    } else if (!address) {
        m_news = phrase("%1 is no address", std::string(typed));
    } else {
        readdress(Device(device), *address);
    }
}

/// The device must be a copy, since the map is replaced.
bool Checklist::readdress(const Device& device, std::uint32_t address)
{
    const auto changed = m_bench->readdress(device, address);
    if (!changed) {
        m_news = phrase("the address has not been changed: %1", toString(changed.error()));
        return false;
    }
    const std::string learnt = addressOf(setup().addresses[device.part]);
    m_news = phrase("%1 has address %2", device.name, learnt);
    for (const Device& each : *changed) {
        m_history.erase(each.part);
        m_tested.erase(each.part);
        if (each.part != device.part) {
            m_news = phrase("%1 has address %2. %3 had that, and now has %4", device.name, learnt, each.name,
                            addressOf(each));
        }
    }
    saveTicks();
    return true;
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
    m_lastDetector = detector;
    if (!m_learning) { // What is tripped then is the one that is being learnt.
        tick(detector);
    }
}

void Checklist::noteState(Device::Part part, bool state)
{
    std::set<bool>& states = m_history[part].states;
    if (states.insert(state).second && states.size() == 2) {
        tick(part);
    }
}

void Checklist::noteSighting(VehicleId vehicle, CircuitId circuit)
{
    const Device& device = setup().addresses[vehicle];
    if (m_calibration || !canBeWorked(device)) {
        return;
    }
    const Placement& start = m_bench->itineraries()[vehicle].placement;
    if (std::ranges::count(axleCounts(network().infrastructure, network().fleet[vehicle], start), circuit,
                           &AxleCount::circuit) > 0) {
        m_bench->place(vehicle, start);
        m_sightings.erase(vehicle);
        tick(vehicle);
    } else {
        m_sightings[vehicle] = circuit;
    }
}

void Checklist::tick(Device::Part part)
{
    if (m_tested.insert(part).second) {
        saveTicks();
    }
}

/// A file that cannot be read is left as it is.
void Checklist::loadTicks(const std::filesystem::path& stateFolder)
{
    const Hardware& hardware = m_bench->railway().hardware();
    if (stateFolder.empty() || hardware.isVirtual()) {
        return;
    }
    const QByteArray digest = QCryptographicHash::hash(
        QByteArray::fromStdString(m_bench->name() + ' ' + toString(hardware.bus)), QCryptographicHash::Sha1);
    const auto file = stateFolder / ("commissioning-" + digest.toHex().left(12).toStdString() + ".json");
    if (const auto tested = readTestedDevices(file, setup().addresses)) {
        m_tested = *tested;
        m_tickFile = file;
    } else {
        m_news = phrase("the ticks cannot be kept in %1: %2", file.string(), tested.error().reason);
    }
}

void Checklist::saveTicks()
{
    if (const auto saved = m_tickFile.empty() ? Done{} : writeTestedDevices(m_tickFile, setup().addresses, m_tested);
        !saved) {
        m_news = phrase("the ticks cannot be kept in %1: %2", m_tickFile.string(), saved.error().reason);
    }
}

} // namespace raillab
