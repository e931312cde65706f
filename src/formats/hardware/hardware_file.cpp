#include "raillab/formats/hardware_file.h"

#include "raillab/formats/address_table.h"
#include "raillab/protocol/marklin.h"
#include "raillab/protocol/z21.h"
#include "text/keys.h"

#include <algorithm>

namespace raillab {
namespace {

constexpr int hardwareVersion = 1;

enum class Profile : std::uint8_t { RailLab, Marklin, Custom };

class HardwareReader {
public:
    HardwareReader(const Source& source, const Network& network, Diagnostics& diagnostics)
        : m_keys(source, diagnostics), m_network(network), m_diagnostics(diagnostics)
    {
    }

    Hardware read(const std::vector<std::string>& changes, InputFiles& files)
    {
        const std::size_t errors = m_diagnostics.errorCount();
        if (!m_keys.parse(hardwareVersion)) {
            return {};
        }
        std::ranges::for_each(changes, [&](const std::string& each) { m_keys.change(each, hardwarePrefix); });
        readLinks();
        readFrames();
        readSetup();
        std::vector<Device> devices = usualDevices();
        const auto map = m_keys.text("addresses").value_or("").empty() ? std::nullopt : m_keys.file("addresses", false);
        m_keys.rejectUnknown();
        if (m_diagnostics.errorCount() == errors) {
            checkFrames();
        }
        if (m_diagnostics.errorCount() > errors) {
            return {};
        }
        const auto table = map ? files.read(map->path, m_diagnostics, map->namedAt) : std::nullopt;
        const auto places = table ? readAddresses(*table, devices, m_diagnostics)
                                  : std::vector(devices.size(), m_keys.placeOf("addresses"));
        if (m_diagnostics.errorCount() == errors) {
            checkAddresses(m_network, devices, places, rules(), m_diagnostics);
        }
        m_hardware.setup.addresses = AddressMap(std::move(devices));
        return std::move(m_hardware);
    }

private:
    std::optional<BusAddress> readAddress(const std::string& key, const std::string& scheme)
    {
        const std::string text = m_keys.text(key).value_or("");
        const auto address = parseBusAddress(scheme + text);
        if (!text.empty() && !address) {
            m_diagnostics.error(m_keys.placeOf(key), address.error().reason);
        }
        return address ? std::optional(*address) : std::nullopt;
    }

    void readLinks()
    {
        m_hardware.bus = readAddress("bus", "").value_or(BusAddress());
        m_hardware.z21 = readAddress("z21", "z21:");
        m_keys.read("bit_rate", m_hardware.bus.bitRate, whole<int>, 0, 1e6);
        if (m_hardware.bus.kind == BusAddress::Kind::Z21) {
            m_keys.reject("bus", "a CAN bus; a Z21 has the key z21");
        }
    }

    void readFrames()
    {
        m_keys.choose("profile", m_profile,
                      {{"raillab", Profile::RailLab}, {"marklin", Profile::Marklin}, {"custom", Profile::Custom}});
        FrameTable custom;
        FrameNotation common;
        m_keys.flag("frames.extended", common.isExtended);
        m_keys.flag("frames.little_endian", common.isLittleEndian);
        for (const FrameNotation& own : FrameTable::ownNotation()) {
            const std::string table = fmt::format("frames.{}.", own.message);
            FrameNotation notation = common;
            notation.message = own.message;
            notation.bytes = m_keys.text(table + "bytes").value_or("");
            m_keys.read(table + "identifiers", notation.identifiers, whole<std::uint32_t>, 0, 1e8);
            const auto identifier = parseAddress(m_keys.text(table + "identifier").value_or(""));
            const auto given = m_keys.keysUnder(table);
            notation.identifier = identifier.value_or(0);
            if (given.empty()) {
                continue;
            }
            if (const auto added = identifier ? custom.add(notation) : Refusal{"it needs an identifier, such as 0x130"};
                !added) {
                m_diagnostics.error(m_keys.placeOf(given.front()),
                                    fmt::format("{}: {}", own.message, added.error().reason));
            } else if (m_profile != Profile::Custom) {
                m_diagnostics.warn(m_keys.placeOf(given.front()), "this frame counts only with profile = \"custom\"");
            }
        }
        if (m_profile != Profile::RailLab) {
            m_hardware.frames = m_profile == Profile::Custom ? std::optional(custom) : std::nullopt;
        }
    }

    void readSetup()
    {
        FieldSetup& setup = m_hardware.setup;
        setup.isFallible = true;
        setup.detection = has<field::AxleCount>()    ? Detection::AxleCounts
                          : has<field::AxlePassed>() ? Detection::AxlePulses
                                                     : Detection::Occupancy;
        setup.hasDeadMan = m_profile == Profile::RailLab;
        m_keys.choose("detection", setup.detection,
                      {{"axle-counts", Detection::AxleCounts},
                       {"axle-pulses", Detection::AxlePulses},
                       {"occupancy", Detection::Occupancy}});
        m_keys.flag("dead_man", setup.hasDeadMan);
        m_keys.read("scale", setup.scale, plain, 1, 10000);
        m_keys.read("link_timeout_s", setup.linkTimeout, inSeconds, 0.5, 60);
        m_keys.read("lateness_ms", setup.lateness, inMilliseconds, 100, 10000);
        m_keys.read("switch_timeout_s", setup.switchTimeout, inSeconds, 1, 600);
    }

