#pragma once

#include "raillab/formats/open_scenario.h"

namespace raillab {

/// The runs and the track that they use, as the input of Eclipse SUMO's netconvert and sumo. `points` are those of the
/// track diagram.
[[nodiscard]] std::vector<FileCopy> sumoFilesOf(const OpenScenario& open, const Table<ElementId, Point>& points);

} // namespace raillab
