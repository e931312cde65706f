#include "gtfs/feed.h"

#include "gtfs/feed_files.h"
#include "raillab/core/text.h"
#include "raillab/formats/rolling_stock.h"

#include <fmt/format.h>

namespace raillab {
namespace {

constexpr std::size_t mostFeedCalls = 5'000'000;

template <typename Value>
using ById = std::map<std::string, Value, std::less<>>;

/// By the extended route types too.
bool isRailType(std::uint32_t type, bool takesTrams)
{
    const bool isUrban = type <= 1 || type / 100 == 4 || type / 100 == 9;
    return type == 2 || type / 100 == 1 || type / 100 == 3 || (isUrban && takesTrams);
}

std::optional<TrainClass> classOfType(std::uint32_t type)
{
    using enum TrainClass;
    const std::map<std::uint32_t, TrainClass> classes{{101, HighSpeed},    {102, LongDistance}, {103, RegionalExpress},
                                                      {104, LongDistance}, {105, LongDistance}, {106, Local},
                                                      {107, Local},        {108, Local},        {109, Local}};
    return classes.contains(type) ? std::optional(classes.at(type)) : std::nullopt;
}

/// Feeds should be UTF-8, but one that a spreadsheet has saved may not be.
std::string feedText(std::string_view cell)
{
    Diagnostics ignored;
    return printable(isUtf8(cell) ? std::string(cell) : decodeSource({}, cell, ignored).value_or(Source()).text);
}

[[noreturn]] void rejectCell(const FeedRow& row, std::size_t column, std::string_view name, std::string_view expected)
{
    throw FeedError{row.place,
                    fmt::format("the {} is \"{}\", but must be {}", name, shortened(row[column], 40), expected)};
}

Day dayIn(const FeedRow& row, std::size_t column, std::string_view name)
{
    const std::string_view text = row[column];
    const auto day = parseDate(
        text.size() == 8 ? fmt::format("{}-{}-{}", text.substr(0, 4), text.substr(4, 2), text.substr(6)) : text);
    return day ? *day : (rejectCell(row, column, name, "a date such as 20190313"), Day());
}

std::optional<LabTime> timeIn(const FeedRow& row, std::size_t column, std::string_view name)
{
    const auto time = parseClock(row[column]);
    if (!row[column].empty() && (!time || *time > LabTime(240h))) {
        rejectCell(row, column, name, "a time such as 06:30:00 or 25:10:00");
    }
    return time;
}

std::uint32_t countIn(const FeedRow& row, std::size_t column, std::string_view name)
{
    const auto count = parseCount(row[column]);
    return count ? *count : (rejectCell(row, column, name, "a whole number"), 0U);
}

class FeedReader {
public:
    FeedReader(const std::filesystem::path& path, const std::function<void(double)>& progress, Diagnostics& diagnostics)
        : m_files(path, progress), m_diagnostics(diagnostics), m_feed{path.string()}
    {
    }

    std::optional<Feed> read(std::optional<Day> day, bool takesTrams) &&
    {
        readRoutes(takesTrams);
        readTrips();
        readCalendars();
        if (m_trips.empty()) {
            throw FeedError{{m_feed.file},
                            "the feed has no trains: no trip is of a route with the type 2 or 100 to 117"};
        }
        if (std::ranges::none_of(m_services | std::views::values,
                                 [](const auto& each) { return each->first || !each->added.empty(); })) {
            throw FeedError{{m_feed.file},
                            "neither calendar.txt nor calendar_dates.txt has the service_id of any train"};
        }
        if (!keepTripsOf(day)) {
            return std::nullopt;
        }
        readStops();
        if (m_stops.empty()) {
            throw FeedError{{m_feed.file}, "stops.txt has no stops"};
        }
        readStopTimes();
        readFrequencies();
        for (auto& [id, trip] : m_trips) {
            addTrip(trip);
        }
        if (m_feed.trips.empty()) {
            throw FeedError{{m_feed.file},
                            "stop_times.txt gives no train of that day two calls, each with a stop_id and a time"};
        }
        noteSource();
        return std::move(m_feed);
    }

private:
    struct Stop {
        TimetableStop stop;
        std::string parent;
        std::string platform;
        std::optional<std::size_t> index; ///< In the feed, once a trip calls there.
    };

    struct StopTime {
        std::uint32_t sequence;
        Stop* stop;
        std::optional<LabTime> arrival;
        std::optional<LabTime> departure;
        bool isPass;
    };

    struct Trip {
        FeedTrip trip;
        std::shared_ptr<OperatingPeriod> service;
        std::vector<StopTime> times;
        std::vector<LabTime> starts; ///< If it is repeated.
    };

    void readRoutes(bool takesTrams)
    {
        m_files.read(
            "routes.txt", {"route_id", "route_type", "route_short_name", "route_long_name"}, 2,
            [&](const FeedRow& row) {
                if (const std::uint32_t type = countIn(row, 1, "route_type"); isRailType(type, takesTrams)) {
                    const std::string name = feedText(row[2].empty() ? row[3] : row[2]);
                    const auto named = classNamed(name);
                    m_routes[std::string(row[0])] = {name, named ? named : classOfType(type), std::string(row[0])};
                }
            });
    }

