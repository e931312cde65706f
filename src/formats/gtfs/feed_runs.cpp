#include "gtfs/feed_runs.h"

#include "gtfs/stop_matching.h"
#include "osm/location_index.h"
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

/// For each stop, whether it lies within a kilometre of the track. Where there is no way out of the layout, all do.
std::vector<bool> areBesideTrack(const Feed& feed, const Infrastructure& infrastructure)
{
    constexpr Length reach = 1000_m;
    LocationIndex index(reach);
    std::vector<std::array<Location, 2>> pieces;
    for (const Section& section : infrastructure.layout().sections) {
        for (std::size_t i = 1; i < section.shape.size(); ++i) {
            index.add(section.shape[i - 1].location, section.shape[i].location, pieces.size());
            pieces.push_back({section.shape[i - 1].location, section.shape[i].location});
        }
    }
    const bool isClosed = std::ranges::none_of(infrastructure.stations(), &Station::fiddleYard);
    std::vector<bool> areBeside;
    for (const TimetableStop& stop : feed.stops) {
        const auto passes = [&](std::size_t piece) {
            return footOf(*stop.location, pieces[piece][0], pieces[piece][1]).first <= reach;
        };
        areBeside.push_back(isClosed || !stop.location || pieces.empty() ||
                            std::ranges::any_of(index.near(*stop.location), passes));
    }
    return areBeside;
}

class RunCutter {
public:
    RunCutter(const Feed& feed, const Infrastructure& infrastructure)
        : m_feed(feed), m_matches(matchStops(feed.stops, infrastructure)),
          m_areBeside(areBesideTrack(feed, infrastructure))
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
            for (auto next = first; next != calls.end() && isOnLayout(*next);) {
                std::for_each(first, next,
                              [&](const FeedCall& call) { m_unknownStops.insert(m_feed.stops[call.stop].name); });
                addCall(run, *next, next != calls.begin() && next + 1 != calls.end());
                first = next + 1;
                next = std::find_if(first, calls.end(),
                                    [&](const FeedCall& call) { return isOnLayout(call) || !m_areBeside[call.stop]; });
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
        if (!m_unknownStops.empty()) {
            diagnostics.warn({m_feed.file},
                             fmt::format("stops that the layout lacks, and which trains therefore pass: {}",
                                         shortened(fmt::to_string(fmt::join(m_unknownStops, "; ")), 300)));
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
    std::vector<bool> m_areBeside; ///< By stop.
    std::set<std::string> m_unknownStops;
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
