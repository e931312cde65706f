#include "raillab/planning/fine_tuning.h"

#include "raillab/advice/trajectory.h"
#include "raillab/dynamics/energy.h"
#include "raillab/planning/gaps.h"
#include "raillab/planning/macro_plan.h"

namespace raillab {
namespace {

using Criteria = TuningCorridor::Criteria;

/// No section gets an allowance of more slots than it has now and these.
constexpr int mostExtraAllowance = 12;

void addShare(Criteria& sum, const Criteria& each, double share)
{
    sum = {sum.energy + each.energy * share, sum.finalDelay + each.finalDelay * share,
           sum.delayOnTheWay + each.delayOnTheWay * share, sum.unpunctual + each.unpunctual * share,
           std::max(sum.longestOnTheWay, each.longestOnTheWay)};
}

/// The backward recursion. The source's own refers to the next departure where it means the arrival.
class TuningRecursion {
public:
    explicit TuningRecursion(const TuningCorridor& corridor) : m_corridor(corridor), m_best(corridor.sections.size()) {}

    Criteria leaving(std::size_t index, int time, std::size_t allowance)
    {
        const TuningCorridor::Section& section = m_corridor.sections[index];
        const int arrival = time + section.fastest + static_cast<int>(allowance);
        const double late = std::max(arrival - section.arrival, 0) * toSeconds(slotLength).seconds();
        if (index + 1 == m_corridor.sections.size()) {
            return {section.energy[allowance], late, 0,
                    seconds(late) > toSeconds(m_corridor.limits.punctual) ? 1.0 : 0.0};
        }
        Criteria criteria{section.energy[allowance], 0, late, 0, late};
        for (const auto& [dwell, probability] : m_corridor.dwells) {
            addShare(criteria, best(index + 1, std::max(arrival + dwell, section.departure)), probability);
        }
        return criteria;
    }

