#include "gtfs/feed_fleet.h"
#include "gtfs/way_finder.h"
#include "raillab/core/text.h"

#include <fmt/format.h>

#include <deque>

namespace raillab {
namespace {

constexpr Duration shortestTurnaround = 3min;
/// A vehicle that waits longer for its next run would block the platform.
constexpr Duration longestTurnaround = 90min;
/// Between leaving the layout and coming back as another train. With less, that would inherit its delays.
constexpr Duration timeOutside = 60min;

/// For each run that ends on the layout, the run that its vehicle works next: that of its block, or else the first of
/// its line, or else of its class.
std::map<std::size_t, std::size_t> successorsOf(std::span<const PublishedRun> runs, Duration longest)
{
    std::map<StationId, std::vector<std::size_t>> ending;
    for (std::size_t i = 0; i < runs.size(); ++i) {
        if (!runs[i].after) {
            ending[runs[i].calls.back().station].push_back(i);
        }
    }
    const std::array<std::function<bool(const PublishedRun&, const PublishedRun&, Duration)>, 3> rules{
        [](const auto& a, const auto& b, Duration wait) {
            return !a.trip->block.empty() && a.trip->block == b.trip->block && wait >= 0s;
        },
        [](const auto& a, const auto& b, Duration wait) {
            return a.trip->route == b.trip->route && wait >= shortestTurnaround;
        },
        [](const auto& a, const auto& b, Duration wait) {
            return a.trainClass == b.trainClass && wait >= shortestTurnaround;
        }};
    std::map<std::size_t, std::size_t> successors;
    std::set<std::size_t> served;
    for (const auto& rule : rules) {
        for (std::size_t next = 0; next < runs.size(); ++next) {
            auto& waiting = ending[runs[next].calls.front().station];
            const auto last = std::ranges::find_if(waiting, [&](std::size_t each) {
                const Duration wait = *runs[next].calls.front().departure - *runs[each].calls.back().arrival;
                return each < next && wait <= longest && rule(runs[each], runs[next], wait);
            });
            if (!runs[next].before && last != waiting.end() && served.insert(next).second) {
                successors[*last] = next;
                waiting.erase(last);
            }
        }
    }
    return successors;
}

/// Gives each run its way and its vehicle, in the order of their times.
class FeedFitter {
public:
    FeedFitter(const Feed& feed, const Layout& layout, Diagnostics& diagnostics)
        : m_feed(feed), m_finder(layout), m_diagnostics(diagnostics), m_fitted{{feed.file}}
    {
    }

    FittedFeed fit(const std::function<void(double)>& progress) &&
    {
        std::vector<PublishedRun> runs = publishedRunsOf(m_feed, m_finder.infrastructure(), m_diagnostics);
        for (PublishedRun& run : m_finder.hasYard() ? std::span<PublishedRun>() : runs) {
            run.before = run.after = std::nullopt;
        }
        const auto successors = successorsOf(runs, m_finder.hasYard() ? longestTurnaround : 24h);
        std::map<std::size_t, Waiting> waiting; // By the run that it waits for.
        for (std::size_t i = 0; i < runs.size(); ++i) {
            const auto next = successors.find(i);
            Layover layover;
            if (next != successors.end()) {
                layover = {*runs[next->second].calls.front().departure - *runs[i].calls.back().arrival,
                           &runs[next->second]};
            }
            const auto left =
                addParts(runs[i], waiting.contains(i) ? std::optional(waiting[i]) : std::nullopt, layover);
            if (left && next != successors.end()) {
                waiting[next->second] = *left;
            }
            progress(static_cast<double>(i + 1) / static_cast<double>(runs.size()));
        }
        report(runs.empty());
        return std::move(m_fitted);
    }

private:
    struct Waiting {
        VehicleId vehicle;
        Standing standing;
    };

