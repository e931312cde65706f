#include "raillab/lab/railway.h"

#include "raillab/protocol/marklin.h"
#include "raillab/protocol/z21.h"

#include <QEventLoop>
#include <QTimer>
#include <fmt/format.h>

namespace raillab {

Links::Links(const Hardware& hardware, LinkEnd end) : m_hardware(hardware), m_end(end)
{
    SpeedSteps steps;
    for (const Device& device : hardware.setup.addresses.devices()) {
        if (device.kind == Device::Kind::Vehicle) {
            steps.set(device.address, device.speedSteps);
        }
    }
    const auto add = [&](const BusAddress& address, auto profile) {
        Channel& channel =
            m_channels.emplace_back(Channel{address, std::make_unique<decltype(profile)>(std::move(profile))});
        channel.link = std::make_unique<FieldLink>(*channel.profile);
    };
    constexpr std::uint16_t emulatorHash = 0x9B01;
    hardware.frames
        ? add(hardware.bus, *hardware.frames)
        : add(hardware.bus, MarklinProfile(steps, end == LinkEnd::Control ? MarklinProfile::usualHash : emulatorHash));
    if (hardware.z21) {
        add(*hardware.z21, Z21Profile(steps));
    } else if (hardware.isVirtual() && hardware.faults && hardware.frames &&
               hardware.frames->carries<field::QueryPower>()) {
        add(hardware.bus, *hardware.frames); // So that either can be lost by itself.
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
    for (int copy = 0; copy < 2; ++copy) {
        for (const Channel& channel : m_channels) {
            FieldLink link(*channel.profile);
            link.attach(*channel.device);
            std::ranges::for_each(stopsFor(channel), [&](const FieldMessage& each) { link.send(each); });
        }
        std::ranges::for_each(m_channels, [](const Channel& each) { flushDevice(*each.device); });
    }
}

std::string Links::lastWords() const
{
    std::string text;
    for (const Channel& channel : m_channels) {
        BusAddress address = channel.address;
        address.replyPort = 0; // A new start may need it.
        text += fmt::format("{}\t{}", toString(address), address.bitRate);
        for (const FieldMessage& message : stopsFor(channel)) {
            std::ranges::for_each(channel.profile->encode(message),
                                  [&](const CanFrame& frame) { text += '\t' + toString(frame); });
        }
        text += '\n';
    }
    return text;
}

std::vector<FieldMessage> Links::stopsFor(const Channel& channel) const
{
    if (channel.profile->carries<field::StopAll>() || &channel != &m_channels.back()) {
        return {field::StopAll{}};
    }
    std::vector<FieldMessage> stops;
    for (const Device& device : m_hardware.setup.addresses.devices()) {
        if (device.kind == Device::Kind::Vehicle) {
            stops.emplace_back(field::SetSpeed{device.address, 0, false});
        }
    }
    return stops;
}

ModelRailway::ModelRailway(const Scenario& scenario, const Hardware& hardware, Scheduler& scheduler)
    : settings(scenario.settings.virtualLab), links(hardware, LinkEnd::Railway),
      lab(*scenario.network, hardware.setup, scheduler, links.bus(), links.station(), settings.switchThrow)
{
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
