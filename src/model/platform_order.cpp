#include "raillab/model/platform_order.h"

#include <algorithm>
#include <map>

namespace raillab {

std::vector<PlatformOrder> platformOrdersOf(const Timetable& timetable,
                                            const std::function<std::span<const CallResult>(RunId)>& tracksOf)
{
    std::map<std::tuple<StationId, std::string, StationId>, PlatformOrder> platforms;
    for (const RunId run : timetable.runs.ids()) {
        const std::vector<Call>& calls = timetable.runs[run].calls;
        const std::span<const CallResult> tracks = tracksOf(run);
        for (std::size_t call = 0; call + 1 < tracks.size(); ++call) {
            if (calls[call].stops()) {
                platforms[{calls[call].station, tracks[call].track, calls[call + 1].station}].emplace_back(run, call);
            }
        }
    }
    std::vector<PlatformOrder> orders;
    for (auto& [platform, order] : platforms) {
        std::ranges::stable_sort(
            order, {}, [&](const auto& each) { return timetable.runs[each.first].calls[each.second].lastTime(); });
        orders.push_back(std::move(order));
    }
    return orders;
}

} // namespace raillab
