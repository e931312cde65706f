#include "raillab/dispatch/signal_conflict.h"

#include "forecast/waits.h"

namespace raillab {
namespace {

/// Follows the track back from a meeting, for as long as both trains come over it.
Meeting startOfCommonWay(const Stairway& own, const Stairway& other, Meeting meeting)
{
    const auto before = [](const Stairway& stairway, std::size_t index) {
        while (index > 0 && stairway[index - 1].isOverlap) {
            --index;
        }
        return index > 0 ? std::optional(index - 1) : std::nullopt;
    };
    while (true) {
        const auto mine = before(own, meeting.own);
        const auto theirs = before(other, meeting.other);
        if (!mine || !theirs || own[*mine].circuit != other[*theirs].circuit) {
            return meeting;
        }
        meeting = {*mine, *theirs};
    }
}

} // namespace

std::vector<SignalConflict> signalConflictsOf(const Forecast& forecast)
{
    std::vector<SignalConflict> conflicts;
    const std::vector<Clash> clashes =
        forecast.conflicts.empty() ? std::vector<Clash>() : clashesOf(forecast.stairways);
    for (const Conflict& conflict : forecast.conflicts) {
        const VehicleId one = conflict.first.vehicle;
        const VehicleId other = conflict.second.vehicle;
        const auto clash = std::ranges::find_if(clashes, [&](const Clash& each) {
            const BlockingTime& time = forecast.timeOf(each.second);
            return each.first.vehicle == one && each.second.vehicle == other && time.circuit == conflict.circuit &&
                   toLabTime(time.begin) == conflict.begin;
        });
        if (clash == clashes.end() || forecast.vehicles[one].passages.empty() ||
            forecast.vehicles[other].passages.empty()) {
            continue;
        }
        const Stairway& first = forecast.stairways[one];
        const Stairway& second = forecast.stairways[other];
        const auto orderAt = [&](Meeting meeting) {
            return TrainOrder{forecast.passageOf({one, meeting.own}), forecast.passageOf({other, meeting.other})};
        };
        const Meeting meeting{clash->first.index, clash->second.index};
        const Meeting waits{startOfSingleTrack(first, second, meeting).own,
                            startOfSingleTrack(second, first, {meeting.other, meeting.own}).own};
        const bool isOpposing = waits.own != meeting.own || waits.other != meeting.other;
        conflicts.push_back({conflict, orderAt(waits),
                             orderAt(isOpposing ? waits : startOfCommonWay(first, second, meeting)), isOpposing});
    }
    return conflicts;
}

} // namespace raillab