    std::vector<Device> usualDevices()
    {
        std::optional<Duration> throwTime;
        int steps = SpeedSteps::most;
        m_keys.read("throw_time_s", throwTime, inSeconds, 0.01, 120);
        m_keys.choose("speed_steps", steps, {{"14", 14}, {"28", 28}, {"126", SpeedSteps::most}});
        std::vector<Device> devices = devicesOf(m_network, m_hardware.setup.detection);
        std::uint32_t accessory = MarklinProfile::firstDccAccessory;
        std::uint32_t contact = 1;
        for (Device& device : devices) {
            device.throwTime = device.kind == Device::Kind::Switch ? throwTime : std::nullopt;
            device.speedSteps = steps;
            if (m_profile == Profile::Marklin && device.kind == Device::Kind::Vehicle) {
                device.address += m_hardware.z21 ? 0 : MarklinProfile::firstDccVehicle;
            } else if (m_profile == Profile::Marklin) {
                device.address = device.kind == Device::Kind::Detector ? contact++ : accessory++;
            }
        }
        return devices;
    }

    template <typename Message>
    [[nodiscard]] bool has() const
    {
        return m_hardware.frames ? m_hardware.frames->carries<Message>() : MarklinProfile().carries<Message>();
    }

    void checkFrames()
    {
        using namespace field;
        const Detection detection = m_hardware.setup.detection;
        const Place place = m_keys.placeOf("profile");
        const bool hasZ21 = m_hardware.z21.has_value();
        const bool hasPing = has<Ping>() && has<Alive>();
        const bool canAsk = detection == Detection::AxlePulses
                                ? hasPing || (has<ReportAll>() && (has<SwitchState>() || has<SignalState>()))
                                : has<Query>() || has<ReportAll>();
        const bool canDetect = detection == Detection::Occupancy    ? has<Occupancy>()
                               : detection == Detection::AxleCounts ? has<field::AxleCount>()
                                                                    : has<AxlePassed>();
        for (const auto& [isThere, what] :
             {std::pair(has<SetSwitch>(), "set_switch"),
              {has<SetSignal>(), "set_signal"},
              {hasZ21 || has<SetSpeed>(), "set_speed, and there is no z21"},
              {canDetect, "this kind of detection"},
              {canAsk, "asking the railway at the start: query, report_all or, for axle pulses, ping"},
              {has<Ping>() == has<Alive>(), "one of ping and alive, which go together"},
              {!has<QueryPower>() || has<PowerState>(), "power_state, which answers query_power"},
              {hasZ21 || !has<PowerState>() || has<SetPower>(), "set_power, which goes with power_state"}}) {
            if (!isThere) {
                m_diagnostics.error(place, fmt::format("the profile has no frame for {}", what));
            }
        }
        if (m_hardware.setup.hasDeadMan && m_profile == Profile::Marklin) {
            m_diagnostics.warn(m_keys.placeOf("dead_man"),
                               "a Märklin station has no dead man, so this needs a relay of your own");
        }
        if (!hasPing) {
            m_diagnostics.warn(place, "without ping and alive, a lost bus is noticed only once a train is overdue");
        }
        if (!hasZ21 && !has<SetPower>()) {
            m_diagnostics.warn(place, "without set_power, a runaway train cannot be stopped");
        }
    }

    [[nodiscard]] AddressRules rules() const
    {
        using namespace field;
        const auto highest = [&](std::initializer_list<FieldMessage> kinds, std::uint32_t ofMarklin) {
            const auto limit = [&](const FieldMessage& kind) { return m_hardware.frames->highestAddress(kind); };
            return m_hardware.frames ? limit(std::ranges::min(kinds, {}, limit)) : ofMarklin;
        };
        return {.highest = {highest({SetSwitch{}, SwitchState{}}, UINT16_MAX),
                            highest({SetSignal{}, SignalState{}}, UINT16_MAX),
                            highest({AxlePassed{}, field::AxleCount{}, Occupancy{}, Query{}}, UINT32_MAX),
                            m_hardware.z21 ? Z21Profile::highestAddress : highest({SetSpeed{}}, UINT16_MAX)},
                .sharesAccessories = m_profile == Profile::Marklin,
                .reportsSwitches = m_profile != Profile::Marklin && has<SwitchState>(),
                .hasSpeedSteps = m_hardware.z21 || m_profile == Profile::Marklin};
    }

    Keys m_keys;
    const Network& m_network;
    Diagnostics& m_diagnostics;
    Profile m_profile = Profile::RailLab;
    Hardware m_hardware;
};

} // namespace

Hardware readHardwareFile(const Source& source, const std::vector<std::string>& changes, const Network& network,
                          InputFiles& files, Diagnostics& diagnostics)
{
    return HardwareReader(source, network, diagnostics).read(changes, files);
}

} // namespace raillab
