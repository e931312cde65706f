#pragma once

#include "raillab/evaluation/results.h"

namespace raillab {

/// What has become of a planned run, and the delay that it counts for. docs/operating/disruptions.md has the rules.
class RunScore {
public:
    /// A call is open if the lab was interrupted before it.
    enum class Status : std::uint8_t { Made, Cancelled, Stranded, Open };

    RunScore(const Results& results, RunId run);

    [[nodiscard]] Status statusOf(std::size_t call) const;
    /// Made if it has come to its end, be that the planned one or not.
    [[nodiscard]] Status status() const;
    [[nodiscard]] bool isShortened() const { return !m_result.cancelledCalls.empty() && status() != Status::Cancelled; }

    /// Over the arrivals at which it is planned to stop or end.
    [[nodiscard]] Duration stopDelay() const;
    /// At its last call. A run that leaves out its start or such an arrival counts at least as one that is missed.
    [[nodiscard]] Duration finalDelay() const;

private:
    [[nodiscard]] bool losesArrivalAt(std::size_t call) const;
    [[nodiscard]] Duration latenessAt(std::size_t call) const;

    const Results& m_results;
    const Run& m_planned;
    const RunResult& m_result;
    Duration m_missed;
};

inline constexpr std::array<std::string_view, 4> callStatusNames{"made", "cancelled", "stranded", ""};

/// Summed over the passengers, each by the quickest way over the actual times. Nothing if there are none.
[[nodiscard]] std::optional<Seconds> passengerDelayOf(const Results& results);

} // namespace raillab
