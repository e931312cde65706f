#pragma once

#include "problem/fast_run.h"
#include "raillab/model/trip_search.h"

#include <deque>

namespace raillab {

/// One route as a train takes it at full speed, after a given approach. Its times count from the claim.
struct WayStage {
    struct Visit {
        std::size_t call;
        Seconds arrival;
        bool stops;
        bool canStop;
    };

    /// The time of the timetable that decides when the route is claimed.
    struct Anchor {
        std::size_t call;
        bool isDeparture;
        Seconds after;
    };

    Step step;
    std::size_t to = 0; ///< The fork that it leads to.
    std::vector<Visit> visits;
    /// The calls whose lateness follows from this claim: stops on this route, and passings on the one before.
    std::vector<Visit> decided;
    std::optional<Anchor> anchor;
    std::vector<Hold> holds;
    Seconds approach; ///< Until the head is at the signal.
    Seconds duration; ///< Until the next claim, or the trip's end.
    Seconds restart;
    int wrongLines = 0;
};

/// Every way that a trip can take from where it starts through the same stations, as a graph of stages. Trips with the
/// same calls share it.
class Ways {
public:
    /// Before a signal, at one speed and over the same track; or at the trip's end.
    struct Fork {
        std::vector<const WayStage*> stages;
        std::optional<Standing> end;
        Placement placement; ///< At the end.

        // One way to get here.
        std::vector<Step> steps;
        std::vector<Call> calls;
        ElementId signal;
    };

    /// The others are found from `model`. With `mayDetour`, they need not lead through the same stations.
    Ways(const ModelInputs& inputs, VehicleId vehicle, Placement placement, std::vector<Departure> departures,
         const Trip& model, std::span<const Call> calls, bool mayDetour);

    /// The first is the start.
    [[nodiscard]] const Fork& operator[](std::size_t fork) const { return m_forks[fork]; }
    [[nodiscard]] const Placement& placement() const { return m_placement; }
    /// The stages of a trip from this start. Those that are not known yet are added.
    std::vector<const WayStage*> follow(const Trip& trip, std::span<const Call> calls);

private:
    using ForkKey = std::tuple<std::size_t, Heading, std::vector<ResourceId>, std::vector<std::size_t>>;

    std::vector<const WayStage*> add(const Trip& trip, std::span<const Call> calls);
    [[nodiscard]] std::size_t forkAfter(const WayStage& stage, const FastRun& run, const Trip& trip,
                                        std::span<const Call> calls, std::size_t steps);
    void explore();
    void tryRoute(std::size_t fork, const RoutePtr& route, std::span<const Call> calls);
    [[nodiscard]] bool isLikeModel(const Trip& trip) const;

    const ModelInputs& m_inputs;
    VehicleId m_vehicle;
    Placement m_placement;
    std::vector<Departure> m_departures;
    Trip m_model;
    bool m_mayDetour;
    std::deque<Fork> m_forks;
    std::deque<WayStage> m_stages;
    std::map<ForkKey, std::size_t> m_known;
    std::size_t m_explored = 0;
};

/// On a real line, the ways over both tracks would number thousands. So such a trip is offered the wrong line and
/// detours only while its own way is closed.
[[nodiscard]] inline bool isLong(const Trip& trip)
{
    return trip.steps.size() > 24;
}

/// Where the trip leaves its vehicle.
[[nodiscard]] Placement placementAfter(const Network& network, const Trip& trip);

} // namespace raillab
