#include "raillab/control/field/fault_alarms.h"

#include <algorithm>

namespace raillab {

std::string_view nameOf(FaultAlarm::Kind kind)
{
    constexpr std::array names{"bus_lost",     "station_lost", "power_off",     "short_circuit",  "stop_button",
                               "runaway",      "overdue",      "unlocated",     "undetected",     "switch_late",
                               "switch_lost",  "switch_wrong", "signal_failed", "lever_conflict", "lever_route",
                               "unexplained",  "miscount",     "silent",        "drift",          "stop_unconfirmed",
                               "bus_errors",   "handheld",     "misplaced",     "track_unknown",  "closed",
                               "out_of_order", "restricted",   "broken_down",   "all_stopped"};
    return names.at(static_cast<std::size_t>(kind));
}

std::optional<Command> commandFor(const FaultAlarm& alarm)
{
    using enum FaultAlarm::Kind;
    switch (alarm.kind) {
    case Runaway:
    case Overdue:
    case Unlocated:
    case Undetected:
    case Handheld:
    case Misplaced:
        return command::PlaceVehicle{std::get<VehicleId>(*alarm.part)};
    case TrackUnknown:
        return command::ConfirmTrack{};
    case SwitchWrong:
        return command::ThrowSwitch{std::get<ElementId>(*alarm.part)};
    case SignalFailed:
        return command::PassSignal{std::get<ElementId>(*alarm.part)};
    case LeverRoute:
        return command::CancelRoute{std::get<ElementId>(*alarm.part)};
    case Unexplained:
    case Miscount:
        return command::ResetCircuit{std::get<CircuitId>(*alarm.part)};
    case AllStopped:
        return command::StopAll{false};
    default:
        return std::nullopt;
    }
}

PlaceOnModel placeOnModel(const Infrastructure& infrastructure, const Placement& placement, double scale)
{
    const Path& path = placement.path;
    const auto mark = std::find_if(path.begin(), std::prev(path.end()), [&](const PathPoint& point) {
        return point.at > placement.head && infrastructure.signalAt(point.heading) != nullptr;
    });
    return {std::to_string(std::lround((mark->at - placement.head).metres() * 100 / scale)),
            infrastructure.label(mark->heading.element)};
}

Phrase describePlace(const Network& network, VehicleId vehicle, const Placement& placement, double scale)
{
    const PlaceOnModel place = placeOnModel(network.infrastructure, placement, scale);
    return phrase("%1 with its head %2 cm before %3", network.fleet[vehicle].name, place.centimetres, place.before);
}

void FaultAlarms::set(const FaultAlarm& alarm, bool isOpen, const std::vector<std::string>& details)
{
    if (isOpen == m_open.contains(alarm)) {
        return;
    }
    if (isOpen) {
        auto [what, remedy] = wordsFor(alarm, details);
        const Report report = m_open[alarm] = {m_scheduler.now(), std::move(what), std::move(remedy)};
        emit changed(alarm, report, true);
    } else {
        emit changed(alarm, m_open.extract(alarm).mapped(), false);
    }
}

void FaultAlarms::setAll(FaultAlarm::Kind kind, const std::vector<Device::Part>& parts)
{
    for (auto open = m_open.lower_bound({kind}); open != m_open.end() && open->first.kind == kind;) {
        const FaultAlarm alarm = open++->first;
        set(alarm, std::ranges::count(parts, alarm.part) > 0);
    }
    for (const Device::Part& part : parts) {
        set({kind, part}, true);
    }
}

bool FaultAlarms::isOpen(FaultAlarm::Kind kind) const
{
    const auto first = m_open.lower_bound({kind});
    return first != m_open.end() && first->first.kind == kind;
}

namespace {

/// The details are its name, its expected end, and anything if that has passed.
std::pair<Phrase, Phrase> wordsForDisruption(FaultAlarm::Kind kind, const std::vector<std::string>& details)
{
    using enum FaultAlarm::Kind;
    const std::string& name = details.at(0);
    const bool isOverdue = details.size() > 2 && !details[2].empty();
    return {kind == Closed       ? phrase("%1 is closed", name)
            : kind == OutOfOrder ? phrase("%1 is out of order", name)
            : kind == Restricted ? phrase("%1 has a speed restriction", name)
                                 : phrase("%1 has broken down", name),
            isOverdue               ? phrase("plan around it for longer than was announced; its end is not known")
            : details.at(1).empty() ? phrase("plan around it; its end is not known")
                                    : phrase("plan around it; it is expected to last until %1", details.at(1))};
}

} // namespace

std::pair<Phrase, Phrase> FaultAlarms::wordsFor(const FaultAlarm& alarm, const std::vector<std::string>& details) const
{
    using enum FaultAlarm::Kind;
    const std::string name = alarm.part ? labelOf(m_network, *alarm.part) : "";
    const auto putBack = [&] {
        return phrase("see to it, put its head %1 cm before %2, and confirm its place", details.at(0), details.at(1));
    };
    const Phrase reset = phrase("look along the circuit, take off what does not belong there, and reset it");
    switch (alarm.kind) {
    case BusLost:
        return {phrase("the bus does not answer"), phrase("check its cables, gateway and supply")};
    case StationLost:
        return {phrase("the command station does not answer"),
                phrase("check its cables and supply; if trains still run, cut the power")};
    case PowerOff:
        return {phrase("the track has no power"), phrase("check the supply; releasing the trains switches it on")};
    case ShortCircuit:
        return {
            phrase("there is a short circuit"),
            phrase("look for a derailed vehicle or metal on the track; releasing the trains switches the power on")};
    case StopButton:
        return {phrase("an emergency stop has been pressed at the railway"), phrase("find out why")};
    case Runaway:
        return {phrase("%1 has run away, or a detector before it is faulty", name), putBack()};
    case Overdue:
        return {phrase("%1 has stalled, or a detector has missed it", name), putBack()};
    case Unlocated:
        return {phrase("%1 may have run on out of control", name), putBack()};
    case Undetected:
        return {phrase("%1 is not detected where it should stand", name), putBack()};
    case SwitchLate:
        return {phrase("switch %1 does not arrive", name),
                phrase("free its blades, or move it by hand until it is detected")};
    case SwitchLost:
        return {phrase("switch %1 is not detected", name), phrase("check its blades and contacts")};
    case SwitchWrong:
        return {phrase("switch %1 has been moved under a route", name),
                phrase("put it back, by its lever or from the desk")};
    case SignalFailed:
        return {phrase("signal %1 does not clear", name), phrase("repair it, or let the train pass it on order")};
    case LeverConflict:
        return {phrase("signal %1 is clear without a safe route", name),
                phrase("put it back to stop at its lever or panel")};
    case LeverRoute:
        return {phrase("a train waits for the route that a lever has set from %1", name),
                phrase("put the signal back to stop at its lever or panel, or cancel the route")};
    case Unexplained:
        return {phrase("something has been detected in circuit %1 that is no known train", name), reset};
    case Miscount:
        return {phrase("circuit %1 stays occupied without a train", name), reset};
    case Silent:
        return {phrase("detector %1 does not answer", name),
                phrase("check its wiring and its address in the map; if it only reports changes, set detectors_answer "
                       "= false")};
    case Drift:
        return {phrase("%1 runs %2 % off its speed table", name, details.at(0)), phrase("clean it and calibrate it")};
    case StopUnconfirmed:
        return {phrase("the command station has not confirmed an emergency stop, so the power has been cut"),
                phrase("check the station; releasing the trains switches the power on")};
    case BusErrors:
        return {details.empty() ? phrase("the CAN interface reports errors")
                                : phrase("the CAN interface has left the bus after too many errors"),
                phrase("check the bit rate, the cables and the two terminating resistors")};
    case Handheld:
        return {phrase("a handheld or another program has taken %1", name), putBack()};
    case Misplaced:
        return {phrase("%1 reports from circuit %2, where it should not be", name, details.at(2)), putBack()};
    case TrackUnknown:
        return {phrase("the detectors cannot be asked, so the track counts as occupied"),
                phrase("see that each train stands where the desk shows it and that all other track is vacant, and "
                       "confirm that")};
    case Closed:
    case OutOfOrder:
    case Restricted:
    case BrokenDown:
        return wordsForDisruption(alarm.kind, details);
    case AllStopped:
        break;
    }
    return {phrase("all trains have been stopped"), phrase("see to the other alarms, and then release the trains")};
}

} // namespace raillab