    /// Where the layout has no way for it, the run is taken to leave and come back. Returns where its vehicle stays.
    std::optional<Waiting> addParts(const PublishedRun& whole, std::optional<Waiting> given, Layover layover)
    {
        std::optional<Waiting> left;
        for (std::deque parts{whole}; !parts.empty();) {
            PublishedRun run = std::move(parts.front());
            parts.pop_front();
            if (run.calls.size() == 1 && !run.before && !run.after) {
                continue;
            }
            const auto added = add(run, given, layover);
            if (added) {
                left = run.after ? std::nullopt : std::optional(*added);
                given.reset();
                continue;
            }
            const std::size_t call = added.error().call;
            m_diagnostics.warn(run.trip->place, whyParted(run, call));
            if (call == 0 || call >= run.calls.size()) {
                (call == 0 || !run.after ? run.before : run.after).reset();
            } else {
                parts.push_front(partFrom(run, call));
            }
            parts.push_front(std::move(run));
        }
        return left;
    }

    /// Takes the calls from this one on out of the run.
    PublishedRun partFrom(PublishedRun& run, std::size_t call) const
    {
        const auto beyond = [&](const Call& each, LabTime time) {
            return m_finder.hasYard()
                       ? std::optional(PublishedRun::Beyond{m_finder.infrastructure().locationOf(each.station), time})
                       : std::nullopt;
        };
        PublishedRun rest = run;
        rest.calls.erase(rest.calls.begin(), rest.calls.begin() + static_cast<std::ptrdiff_t>(call));
        run.calls.resize(call);
        rest.before = beyond(run.calls.back(), *run.calls.back().departure);
        run.after = beyond(rest.calls.front(), *rest.calls.front().arrival);
        return rest;
    }

    [[nodiscard]] std::string whyParted(const PublishedRun& run, std::size_t call) const
    {
        const auto name = [&](std::size_t index) { return m_finder.infrastructure()[run.calls[index].station].name; };
        const std::string& number = run.trip->number;
        return call == 0 ? fmt::format("{} finds no way from an open border to {}, so it begins there", number, name(0))
               : call >= run.calls.size()
                   ? fmt::format("{} finds no way from {} to an open border, so it ends there", number, name(call - 1))
                   : fmt::format("{} finds no way from {} to {} that its times allow, so that part is left out", number,
                                 name(call - 1), name(call));
    }

    Result<Waiting, Unreachable> add(const PublishedRun& run, std::optional<Waiting> given, Layover layover)
    {
        if (auto way = given && !run.before ? wayOnward(run, *given, layover) : std::nullopt) {
            return keep(run, std::move(*way), given->vehicle, layover);
        }
        auto& models = m_models[run.trainClass];
        models = models.empty() ? usualVehiclesOf(run.trainClass) : models;
        for (const Vehicle& model : models) {
            auto way = m_finder.find(run, model, std::nullopt, layover);
            // The slowest that keeps the times, with half a minute to spare for their rounding.
            if (&model != &models.back() && (!way || way->shortfall > seconds(-30))) {
                continue;
            }
            if (!way || way->detourTo) {
                return way ? Unreachable{*way->detourTo} : way.error();
            }
            const VehicleId vehicle = vehicleLike(model, way->calls.front().firstTime());
            return keep(run, std::move(*way), vehicle, layover);
        }
        return Unreachable{};
    }

    /// From the track on which the vehicle stands, or from another if it can shunt there to keep off the wrong line.
    std::optional<FoundWay> wayOnward(const PublishedRun& run, Waiting given, Layover layover)
    {
        const Vehicle& vehicle = m_fitted.fleet[given.vehicle];
        auto way = m_finder.find(run, vehicle, given.standing, layover);
        if (!way || way->wrongLines > 0) {
            auto other = m_finder.find(run, vehicle, std::nullopt, layover);
            if (other && (!way || other->wrongLines < way->wrongLines) &&
                m_finder.canShunt(vehicle, given.standing, other->startSignal)) {
                way = std::move(other);
            }
        }
        return way && !way->detourTo ? std::optional(std::move(*way)) : std::nullopt;
    }

    /// One that has been outside for long enough, or else a new one.
    VehicleId vehicleLike(const Vehicle& model, LabTime needed)
    {
        const auto free = std::ranges::find_if(m_outside, [&](const auto& each) {
            const Vehicle& vehicle = m_fitted.fleet[each.second];
            return each.first + timeOutside <= needed && vehicle.trainClass == model.trainClass &&
                   vehicle.topSpeed == model.topSpeed;
        });
        if (free != m_outside.end()) {
            return m_outside.extract(free).mapped();
        }
        Vehicle vehicle = model;
        vehicle.address = static_cast<std::uint32_t>(m_fitted.fleet.size() + 1);
        vehicle.name = fmt::format("{} unit {}", model.name, vehicle.address);
        return m_fitted.fleet.add(std::move(vehicle));
    }

