#pragma once

#include "raillab/editing/lab_draft.h"
#include "raillab/editing/track_checks.h"
#include "raillab/editing/track_edits.h"

namespace raillab {

/// A lab's track while it is being drawn: what is selected and copied, and what the checks say of it.
class DrawingBoard {
public:
    /// The draft must outlive it.
    explicit DrawingBoard(LabDraft& draft) : m_draft(draft) { refresh(); }

    [[nodiscard]] const Infrastructure& infrastructure() const { return m_draft.infrastructure(); }
    [[nodiscard]] const Layout& layout() const { return infrastructure().layout(); }
    [[nodiscard]] const RouteTable& routes() const { return *m_routes; }
    [[nodiscard]] const std::vector<TrackFinding>& findings() const { return m_findings; }
    /// Whether trains may run on it.
    [[nodiscard]] bool isSound() const;

    [[nodiscard]] const Selection& selection() const { return m_selection; }
    void select(Selection selection) { m_selection = std::move(selection); }
    /// The one element that is selected, if nothing else is.
    [[nodiscard]] std::optional<ElementId> selectedElement() const;

    void copy();
    void mirrorClipboard(Mirror mirror);
    [[nodiscard]] const Layout& clipboard() const { return m_clipboard; }

    /// As one step that can be undone. A refusal changes nothing, and is returned.
    Result<Done, Phrase> apply(TrackResult edit);
    /// After the draft has changed by other means.
    void refresh();

private:
    LabDraft& m_draft;
    std::optional<RouteTable> m_routes;
    std::vector<TrackFinding> m_findings;
    Selection m_selection;
    Layout m_clipboard;
};

} // namespace raillab
