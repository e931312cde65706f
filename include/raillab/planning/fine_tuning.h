#pragma once

#include "raillab/model/line_requests.h"
#include "raillab/planning/routed_timetable.h"

namespace raillab {

/// A stopping train's way between two main stations, as in ON-TIME's D3.1, §5. Times are slots from its departure.
struct TuningCorridor {
    struct Section {
        int fastest = 0;
        std::vector<double> energy; ///< In kWh, by the slots that it takes beyond that.
        int arrival = 0;            ///< As published, at its end.
        int departure = 0;          ///< The same from there, unless it is the last.
    };

    /// Expectations, in kWh and seconds.
    struct Criteria {
        double energy = 0;
        double finalDelay = 0;
        double delayOnTheWay = 0;
        double unpunctual = 0;      ///< The share of the trains, at the end.
        double longestOnTheWay = 0; ///< No expectation, but the worst case.

        [[nodiscard]] double costBy(TuningWeights weights) const
        {
            return energy * weights.energy + finalDelay * weights.finalDelay + delayOnTheWay * weights.delayOnTheWay;
        }
    };

    std::vector<Section> sections;
    std::vector<std::pair<int, double>> dwells; ///< With their probabilities.
    TuningWeights weights;
    TuningLimits limits;

    /// Whatever it costs, what is nearer to the limits is better than what is beyond them.
    [[nodiscard]] bool prefers(const Criteria& one, const Criteria& other) const;
    /// For each allowance on the first section, if the best is taken on each later one once its dwell is known.
    [[nodiscard]] std::vector<Criteria> criteriaByAllowance() const;
};

struct TuningResult {
    int stopsMoved = 0;
    TuningCorridor::Criteria before;
    TuningCorridor::Criteria after;
};

/// Moves the run's stops, within their bandwidths less the buffer, to where they cost least. The times at its ends and
/// at `mainCalls` stay. So do all if the forecast would then have a new conflict.
void fineTune(RoutedTimetable& prospect, RunId run, const std::set<std::size_t>& mainCalls, const LineRequests& wishes,
              TuningResult& sums);

} // namespace raillab