    Waiting keep(const PublishedRun& run, FoundWay way, VehicleId vehicle, Layover layover)
    {
        m_finder.book(way, layover);
        if (run.after) {
            m_outside.emplace(way.calls.back().lastTime(), vehicle);
        }
        std::string number = replaced(run.trip->number, "|", "/");
        for (int& uses = m_numbers[folded(number)]; ++uses > 1;) {
            if (const std::string own = fmt::format("{}/{}", number, uses);
                m_numbers.try_emplace(folded(own), 1).second) {
                number = own;
                break;
            }
        }
        if (way.shortfall > Seconds()) {
            m_tooSlow.push_back(fmt::format("{} by {:.0f} s", number, way.shortfall.seconds()));
        }
        if (way.wrongLines > 0) {
            m_onWrongLine.push_back(number);
        }
        for (Call& call : way.calls) {
            const auto published = std::ranges::find(run.calls, call.station, &Call::station);
            const std::string wanted = published == run.calls.end() ? "" : published->route.track;
            m_otherPlatforms += !wanted.empty() && !sameName(wanted, call.route.track) ? 1U : 0U;
            m_passes += published == run.calls.end() ? 1U : 0U;
            call.minimumDwell = call.stops() ? MinimumDwells().passenger : Duration();
            if (call.arrival && call.departure) {
                call.minimumDwell = std::min(call.minimumDwell, *call.departure - *call.arrival);
            }
        }
        m_fitted.timetable.runs.add({number, vehicle, std::move(way.calls)});
        m_trips.insert(run.trip);
        return {vehicle, way.end};
    }

    void report(bool touchesNothing)
    {
        const Place place{m_feed.file};
        if (m_fitted.timetable.runs.empty()) {
            m_diagnostics.error(place,
                                touchesNothing
                                    ? "no train of that day calls at a station of the layout, by its place or its name"
                                    : "no train of that day finds a way on the layout");
            return;
        }
        const auto note = [&](std::size_t count, std::string_view what) {
            if (count > 0) {
                m_diagnostics.note(place, fmt::format("{}: {}", what, count));
            }
        };
        note(m_feed.trips.size() - m_trips.size(), "trains left out, since they have no call or no way on the layout");
        note(m_passes,
             "passes added, with times in proportion to the fastest run, or a tenth over it to and from the borders");
        note(m_otherPlatforms, "calls at another platform than the feed's, which is unknown, out of reach or taken");
        note(m_fitted.fleet.size(), "vehicles invented, each the slowest usual one of its class that keeps its times");
        if (!m_onWrongLine.empty()) {
            m_diagnostics.warn(place, fmt::format("runs that take the wrong track of a line, for want of a crossover "
                                                  "or of a signal to turn at: {}, namely {}",
                                                  m_onWrongLine.size(),
                                                  shortened(fmt::to_string(fmt::join(m_onWrongLine, ", ")), 300)));
        }
        if (!m_tooSlow.empty()) {
            m_diagnostics.note(
                place, fmt::format("runs that cannot keep their published times on this track: {}, namely {}",
                                   m_tooSlow.size(), shortened(fmt::to_string(fmt::join(m_tooSlow, ", ")), 300)));
        }
    }

    const Feed& m_feed;
    WayFinder m_finder;
    Diagnostics& m_diagnostics;
    FittedFeed m_fitted;
    std::map<TrainClass, std::vector<Vehicle>> m_models;
    std::multimap<LabTime, VehicleId> m_outside; ///< By when they have left the layout.
    std::map<std::string, int> m_numbers;
    std::set<const FeedTrip*> m_trips;
    std::vector<std::string> m_tooSlow;
    std::vector<std::string> m_onWrongLine;
    std::size_t m_passes = 0;
    std::size_t m_otherPlatforms = 0;
};

} // namespace

FittedFeed fitFeed(const Feed& feed, const Layout& layout, const std::function<void(double)>& progress,
                   Diagnostics& diagnostics)
{
    return FeedFitter(feed, layout, diagnostics).fit(progress);
}

} // namespace raillab
