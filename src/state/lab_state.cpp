#include "raillab/state/lab_state.h"

#include <algorithm>

namespace raillab {

LabState::LabState(const Network& network)
    : circuits(network.infrastructure.circuits().size()), switches(network.infrastructure.elements().size()),
      trackSignals(switches.size()), stations(network.infrastructure.stations().size()), trains(network.fleet.size()),
      routeLists(trains.size()), cabs(trains.size())
{
}

std::vector<VehicleId> LabState::vehicles() const
{
    std::vector<VehicleId> placed;
    std::ranges::copy_if(routeLists.ids(), std::back_inserter(placed),
                         [this](VehicleId id) { return !routeLists[id].empty(); });
    return placed;
}

Notice noticeOf(const published::OpenAlarm& alarm, bool isOpen, LabTime time)
{
    using enum Notice::Severity;
    return isOpen ? Notice{time, alarm.isUrgent() ? Danger : Warning, {alarm.what, alarm.remedy}}
                  : Notice{time, Information, {phrase("over"), alarm.what}};
}

Notice emergencyStopNotice(const std::string& train, const Phrase& cause, LabTime time)
{
    return {time, Notice::Severity::Danger, {phrase("emergency stop of %1", train), cause}};
}

std::optional<Notice> haltNotice(const Infrastructure& infrastructure, const published::Train& train, ElementId signal,
                                 const std::optional<Phrase>& cause, LabTime time)
{
    if (train.isInEmergency || train.throttle == Speed() || train.isShunting || infrastructure.isInYard(signal) ||
        (cause && std::string_view(cause->pattern) == phrase("the run is paused").pattern)) {
        return std::nullopt;
    }
    Notice notice{
        time,
        Notice::Severity::Warning,
        {infrastructure[signal].is<TrackEnd>()
             ? phrase("%1 has stopped at the end of %2", train.number, infrastructure.destinationLabel(signal))
             : phrase("%1 has stopped before %2", train.number, infrastructure.label(signal))}};
    if (cause) {
        notice.parts.push_back(*cause);
    }
    return notice;
}

} // namespace raillab
