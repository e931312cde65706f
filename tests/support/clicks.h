#pragma once

#include "raillab/core/random.h"
#include "support/lab_bench.h"

namespace raillab {

/// Any command at all, but more often one that concerns a train than chance would have it.
[[nodiscard]] Command senselessCommand(const Lab& lab, Random& random);

/// Takes back all that commands have done, as far as commands can. Returns false if a vehicle is still shunting.
bool tidyUp(LabBench& bench);

} // namespace raillab
