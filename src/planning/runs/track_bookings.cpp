#include "runs/track_bookings.h"

#include "raillab/planning/run_timing.h"

namespace raillab {
namespace {

/// Kept between two trains, since the lab asks for a route somewhat before the train needs it.
constexpr Seconds bufferOfNewRun = seconds(20);

std::optional<std::size_t> lastCallLeftBy(const RunForecast& run, Seconds time)
{
    std::optional<std::size_t> last;
    for (std::size_t call = 0; call < run.calls.size(); ++call) {
        if (run.calls[call].departure && toSeconds(*run.calls[call].departure) <= time + seconds(0.5)) {
            last = call;
        }
    }
    return last;
}

} // namespace

TrackBookings::TrackBookings(const RoutedTimetable& routed, VehicleId vehicle)
    : m_vehicle(vehicle), m_bookings(routed.scenario().network->infrastructure.circuits().size())
{
    const Table<VehicleId, Stairway>& stairways = routed.forecast().stairways;
    for (const VehicleId other : stairways.ids()) {
        for (const BlockingTime& time : other == vehicle ? std::span<const BlockingTime>() : stairways[other]) {
            m_bookings[time.circuit].push_back({time.begin, time.end});
        }
    }
    // Each vehicle gets a yard track of its own once all are planned together.
    const Infrastructure& infrastructure = routed.scenario().network->infrastructure;
    for (const CircuitId circuit : m_bookings.ids()) {
        const auto isForGood = [](Booking each) { return each.end - each.begin == Seconds::unlimited(); };
        if (infrastructure[infrastructure[circuit].station].fiddleYard &&
            std::ranges::any_of(m_bookings[circuit], isForGood)) {
            m_bookings[circuit].clear();
        }
    }
}

std::vector<PathHindrance> TrackBookings::hindrancesAt(const RoutedTimetable& routed, const BlockingTime& own,
                                                       const Windows& windows) const
{
    const RunId firstNew(routed.timetable().runs.size() - windows.size());
    const std::optional<RunId> run = routed.forecast().vehicles[m_vehicle].runOf(own);
    const bool isOfNewRun = run && *run >= firstNew;
    const Seconds buffer = isOfNewRun ? bufferOfNewRun : Seconds();
    std::vector<PathHindrance> found;
    for (const Booking& other : m_bookings[own.circuit]) {
        const Seconds from = std::max(own.begin, other.begin);
        const Seconds until = std::min(own.end, other.end);
        if (from >= until + buffer) {
            continue;
        }
        PathHindrance hindrance{
            .circuit = own.circuit, .ownBegin = own.begin, .ownEnd = own.end, .otherBegin = other.begin};
        if (isOfNewRun) {
            hindrance.run = run->index() - firstNew.index();
            hindrance.lastLeft = lastCallLeftBy(routed.forecast().runs[*run], own.approach);
        } else {
            // An empty move, or the stay after another run, counts only if it lies beside a new run.
            const auto window = std::find_if(windows.rbegin(), windows.rend(),
                                             [&](Booking each) { return each.begin < until && from < each.end; });
            if (window == windows.rend()) {
                continue;
            }
            hindrance.run = static_cast<std::size_t>(windows.rend() - window) - 1;
        }
        if (const Seconds delay = other.end + bufferOfNewRun - own.begin;
            delay < Seconds::unlimited() && (isOfNewRun || !run)) {
            hindrance.delay = roundedUp(delay);
        }
        hindrance.isOfIdleVehicle = std::max(own.end - own.begin, other.end - other.begin) == Seconds::unlimited();
        found.push_back(hindrance);
    }
    return found;
}

Duration TrackBookings::delayToFreePath(const RoutedTimetable& routed, RunId run) const
{
    std::vector<Booking> barred; // The delays at which it would meet one.
    for (const BlockingTime& own : routed.forecast().stairways[m_vehicle]) {
        if (routed.forecast().vehicles[m_vehicle].runOf(own) != run || own.end - own.begin == Seconds::unlimited()) {
            continue;
        }
        for (const Booking& other : m_bookings[own.circuit]) {
            barred.push_back({other.begin - bufferOfNewRun - own.end, other.end + bufferOfNewRun - own.begin});
        }
    }
    std::ranges::sort(barred, {}, &Booking::begin);
    Seconds delay;
    for (const auto& [from, until] : barred) {
        delay = from < delay && until < Seconds::unlimited() ? std::max(delay, until) : delay;
    }
    return roundedUp(delay);
}

std::optional<PathHindrance> TrackBookings::firstHindranceOf(const RoutedTimetable& routed, std::size_t newRuns,
                                                             bool ignoresIdleVehicles) const
{
    const auto& runs = routed.timetable().runs;
    Windows windows;
    for (std::size_t index = runs.size() - newRuns; index < runs.size(); ++index) {
        const auto before = runBefore(routed.plan(), RunId(index));
        const auto after = runAfter(routed.plan(), RunId(index));
        windows.push_back({before ? toSeconds(runs[*before].calls.back().lastTime()) : -Seconds::unlimited(),
                           after ? toSeconds(runs[*after].calls.front().firstTime()) : Seconds::unlimited()});
    }
    std::optional<PathHindrance> first;
    for (const BlockingTime& own : routed.forecast().stairways[m_vehicle]) {
        if (first && own.begin > first->ownBegin) {
            break;
        }
        for (const PathHindrance& each : hindrancesAt(routed, own, windows)) {
            if (ignoresIdleVehicles && each.isOfIdleVehicle) {
                continue;
            }
            // A route takes all its circuits at once, so the train must wait for the last of them.
            const auto delay = first && first->delay ? std::max(first->delay, each.delay) : each.delay;
            first = first.value_or(each);
            first->delay = delay;
        }
    }
    return first;
}

} // namespace raillab
