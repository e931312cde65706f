#pragma once

#include "disruptions/closures.h"
#include "problem/arrival_weights.h"
#include "raillab/dispatch/forecast.h"

namespace raillab {

/// The part of a planned run that is made, by its first and last call. There is none if it is cancelled.
struct Working {
    RunId run;
    std::optional<std::pair<std::size_t, std::size_t>> calls;

    friend auto operator<=>(const Working&, const Working&) = default;
};

struct DutyPlan {
    std::vector<Working> workings;
    Seconds cost = Seconds::unlimited(); ///< Weighted delay, with the calls that are missed.
    std::optional<CircuitId> cause;      ///< The first closure that its runs meet.
    /// The runs that would only get as far as a closure, and when they are to set off in order to meet its end.
    std::map<RunId, LabTime> holds;
};

/// Finds the best that one vehicle can do for its runs, by dynamic programming over where it stands between them. It
/// takes the vehicle to be alone: it waits for closures and repairs, and makes up some of its running times.
class DutySearch {
public:
    /// A vehicle is not to end or start that run at that call.
    using Bans = std::set<std::pair<RunId, std::size_t>>;

    DutySearch(const TrafficState& traffic, const Forecast& forecast, Closures& closures, const ArrivalWeights& weights,
               const DispatchSettings& settings, VehicleId vehicle);

    /// What it has now: the run that it is on, and those that are ahead or cancelled. There are none if it has a run
    /// that somebody has added or diverted, which is then left as it is.
    [[nodiscard]] const std::vector<Working>& present() const { return m_present; }
    [[nodiscard]] bool isUnderWay(RunId run) const { return run == m_underWay; }

    [[nodiscard]] DutyPlan best(std::span<const Working> runs, const Bans& bans) const;
    /// With exactly these.
    [[nodiscard]] DutyPlan judge(std::span<const Working> workings) const;

private:
    struct Stand {
        std::optional<StationId> station; ///< Or else the yard.
        LabTime ready;
        bool isAsPlanned; ///< So that any empty move which follows is the timetable's own.
        DutyPlan plan;
    };

    [[nodiscard]] std::vector<Working> optionsFor(const Working& present, const Bans& bans) const;
    [[nodiscard]] std::optional<Stand> after(Stand stand, const Working& working, bool mayBeOdd) const;
    [[nodiscard]] Seconds costOf(const Working& working, std::span<const LabTime> arrivals) const;
    [[nodiscard]] std::vector<LabTime> arrivalsOf(const Working& working, LabTime ready, DutyPlan& plan) const;

    const TrafficState& m_traffic;
    const Forecast& m_forecast;
    Closures& m_closures;
    const ArrivalWeights& m_weights;
    const DispatchSettings& m_settings;
    VehicleId m_vehicle;
    std::vector<Working> m_present;
    std::optional<RunId> m_underWay;
    Closures::Impasse m_impasseAhead;
    std::size_t m_firstOpenCall = 0; ///< Of that run: the first at which it can still end.
    Stand m_start;
};

} // namespace raillab
