#pragma once

#include "raillab/core/units.h"

#include <optional>
#include <span>

namespace raillab {

/// Delays summed over runs and cases. The thesis compares these sums, and not the mean of each case's change (§9.1.2).
struct DelaySums {
    Seconds starting;
    Seconds final;

    DelaySums& operator+=(DelaySums other) { return *this = {starting + other.starting, final + other.final}; }
    /// Negative for a reduction. Nothing without a starting delay.
    [[nodiscard]] std::optional<double> relativeChange() const
    {
        return starting >= seconds(1) ? std::optional((final - starting) / starting) : std::nullopt;
    }
};

struct Estimate {
    double mean = 0;
    std::optional<double> margin; ///< To either side, with 95 % confidence by Student's t. It takes two values.
};

[[nodiscard]] Estimate meanOf(std::span<const double> values);
/// Wider by Bonferroni's rule, so that all of so many intervals hold together with 95 % confidence.
[[nodiscard]] Estimate meanOf(std::span<const double> values, std::size_t comparisons);

} // namespace raillab
