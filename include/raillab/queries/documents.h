#pragma once

#include "raillab/dispatch/measure_options.h"
#include "raillab/dispatch/posed_problem.h"
#include "raillab/queries/query.h"

namespace raillab::query {

[[nodiscard]] Json networkDocument(const Network& network);
[[nodiscard]] Json timetableDocument(const TrafficState& traffic, std::span<const Connection> connections);
[[nodiscard]] Json stateDocument(const TrafficState& traffic);
/// Without the calls that are over by `since`.
[[nodiscard]] Json forecastDocument(const TrafficState& traffic, const Forecast& forecast,
                                    std::span<const Connection> connections, LabTime since);
[[nodiscard]] Json optionsDocument(const Infrastructure& infrastructure, std::span<const MeasureOption> options);
/// Which train and which route each part of the problem stands for.
[[nodiscard]] Json namesDocument(const PosedProblem& posed);
[[nodiscard]] Json decisionsDocument(std::span<const Decision> decisions);

/// What has become of a run's calls, or will, from the one with the index `first` on.
[[nodiscard]] Json timesOf(const Infrastructure& infrastructure, const Run& planned, std::span<const CallResult> calls,
                           std::size_t first = 0);

} // namespace raillab::query