    Criteria best(std::size_t index, int time)
    {
        if (!m_best[index].contains(time)) {
            Criteria best = leaving(index, time, 0);
            for (std::size_t allowance = 1; allowance < m_corridor.sections[index].energy.size(); ++allowance) {
                const Criteria each = leaving(index, time, allowance);
                best = m_corridor.prefers(each, best) ? each : best;
            }
            m_best[index][time] = best;
        }
        return m_best[index][time];
    }

private:
    const TuningCorridor& m_corridor;
    std::vector<std::map<int, Criteria>> m_best; ///< By section and departure.
};

int slotsOf(Duration time)
{
    return static_cast<int>(time / slotLength);
}

/// The minimum, and an exponential spread in whole slots.
std::vector<std::pair<int, double>> dwellsOf(Duration minimum, Duration spread)
{
    const double goesOn = toSeconds(spread) / toSeconds(spread + slotLength);
    std::vector<std::pair<int, double>> dwells;
    double left = 1;
    for (; left * goesOn > 0.01; left *= goesOn) {
        dwells.emplace_back(slotsOf(minimum) + std::ssize(dwells), left * (1 - goesOn));
    }
    dwells.emplace_back(slotsOf(minimum) + std::ssize(dwells), left);
    return dwells;
}

TuningCorridor corridorOf(const RoutedTimetable& prospect, RunId id, std::span<const std::size_t> stops,
                          const LineRequests& wishes)
{
    const Run& run = prospect.timetable().runs[id];
    const Vehicle& vehicle = prospect.scenario().network->fleet[run.vehicle];
    const Trip& trip = prospect.plan().itineraries()[run.vehicle].trips[prospect.plan().tripOf(id)];
    const Course& course = prospect.plan().courseOf(run.vehicle, prospect.plan().tripOf(id));
    const LabTime start = run.calls[stops.front()].lastTime();
    TuningCorridor corridor{
        {}, dwellsOf(run.calls[stops[1]].minimumDwell, wishes.dwellSpread), wishes.tuning, wishes.tuningLimits};
    for (std::size_t index = 1; index < stops.size(); ++index) {
        const Call& call = run.calls[stops[index]];
        const Course::Mark& mark = course.waypoints[waypointOf(trip, stops[index])];
        const auto fastest =
            static_cast<int>(slotsIn(toDuration(mark.soonest - prospect.soonestTo(id, stops[index - 1]))));
        auto& section = corridor.sections.emplace_back(
            TuningCorridor::Section{fastest, {}, slotsOf(call.firstTime() - start), slotsOf(call.lastTime() - start)});
        const int planned = slotsOf(call.firstTime() - run.calls[stops[index - 1]].lastTime());
        for (int slotCount = fastest; slotCount <= std::max(planned, fastest) + mostExtraAllowance; ++slotCount) {
            const TimedRun way{vehicle,
                               course.hops[mark.hop],
                               {placeOfCall(trip, course, run.calls, stops[index - 1])},
                               mark.at,
                               toSeconds(slotLength * slotCount)};
            section.energy.push_back(
                energyOver(vehicle, trajectoryThrough(Strategy::Cruising, way).curve, way.hop.slopes).net().kwh());
        }
    }
    return corridor;
}

/// Moves one stop after another by a slot for as long as that pays. Returns by how many slots each section's end has
/// moved.
std::vector<int> bestShifts(TuningCorridor corridor, std::span<const std::pair<int, int>> limits, Criteria& best)
{
    std::vector<int> shifts(corridor.sections.size());
    const auto isPossible = [&] {
        int left = 0;
        return std::ranges::all_of(corridor.sections, [&](const auto& each) {
            return each.arrival - std::exchange(left, each.departure) >= each.fastest;
        });
    };
    for (bool hasMoved = true; std::exchange(hasMoved, false);) {
        for (std::size_t index = 0; index < limits.size(); ++index) {
            for (const int by : {-1, 1}) {
                const TuningCorridor::Section before = corridor.sections[index];
                corridor.sections[index].arrival += by;
                corridor.sections[index].departure += by;
                const bool fits = shifts[index] + by >= limits[index].first &&
                                  shifts[index] + by <= limits[index].second && isPossible();
                const Criteria criteria = fits ? TuningRecursion(corridor).best(0, 0) : best;
                if (corridor.prefers(criteria, best)) {
                    best = criteria;
                    shifts[index] += by;
                    hasMoved = true;
                } else {
                    corridor.sections[index] = before;
                }
            }
        }
    }
    return shifts;
}

void shiftStops(RoutedTimetable& prospect, RunId id, std::span<const std::size_t> stops, std::span<const int> shifts)
{
    for (std::size_t index = 1; index < stops.size(); ++index) {
        const Call& call = prospect.timetable().runs[id].calls[stops[index]];
        if (const Duration by = slotLength * shifts[index - 1]; by != Duration()) {
            prospect.setTimes(id, stops[index], *call.arrival + by, *call.departure + by);
        }
        timePasses(prospect, id, stops[index - 1], stops[index]);
    }
    prospect.redraw();
}

void tuneBetween(RoutedTimetable& prospect, RunId id, std::span<const std::size_t> stops, const LineRequests& wishes,
                 TuningResult& result)
{
    const Run& run = prospect.timetable().runs[id];
    const std::vector<Gap> gaps = gapsOf(prospect.forecast().stairways);
    std::vector<std::pair<int, int>> limits;
    for (std::size_t index = 1; index + 1 < stops.size(); ++index) {
        const auto [earlier, later] = bandwidthOf(prospect.forecast().stairways, gaps, run.vehicle,
                                                  toSeconds(run.calls[stops[index - 1]].lastTime()),
                                                  toSeconds(run.calls[stops[index + 1]].firstTime()));
        const auto room = [&](Seconds gap) {
            return slotsOf(toDuration(std::clamp(gap - toSeconds(wishes.buffer), Seconds(), seconds(3600))));
        };
        limits.emplace_back(-room(earlier), room(later));
    }
    const TuningCorridor corridor = corridorOf(prospect, id, stops, wishes);
    const Criteria before = TuningRecursion(corridor).best(0, 0);
    Criteria after = before;
    std::vector<int> shifts = bestShifts(corridor, limits, after);
    auto moved = static_cast<int>(std::ssize(shifts) - std::ranges::count(shifts, 0));
    if (moved > 0) {
        const std::size_t clashes = clashesOf(prospect.forecast().stairways).size();
        shiftStops(prospect, id, stops, shifts);
        if (clashesOf(prospect.forecast().stairways).size() > clashes) {
            std::ranges::transform(shifts, shifts.begin(), std::negate());
            shiftStops(prospect, id, stops, shifts);
            std::tie(after, moved) = std::pair(before, 0);
        }
    }
    result.stopsMoved += moved;
    addShare(result.before, before, 1);
    addShare(result.after, after, 1);
}

} // namespace

bool TuningCorridor::prefers(const Criteria& one, const Criteria& other) const
{
    constexpr double rounding = 1e-3;
    const auto excessOf = [this](const Criteria& each) {
        return std::pair(std::max(std::ceil((each.unpunctual + limits.punctualShare - 1) / rounding - rounding), 0.0),
                         std::max(each.longestOnTheWay - toSeconds(limits.delayOnTheWay).seconds(), 0.0));
    };
    return std::pair(excessOf(one), one.costBy(weights) + rounding) < std::pair(excessOf(other), other.costBy(weights));
}

std::vector<Criteria> TuningCorridor::criteriaByAllowance() const
{
    TuningRecursion recursion(*this);
    std::vector<Criteria> all;
    while (all.size() < sections.front().energy.size()) {
        all.push_back(recursion.leaving(0, 0, all.size()));
    }
    return all;
}

void fineTune(RoutedTimetable& prospect, RunId run, const std::set<std::size_t>& mainCalls, const LineRequests& wishes,
              TuningResult& sums)
{
    const std::vector<Call> calls = prospect.timetable().runs[run].calls;
    std::vector<std::size_t> all;
    for (std::size_t call = 0; call < calls.size(); ++call) {
        if (calls[call].stops()) {
            all.push_back(call);
        }
    }
    for (std::size_t first = 0, last = 1; last < all.size(); ++last) {
        if (last + 1 == all.size() || mainCalls.contains(all[last])) {
            if (last > first + 1) {
                tuneBetween(prospect, run, std::span(all).subspan(first, last - first + 1), wishes, sums);
            }
            first = last;
        }
    }
}

} // namespace raillab
