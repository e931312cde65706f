#pragma once

#include "raillab/evaluation/trial.h"
#include "raillab/session/session.h"
#include "raillab/study/delay_bound.h"

namespace raillab {

/// `none`, a built-in dispatcher, or a command that starts an external one.
struct Contender {
    std::string name; ///< With any settings of its own, as in `auto:dispatch.horizon_min=10`.
    /// Its words may hold `{address}`, `{host}`, `{port}` and `{scenario}`. No shell reads them.
    std::string command;
    /// The digests of the files that the command names, by the word that names each.
    std::map<std::string, std::string> files = {};

    [[nodiscard]] std::string kind() const { return name.substr(0, name.find(':')); }
};

/// Operates the scenario flat out, in an event loop of its own. `scenarioFile` is for an external dispatcher to read.
/// With `out`, it writes the run's folder.
[[nodiscard]] Trial runTrial(OpenScenario scenario, const Contender& contender,
                             const std::filesystem::path& scenarioFile = {}, const std::filesystem::path& out = {});

/// Operates each vehicle of a scenario alone, and gives each run the least final delay that it can have.
class Floor {
public:
    explicit Floor(const Scenario& scenario);

    [[nodiscard]] Trial under(const Delays& delays, std::span<const Disruption> disruptions = {});

private:
    struct Solo {
        std::vector<RunId> runs; ///< In the whole timetable.
        Scenario scenario;
        std::optional<WorkingPlan> plan;
        std::vector<DelayBound> bounds;
    };

    std::size_t m_runs;
    Hardware m_hardware;
    std::deque<Solo> m_solos;
};

/// With those of the exercise.
[[nodiscard]] Delays allDelaysOf(const Scenario& scenario);

/// The SHA-256 of the bytes, in hexadecimal.
[[nodiscard]] std::string digestOf(std::string_view bytes);

} // namespace raillab
