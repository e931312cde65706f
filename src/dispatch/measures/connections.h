#pragma once

#include "problem/dispatch_problem.h"

namespace raillab {

/// Makes runs wait for their feeders, unless that would take longer than a connection allows. A feeder holds a resource
/// until its passengers have changed trains, and the other run needs that resource to leave.
void addConnections(DispatchProblem& question, const TrafficState& traffic, std::span<const Connection> connections);

} // namespace raillab
