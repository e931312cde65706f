#include "raillab/lab/railway.h"

#include <QEventLoop>
#include <QTimer>
#include <fmt/format.h>

namespace raillab {

namespace {

StationWiring wiringOf(const Hardware& hardware)
{
    StationWiring wiring{.accessoryOffset = hardware.accessoryOffset};
    for (const auto* devices : {&hardware.setup.addresses.devices(), &hardware.setup.distantSignals}) {
        for (const Device& device : *devices) {
            if (device.kind == Device::Kind::Vehicle) {
                wiring.steps.set(device.address, device.speedSteps);
            } else if (device.kind == Device::Kind::Detector) {
                wiring.detectors.insert(device.address);
            } else if (!device.aspects.empty()) {
                wiring.aspects.emplace(device.address, *AspectCodes::parse(device.aspects));
            }
        }
    }
    return wiring;
}

} // namespace

Links::Links(const Hardware& hardware, LinkEnd end) : m_hardware(hardware), m_end(end)
{
    const auto add = [&](const BusAddress& address, const StationKind* station, const StationWiring& wiring) {
        const StationQuirks quirks{hardware.faults && hardware.faults->ignoresHalt,
                                   hardware.faults && hardware.faults->isLocked};
        Channel& channel = m_channels.emplace_back(Channel{address});
        channel.profile = station == nullptr        ? std::make_unique<FrameTable>(*hardware.frames)
                          : end == LinkEnd::Control ? station->makeCodec(wiring)
                                                    : station->makeEmulator(wiring, quirks);
        channel.link = std::make_unique<FieldLink>(*channel.profile);
    };
    const StationWiring wiring = wiringOf(hardware);
    add(hardware.bus, hardware.station(), wiring);
    if (hardware.z21) {
        add(*hardware.z21, &z21Station(), {wiring.steps});
    } else if (hardware.isVirtual() && hardware.faults && hardware.frames &&
               hardware.frames->carries<field::QueryPower>()) {
        add(hardware.bus, nullptr, wiring); // So that either can be lost by itself.
    }
}

std::vector<FieldLink*> Links::all() const
{
    std::vector<FieldLink*> links;
    std::ranges::transform(m_channels, std::back_inserter(links), [](const Channel& each) { return each.link.get(); });
    return links;
}

void Links::join(Links& other, Scheduler& scheduler, Duration latency)
{
    for (std::size_t index = 0; index < m_channels.size(); ++index) {
        FieldLink& near = *m_channels[index].link;
        FieldLink& far = *other.m_channels[index].link;
        near.feed(far, scheduler, latency);
        far.feed(near, scheduler, latency);
    }
}

Result<> Links::open()
{
    for (Channel& channel : m_channels) {
        auto device = makeDevice(channel.address, m_end);
        if (const auto opened = device ? openDevice(**device) : device.error(); !opened) {
            return Refusal{toString(channel.address) + ": " + opened.error().reason};
        }
        channel.device = std::move(*device);
    }
    return Done{};
}

void Links::attach()
{
    for (Channel& channel : m_channels) {
        if (channel.device->framesAvailable() > 0) {
            channel.device->readAllFrames();
        } // They are stale.
        channel.link->attach(*channel.device);
    }
}

Result<> Links::hail(Duration patience)
{
    QEventLoop loop;
    QTimer beat;
    std::deque<FieldLink> links;
    std::set<const Channel*> silent;
    for (const Channel& channel : m_channels) {
        FieldLink& link = links.emplace_back(*channel.profile);
        link.attach(*channel.device);
        silent.insert(&channel);
        const bool canAnswer = link.profile().carries<field::Ping>() || link.profile().carries<field::QueryPower>();
        beat.callOnTimeout(&link, [&, canAnswer] {
            std::ranges::for_each(stopsFor(channel), [&](const FieldMessage& each) { link.send(each); });
            link.send(field::Ping{});
            link.send(field::QueryPower{});
            if (!canAnswer && channel.device->state() == QCanBusDevice::ConnectedState) {
                silent.erase(&channel);
            }
        });
        QObject::connect(&link, &FieldLink::received, &link, [&](const FieldMessage& message) {
            if (holds_alternative<field::Alive>(message) || holds_alternative<field::PowerState>(message)) {
                silent.erase(&channel);
            }
            m_isLocked =
                m_isLocked || (holds_alternative<field::Alive>(message) && std::get<field::Alive>(message).isLocked);
        });
    }
    const QDeadlineTimer deadline(patience);
    beat.callOnTimeout(&loop, [&] {
        if (silent.empty() || deadline.hasExpired()) {
            loop.quit();
        }
    });
    beat.start(20ms);
    loop.exec(QEventLoop::ExcludeUserInputEvents);
    beat.stop();
    stopTrains();
    return silent.empty() ? Result<>(Done{})
                          : Refusal{toString((*silent.begin())->address) + ": nothing answers there"};
}

void Links::stopTrains()
{
    std::ranges::for_each(all(), &FieldLink::detach);
    std::deque<FieldLink> links;
    for (const Channel& channel : m_channels) {
        links.emplace_back(*channel.profile).attach(*channel.device);
    }
    const auto sendToAll = [&](const std::function<std::vector<FieldMessage>(const Channel&)>& messagesFor) {
        for (auto link = links.begin(); const Channel& channel : m_channels) {
            std::ranges::for_each(messagesFor(channel), [&](const FieldMessage& each) { link->send(each); });
            ++link;
        }
        std::ranges::for_each(m_channels, [](const Channel& each) { flushDevice(*each.device); });
    };
    std::set<std::uint32_t> unconfirmed;
    for (const Device& device : m_hardware.setup.addresses.devices()) {
        if (device.kind == Device::Kind::Vehicle) {
            unconfirmed.insert(device.address);
        }
    }
    QObject::connect(&links.back(), &FieldLink::received, &links.back(), [&](const FieldMessage& message) {
        if (const auto* speed = std::get_if<field::SpeedState>(&message); speed != nullptr && speed->step == 0) {
            unconfirmed.erase(speed->vehicle);
        } else if (const auto* power = std::get_if<field::PowerState>(&message);
                   power != nullptr && power->booster == 0 && power->state != TrackPower::On) {
            unconfirmed.clear();
        }
    });
    constexpr int mostCopies = 12;
    for (int copy = 0; copy < 2 || (copy < mostCopies && !unconfirmed.empty()); ++copy) {
        sendToAll([this](const Channel& channel) { return stopsFor(channel); });
    }
    for (int copy = 0; copy < 2 && !unconfirmed.empty(); ++copy) {
        sendToAll([](const Channel& /*channel*/) { return std::vector<FieldMessage>{field::SetPower{false}}; });
    }
}

void Links::keepInTouch()
{
    station().send(field::QueryPower{});
}

void Links::logOff()
{
    for (const Channel& channel : m_channels) {
        std::ranges::for_each(channel.profile->logOff(),
                              [&](const CanFrame& frame) { channel.device->writeFrame(toQt(frame)); });
    }
}

std::string Links::lastWords() const
{
    std::string text;
    for (const Channel& channel : m_channels) {
        BusAddress address = channel.address;
        address.replyPort = 0; // A new start may need it.
        text += fmt::format("{}\t{}", toString(address), address.bitRate);
        std::vector<FieldMessage> words = stopsFor(channel);
        words.emplace_back(field::SetPower{false});
        for (const FieldMessage& message : words) {
            std::ranges::for_each(channel.profile->encode(message),
                                  [&](const CanFrame& frame) { text += '\t' + toString(frame); });
        }
        text += '\n';
    }
    return text;
}

std::vector<FieldMessage> Links::stopsFor(const Channel& channel) const
{
    const FrameProfile& profile = *channel.profile;
    std::vector<FieldMessage> stops(profile.traits().canStopAll ? 1 : 0, field::StopAll{});
    for (const Device& device : m_hardware.setup.addresses.devices()) {
        if (device.kind == Device::Kind::Vehicle && &channel == &m_channels.back()) {
            if (!profile.carries<field::StopAll>()) {
                stops.emplace_back(field::SetSpeed{device.address, 0, false});
            }
            stops.emplace_back(field::EmergencyStop{device.address, false});
        }
    }
    return stops;
}

ModelRailway::ModelRailway(const Scenario& scenario, const Hardware& hardware, Scheduler& scheduler)
    : settings(scenario.settings.virtualLab), links(hardware, LinkEnd::Railway),
      lab(*scenario.network, hardware.setup, scheduler, links.bus(), links.station(), settings.switchThrow)
{
    if (hardware.setup.hasDeadMan && hardware.station() != nullptr) {
        lab.station().addDeadMan(hardware.setup.linkTimeout + 500ms);
    }
    if (hardware.faults) {
        injector.emplace(*hardware.faults, *scenario.network, hardware.setup, scheduler, lab, links.bus(),
                         links.station());
    }
}

void ModelRailway::placeVehicles(const Itineraries& itineraries)
{
    for (const VehicleId vehicle : itineraries.ids()) {
        if (!itineraries[vehicle].trips.empty()) {
            place(vehicle, itineraries[vehicle].placement);
        }
    }
}

Hardware completed(Hardware hardware, const Network& network, double speed)
{
    FieldSetup& setup = hardware.setup;
    if (setup.addresses.devices().empty()) {
        setup.addresses = AddressMap(devicesOf(network, setup.detection));
    }
    if (!hardware.isVirtual()) {
        constexpr Seconds hiccup = seconds(0.1); // Of a busy computer, in wall time.
        setup.lateness = std::max(setup.lateness, toDuration(hiccup * speed));
        setup.linkTimeout = std::max(setup.linkTimeout, toDuration(toSeconds(setup.linkTimeout) * speed / 2));
    }
    return hardware;
}

Railway::Railway(const Scenario& scenario, const Hardware& hardware, double speed, Scheduler& scheduler)
    : m_hardware(completed(hardware, *scenario.network, speed)), m_links(m_hardware, LinkEnd::Control)
{
    if (hardware.isVirtual()) {
        m_model = std::make_unique<ModelRailway>(scenario, m_hardware, scheduler);
        m_links.join(m_model->links, scheduler, scenario.settings.virtualLab.busLatency);
    }
}

} // namespace raillab