    void readTrips()
    {
        m_files.read("trips.txt", {"trip_id", "route_id", "service_id", "trip_short_name", "block_id"}, 3,
                     [&](const FeedRow& row) {
                         const auto route = m_routes.find(row[1]);
                         if (route == m_routes.end()) {
                             return;
                         }
                         FeedTrip trip = route->second;
                         trip.number = feedText(!row[3].empty() ? row[3] : !trip.number.empty() ? trip.number : row[0]);
                         trip.trainClass = trip.trainClass ? trip.trainClass : classNamed(trip.number);
                         trip.block = row[4];
                         trip.place = row.place;
                         auto& service = m_services[std::string(row[2])];
                         service = service ? service
                                           : std::make_shared<OperatingPeriod>(OperatingPeriod{.weekdays = "0000000"});
                         if (!m_trips.try_emplace(std::string(row[0]), Trip{std::move(trip), service}).second) {
                             throw FeedError{row.place, fmt::format("there is already a trip {}", row[0])};
                         }
                     });
    }

    void readCalendars()
    {
        if (!m_files.has("calendar.txt") && !m_files.has("calendar_dates.txt")) {
            throw FeedError{{m_feed.file}, "the feed has neither calendar.txt nor calendar_dates.txt"};
        }
        const auto readWeek = [&](const FeedRow& row) {
            if (const auto service = m_services.find(row[0]); service != m_services.end()) {
                service->second->first = dayIn(row, 1, "start_date");
                service->second->last = dayIn(row, 2, "end_date");
                for (std::size_t weekday = 0; weekday < 7; ++weekday) {
                    service->second->weekdays[weekday] = countIn(row, 3 + weekday, "weekday") > 0 ? '1' : '0';
                }
            }
        };
        const auto readDate = [&](const FeedRow& row) {
            if (row[2] != "1" && row[2] != "2") {
                rejectCell(row, 2, "exception_type", "1 or 2");
            }
            if (const auto service = m_services.find(row[0]); service != m_services.end()) {
                (row[2] == "1" ? service->second->added : service->second->dropped).insert(dayIn(row, 1, "date"));
            }
        };
        if (m_files.has("calendar.txt")) {
            m_files.read("calendar.txt",
                         {"service_id", "start_date", "end_date", "monday", "tuesday", "wednesday", "thursday",
                          "friday", "saturday", "sunday"},
                         10, readWeek);
        }
        if (m_files.has("calendar_dates.txt")) {
            m_files.read("calendar_dates.txt", {"service_id", "date", "exception_type"}, 3, readDate);
        }
    }

    bool keepTripsOf(std::optional<Day> day)
    {
        std::vector<OperatingPeriods> periods;
        for (const auto& [id, trip] : m_trips) {
            // The busiest day is sought from the first date on.
            if (OperatingPeriod& service = *trip.service; !service.first && !service.added.empty()) {
                service.first = *service.added.begin();
            }
            periods.push_back({trip.service});
        }
        const std::vector<bool> runs = runningOn(day, periods, {m_feed.file}, m_diagnostics);
        auto trip = m_trips.begin();
        for (const bool isKept : runs) {
            trip = isKept ? std::next(trip) : m_trips.erase(trip);
        }
        return !m_trips.empty();
    }

    void readStops()
    {
        m_files.read("stops.txt", {"stop_id", "stop_name", "stop_lat", "stop_lon", "parent_station", "platform_code"},
                     1, [&](const FeedRow& row) {
                         Stop& stop = m_stops[std::string(row[0])] = {
                             {feedText(row[1].empty() ? row[0] : row[1])}, std::string(row[4]), feedText(row[5])};
                         const auto degrees = [&](std::size_t column, std::string_view name, double most) {
                             const auto value = parseNumber(row[column]);
                             return value && std::abs(*value) <= most
                                        ? *value
                                        : (rejectCell(row, column, name, fmt::format("from -{0} to {0}", most)), 0.0);
                         };
                         if (!row[2].empty() || !row[3].empty()) {
                             const Location location{degrees(2, "stop_lat", 90), degrees(3, "stop_lon", 180)};
                             stop.stop.location = location == Location() ? std::nullopt : std::optional(location);
                         }
                     });
    }

    void readStopTimes()
    {
        std::size_t calls = 0;
        m_files.read(
            "stop_times.txt",
            {"trip_id", "stop_sequence", "stop_id", "arrival_time", "departure_time", "pickup_type", "drop_off_type"},
            2, [&](const FeedRow& row) {
                const auto trip = m_trips.find(row[0]);
                if (trip == m_trips.end()) {
                    return;
                }
                const auto stop = m_stops.find(row[2]);
                if (stop == m_stops.end()) {
                    m_diagnostics.warn(row.place,
                                       fmt::format("stops.txt has no stop \"{}\", so this call is left out", row[2]));
                    return;
                }
                countCalls(++calls, row.place);
                const auto arrival = timeIn(row, 3, "arrival_time");
                const auto departure = timeIn(row, 4, "departure_time");
                trip->second.times.push_back({countIn(row, 1, "stop_sequence"), &stop->second,
                                              arrival ? arrival : departure, departure ? departure : arrival,
                                              row[5] == "1" && row[6] == "1"});
            });
    }

