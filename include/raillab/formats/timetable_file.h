#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/settings.h"

namespace raillab {

/// A call as a file has it: its station is a mere name.
struct ListedCall {
    std::string station;
    std::optional<Duration> minimumDwell;
    Call call;
};

struct ListedRun {
    std::string number;
    std::string vehicle; ///< Empty if the number tells it.
    std::vector<ListedCall> calls;
    bool isFaulty = false; ///< What is wrong with it has been reported.
};

struct ListedTimetable {
    std::string file;
    std::vector<ListedRun> runs;
};

/// Reads CSV or railML, whichever the source is, and checks all that needs no layout.
[[nodiscard]] ListedTimetable readTimetable(const Source& source, Faults& faults);

/// Looks up stations, tracks and vehicles, as far as there are any. Faulty runs are left out.
[[nodiscard]] Timetable resolveTimetable(const ListedTimetable& listed, const Infrastructure& infrastructure,
                                         const Fleet& fleet, MinimumDwells dwells, Faults& faults);

} // namespace raillab
