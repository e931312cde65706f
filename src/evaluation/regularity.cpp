#include "raillab/evaluation/regularity.h"

#include "raillab/model/platform_order.h"

namespace raillab {

Regularity regularityOf(const Results& results)
{
    const Timetable& timetable = results.scenario().timetable;
    Regularity regularity;
    double squares = 0;
    double headways = 0;
    for (const auto& departures :
         platformOrdersOf(timetable, [&](RunId run) { return std::span(results[run].calls); })) {
        std::optional<Seconds> before;
        for (const auto& [run, call] : departures) {
            if (const auto left = results[run].calls[call].departure) {
                const Seconds delay = toSeconds(*left - timetable.runs[run].calls[call].lastTime());
                ++regularity.departures;
                regularity.meanDelay += delay;
                regularity.largestDelay = std::max(regularity.largestDelay, delay);
                squares += std::pow((delay - before.value_or(delay)).seconds(), 2);
                headways += before ? 1 : 0;
                before = delay;
            }
        }
    }
    regularity.meanDelay = regularity.meanDelay / std::max(static_cast<double>(regularity.departures), 1.0);
    regularity.headwayDeviation = seconds(std::sqrt(squares / std::max(headways, 1.0)));
    return regularity;
}

} // namespace raillab
