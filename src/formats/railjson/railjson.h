#pragma once

#include "raillab/formats/file_check.h"
#include "raillab/formats/rolling_stock.h"
#include "raillab/model/trip.h"

namespace raillab {

/// Infrastructure, rolling stock or train schedules, by keys that only they have. So a damaged file is known too.
[[nodiscard]] std::optional<FileKind> railJsonKindOf(const Source& source);

/// One train, or a list of them.
void readRailJsonStock(const Source& source, RollingStock& stock, Diagnostics& diagnostics);

/// What schedules need to know of the infrastructure's file, to find their places in its layout.
struct RailJsonPlaces {
    struct OperationalPoint {
        std::string id;
        std::string uic;
        std::string trigram;
        std::string secondaryCode;
        std::string station; ///< Its code in the layout.
    };

    struct Track {
        std::map<Length, std::string> stations;  ///< Their codes, by where they lie.
        std::map<Length, std::uint32_t> signals; ///< Their addresses.
    };

    std::vector<OperationalPoint> points;
    std::map<std::string, Track> tracks;
};

/// Empty if the source is not RailJSON. It reports nothing, since reading the layout has done that.
[[nodiscard]] RailJsonPlaces readRailJsonPlaces(const Source& infrastructure);

/// A train as OSRD plans it: a start, the places to pass, and margins on the fastest run.
struct TrainSchedule {
    struct Margin {
        double share = 0;
        Quantity<0, -1, 1> perLength;
    };

    struct PathItem {
        std::string label; ///< For messages.
        /// What the item gives of it, without a station. All is empty if the item is an offset on a track.
        RailJsonPlaces::OperationalPoint point;
        std::string track;
        std::string trackName;
        std::optional<Length> offset;
        std::optional<Duration> arrival; ///< Since the start.
        std::optional<Duration> stop;
        Margin margin; ///< On the way here.
    };

    std::string name;
    std::string rollingStock;
    std::optional<TrainClass> trainClass;
    std::chrono::sys_time<Duration> start;
    Duration timeZone{}; ///< Ahead of UTC.
    std::vector<PathItem> path;
};

/// A paced train gives a schedule for each time it runs. After an error there are none.
[[nodiscard]] std::vector<TrainSchedule> readTrainSchedules(const Source& source, Diagnostics& diagnostics);

struct ScheduledRuns {
    /// With a vehicle for each run, and with ends of track at which the vehicles can come and go.
    std::shared_ptr<const Network> network;
    Timetable timetable;
};

/// Turns a file of train schedules into runs on the network, which `infrastructure` describes.
[[nodiscard]] ScheduledRuns runsOfSchedules(const Source& schedules, const Source& infrastructure,
                                            const Network& network, std::optional<std::chrono::sys_days> day,
                                            Diagnostics& diagnostics);

} // namespace raillab
