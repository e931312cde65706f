#pragma once

#include "raillab/core/random.h"
#include "raillab/model/scenario.h"

namespace raillab {

/// A well-formed measure that serves no purpose, more often than not for a train that is about.
[[nodiscard]] std::string senselessMeasure(const Scenario& scenario, LabTime now, Random& random);

/// A measure that is cut, garbled or far too long, or any bytes. It has no line feed.
[[nodiscard]] std::string garbage(const Scenario& scenario, LabTime now, Random& random);

/// One to three that cancel, shorten, divert or add a run, or give it another vehicle.
[[nodiscard]] std::vector<std::string> senselessRunChanges(const Scenario& scenario, LabTime now, Random& random);

} // namespace raillab
