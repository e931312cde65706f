#include "raillab/formats/hardware_file.h"

#include "raillab/formats/address_table.h"
#include "raillab/protocol/z21.h"
#include "text/keys.h"

#include <algorithm>

namespace raillab {
namespace {

constexpr int hardwareVersion = 1;

/// The address that comes so many after the first of the ranges.
std::uint32_t nthAddress(std::span<const AddressRange> ranges, std::uint32_t count)
{
    for (const auto [first, last] : ranges.first(ranges.size() - 1)) {
        if (count <= last - first) {
            return first + count;
        }
        count -= last - first + 1;
    }
    return ranges.back().first + count;
}

class HardwareReader {
public:
    HardwareReader(const Source& source, const Network& network, bool isOfFirstRelease, Diagnostics& diagnostics)
        : m_keys(source, diagnostics), m_network(network), m_isOfFirstRelease(isOfFirstRelease),
          m_diagnostics(diagnostics)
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
        if (table) {
            m_hardware.addressFile = map->path;
            std::ranges::move(distantSignalsOf(m_network.infrastructure), std::back_inserter(devices));
        }
        auto places = table ? readAddressesFor(station(), *table, devices, m_diagnostics)
                            : std::vector(devices.size(), m_keys.placeOf("addresses"));
        for (std::size_t index = devices.size(); index-- > 0;) {
            if (devices[index].isOptional && places[index].line == 0) {
                devices.erase(devices.begin() + static_cast<std::ptrdiff_t>(index));
                places.erase(places.begin() + static_cast<std::ptrdiff_t>(index));
            }
        }
        if (m_diagnostics.errorCount() == errors) {
            checkAddresses(m_network, devices, places, rules(), m_diagnostics);
        }
        const auto distant = std::ranges::find_if(devices, &Device::isOptional);
        m_hardware.setup.distantSignals.assign(distant, devices.end());
        m_hardware.setup.addresses = AddressMap({devices.begin(), distant});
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
    }

    /// A bus that names a kind of station has its profile.
    void readProfile()
    {
        using enum BusAddress::Kind;
        const BusAddress::Kind bus = m_hardware.bus.kind;
        const std::string implied(bus == Z21 ? z21Station().name : bus >= DccEx ? dccExStation().name : "");
        std::map<std::string, std::string> names{{"raillab", "raillab"}, {"custom", "custom"}};
        std::ranges::for_each(stationKinds(), [&](const StationKind* each) { names.emplace(each->name, each->name); });
        m_keys.choose("profile", m_profile, names);
        if (!implied.empty() && m_profile != implied && m_profile != "raillab") {
            m_keys.reject("profile", fmt::format("{} on this bus, or be left out", implied));
        }
        m_profile = implied.empty() ? m_profile : implied;
        for (const StationKind* each : stationKinds()) {
            m_hardware.stationKind = each->name == m_profile ? each : m_hardware.stationKind;
        }
        const bool hasOwnLink = station() != nullptr && station() != &marklinStation();
        if (hasOwnLink && implied.empty() && bus != Virtual) {
            m_keys.reject("bus", fmt::format("{}:HOST for this profile", m_profile));
        } else if (hasOwnLink && m_hardware.z21) {
            m_keys.reject("z21", "left out, since the station on the bus drives the trains");
        }
        chooseBitRate();
    }

    /// Qt opens these adapters at 500 kbit/s unless it is told otherwise.
    void chooseBitRate()
    {
        constexpr int ofMarklin = 250'000;
        BusAddress& bus = m_hardware.bus;
        if (bus.bitRate == 0 && (bus.plugin == "peakcan" || bus.plugin == "tinycan")) {
            station() != nullptr ? void(bus.bitRate = ofMarklin)
                                 : m_diagnostics.warn(m_keys.placeOf("bus"),
                                                      "this adapter runs at 500 kbit/s unless bit_rate says otherwise");
        }
    }

