#pragma once

#include "gtfs/feed.h"

namespace raillab {

/// The part of a published trip that lies on the layout, before its way is known.
struct PublishedRun {
    /// The stop before or after that part.
    struct Beyond {
        std::optional<Location> location;
        LabTime time;
    };

    const FeedTrip* trip;
    TrainClass trainClass;
    std::vector<Call> calls; ///< Each has both times, and the platform that the feed gives as its track.
    std::optional<Beyond> before;
    std::optional<Beyond> after;
};

/// In the order of their first times. A trip that leaves the layout and comes back gives two.
[[nodiscard]] std::vector<PublishedRun> publishedRunsOf(const Feed& feed, const Infrastructure& infrastructure,
                                                        Diagnostics& diagnostics);

/// The runs' timetable with ways, platforms and passing times, and the vehicles that work it.
struct FittedFeed {
    Timetable timetable;
    Fleet fleet;
};
[[nodiscard]] FittedFeed fitFeed(const Feed& feed, const Layout& layout,
                                 const std::function<void(double share)>& progress, Diagnostics& diagnostics);

} // namespace raillab
