#pragma once

#include "question.h"

namespace raillab {

/// Makes runs wait for their feeders, unless that would take longer than a connection allows. A feeder holds a resource
/// until its passengers have changed trains, and the other run needs that resource to leave.
void addConnections(Question& question, const Picture& picture, std::span<const Connection> connections);

} // namespace raillab
