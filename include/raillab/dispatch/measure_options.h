#pragma once

#include "raillab/dispatch/draft.h"
#include "raillab/dispatch/signal_conflict.h"

namespace raillab {

/// Measures that belong together, and that the lab would take now as far as a dispatcher can tell.
struct MeasureOption {
    enum class Kind : std::uint8_t { Order, Route, Hold, Skip, Turn, Cancel, Hurry };
    static constexpr std::array<std::string_view, 7> kindNames{"order", "route",  "hold", "skip",
                                                               "turn",  "cancel", "hurry"};

    Kind kind;
    std::string train; ///< That waits, or is changed.
    StationId station;
    Edit edit;
};

/// Either train goes first, unless that is ordered already.
[[nodiscard]] std::vector<MeasureOption> orderOptions(const TrafficState& traffic, const SignalConflict& conflict);

/// Either takes another way through the station before or after the conflict. If the two then meet again by `until`,
/// there is that way once more with their order turned, which is how a train is overtaken.
[[nodiscard]] std::vector<MeasureOption> detourOptions(const TrafficState& traffic, const SignalConflict& conflict,
                                                       LabTime until);

/// Either runs ahead of its times, as far as it can and may, up to the call after the conflict.
[[nodiscard]] std::vector<MeasureOption> hurryOptions(const TrafficState& traffic, const Forecast& forecast,
                                                      const SignalConflict& conflict);

/// At each call that it has not left: every other way, a minute's hold, dropping the stop and turning short. And
/// cancelling it.
[[nodiscard]] std::vector<MeasureOption> runOptions(const TrafficState& traffic, RunId run);

/// As it will be if the lab takes them.
[[nodiscard]] TrafficState pictureAfter(const TrafficState& traffic, Edit edit);

} // namespace raillab
