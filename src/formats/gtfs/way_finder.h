#pragma once

#include "gtfs/feed_runs.h"
#include "raillab/model/trip_search.h"

namespace raillab {

/// A published run on its way, with a call at each station that it passes.
struct FoundWay {
    std::vector<Call> calls;
    std::vector<ElementId> references; ///< By call.
    ElementId startSignal;
    Standing end;
    int wrongLines = 0; ///< The borders that it crosses against the regular direction.
    /// The most by which the fastest run between two published calls exceeds their time. It is negative with slack.
    Seconds shortfall = -Seconds::unlimited();
    std::optional<std::size_t>
        detourTo; ///< The first published call to which the way is far too long to be the true one.
};

/// How long a vehicle stays where its run ends, and for which run, if any.
struct Layover {
    Duration time = 10min;
    const PublishedRun* next = nullptr;
};

/// Finds the quickest ways, by the borders that lead towards where trains come from and go, over free platforms.
class WayFinder {
public:
    explicit WayFinder(const Layout& layout);

    /// Its ids of stations are the layout's.
    [[nodiscard]] const Infrastructure& infrastructure() const { return m_network.infrastructure; }
    [[nodiscard]] bool hasYard() const { return !m_yard.empty(); }

    /// `standing` is where the vehicle has ended its last run.
    [[nodiscard]] Result<FoundWay, Unreachable> find(const PublishedRun& run, const Vehicle& vehicle,
                                                     std::optional<Standing> standing, Layover layover);
    /// Whether a short empty move takes the vehicle to where it can leave by the signal.
    [[nodiscard]] bool canShunt(const Vehicle& vehicle, Standing from, ElementId signal) const;
    /// Keeps later runs off its tracks while it is there.
    void book(const FoundWay& way, Layover layover);

private:
    using Period = std::pair<LabTime, LabTime>;
    using Surcharges = std::map<ElementId, Seconds>; ///< By reference point.

    struct Booking {
        Period period;
        bool stops;
    };

    /// What is the same for every train on a route.
    struct RouteFacts {
        std::vector<std::pair<Length, Speed>> stretches;
        Seconds hindrance;
        std::vector<ElementId> references;
        std::optional<Heading> border; ///< On the layout's side.
    };

    [[nodiscard]] const RouteFacts& factsOf(const Route& route);
    [[nodiscard]] Seconds timeOver(const Route& route, const PublishedRun& run, const Vehicle& vehicle,
                                   const Surcharges& surcharges);
    [[nodiscard]] Seconds timeBeyond(Heading border, const PublishedRun& run) const;
    [[nodiscard]] Result<FoundWay, Unreachable> search(const PublishedRun& run, const Vehicle& vehicle,
                                                       std::optional<Standing> standing, const Surcharges& surcharges);
    [[nodiscard]] static Period periodOf(const Call& call, Layover layover);

    Network m_network; ///< With one track beyond all open borders.
    std::vector<Departure> m_yard;
    std::unordered_map<const Route*, RouteFacts> m_facts;
    std::map<ElementId, std::vector<Booking>> m_bookings; ///< By reference point.
};

} // namespace raillab
