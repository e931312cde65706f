#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/estimator.h"

namespace raillab {

[[nodiscard]] Estimator readEstimator(const Source& source, Diagnostics& diagnostics);
[[nodiscard]] std::string writeEstimator(const Estimator& estimator);

} // namespace raillab
