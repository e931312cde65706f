#include "raillab/editing/drawing_board.h"

namespace raillab {

bool DrawingBoard::isSound() const
{
    return std::ranges::count(m_findings, Diagnostic::Severity::Error, &TrackFinding::severity) == 0;
}

std::optional<ElementId> DrawingBoard::selectedElement() const
{
    const std::vector<ElementId> elements = m_selection.elementsIn(layout());
    return elements.size() == 1 && m_selection.sections.empty() ? std::optional(elements.front()) : std::nullopt;
}

void DrawingBoard::copy()
{
    if (!m_selection.sections.empty()) {
        m_clipboard = excerptOf(layout(), m_selection);
    }
}

void DrawingBoard::mirrorClipboard(Mirror mirror)
{
    if (TrackResult edit = withMirrored(m_clipboard, Selection::ofAll(m_clipboard), mirror)) {
        m_clipboard = std::move(edit->layout);
    }
}

Result<Done, Phrase> DrawingBoard::apply(TrackResult edit)
{
    if (!edit) {
        return edit.error();
    }
    m_draft.changeTrack(std::move(edit->layout));
    m_selection = std::move(edit->selection);
    refresh();
    return Done{};
}

void DrawingBoard::refresh()
{
    m_routes.emplace(infrastructure());
    m_findings = checkTrack(infrastructure(), *m_routes);
    Selection left;
    for (const SectionId id : m_selection.sectionsIn(layout())) {
        left.sections.merge(Selection::of(layout(), id).sections);
    }
    for (const ElementId id : m_selection.elementsIn(layout())) {
        left.elements.insert(layout().elements[id].address);
    }
    const auto station = infrastructure().findStation(m_selection.station);
    m_selection = station && !m_selection.station.empty() ? Selection::of(layout(), *station) : std::move(left);
}

} // namespace raillab