    void readFrames()
    {
        readProfile();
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
            } else if (m_profile != "custom") {
                m_diagnostics.warn(m_keys.placeOf(given.front()), "this frame counts only with profile = \"custom\"");
            }
        }
        if (m_profile != "raillab") {
            m_hardware.frames = m_profile == "custom" ? std::optional(custom) : std::nullopt;
        }
    }

    void readSetup()
    {
        FieldSetup& setup = m_hardware.setup;
        setup.isFallible = true;
        setup.detection = has<field::AxleCount>()    ? Detection::AxleCounts
                          : has<field::AxlePassed>() ? Detection::AxlePulses
                                                     : Detection::Occupancy;
        setup.hasDeadMan = m_profile == "raillab";
        m_keys.choose("detection", setup.detection,
                      {{"axle-counts", Detection::AxleCounts},
                       {"axle-pulses", Detection::AxlePulses},
                       {"occupancy", Detection::Occupancy}});
        m_keys.flag("dead_man", setup.hasDeadMan);
        m_keys.read("scale", setup.scale, plain, 1, 10000);
        m_keys.read("link_timeout_s", setup.linkTimeout, inSeconds, 0.5, 60);
        m_keys.read("lateness_ms", setup.lateness, inMilliseconds, 100, 10000);
        m_keys.read("switch_timeout_s", setup.switchTimeout, inSeconds, 1, 600);
        setup.accessoriesNeedPower = station() != nullptr && !m_isOfFirstRelease;
        setup.accessoryInterval = setup.accessoriesNeedPower ? station()->accessoryInterval : Duration();
        m_keys.read("accessory_interval_ms", setup.accessoryInterval, inMilliseconds, 0, 1000);
        m_keys.read("accessory_offset", m_hardware.accessoryOffset, whole<std::uint32_t>, 0, 4);
        m_keys.flag("detectors_answer", setup.canAskDetectors);
        if (!setup.canAskDetectors && setup.detection != Detection::Occupancy) {
            m_keys.reject("detectors_answer", "true, unless the detection is by occupancy");
        }
    }

    std::vector<Device> usualDevices()
    {
        std::optional<Duration> throwTime;
        int steps = SpeedSteps::most;
        m_keys.read("throw_time_s", throwTime, inSeconds, 0.01, 120);
        m_keys.choose("speed_steps", steps, {{"14", 14}, {"28", 28}, {"126", SpeedSteps::most}});
        std::vector<Device> devices = devicesOf(m_network, m_hardware.setup.detection);
        std::uint32_t accessories = 0;
        std::uint32_t detectors = 0;
        for (Device& device : devices) {
            device.throwTime = device.kind == Device::Kind::Switch ? throwTime : std::nullopt;
            device.speedSteps = steps;
            if (device.kind == Device::Kind::Vehicle) {
                device.address += vehicleStation() != nullptr ? vehicleStation()->vehicles.front().first - 1 : 0;
                device.functions = vehicleStation() != nullptr ? "F0" : "";
            } else if (station() != nullptr) {
                device.address = device.kind == Device::Kind::Detector
                                     ? nthAddress(station()->detectors, detectors++)
                                     : nthAddress(station()->accessories, accessories++);
            }
        }
        return devices;
    }

    [[nodiscard]] const StationKind* station() const { return m_hardware.stationKind; }
    [[nodiscard]] const StationKind* vehicleStation() const { return m_hardware.z21 ? &z21Station() : station(); }

    template <typename Message>
    [[nodiscard]] bool has() const
    {
        return m_hardware.frames
                   ? m_hardware.frames->carries<Message>()
                   : std::is_same_v<Message, field::Occupancy> || station()->makeCodec({})->template carries<Message>();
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
        if (m_hardware.setup.hasDeadMan && station() != nullptr) {
            m_diagnostics.warn(m_keys.placeOf("dead_man"),
                               fmt::format("{} has no dead man, so this needs a relay of your own",
                                           station() == &marklinStation() ? "a Märklin station" : "this station"));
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
        AddressRules rules = addressRulesOf(m_hardware);
        if (m_isOfFirstRelease) {
            rules.accessoryStation = rules.vehicleStation = nullptr;
        }
        return rules;
    }

    Keys m_keys;
    const Network& m_network;
    bool m_isOfFirstRelease;
    Diagnostics& m_diagnostics;
    std::string m_profile = "raillab";
    Hardware m_hardware;
};

} // namespace

AddressRules addressRulesOf(const Hardware& hardware)
{
    using namespace field;
    const auto highest = [&](std::initializer_list<FieldMessage> kinds, std::uint32_t ofMarklin) {
        const auto limit = [&](const FieldMessage& kind) { return hardware.frames->highestAddress(kind); };
        return hardware.frames ? limit(std::ranges::min(kinds, {}, limit)) : ofMarklin;
    };
    const StationKind* vehicleStation = hardware.z21 ? &z21Station() : hardware.station();
    return {.highest = {highest({SetSwitch{}, SwitchState{}}, UINT16_MAX),
                        highest({SetSignal{}, SignalState{}}, UINT16_MAX),
                        highest({AxlePassed{}, field::AxleCount{}, Occupancy{}, Query{}}, UINT32_MAX),
                        hardware.z21 ? Z21Profile::highestAddress : highest({SetSpeed{}}, UINT16_MAX)},
            .sharesAccessories = hardware.station() != nullptr,
            .reportsSwitches = hardware.frames && hardware.frames->carries<SwitchState>(),
            .hasSpeedSteps = vehicleStation != nullptr,
            .accessoryStation = hardware.station(),
            .vehicleStation = vehicleStation};
}

Hardware readHardwareFile(const Source& source, const std::vector<std::string>& changes, const Network& network,
                          InputFiles& files, Diagnostics& diagnostics)
{
    return HardwareReader(source, network, false, diagnostics).read(changes, files);
}

Hardware readFirstHardwareFile(const Source& source, const std::vector<std::string>& changes, const Network& network,
                               InputFiles& files, Diagnostics& diagnostics)
{
    return HardwareReader(source, network, true, diagnostics).read(changes, files);
}

} // namespace raillab