    static void countCalls(std::size_t calls, const Place& place)
    {
        if (calls > mostFeedCalls) {
            throw FeedError{place, "the day's trains have more than 5 million calls; take a smaller feed"};
        }
    }

    void readFrequencies()
    {
        if (!m_files.has("frequencies.txt")) {
            return;
        }
        std::size_t calls = 0;
        m_files.read("frequencies.txt", {"trip_id", "start_time", "end_time", "headway_secs"}, 4,
                     [&](const FeedRow& row) {
                         const auto trip = m_trips.find(row[0]);
                         const std::chrono::seconds headway(countIn(row, 3, "headway_secs"));
                         if (headway < 1s) {
                             rejectCell(row, 3, "headway_secs", "at least 1");
                         }
                         const LabTime end = *timeIn(row, 2, "end_time");
                         for (LabTime start = *timeIn(row, 1, "start_time"); trip != m_trips.end() && start < end;
                              start += headway) {
                             countCalls(calls += trip->second.times.size() + 1, row.place);
                             trip->second.starts.push_back(start);
                         }
                     });
    }

    /// Calls without times get them evenly between their neighbours'. Returns why the trip cannot be used, or null.
    static const char* completeStopTimes(std::vector<StopTime>& times)
    {
        if (times.size() < 2 || !times.front().arrival || !times.back().arrival) {
            return times.size() < 2 ? "has fewer than two calls" : "has no time at its first or last stop";
        }
        for (auto each = times.begin(); each != times.end(); ++each) {
            if (!each->arrival) {
                const auto next = std::find_if(each, times.end(), [](const StopTime& later) { return later.arrival; });
                const LabTime last = *std::prev(each)->departure;
                each->arrival = each->departure =
                    last + std::chrono::floor<std::chrono::seconds>((*next->arrival - last) / (next - each + 1));
            }
            if (each->departure < each->arrival ||
                (each != times.begin() && each->arrival < std::prev(each)->departure)) {
                return "has a time that is before its previous one";
            }
        }
        return nullptr;
    }

    void addTrip(Trip& given)
    {
        std::ranges::stable_sort(given.times, {}, &StopTime::sequence);
        if (const char* cause = completeStopTimes(given.times)) {
            m_diagnostics.warn(given.trip.place, fmt::format("{} {}, and is left out", given.trip.number, cause));
            return;
        }
        FeedTrip& trip = given.trip;
        for (const StopTime& each : given.times) {
            const auto parent = m_stops.find(each.stop->parent);
            Stop& station = parent == m_stops.end() ? *each.stop : parent->second;
            if (!station.index) {
                station.index = m_feed.stops.size();
                m_feed.stops.push_back(
                    {station.stop.name, station.stop.location ? station.stop.location : each.stop->stop.location});
            }
            trip.calls.push_back({*station.index, each.stop->platform, *each.arrival, *each.departure, each.isPass});
        }
        m_feed.stops[trip.calls.front().stop].isTerminus = m_feed.stops[trip.calls.back().stop].isTerminus = true;
        const LabTime first = trip.calls.front().departure;
        for (const LabTime start : given.starts.empty() ? std::vector{first} : given.starts) {
            FeedTrip& repeated = m_feed.trips.emplace_back(trip);
            repeated.block = given.starts.empty() ? trip.block : "";
            for (FeedCall& call : repeated.calls) {
                call.arrival += start - first;
                call.departure += start - first;
            }
        }
    }

    void noteSource()
    {
        std::set<std::string> names;
        for (const auto& [table, column] : {std::pair("feed_info.txt", "feed_publisher_name"),
                                            {"attributions.txt", "organization_name"},
                                            {"agency.txt", "agency_name"}}) {
            if (m_files.has(table) && (names.empty() || column != std::string_view("agency_name"))) {
                m_files.read(table, {column}, 0, [&](const FeedRow& row) { names.insert(feedText(row[0])); });
                names.erase("");
            }
        }
        m_diagnostics.note({m_feed.file},
                           fmt::format("the timetable is made of data{}{}, and is under that feed's licence",
                                       names.empty() ? " from this feed" : " by ",
                                       shortened(fmt::to_string(fmt::join(names, "; ")), 300)));
    }

    FeedFiles m_files;
    Diagnostics& m_diagnostics;
    Feed m_feed;
    ById<FeedTrip> m_routes; ///< What their trips have in common.
    ById<Trip> m_trips;
    ById<std::shared_ptr<OperatingPeriod>> m_services;
    ById<Stop> m_stops;
};

} // namespace

std::optional<Feed> readFeed(const std::filesystem::path& path, std::optional<Day> day, bool takesTrams,
                             const std::function<void(double)>& progress, Diagnostics& diagnostics)
{
    try {
        return FeedReader(path, progress, diagnostics).read(day, takesTrams);
    } catch (const FeedError& error) {
        diagnostics.error(error.place, error.cause);
        return std::nullopt;
    }
}

} // namespace raillab
