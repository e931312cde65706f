#pragma once

#include "raillab/core/phrase.h"
#include "raillab/dispatch/traffic_state.h"

namespace raillab {

/// The changes of times, routes and runs of one thing that a person has done.
using Edit = std::vector<Message>;

/// Bends the run so that it reaches or passes the call at this time, or as near to it as the rules allow.
[[nodiscard]] Result<Edit, Phrase> arriveAt(const TrafficState& traffic, RunId run, std::size_t call, LabTime time);
/// Changes the dwell. Where the run passes, it adds a stop.
[[nodiscard]] Result<Edit, Phrase> departAt(const TrafficState& traffic, RunId run, std::size_t call, LabTime time);
[[nodiscard]] Result<Edit, Phrase> dropStop(const TrafficState& traffic, RunId run, std::size_t call);

struct RouteOption {
    StationRoute route;
    Edit edit; ///< With what must change in the neighbouring stations.
    bool isCurrent = false;
};

/// Every way through the call's station that the run can still take.
[[nodiscard]] std::vector<RouteOption> routeOptions(const TrafficState& traffic, RunId run, std::size_t call);

/// Edits that have not been sent yet.
class Draft {
public:
    void add(Edit edit);
    /// Replaces the last edit, as a drag does on its way.
    void amend(Edit edit) { m_edits[m_done - 1] = std::move(edit); }
    void undo() { m_done -= canUndo() ? 1U : 0U; }
    void redo() { m_done += canRedo() ? 1U : 0U; }

    [[nodiscard]] bool canUndo() const { return m_done > 0; }
    [[nodiscard]] bool canRedo() const { return m_done < m_edits.size(); }
    /// What is to be sent. Of several time changes for one call, only the last is.
    [[nodiscard]] std::vector<Message> measures() const;
    /// As it will be if the lab takes them all.
    [[nodiscard]] TrafficState appliedTo(TrafficState traffic) const;

private:
    std::vector<Edit> m_edits;
    std::size_t m_done = 0;
};

} // namespace raillab
