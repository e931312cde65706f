#include "raillab/formats/fault_file.h"

#include "raillab/formats/trains_file.h"
#include "text/keys.h"

#include <algorithm>

namespace raillab {
namespace {

constexpr int faultsVersion = 1;

Result<Device::Part> partNamed(std::span<const Device> devices, Device::Kind kind, const std::string& name)
{
    std::vector<std::string> names;
    for (const Device& device : devices) {
        if (device.kind == kind && sameName(names.emplace_back(device.name), name)) {
            return device.part;
        }
    }
    return Refusal{fmt::format("there is no {} \"{}\"{}", deviceKindNames.at(static_cast<std::size_t>(kind)), name,
                               suggestion(name, names))};
}

std::optional<InjectedFault> readMishap(Keys& keys, const std::string& table, std::span<const Device> devices,
                                        Diagnostics& diagnostics)
{
    using enum InjectedFault::Kind;
    const Place place = keys.placeOf(keys.keysUnder(table).front());
    std::map<std::string, std::optional<InjectedFault::Kind>> kinds;
    for (const InjectedFaultTraits& traits : mishapTraits) {
        kinds[std::string(traits.name)] = static_cast<InjectedFault::Kind>(&traits - mishapTraits.data());
    }
    std::optional<InjectedFault::Kind> kind;
    keys.choose(table + "kind", kind, kinds);
    InjectedFault mishap{.kind = kind.value_or(BusLost), .at = keys.time(table + "at"), .share = -0.08};
    const auto strikes = traitsOf(mishap.kind).strikes;
    mishap.lasts = !strikes || kind == DeadDetector ? std::optional(30s) : std::nullopt;
    keys.read(table + "per_hour", mishap.perHour, plain, 0, 3600);
    keys.read(table + "for_s", mishap.lasts, inSeconds, 0.001, 86400);
    keys.read(table + "percent", mishap.share, percent, -50, 50);
    const auto name = keys.text(table + "name");
    if (!keys.text(table + "kind") || (!keys.text(table + "at") && !keys.text(table + "per_hour"))) {
        diagnostics.error(place, "a fault needs a kind, and at or per_hour");
    }
    if (!kind) {
        return std::nullopt;
    }
    if (name) {
        const auto part = strikes ? partNamed(devices, *strikes, *name)
                                  : Refusal{"this kind of fault strikes nothing that has a name"};
        part ? void(mishap.part = *part) : diagnostics.error(keys.placeOf(table + "name"), part.error().reason);
    }
    return mishap;
}

} // namespace

FaultPlan readFaultFile(const Source& source, std::uint64_t seed, std::span<const Device> devices, InputFiles& files,
                        Diagnostics& diagnostics)
{
    constexpr std::string_view trueSpeeds = "true_speeds.";
    FaultPlan plan{.seed = seed};
    Keys keys(source, diagnostics);
    if (!keys.parse(faultsVersion)) {
        return plan;
    }
    keys.read("seed", plan.seed, whole<std::uint64_t>, 0, 1e9);
    keys.read("recover_after_s", plan.recoveryAfter, inSeconds, 0, 1800);
    keys.read("detector_jitter_ms", plan.jitter, inMilliseconds, 0, 5000);
    keys.read("frames.lost_percent", plan.lost, percent, 0, 100);
    keys.read("frames.repeated_percent", plan.repeated, percent, 0, 100);
    keys.read("frames.late_percent", plan.late, percent, 0, 100);
    keys.read("frames.late_ms", plan.lateBy, inMilliseconds, 0, 60000);
    keys.read("devices.acceleration_cv", plan.accelerationCv, whole<int>, 0, 255);
    keys.read("devices.braking_cv", plan.brakingCv, whole<int>, 0, 255);
    keys.read("devices.most_coils", plan.mostCoils, whole<int>, 1, 1000);
    keys.flag("devices.ignores_halt", plan.ignoresHalt);
    keys.flag("devices.locked", plan.isLocked);
    for (int number = 1; !keys.keysUnder(fmt::format("fault.{}.", number)).empty(); ++number) {
        if (const auto mishap = readMishap(keys, fmt::format("fault.{}.", number), devices, diagnostics)) {
            plan.mishaps.push_back(*mishap);
        }
    }
    for (const std::string& key : keys.keysUnder(trueSpeeds)) {
        const NamedFile file = keys.file(key, true).value();
        const auto vehicle = partNamed(devices, Device::Kind::Vehicle, key.substr(trueSpeeds.size()));
        const auto table = files.read(file.path, diagnostics, file.namedAt);
        const auto levels = table ? readSpeedLevels(*table, diagnostics) : std::nullopt;
        if (!vehicle) {
            diagnostics.error(file.namedAt, vehicle.error().reason);
        } else if (levels) {
            plan.trueSpeeds[std::get<VehicleId>(*vehicle)] = *levels;
        }
    }
    keys.rejectUnknown();
    return plan;
}

} // namespace raillab
