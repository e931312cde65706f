#pragma once

#include "raillab/planning/fine_tuning.h"

namespace raillab {

struct UnmetWish {
    enum class Kind : std::uint8_t { Round, Period, Connection, Conflict };

    Kind kind = Kind::Round;
    Place place;
    std::string cause;
};

struct Construction {
    Timetable timetable;
    std::vector<UnmetWish> unmet;
    std::size_t candidates = 0; ///< That were free of conflicts.
    TuningResult tuning;
};

/// The three levels of ON-TIME's D3.1. The scenario's timetable is kept as it is, and may be empty. Nothing if a wish
/// is impossible by itself. The same wishes always give the same timetable.
[[nodiscard]] std::optional<Construction> construct(const Scenario& scenario, LineRequests wishes,
                                                    Diagnostics& diagnostics);

/// The network for a layout with open borders, whose outside depends on the runs.
[[nodiscard]] std::shared_ptr<const Network> withOutsideFor(const Network& given, const Scenario& scenario,
                                                            const LineRequests& wishes);

} // namespace raillab
