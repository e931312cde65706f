#pragma once

#include "raillab/state/state_change.h"

namespace raillab {

inline constexpr int statesVersion = 1;

/// Makes the text of a run's `states.jsonl`: a header, and then a line of JSON for each change. It names things as the
/// user's files do, and leaves out what is false or absent.
class StateWriter {
public:
    explicit StateWriter(const Scenario& scenario);

    void add(const StateChange& change);
    [[nodiscard]] std::string takeNewLines();

private:
    const Scenario& m_scenario;
    std::string m_text;
    Table<CircuitId, std::string> m_circuitLabels;
    Table<ElementId, std::string> m_elementLabels;
};

/// Nothing if there is no such file, or after a warning that its version is unknown. A last line that is not whole is
/// left out, and any other that cannot be read is an error.
[[nodiscard]] std::optional<std::vector<StateChange>> readStates(const std::filesystem::path& file,
                                                                 const Scenario& scenario, Diagnostics& diagnostics);

} // namespace raillab
