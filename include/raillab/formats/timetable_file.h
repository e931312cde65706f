#pragma once

#include "raillab/formats/rolling_stock.h"
#include "raillab/model/settings.h"
#include "raillab/model/trip.h"

namespace raillab {

/// A call as a file has it: its station is a mere name.
struct ListedCall {
    std::string station;
    std::optional<Duration> minimumDwell;
    Call call;
    std::string way;         ///< A station path, a route or a track.
    bool isUntimed = false;  ///< An export may give a pass no time.
    bool isStop = false;     ///< An export says so, whatever its times.
    std::string stationName; ///< Tried if the infrastructure has another code.
    std::string otherWay;    ///< Tried if it does not know the way.
};

struct ListedRun {
    std::string number;
    std::string vehicle; ///< Empty if the number tells it.
    std::vector<ListedCall> calls;
    bool isFaulty = false; ///< What is wrong with it has been reported.
    std::optional<Formation> formation;
};

struct ListedTimetable {
    std::string file;
    std::vector<ListedRun> runs;
    /// From a planning tool: it may cover more than the layout, and name tracks otherwise.
    bool isExport = false;
    RollingStock stock;
};

/// Reads CSV, XML-KSS or railML 2, whichever the source is, and checks all that needs no layout. Where trains have days
/// of operation, it takes those of `day`, or else of the first day with the most.
[[nodiscard]] ListedTimetable readTimetable(const Source& source, Diagnostics& diagnostics,
                                            std::optional<std::chrono::sys_days> day = std::nullopt);

/// Cuts an export's runs down to the layout.
void trimToLayout(ListedTimetable& listed, const Infrastructure& infrastructure, Diagnostics& diagnostics);

/// Equal times mean a pass, but with a minimum dwell they mean a stop. Its departure is put off by a millisecond.
void stopWhereDwellIsGiven(ListedTimetable& listed, const Infrastructure& infrastructure, Diagnostics& diagnostics);

/// Adds a vehicle for each run that has a formation and no vehicle; with an empty fleet, for every run.
void addVehicles(ListedTimetable& listed, const RollingStock& stock, Fleet& fleet, Diagnostics& diagnostics);

/// Looks up stations, tracks and vehicles, as far as there are any. Faulty runs are left out. An untimed call
/// has neither time: see timeUntimedCalls().
[[nodiscard]] Timetable resolveTimetable(const ListedTimetable& listed, const Infrastructure& infrastructure,
                                         const Fleet& fleet, MinimumDwells dwells, Diagnostics& diagnostics);

[[nodiscard]] std::string writeTimetable(const Timetable& timetable, const Network& network);

/// As railML 2. `driven` gives a run's actual times, if there are any.
[[nodiscard]] std::string writeRailml(const Timetable& timetable, const Network& network,
                                      const std::function<std::span<const CallResult>(RunId)>& driven = {});

} // namespace raillab
