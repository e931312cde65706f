#pragma once

#include "raillab/dispatch/dispatcher.h"
#include "raillab/dispatch/forecast.h"

namespace raillab {

/// What is settled of a run, and how fast the rest can be done. Times count from midnight.
class RunState {
public:
    RunState(const TrafficState& traffic, const Forecast& forecast, RunId run);

    /// The runs that are under way or are their vehicles' next, and begin within the horizon.
    [[nodiscard]] static std::vector<RunState> allOf(const TrafficState& traffic, const Forecast& forecast,
                                                     Duration horizon);

    [[nodiscard]] RunId run() const { return m_run; }
    [[nodiscard]] const Run& planned() const { return m_traffic->planned().runs[m_run]; }
    [[nodiscard]] const Trip& trip() const;
    /// The first call whose times can still be changed.
    [[nodiscard]] std::size_t next() const { return m_next; }
    /// Whether the train is there already, or else comes from outside at a time that no dispatcher can change.
    [[nodiscard]] bool hasArrival() const { return m_hasArrival; }
    /// That arrival, or else the departure from the call before.
    [[nodiscard]] Seconds lastTime() const { return m_lastTime; }
    /// From the call before. For the next call it counts from lastTime(), and allows for how the train has run since.
    [[nodiscard]] Seconds fastestRunTo(std::size_t call) const;
    /// Whether the route by which it leaves the call is set.
    [[nodiscard]] bool isCommittedBeyond(std::size_t call) const;

    /// A time change, unless the call has times within `margin` of these already. Without an arrival, that stays.
    [[nodiscard]] std::optional<Decision> retime(std::size_t call, std::optional<Seconds> arrival, Seconds departure,
                                                 Seconds margin, Phrase why) const;

private:
    const TrafficState* m_traffic;
    RunId m_run;
    std::size_t m_next = 0;
    bool m_hasArrival = false;
    Seconds m_lastTime;
    Seconds m_soonest = -Seconds::unlimited(); ///< Arrival at the next call.
};

/// MOTIONAL's D15.2, §7.3: evens out delays and headways by running and dwell times.
[[nodiscard]] std::vector<Decision> regulateTraffic(const PlannedScenario& scenario, const TrafficState& traffic);

/// Its §7.2: times equipped trains so that they need not stop for those that they meet on single track.
[[nodiscard]] std::vector<Decision> tuneMeets(const PlannedScenario& scenario, const TrafficState& traffic);

} // namespace raillab
