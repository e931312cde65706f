#pragma once

#include "osm/map_import.h"
#include "railml/operating_days.h"

namespace raillab {

struct FeedCall {
    std::size_t stop = 0; ///< Among the feed's.
    std::string platform;
    LabTime arrival;
    LabTime departure;
    bool isPass = false; ///< Nobody may board or alight.
};

struct FeedTrip {
    std::string number;
    std::optional<TrainClass> trainClass;
    std::string route;
    std::string block; ///< The trips of one block are worked by one vehicle.
    Place place;
    std::vector<FeedCall> calls; ///< At least two, and their times never fall.
};

/// The trains of one day of a GTFS feed.
struct Feed {
    std::string file;
    std::vector<TimetableStop> stops; ///< That they call at. A platform counts as its parent station.
    std::vector<FeedTrip> trips;
};

/// Without a day, it takes the first with the most trains. Nothing after an error.
[[nodiscard]] std::optional<Feed> readFeed(const std::filesystem::path& path, std::optional<Day> day, bool takesTrams,
                                           const std::function<void(double share)>& progress, Diagnostics& diagnostics);

} // namespace raillab
