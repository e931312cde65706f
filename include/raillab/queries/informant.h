#pragma once

#include "raillab/queries/documents.h"

namespace raillab::query {

/// Answers queries from a dispatcher's picture. It is given nothing else, so it cannot give a delay away.
class Informant {
public:
    /// `plan` is that of the planned timetable. The scenario must outlive it.
    Informant(const PlannedScenario& scenario, const WorkingPlan& plan);

    /// What the lab has told a subscriber since the last time.
    void hear(std::span<const Message> messages, LabTime now);
    [[nodiscard]] Result<Json> answer(const Query& query);

private:
    [[nodiscard]] Result<Json> forecast(const Query& query) const;
    [[nodiscard]] Result<Json> options(const Query& query) const;
    [[nodiscard]] Result<Json> score(const Query& query) const;
    [[nodiscard]] Result<Json> solution(const Query& query) const;
    [[nodiscard]] Json problem();
    [[nodiscard]] LabTime horizonOf(const Query& query) const;
    /// Makes a document of the picture with the query's `measures` taken, and adds why any were not.
    [[nodiscard]] Result<Json> supposing(const Query& query,
                                         const std::function<Json(const TrafficState&)>& make) const;

    PlannedScenario m_scenario;
    TrafficState m_traffic;
    std::unique_ptr<PosedProblem> m_posed; ///< The last.
};

/// The measures of a DISPLIB solution that are needed before the next request.
[[nodiscard]] Result<std::vector<Decision>> decisionsFor(const PosedProblem& posed, const Settings& settings,
                                                         const solver::Solution& solution);

} // namespace raillab::query
