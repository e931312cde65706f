#pragma once

#include "raillab/evaluation/results.h"

namespace raillab {

/// The arrivals and departures of one operation, as they were planned and as they came.
class Experience {
public:
    struct Instant {
        Estimator::Subject subject; ///< What led up to it.
        Seconds planned;
        Seconds actual;
        bool isArrival = false;
        bool isDeparture = false; ///< A pass is both.
    };

    explicit Experience(const Results& results);

    [[nodiscard]] const std::vector<std::vector<Instant>>& runs() const { return m_runs; }

private:
    std::vector<std::vector<Instant>> m_runs;
};

/// Each habit is that with the least absolute error one step ahead.
[[nodiscard]] Estimator fitEstimator(std::span<const Experience* const> experiences);

/// How well the arrivals so many calls after each departure are foretold.
struct EstimatorScore {
    std::size_t callsAhead = 0;
    std::size_t estimates = 0;
    Seconds error;            ///< The mean absolute one.
    Seconds errorOfSameDelay; ///< That of "the delay stays as it is".
};

/// For 1, 3 and 5 calls ahead. Each operation is foretold by an estimator that was fitted without it, in up to five
/// folds. There must be at least two.
[[nodiscard]] std::vector<EstimatorScore> crossValidate(std::span<const Experience* const> experiences);

} // namespace raillab
