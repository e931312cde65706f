#include "raillab/dispatch/impossible_times.h"

#include "raillab/model/delays.h"

namespace raillab {

std::vector<ImpossibleTime> impossibleTimesOf(const WorkingPlan& plan)
{
    using enum ImpossibleTime::Kind;
    std::vector<ImpossibleTime> found;
    for (const VehicleId vehicle : plan.itineraries().ids()) {
        const auto& trips = plan.itineraries()[vehicle].trips;
        std::optional<LabTime> last; // The vehicle's latest planned time,
        Seconds needed;              // and the least that it has taken since.
        for (std::size_t index = 0; index < trips.size(); ++index) {
            const Trip& trip = trips[index];
            const auto calls = plan.callsOf(trip);
            const auto require = [&](ImpossibleTime::Kind kind, std::size_t call, LabTime time) {
                if (last && needed - toSeconds(time - *last) >= seconds(1)) {
                    found.push_back({kind, *trip.run, call, toSeconds(time - *last), needed});
                }
                last = time;
                needed = {};
            };
            if (!calls.empty() && !calls.front().arrival) {
                needed += toSeconds(calls.front().minimumDwell);
                require(Turnaround, 0, calls.front().lastTime());
            }
            Seconds soonest;
            for (std::size_t waypoint = 0; waypoint < trip.waypoints.size(); ++waypoint) {
                const Seconds next = plan.courseOf(vehicle, index).waypoints[waypoint].soonest;
                needed += next - std::exchange(soonest, next);
                const auto call = trip.waypoints[waypoint].call;
                if (call) {
                    require(*call == 0 ? Turnaround : Running, *call, calls[*call].firstTime());
                }
                if (call && canBeDelayed(calls[*call])) {
                    needed = toSeconds(calls[*call].minimumDwell);
                    require(Dwell, *call, calls[*call].lastTime());
                }
            }
        }
    }
    return found;
}

} // namespace raillab
