#pragma once

#include "raillab/desk/editor/track/page_view.h"
#include "raillab/editing/drawing_board.h"
#include "raillab/editing/parts.h"
#include "raillab/editing/recovery.h"

#include <QTimer>

namespace raillab {

/// What a click on the canvas does.
namespace tool {
struct Select {};
struct Draw {};
struct PutPart {};
struct PutElement {
    Element::Kind kind; ///< It faces the way of the trains that have the pointer on their right.
};
struct Paste {};
struct PickFlank {
    std::uint32_t toe; ///< Its address.
    SwitchPosition position;
};
} // namespace tool

using Tool = std::variant<tool::Select, tool::Draw, tool::PutPart, tool::PutElement, tool::Paste, tool::PickFlank>;

/// What the lab editor's widgets share. It outlives them, which a trial run or another language replaces.
class Workshop : public QObject {
    Q_OBJECT

public:
    /// Unsaved work is kept in that folder, a moment after each change and when the workshop goes.
    Workshop(LabDraft draft, std::filesystem::path recoveryFolder);
    ~Workshop() override;

    [[nodiscard]] LabDraft& draft() { return m_draft; }
    [[nodiscard]] const DrawingBoard& board() const { return m_board; }
    [[nodiscard]] const Infrastructure& infrastructure() const { return m_board.infrastructure(); }
    [[nodiscard]] const Layout& layout() const { return m_board.layout(); }
    [[nodiscard]] const Selection& selection() const { return m_board.selection(); }
    [[nodiscard]] const Tool& tool() const { return m_tool; }
    /// Null unless one of the selected signal's is picked.
    [[nodiscard]] const RoutePtr& shownRoute() const { return m_route; }

    /// Tells the user of a refusal, and returns whether there was none.
    bool apply(TrackResult edit);
    /// Follows any other change of the draft.
    void noteChange();
    void select(Selection selection);
    void take(Tool tool);
    void showRoute(RoutePtr route);
    void copy() { m_board.copy(); }
    void mirrorClipboard(Mirror mirror) { m_board.mirrorClipboard(mirror); }

    /// What an earlier RailLab has left unsaved.
    [[nodiscard]] std::vector<Recovery::Left> leftWork() const { return m_recovery.left(); }
    /// It takes the place of the draft.
    bool restore(const Recovery::Left& work, Diagnostics& diagnostics);
    void discard(const Recovery::Left& work) { m_recovery.discard(work); }
    /// The user has given the unsaved changes up.
    void abandon();

    /// In the user's scale, with its unit.
    [[nodiscard]] QString lengthText(Length length) const;

    ReadyPart part;
    double scale = 1; ///< Of typed lengths: 1 for the railway's, and 87 for those of a model in H0.
    PageView view;
    int tab = 0;

signals:
    void draftChanged();
    /// The draft, the selection or the tool.
    void changed();
    void routeShown();
    void saveWanted();
    void refused(const raillab::Phrase& reason);
    void keepingFailed(const QString& reason);

private:
    void keep();

    LabDraft m_draft;
    DrawingBoard m_board;
    Tool m_tool;
    RoutePtr m_route;
    Recovery m_recovery;
    QTimer m_keepingDue;
};

} // namespace raillab
