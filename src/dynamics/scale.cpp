#include "raillab/dynamics/scale.h"

namespace raillab {

Seconds steadyTime(const SpeedProfile& profile, Length from, Length to)
{
    Seconds time;
    for (const SpeedLimit& limit : std::views::reverse(holding(std::span(profile.limits), from, to))) {
        const Length begin = &limit == profile.limits.data() ? from : std::max(from, limit.from);
        time += limit.speed > Speed() ? (to - begin) / limit.speed : Seconds();
        to = begin;
    }
    return time;
}

} // namespace raillab
