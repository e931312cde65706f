#include "railjson/scheduled_calls.h"
#include "raillab/model/survey.h"
#include "railml/operating_days.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

namespace raillab {
namespace railjson {
namespace {

/// In OSRD a train appears at its start and vanishes at its end. A vehicle has to come from somewhere and go
/// somewhere, or it would block the track for the next.
Layout withOpenedBumpers(Layout layout, const Place& place, Diagnostics& diagnostics)
{
    if (std::ranges::any_of(layout.stations, &Station::fiddleYard)) {
        return layout;
    }
    std::size_t opened = 0;
    for (Element& element : layout.elements) {
        if (element.is<TrackEnd>() && element.as<TrackEnd>()->kind == TrackEnd::Kind::Bumper) {
            element.kind = TrackEnd{TrackEnd::Kind::OpenBorder};
            element.isInvented = true;
            ++opened;
        }
    }
    if (opened > 0) {
        diagnostics.note(place, fmt::format("buffer stops taken for open borders, so that vehicles can come empty to "
                                            "their runs and leave after them: {}",
                                            opened));
        settleNames(layout, diagnostics);
    }
    return layout;
}

/// The one of that name, or else the one with the longest name to which it only adds a suffix such as `_v2`.
const Vehicle* vehicleNamed(const std::string& name, const Fleet& fleet)
{
    const Vehicle* best = nullptr;
    for (const Vehicle& each : fleet) {
        const bool fits =
            name.starts_with(each.name) && std::isalnum(static_cast<unsigned char>(name[each.name.size()])) == 0;
        best = fits && (best == nullptr || each.name.size() > best->name.size()) ? &each : best;
    }
    return best;
}

Vehicle modelFor(const TrainSchedule& schedule, const Fleet& fleet, const Place& place, Diagnostics& diagnostics)
{
    const std::string& name = schedule.rollingStock;
    if (const Vehicle* vehicle = vehicleNamed(name, fleet)) {
        if (vehicle->name != name) {
            diagnostics.note(place, fmt::format("the rolling stock {} is taken to be {}", name, vehicle->name));
        }
        return *vehicle;
    }
    return RollingStock().vehicleOf(
        {.name = fmt::format("the rolling stock {}, which no file describes,", name),
         .place = place,
         .trainClass = schedule.trainClass ? schedule.trainClass : classNamed(schedule.name)},
        diagnostics);
}

/// All are shown in the time zone of the earliest. Returns the midnight from which the lab's time counts.
/// Schedules that begin within 24 hours are one day's, even across midnight.
std::chrono::sys_time<Duration> keepOneDay(std::vector<TrainSchedule>& schedules, std::optional<Day> wanted,
                                           const Place& place, Diagnostics& diagnostics)
{
    const auto [earliest, latest] = std::ranges::minmax(schedules, {}, &TrainSchedule::start);
    const Duration zone = earliest.timeZone;
    const auto dayOf = [&](const TrainSchedule& each) {
        return std::chrono::floor<std::chrono::days>(each.start + zone);
    };
    if (!wanted && latest.start - earliest.start < 24h) {
        return dayOf(earliest) - zone;
    }
    std::vector<OperatingPeriods> days;
    days.reserve(schedules.size());
    for (const TrainSchedule& each : schedules) {
        days.push_back({std::make_shared<OperatingPeriod>(OperatingPeriod{dayOf(each), dayOf(each)})});
    }
    const std::vector<bool> isRunning = runningOn(wanted, days, place, diagnostics);
    std::vector<TrainSchedule> kept;
    for (std::size_t i = 0; i < schedules.size(); ++i) {
        if (isRunning[i]) {
            kept.push_back(std::move(schedules[i]));
        }
    }
    schedules = std::move(kept);
    return dayOf(schedules.empty() ? earliest : schedules.front()) - zone;
}

} // namespace
} // namespace railjson

ScheduledRuns runsOfSchedules(const Source& schedules, const Source& infrastructure, const Network& network,
                              std::optional<Day> day, Diagnostics& diagnostics)
{
    using namespace railjson;
    const Place place = schedules.at(0);
    auto trains = readTrainSchedules(schedules, diagnostics);
    const Layout& layout = network.infrastructure.layout();
    const auto opened = std::make_shared<Network>(
        trains.empty() ? layout : withOpenedBumpers(layout, place, diagnostics), network.rules);
    opened->fleet = network.fleet;
    Timetable timetable{schedules.name};
    if (trains.empty()) {
        return {opened, timetable};
    }
    const auto midnight = keepOneDay(trains, day, place, diagnostics);
    const RailJsonPlaces places = readRailJsonPlaces(infrastructure);
    std::map<std::string, Vehicle> models;
    std::uint32_t address = network.fleet.empty() ? 0 : std::ranges::max(network.fleet, {}, &Vehicle::address).address;
    for (const TrainSchedule& train : trains) {
        auto calls = callsOf(train, places, opened->infrastructure, place, diagnostics);
        if (calls.empty()) {
            continue;
        }
        if (!models.contains(train.rollingStock)) {
            models[train.rollingStock] = modelFor(train, network.fleet, place, diagnostics);
        }
        Run run{train.name};
        const auto own = std::ranges::find(network.fleet, train.name, &Vehicle::name);
        run.vehicle = VehicleId(static_cast<std::size_t>(own - network.fleet.begin()));
        if (own == network.fleet.end()) {
            Vehicle vehicle = models[train.rollingStock];
            vehicle.name = train.name;
            vehicle.address = ++address;
            vehicle.initialSignal.reset();
            run.vehicle = opened->fleet.add(std::move(vehicle));
        }
        timeRun(run, std::move(calls), LabTime(train.start - midnight), *opened, place, diagnostics);
        timetable.runs.add(std::move(run));
    }
    return {opened, std::move(timetable)};
}

} // namespace raillab
