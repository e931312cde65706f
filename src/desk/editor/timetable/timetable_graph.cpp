#include "editor/timetable/timetable_graph.h"

#include "raillab/desk/widgets/words.h"
#include "raillab/planning/timetable_edits.h"

namespace raillab {

TimetableGraph::TimetableGraph(const TimetableDraft& draft) : PathChart("draftGraph", 1h), m_draft(draft) {}

std::optional<RunId> TimetableGraph::routedRunOf(std::size_t run) const
{
    return run < m_draft.check().runs.size() ? m_draft.check().runs[run].routed : std::nullopt;
}

void TimetableGraph::showRuns(std::size_t selected, std::size_t corridor)
{
    m_selected = selected;
    if (m_draft.scenario().timetable.runs.empty()) {
        setCorridor(std::optional<Corridor>());
    } else {
        setCorridor(routedRunOf(corridor).value_or(RunId()));
    }
    update();
}

QString TimetableGraph::textWithoutCorridor() const
{
    return m_draft.rows().runs.empty() ? say("The graph shows each train that you add.")
                                       : say("No train can run yet. The list below says why.");
}

void TimetableGraph::select(RunId run)
{
    onPicked(m_draft.check().indexOfRouted(run));
}

void TimetableGraph::beginDrag()
{
    m_beforeDrag = m_draft.timetable();
    m_dragged = m_draft.check().runs[m_selected].read.value();
}

bool TimetableGraph::drag(const Grip& grip, Seconds by)
{
    constexpr Seconds step = seconds(5);
    const Duration shift = toDuration(step * std::round(by / step));
    const Vehicle& vehicle = m_draft.router().network().fleet[m_beforeDrag.runs[m_dragged].vehicle];
    return onDragged(grip.isHandle ? withTimeShifted(m_beforeDrag, m_dragged, grip.call, grip.isDeparture, shift,
                                                     m_draft.router().settings().dwells.of(vehicle.traffic()))
                                   : withRunShifted(m_beforeDrag, m_dragged, shift),
                     grip.hasEdited);
}

} // namespace raillab
