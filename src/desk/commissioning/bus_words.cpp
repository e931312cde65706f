#include "raillab/desk/commissioning/bus_words.h"

#include "raillab/core/text.h"
#include "raillab/desk/widgets/words.h"

namespace raillab {
namespace {

/// Empty if the map has no such address.
QString meaningOf(const FieldMessage& message, const AddressMap& addresses)
{
    using Kind = Device::Kind;
    const auto about = [&](Kind kind, std::uint32_t address, const QString& news) {
        const Device* device = addresses.find(kind, address);
        const std::array titles{say("Switch"), say("Signal"), say("Detector"), say("Vehicle")};
        return device == nullptr ? QString()
                                 : titles.at(static_cast<std::size_t>(kind)) + ' ' + text(device->name) + ": " + news;
    };
    const auto ofSwitch = [&](std::uint32_t toe, bool isDiverging, bool isDetected) {
        const Device* device = addresses.find(Kind::Switch, toe);
        const auto side = isDiverging != (device != nullptr && device->isReversed) ? SwitchPosition::Diverging
                                                                                   : SwitchPosition::Straight;
        return about(
            Kind::Switch, toe,
            nameOf(isDetected || (device != nullptr && device->throwTime) ? std::optional(side) : std::nullopt));
    };
    return std::visit(
        Overloaded{
            [&](const field::SetSpeed& m) { return about(Kind::Vehicle, m.vehicle, say("speed step %1", m.step)); },
            [&](const field::SpeedState& m) { return about(Kind::Vehicle, m.vehicle, say("speed step %1", m.step)); },
            [&](const field::EmergencyStop& m) { return about(Kind::Vehicle, m.vehicle, say("emergency stop")); },
            [&](const field::QueryVehicle& m) { return about(Kind::Vehicle, m.vehicle, "?"); },
            [&](const field::SetFunction& m) {
                return about(Kind::Vehicle, m.vehicle,
                             m.on ? say("function %1 on", m.number) : say("function %1 off", m.number));
            },
            [&](const field::VehicleSeen& m) {
                return about(Kind::Detector, m.detector, say("vehicle %1", m.vehicle));
            },
            [](const field::BusTrouble& /*m*/) { return say("Errors on the bus"); },
            [&](const field::AxlePassed& m) { return about(Kind::Detector, m.counter, say("an axle")); },
            [&](const field::AxleCount& m) {
                return about(Kind::Detector, m.counter, say("%1 axles up, %2 down", m.up, m.down));
            },
            [&](const field::Occupancy& m) {
                return about(Kind::Detector, m.detector, m.occupied ? say("occupied") : say("vacant"));
            },
            [&](const field::Query& m) { return about(Kind::Detector, m.detector, "?"); },
            [&](const field::SetSwitch& m) { return ofSwitch(m.toe, m.diverging, true); },
            [&](const field::SwitchState& m) { return ofSwitch(m.toe, m.diverging, m.detected); },
            [&](const field::SetSignal& m) { return about(Kind::Signal, m.signal, nameOf(m.aspect)); },
            [&](const field::SignalState& m) { return about(Kind::Signal, m.signal, nameOf(m.aspect)); },
            [](const field::CircuitState& m) {
                return say("Circuit %1: %2", m.circuit, m.occupied ? say("occupied") : say("vacant"));
            },
            [](const field::ReportAll& /*m*/) { return say("Report all states"); },
            [](const field::StopAll& /*m*/) { return say("Stop all trains"); },
            [](const field::SetPower& m) { return m.on ? say("Power on") : say("Power off"); },
            [](const field::PowerState& m) {
                return std::array{say("Power on"), say("Stop all trains"), say("Power off"), say("Short circuit")}.at(
                    static_cast<std::size_t>(m.state));
            },
            [](const auto& /*heartbeat*/) { return say("Sign of life"); },
        },
        message);
}

} // namespace

QStringList frameHeadings()
{
    return {say("Time"), say("Direction"), say("Identifier"), say("Data"), say("Meaning")};
}

TextTable::Row rowOf(const BusFrame& entry)
{
    const QStringList parts = text(toString(entry.frame)).split('#');
    const auto messages = entry.profile->decode(entry.frame);
    QStringList meanings;
    for (const FieldMessage& each : messages) {
        // Of a whole group of detectors, only the occupied ones.
        const auto* occupancy = std::get_if<field::Occupancy>(&each);
        if (occupancy == nullptr || occupancy->occupied || messages.size() == 1) {
            meanings << meaningOf(each, *entry.addresses);
        }
    }
    const bool isAllVacant = meanings.empty() && !messages.empty();
    meanings.removeAll("");
    const QString meaning = isAllVacant ? say("vacant") : meanings.join(", ");
    const bool isUnmapped = meaning.isEmpty() && !messages.empty();
    using enum TextTable::Tone;
    return {{text(formatClockExactly(entry.time)), entry.isSent ? say("sent") : say("received"), parts[0],
             entry.profile->traits().isText ? '<' + text(printable(entry.frame.bytes())) + '>'
                                            : QString(QByteArray::fromHex(parts[1].toLatin1()).toHex(' ').toUpper()),
             isUnmapped ? say("Its address is not in the map") : meaning},
            isUnmapped         ? Warning
            : messages.empty() ? Faint
            : entry.isSent     ? Accent
                               : Plain};
}

QString nameOf(Aspect aspect)
{
    return aspect.isOnOrder()    ? say("on order")
           : !aspect.proceed     ? say("stop")
           : aspect.speedKmh > 0 ? speedText(kmh(aspect.speedKmh))
                                 : say("proceed");
}

QString nameOf(std::optional<SwitchPosition> position)
{
    return !position ? say("not detected") : position == SwitchPosition::Straight ? say("straight") : say("diverging");
}

} // namespace raillab
