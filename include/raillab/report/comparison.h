#pragma once

#include "raillab/evaluation/trial.h"
#include "raillab/report/page.h"
#include "raillab/report/statistics.h"

namespace raillab {

/// Sums over the runs of one class, or over all.
struct ClassTotals {
    int runs = 0;
    std::array<int, 2> punctual{}; ///< Less than 3 and 5 minutes late.
    Seconds primary;
    Seconds floor;
    DelaySums delays;
    Seconds stopDelay;
    Seconds commonStarting; ///< The starting delay under the first dispatcher, which all are measured against.

    [[nodiscard]] std::optional<double> relativeChange() const
    {
        return DelaySums{commonStarting, delays.final}.relativeChange();
    }
};

/// What one dispatcher has made of a scenario's cases.
struct VariantTotals {
    std::string name;
    std::map<TrainClass, ClassTotals> byClass;
    ClassTotals weighted; ///< Its counts are not.
    std::vector<std::map<std::optional<TrainClass>, Seconds>>
        changes;                     ///< Of the first cases; weighted without a class.
    std::vector<double> finals;      ///< Weighted seconds, by case.
    std::vector<double> firstFinals; ///< The same by run, of the first case.
    std::map<std::pair<std::string, std::string>, Seconds> waits;
    std::array<std::pair<double, int>, 4> capacity{}; ///< The sum of each of its figures, and how many cases have it.
    Trial::AnswerTimes answerTimes;                   ///< The worst of the cases.
    int unplannedStops = 0;
    std::size_t decisions = 0;
    EnergyBalance energy;
    std::size_t baseline = 0; ///< The variant with the same dispatcher and no advice, or else the first.
    bool hasAdvice = false;
    std::vector<int> wins;          ///< By variant: in how many runs the final delay was clearly less than there.
    std::vector<double> stopDelays; ///< As `finals`.
    std::vector<double> firstStopDelays;
    int runsCancelled = 0;
    int runsShortened = 0;
    int runsStranded = 0;
    std::size_t connections = 0;
    std::size_t connectionsMissed = 0;
    std::optional<Seconds> passengerDelay;

    [[nodiscard]] Seconds knockOn() const { return weighted.delays.final - weighted.floor; }
};

struct ScenarioTotals {
    std::string name;
    std::string section;
    std::size_t cases = 0;
    std::vector<std::string> firstCases;
    std::vector<VariantTotals> variants;
    bool hasFloor = true;
    bool hasStopDelay = true;
};

/// Sums trials up, a case at a time, and writes the tables and figures that compare them.
class Comparison {
public:
    /// The trials of one case, in the same order each time. If one has failed, the case counts for none of them.
    void add(std::span<const Trial> trials);

    [[nodiscard]] const std::vector<ScenarioTotals>& scenarios() const { return m_scenarios; }
    [[nodiscard]] std::size_t failures() const { return m_failures; }
    /// The weighted final delay by dispatcher and scenario. Knock-on delay is compared with that of the first.
    [[nodiscard]] TextGrid overview() const;
    [[nodiscard]] std::string json() const;

    void writeOverview(Page& page) const;
    void writeScenarios(Page& page) const;

private:
    std::vector<ScenarioTotals> m_scenarios;
    std::size_t m_failures = 0;
    TextGrid m_failed{{{"Scenario", "Case", "Dispatcher", "Failure"}}, 4};
};

/// By so much a run must end sooner to count as better, as in Kaeslin and Gerber's table 5.2.
inline constexpr Seconds clearGain = seconds(15);

/// How each dispatcher differs from the first, as figures with intervals, and from each other, as a table.
void writeDifferences(Page& page, std::span<const ScenarioTotals> scenarios);
/// Its chapter of a comparison.
void writeScenario(Page& page, const ScenarioTotals& scenario);
/// The energy of each variant, and what its advice has changed.
void writeEnergy(Page& page, const ScenarioTotals& scenario);

/// With the greatest value of each axis at its end.
[[nodiscard]] Figure capacityChart(const std::string& section,
                                   const std::vector<std::pair<std::string, Capacity>>& variants);
[[nodiscard]] TextGrid capacityTable(const std::string& subject,
                                     const std::vector<std::pair<std::string, Capacity>>& rows);

} // namespace raillab
