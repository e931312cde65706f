#include "gtfs/feed_runs.h"

#include "gtfs/stop_matching.h"
#include "raillab/core/text.h"

#include <fmt/format.h>

namespace raillab {
namespace {

constexpr Duration shortestDwell = 30s;

/// Where neither its name nor its type tells: by how far apart its stops are.
TrainClass classByStops(const Feed& feed, const FeedTrip& trip)
{
    Length way;
    for (std::size_t i = 1; i < trip.calls.size(); ++i) {
        const auto from = feed.stops[trip.calls[i - 1].stop].location;
        const auto to = feed.stops[trip.calls[i].stop].location;
        way += from && to ? distanceBetween(*from, *to) : Length();
    }
    const Length spacing = way / static_cast<double>(trip.calls.size() - 1);
    return spacing > 25000_m  ? TrainClass::LongDistance
           : spacing > 8000_m ? TrainClass::RegionalExpress
                              : TrainClass::Local;
}

class RunCutter {
public:
    RunCutter(const Feed& feed, const Infrastructure& infrastructure)
        : m_feed(feed), m_matches(matchStops(feed.stops, infrastructure))
    {
    }

    void add(const FeedTrip& trip)
    {
        const auto& calls = trip.calls;
        const auto isOnLayout = [&](const FeedCall& call) { return m_matches[call.stop].has_value(); };
        for (auto first = std::ranges::find_if(calls, isOnLayout); first != calls.end();) {
            PublishedRun& run =
                m_runs.emplace_back(PublishedRun{&trip, trip.trainClass.value_or(classByStops(m_feed, trip))});
            if (first != calls.begin()) {
                run.before = {m_feed.stops[std::prev(first)->stop].location, std::prev(first)->departure};
            }
            for (; first != calls.end() && isOnLayout(*first); ++first) {
                addCall(run, *first, first != calls.begin() && first + 1 != calls.end());
            }
            if (first != calls.end()) {
                run.after = {m_feed.stops[first->stop].location, first->arrival};
            }
            first = std::find_if(first, calls.end(), isOnLayout);
        }
    }

    std::vector<PublishedRun> finish(Diagnostics& diagnostics) &&
    {
        if (m_dwellsAdded > 0) {
            diagnostics.note({m_feed.file},
                             fmt::format("stops without a dwell, whose arrival is put 30 s before their departure: {}",
                                         m_dwellsAdded));
        }
        std::ranges::stable_sort(m_runs, {}, [](const PublishedRun& run) { return run.calls.front().departure; });
        return std::move(m_runs);
    }

private:
    void addCall(PublishedRun& run, const FeedCall& given, bool isOnTheWay)
    {
        const StationId station = m_matches[given.stop]->station;
        // Two stops of the feed may be parts of one station.
        if (!run.calls.empty() && run.calls.back().station == station) {
            run.calls.back().departure = given.departure;
            return;
        }
        const LabTime last = run.calls.empty() ? LabTime() : *run.calls.back().departure;
        Call& call = run.calls.emplace_back(Call{station, given.arrival, given.departure, {.track = given.platform}});
        if (given.isPass && isOnTheWay) {
            call.arrival = call.departure;
        } else if (!call.stops() && isOnTheWay) {
            call.arrival = std::max(given.departure - shortestDwell, last);
            call.departure = std::max(given.departure, *call.arrival + 1s);
            ++m_dwellsAdded;
        }
        call.arrival = std::max(*call.arrival, last);
        call.departure = std::max(call.departure, call.arrival);
    }

    const Feed& m_feed;
    std::vector<std::optional<StopMatch>> m_matches;
    std::vector<PublishedRun> m_runs;
    std::size_t m_dwellsAdded = 0;
};

} // namespace

std::vector<PublishedRun> publishedRunsOf(const Feed& feed, const Infrastructure& infrastructure,
                                          Diagnostics& diagnostics)
{
    RunCutter cutter(feed, infrastructure);
    std::ranges::for_each(feed.trips, [&](const FeedTrip& trip) { cutter.add(trip); });
    return std::move(cutter).finish(diagnostics);
}

} // namespace raillab
