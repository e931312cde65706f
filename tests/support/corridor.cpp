#include "support/corridor.h"

namespace raillab {

Scenario corridorWith(Duration headway, const std::vector<std::string>& settings)
{
    Scenario scenario = bundled("corridor/on-time", {.settings = settings});
    Timetable three;
    for (const char* train : {"RB 1/1", "IC 1/1", "IC 4/1"}) {
        three.runs.add(scenario.timetable.runs[scenario.timetable.find(train).value()]);
    }
    for (Call& call : three.runs[RunId(1)].calls) {
        call.arrival = *call.arrival + headway - 7min;
        call.departure = *call.departure + headway - 7min;
    }
    scenario.timetable = three;
    scenario.delays = noDelays(three);
    return scenario;
}

} // namespace raillab
