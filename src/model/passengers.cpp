#include "raillab/model/passengers.h"

#include <algorithm>
#include <map>

namespace raillab {

std::vector<Ride> plannedRides(const Timetable& timetable, const Fleet& fleet)
{
    std::vector<Ride> rides;
    for (const RunId id : timetable.runs.ids()) {
        const Run& run = timetable.runs[id];
        const Call* last = nullptr;
        for (std::size_t index = 0; index < run.calls.size() && fleet[run.vehicle].traffic() == Traffic::Passenger;
             ++index) {
            if (const Call& call = run.calls[index]; call.stops()) {
                if (last != nullptr) {
                    rides.push_back(
                        {last->station, call.station, last->lastTime(), call.firstTime(), id.index(), index});
                }
                last = &call;
            }
        }
    }
    std::ranges::stable_sort(rides, {}, &Ride::departure);
    return rides;
}

std::vector<Ride> quickestJourney(std::span<const Ride> rides, const PassengerGroup& group, Duration transfer)
{
    std::map<StationId, const Ride*> arrivals;
    std::map<std::size_t, StationId> boardedAt;
    for (const Ride& ride : rides) {
        const auto here = arrivals.find(ride.from);
        if (ride.from == group.origin ? ride.departure >= group.time
                                      : here != arrivals.end() && ride.departure >= here->second->arrival + transfer) {
            boardedAt.try_emplace(ride.train, ride.from);
        }
        if (boardedAt.contains(ride.train) && ride.to != group.origin) {
            const Ride*& best = arrivals.try_emplace(ride.to, &ride).first->second;
            best = ride.arrival < best->arrival ? &ride : best;
        }
    }
    std::vector<Ride> journey;
    for (auto leg = arrivals.find(group.destination); leg != arrivals.end() && journey.size() < arrivals.size();
         leg = arrivals.find(boardedAt.at(leg->second->train))) {
        journey.insert(journey.begin(), *leg->second);
    }
    return journey;
}

} // namespace raillab
